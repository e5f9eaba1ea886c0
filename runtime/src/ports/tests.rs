//! Input that arrives in pieces, and output that cannot be written.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{FromRawFd, OwnedFd};
use std::os::unix::net::UnixStream;

use super::descriptor::Descriptor;
use super::failure::{tw_failure_kind, tw_failure_message};
use super::reading::{tw_char_ready, tw_read_char, tw_read_line, tw_read_string};
use super::writing::{tw_flush_port, tw_write, tw_write_string};
use super::*;
use crate::symbols;
use crate::testing::with_heap;
use crate::text::utf8::to_string;

fn descriptor_of(descriptor: impl Into<OwnedFd>) -> Descriptor {
    Descriptor::from_file(File::from(descriptor.into()), "the test".to_owned(), false)
}

/// A port whose reads give at most `size` bytes each, because a packet socket keeps writes apart.
fn port_in_pieces(bytes: &[u8], size: usize) -> Value {
    let mut ends = [0; 2];
    // SAFETY: The call fills the array with two descriptors that nothing else owns.
    let [reader, mut writer] = unsafe {
        assert_eq!(libc::socketpair(libc::AF_UNIX, libc::SOCK_SEQPACKET, 0, ends.as_mut_ptr()), 0);
        ends.map(|end| File::from_raw_fd(end))
    };
    bytes.chunks(size).for_each(|piece| writer.write_all(piece).unwrap());
    Port::for_input(Input::from_descriptor(descriptor_of(reader)), TEXTUAL)
}

fn written(object: Value) -> String {
    let port = tw_open_output_string();
    assert_eq!(tw_write(object, port), Value::TRUE);
    to_string(tw_get_output_string(port))
}

fn failure() -> String {
    to_string(tw_failure_message(symbols::intern("error")))
}

/// Asserts what `routine` gives up to the end of `bytes`, however they are cut up.
fn check(bytes: &[u8], routine: impl Fn(Value) -> Value, expected: &[&str]) {
    for size in [1, 2, 3, 5, 1000] {
        let port = port_in_pieces(bytes, size);
        let results = std::iter::repeat_with(|| routine(port))
            .take_while(|&result| result != Value::EOF)
            .map(|result| if result.is_true() { written(result) } else { failure() });
        assert_eq!(results.take(20).collect::<Vec<_>>(), expected, "in pieces of {size}");
        assert_eq!(tw_close_port(port), Value::TRUE);
    }
}

fn encodings(text: &str) -> [Vec<u8>; 4] {
    let marked = format!("\u{FEFF}{text}");
    let little = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    [text.into(), marked.into_bytes(), little, big]
}

#[test]
fn every_encoding_and_line_end_gives_the_same_text() {
    with_heap(|| {
        for bytes in encodings("añ\r\n😀\r\r\n€\nz") {
            check(&bytes, |port| tw_read_line(port), &["\"añ\"", "\"😀\"", "\"\"", "\"€\"", "\"z\""]);
        }
        for bytes in encodings("ñ😀a€z") {
            check(&bytes, |port| tw_read_char(port), &["#\\ñ", "#\\😀", "#\\a", "#\\€", "#\\z"]);
            check(&bytes, |port| tw_read_string(port, Value::fixnum(2)), &["\"ñ😀\"", "\"a€\"", "\"z\""]);
        }
        for bytes in encodings("#0=(λ \"😀\" . #0#) ;c\r12 #\\€") {
            check(&bytes, |port| tw_read(port), &["#0=(λ \"😀\" . #0#)", "12", "#\\€"]);
        }
        for bytes in encodings("") {
            check(&bytes, |port| tw_read_line(port), &[]);
        }
    });
}

#[test]
fn invalid_text_is_an_error_at_its_line() {
    with_heap(|| {
        let latin = "error: byte 0xE9 is not valid UTF-8, at line 2 of the test";
        check(b"a\nb\xE9c\nd", |port| tw_read_line(port), &["\"a\"", latin, "\"c\"", "\"d\""]);
        check(b"\n\xE9c", |port| tw_read_char(port), &["#\\newline", latin, "#\\c"]);
        check(b"\n\xE9", |port| tw_read_string(port, Value::fixnum(9)), &[latin]);
        check(b"a\n\"\xE9\" b", |port| tw_read(port), &["a", latin, "b"]);
        let wide = "error: the text is not valid UTF-16, at line 1 of the test";
        check(b"\xFF\xFEa\0\0\xD8b\0", |port| tw_read_char(port), &["#\\a", wide, "#\\b"]);
        check(b"\xFF\xFEa\0b", |port| tw_read_char(port), &["#\\a", wide]);
    });
}

#[test]
fn a_character_is_ready_only_when_it_is_whole() {
    with_heap(|| {
        let (reader, mut writer) = UnixStream::pair().unwrap();
        let port = Port::for_input(Input::from_descriptor(descriptor_of(reader)), TEXTUAL);
        for byte in "€".bytes() {
            assert_eq!(tw_char_ready(port), Value::fixnum(0));
            writer.write_all(&[byte]).unwrap();
        }
        assert_eq!(tw_char_ready(port), Value::fixnum(1));
        assert_eq!(tw_read_char(port), Value::character('€'));
        drop(writer);
        assert_eq!(tw_char_ready(port), Value::fixnum(1));
        assert_eq!(tw_read_char(port), Value::EOF);
    });
}

#[test]
fn a_line_that_ends_in_a_carriage_return_does_not_wait_for_more() {
    with_heap(|| {
        let (reader, mut writer) = UnixStream::pair().unwrap();
        let port = Port::for_input(Input::from_descriptor(descriptor_of(reader)), TEXTUAL);
        writer.write_all(b"one\r").unwrap();
        assert_eq!(to_string(tw_read_line(port)), "one");
        writer.write_all(b"\n").unwrap();
        assert_eq!(tw_char_ready(port), Value::fixnum(0));
        writer.write_all(b"\n").unwrap();
        assert_eq!(tw_read_char(port), Value::character('\n'));
    });
}

fn write_text(text: &str, port: Value) -> Value {
    tw_write_string(allocate::string_from_str(text), port, Value::index(0), Value::index(text.len()))
}

#[test]
fn short_writes_to_a_non_blocking_descriptor_lose_nothing() {
    with_heap(|| {
        let (mut reader, writer) = UnixStream::pair().unwrap();
        writer.set_nonblocking(true).unwrap();
        let collector = std::thread::spawn(move || {
            let mut text = String::new();
            reader.read_to_string(&mut text).map(|_| text).unwrap()
        });
        let port = Port::for_output(Output::to_descriptor(descriptor_of(writer)), TEXTUAL);
        let text: String = (0..200_000).map(|n| n.to_string()).collect();
        assert_eq!([write_text(&text, port), tw_close_port(port)], [Value::TRUE; 2]);
        assert!(collector.join().unwrap() == text);
    });
}

#[test]
fn a_full_disk_is_a_file_error_at_flush_and_at_close() {
    with_heap(|| {
        let full = File::create("/dev/full").unwrap();
        let port = Port::for_output(Output::to_descriptor(descriptor_of(full)), TEXTUAL);
        for routine in [tw_flush_port, tw_close_port] {
            assert_eq!([write_text("lost", port), routine(port)], [Value::TRUE, Value::FALSE]);
            assert_eq!(tw_failure_kind(), symbols::intern("file"));
            assert_eq!(failure(), "error: cannot write to the test: No space left on device");
        }
    });
}
