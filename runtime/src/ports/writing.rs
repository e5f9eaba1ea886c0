//! The routines that put characters, bytes and data on a port.

use super::{BINARY, Failure, OUTPUT, Port, TEXTUAL};
use crate::printer::{self, Labels, Style};
use crate::value::Value;

#[unsafe(no_mangle)]
pub extern "C" fn tw_write_char(character: Value, port: Value) -> Value {
    Port::of(port).write_with(TEXTUAL, |output| output.write_characters(character.as_char().as_slice()))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_write_string(text: Value, port: Value, start: Value, end: Value) -> Value {
    let characters = &text.as_string().unwrap_or_default()[start.index_value()..end.index_value()];
    Port::of(port).write_with(TEXTUAL, |output| output.write_characters(characters))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_write_u8(byte: Value, port: Value) -> Value {
    Port::of(port).write_with(BINARY, |output| output.write_bytes(&[byte.fixnum_value() as u8]))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_write_bytevector(bytes: Value, port: Value, start: Value, end: Value) -> Value {
    let bytes = &bytes.as_bytevector().unwrap_or_default()[start.index_value()..end.index_value()];
    Port::of(port).write_with(BINARY, |output| output.write_bytes(bytes))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_flush_port(port: Value) -> Value {
    let port = Port::of(port);
    Failure::status(port.require(OUTPUT).and_then(|()| port.output.flush()))
}

fn print(object: Value, port: Value, style: Style, labels: Labels) -> Value {
    Port::of(port).write_with(TEXTUAL, |output| printer::print(object, style, labels, output))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_display(object: Value, port: Value) -> Value {
    print(object, port, Style::Display, Labels::Cycles)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_write(object: Value, port: Value) -> Value {
    print(object, port, Style::Write, Labels::Cycles)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_write_shared(object: Value, port: Value) -> Value {
    print(object, port, Style::Write, Labels::Shared)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_write_simple(object: Value, port: Value) -> Value {
    print(object, port, Style::Write, Labels::None)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_write_error_object(message: Value, irritants: Value, port: Value) -> Value {
    Port::of(port).write_with(TEXTUAL, |output| {
        output.write_bytes(format!("#<error {}>", crate::uncaught::describe(message, irritants)).as_bytes())
    })
}
