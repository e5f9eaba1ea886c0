//! The libFuzzer target for [`tailwater_parser_fuzz::check_number`].

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| tailwater_parser_fuzz::check_number(input));
