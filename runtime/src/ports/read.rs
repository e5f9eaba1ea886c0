//! `read`: feeds a port to the compiler's reader, and builds its data on the heap.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_number::Number;
use tailwater_syntax::{Builder, Extent, Outcome, ReadErrorKind, Reader};

use super::Failure;
use super::input::Input;
use super::reading::with_text;
use crate::global::Global;
use crate::value::Value;
use crate::{allocate, numbers, symbols};

/// Kept between calls for the sake of its buffers. It holds no value then.
static READER: Global<Option<Reader<Value>>> = Global::new(None);

#[unsafe(no_mangle)]
pub extern "C" fn tw_read(port: Value) -> Value {
    // SAFETY: Only this routine uses the reader, and it does not call itself.
    let reader = unsafe { READER.borrow() }.get_or_insert_with(|| Reader::new(false));
    with_text(port, |input| {
        (reader.fold_case, reader.growth) = (input.fold_case, 0);
        let result = read(reader, input);
        input.fold_case = reader.fold_case;
        reader.reset();
        result
    })
}

fn read(reader: &mut Reader<Value>, input: &mut Input) -> Result<Value, Failure> {
    let mut builder = HeapBuilder::default();
    let mut at_end = false;
    loop {
        let mut used = 0;
        let outcome = reader.read(&mut builder, input.unread(), &mut used, at_end).map_err(|error| {
            let complaint = match error.kind {
                ReadErrorKind::InvalidUtf8(byte) => input.describe_invalid(byte),
                _ => error.to_string(),
            };
            input.malformed(used, &complaint)
        });
        input.advance(used);
        match outcome? {
            Outcome::Datum(datum) => return Ok(builder.tie_cycles(datum)),
            Outcome::End => return Ok(input.take_end()),
            Outcome::NeedsMore => {
                // The unfinished token is scanned again, so a huge one must double between scans.
                let unfinished = input.unread().len();
                at_end = !input.fill()?;
                while unfinished > 1 << 16 && input.unread().len() < 2 * unfinished && input.fill()? {}
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct HeapBuilder {
    /// What each placeholder stands for.
    resolved: FxHashMap<Value, Value>,
}

impl HeapBuilder {
    /// Replaces the placeholders inside `datum`.
    fn tie_cycles(&self, datum: Value) -> Value {
        if self.resolved.is_empty() {
            return datum;
        }
        let mut seen = FxHashSet::default();
        let mut pending = vec![datum];
        while let Some(object) = pending.pop() {
            if !(object.is_pair() || object.is_vector()) || !seen.insert(object) {
                continue;
            }
            let mut follow = |child: Value| {
                let child = self.resolved.get(&child).copied().unwrap_or(child);
                pending.push(child);
                child
            };
            if let Some((car, cdr)) = object.as_pair() {
                object.set_car(follow(car));
                object.set_cdr(follow(cdr));
            }
            for (index, child) in object.as_vector().unwrap_or_default().to_vec().into_iter().enumerate() {
                object.vector_set(index, follow(child));
            }
        }
        datum
    }
}

impl Builder for HeapBuilder {
    type Datum = Value;

    fn boolean(&mut self, value: bool, _: Extent) -> Value {
        Value::boolean(value)
    }

    fn character(&mut self, value: char, _: Extent) -> Value {
        Value::character(value)
    }

    fn small_integer(&mut self, value: i64, _: Extent) -> Value {
        Value::fixnum(value)
    }

    fn number(&mut self, value: Number, _: Extent) -> Value {
        numbers::from_number(&value)
    }

    fn symbol(&mut self, name: &str, _: Extent) -> Value {
        symbols::intern(name)
    }

    fn string(&mut self, text: &str, _: Extent) -> Value {
        allocate::string_from_str(text)
    }

    fn bytevector(&mut self, bytes: &[u8], _: Extent) -> Value {
        allocate::bytevector_from(bytes)
    }

    fn list(&mut self, items: &[Value], tail: Option<Value>, _: Extent) -> Value {
        allocate::list_with_tail(items, tail.unwrap_or(Value::NULL))
    }

    fn vector(&mut self, items: &[Value], _: Extent) -> Value {
        allocate::vector_from(items)
    }

    fn placeholder(&mut self, _: Extent) -> Value {
        allocate::pair(Value::FALSE, Value::FALSE)
    }

    fn resolve(&mut self, placeholder: Value, datum: Value) {
        self.resolved.insert(placeholder, datum);
    }
}
