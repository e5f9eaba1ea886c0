//! The written form of each object that has no parts to print.

use std::io::Write;

use tailwater_number::FlonumText;
use tailwater_syntax::{CHARACTER_NAMES, symbol_needs_bars};

use super::{Sink, Style};
use crate::text::utf8;
use crate::value::Value;
use crate::{image, numbers, ports, symbols};

/// How many elements of a long string or bytevector are printed between calls of [`Sink::relieve`].
const CHUNK: usize = 1024;

pub fn print<S: Sink>(object: Value, style: Style, sink: &mut S) -> Result<(), S::Error> {
    if let Some(characters) = object.as_string() {
        let quote: &[u8] = if style == Style::Write { b"\"" } else { b"" };
        sink.buffer().extend(quote);
        for chunk in characters.chunks(CHUNK) {
            match style {
                Style::Display => utf8::encode(chunk, sink.buffer()),
                Style::Write => chunk.iter().for_each(|&character| escaped(character, '"', sink.buffer())),
            }
            sink.relieve()?;
        }
        sink.buffer().extend(quote);
    } else if let Some(bytes) = object.as_bytevector() {
        sink.buffer().extend_from_slice(b"#u8(");
        for (index, &byte) in bytes.iter().enumerate() {
            sink.buffer().extend((index > 0).then_some(b' '));
            integer(byte.into(), sink.buffer());
            sink.relieve()?;
        }
        sink.buffer().push(b')');
    } else if let Some(doubles) = object.as_doubles() {
        sink.buffer().extend_from_slice(b"#(");
        for (index, &x) in doubles.iter().enumerate() {
            sink.buffer().extend((index > 0).then_some(b' '));
            sink.relieve()?;
            sink.buffer().extend_from_slice(FlonumText::new(x).as_str().as_bytes());
        }
        sink.buffer().push(b')');
    } else {
        short(object, style, sink.buffer());
    }
    Ok(())
}

fn short(object: Value, style: Style, buffer: &mut Vec<u8>) {
    if let Some(n) = object.as_fixnum() {
        integer(n, buffer);
    } else if object.is_symbol() {
        symbol(symbols::name(object), style, buffer);
    } else if let Some(x) = object.as_flonum() {
        buffer.extend_from_slice(FlonumText::new(x).as_str().as_bytes());
    } else if let Some(value) = object.as_char() {
        character(value, style, buffer);
    } else if let Some(record) = object.as_record() {
        // The fields are not shown, because the optimizer may drop or reorder them.
        let name = match image::record_type_name(record.type_index) {
            // The evaluator has one type for all its records, and keeps `NAME#NUMBER` in a field.
            name @ "evaluated-record" => {
                let tag = record.fields.iter().find(|field| field.is_symbol());
                tag.and_then(|&tag| symbols::name(tag).rsplit_once('#')).map_or(name, |parts| parts.0)
            }
            name => name,
        };
        let name = name.strip_prefix('<').and_then(|name| name.strip_suffix('>')).unwrap_or(name);
        formatted(format_args!("#<{name}>"), buffer);
    } else if let Some(number) = numbers::to_number(object) {
        formatted(format_args!("{number}"), buffer);
    } else {
        buffer.extend_from_slice(fixed_text(object).as_bytes());
    }
}

fn fixed_text(object: Value) -> &'static str {
    match object {
        Value::TRUE => "#t",
        Value::FALSE => "#f",
        Value::NULL => "()",
        Value::EOF => "#<eof>",
        Value::UNSPECIFIED => "#<unspecified>",
        _ if object.is_vector() => "#()",
        _ if object.is_procedure() => "#<procedure>",
        _ if object.is_port() => ports::describe(object),
        _ if object.as_values().is_some() => "#<values>",
        _ => "#<object>",
    }
}

pub fn integer(n: i64, buffer: &mut Vec<u8>) {
    buffer.extend_from_slice(itoa::Buffer::new().format(n).as_bytes());
}

fn formatted(text: std::fmt::Arguments<'_>, buffer: &mut Vec<u8>) {
    buffer.write_fmt(text).expect("writing to a vector cannot fail");
}

fn symbol(name: &str, style: Style, buffer: &mut Vec<u8>) {
    if style == Style::Write && (symbol_needs_bars(name) || looks_numeric(name)) {
        buffer.push(b'|');
        name.chars().for_each(|character| escaped(character, '|', buffer));
        buffer.push(b'|');
    } else {
        buffer.extend_from_slice(name.as_bytes());
    }
}

/// Our reader takes `+nan.0x` as a symbol, but others need not.
fn looks_numeric(name: &str) -> bool {
    matches!(name.as_bytes(), [b'+' | b'-', rest @ ..] if rest.get(..5).is_some_and(|start| {
        start.eq_ignore_ascii_case(b"nan.0") || start.eq_ignore_ascii_case(b"inf.0")
    }))
}

fn character(value: char, style: Style, buffer: &mut Vec<u8>) {
    if style == Style::Display {
        return utf8::push(value, buffer);
    }
    buffer.extend_from_slice(b"#\\");
    match CHARACTER_NAMES.iter().find(|(_, named)| *named == value) {
        Some((name, _)) => buffer.extend_from_slice(name.as_bytes()),
        None if is_invisible(value) || value.is_whitespace() => {
            formatted(format_args!("x{:x}", u32::from(value)), buffer);
        }
        None => utf8::push(value, buffer),
    }
}

/// A character inside a string or a barred symbol.
#[inline]
fn escaped(character: char, quote: char, buffer: &mut Vec<u8>) {
    let letter = match character {
        _ if character == quote || character == '\\' => character as u8,
        ' '..='~' => return buffer.push(character as u8),
        '\n' => b'n',
        '\t' => b't',
        '\r' => b'r',
        '\x07' => b'a',
        '\x08' => b'b',
        _ if is_invisible(character) => {
            return formatted(format_args!("\\x{:x};", u32::from(character)), buffer);
        }
        _ => return utf8::push(character, buffer),
    };
    buffer.extend_from_slice(&[b'\\', letter]);
}

fn is_invisible(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}' | '\u{2029}' | '\u{FEFF}')
}
