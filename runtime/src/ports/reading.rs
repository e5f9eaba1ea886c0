//! The routines that take characters, strings and bytes from a port.

use super::input::Input;
use super::{Failure, INPUT, Port, TEXTUAL};
use crate::allocate;
use crate::value::Value;

#[inline]
pub fn with_text(port: Value, operation: impl FnOnce(&mut Input) -> Result<Value, Failure>) -> Value {
    Port::of(port).text_input().and_then(operation).unwrap_or_else(Failure::record)
}

#[inline]
fn with_bytes(port: Value, operation: impl FnOnce(&mut Input) -> Result<Value, Failure>) -> Value {
    Port::of(port).binary_input().and_then(operation).unwrap_or_else(Failure::record)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_read_char(port: Value) -> Value {
    next_character(port, true)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_peek_char(port: Value) -> Value {
    next_character(port, false)
}

fn next_character(port: Value, consume: bool) -> Value {
    with_text(port, |input| {
        Ok(match input.peek_character()? {
            Some(character) => {
                input.advance(if consume { character.len_utf8() } else { 0 });
                Value::character(character)
            }
            None if consume => input.take_end(),
            None => Value::EOF,
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_read_line(port: Value) -> Value {
    with_text(port, Input::read_line)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_read_string(port: Value, count: Value) -> Value {
    with_text(port, |input| input.read_string(count.index_value()))
}

/// Gives 1 or 0, since `#f` means failure.
#[unsafe(no_mangle)]
pub extern "C" fn tw_char_ready(port: Value) -> Value {
    let port = Port::of(port);
    let ready = port.require(INPUT | TEXTUAL).and_then(|()| port.input.has_character());
    ready.map_or_else(Failure::record, |ready| Value::fixnum(ready.into()))
}

/// Gives 1 or 0, since `#f` means failure.
#[unsafe(no_mangle)]
pub extern "C" fn tw_u8_ready(port: Value) -> Value {
    with_bytes(port, |input| Ok(Value::fixnum((!input.unread().is_empty() || input.can_fill()).into())))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_read_u8(port: Value) -> Value {
    next_byte(port, true)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_peek_u8(port: Value) -> Value {
    next_byte(port, false)
}

fn next_byte(port: Value, consume: bool) -> Value {
    with_bytes(port, |input| {
        input.fill_to(1)?;
        Ok(match input.unread().first() {
            Some(&byte) => {
                input.advance(consume.into());
                Value::fixnum(byte.into())
            }
            None if consume => input.take_end(),
            None => Value::EOF,
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_read_bytevector(port: Value, count: Value) -> Value {
    with_bytes(port, |input| {
        let wanted = count.index_value();
        input.fill_to(wanted)?;
        let length = wanted.min(input.unread().len());
        if length == 0 && wanted > 0 {
            return Ok(input.take_end());
        }
        let bytes = allocate::bytevector_from(&input.unread()[..length]);
        input.advance(length);
        Ok(bytes)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_read_into_bytevector(port: Value, target: Value, start: Value, end: Value) -> Value {
    // SAFETY: Generated code has checked that this is a bytevector, and no other slice of it is made.
    let target = &mut unsafe { target.bytevector_mut() }[start.index_value()..end.index_value()];
    with_bytes(port, |input| {
        let mut done = 0;
        while done < target.len() && (!input.unread().is_empty() || input.fill()?) {
            let length = input.unread().len().min(target.len() - done);
            target[done..][..length].copy_from_slice(&input.unread()[..length]);
            input.advance(length);
            done += length;
        }
        Ok(if done == 0 && !target.is_empty() { input.take_end() } else { Value::index(done) })
    })
}
