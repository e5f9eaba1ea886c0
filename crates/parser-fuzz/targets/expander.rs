//! The libFuzzer target for [`tailwater_parser_fuzz::check_expander`].

#![no_main]

use tailwater_parser_fuzz::{check_expander, mutate_forms};

libfuzzer_sys::fuzz_target!(|input: &[u8]| check_expander(input));

libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
    // A change of bytes usually stops in the reader, so most changes are of whole forms.
    match mutate_forms(&buffer[..size], seed.into()) {
        Some(changed) if changed.len() <= max_size && !seed.is_multiple_of(4) => {
            buffer[..changed.len()].copy_from_slice(&changed);
            changed.len()
        }
        _ => libfuzzer_sys::fuzzer_mutate(buffer, size, max_size),
    }
});
