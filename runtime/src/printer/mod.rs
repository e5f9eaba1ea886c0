//! Prints data, with an explicit stack, so that depth is limited only by memory.

mod atoms;
mod sharing;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use crate::value::Value;

/// Where the printer's UTF-8 goes.
pub trait Sink {
    type Error;

    fn buffer(&mut self) -> &mut Vec<u8>;
    /// Called between items, so that the buffer stays small. An error stops the printer.
    fn relieve(&mut self) -> Result<(), Self::Error>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Display,
    Write,
}

/// Which pairs and vectors get a datum label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Labels {
    None,
    Cycles,
    /// As `Cycles`, but in time bounded by the object's size even if its text is exponentially longer.
    CyclesInExcerpt,
    Shared,
}

/// What is left to print of an object that has been opened.
enum Rest {
    /// The cdr of a pair whose car has been printed.
    Tail(Value),
    /// The elements after the one that has been printed.
    Elements(&'static [Value]),
}

pub fn print<S: Sink>(object: Value, style: Style, labels: Labels, sink: &mut S) -> Result<(), S::Error> {
    if !is_container(object) {
        return atoms::print(object, style, sink);
    }
    let mut labelled = match labels {
        Labels::Shared => sharing::find_labelled(object, true),
        Labels::CyclesInExcerpt => sharing::find_labelled(object, false),
        Labels::Cycles if sharing::has_cycle(object) => sharing::find_labelled(object, false),
        _ => FxHashMap::default(),
    };
    let mut labels_used = 0;
    let mut stack = Vec::new();
    let mut next = object;
    loop {
        sink.relieve()?;
        let mut is_reference = false;
        if !labelled.is_empty()
            && let Some(label) = labelled.get_mut(&next)
        {
            is_reference = label.is_some();
            sink.buffer().push(b'#');
            atoms::integer(*label.get_or_insert(labels_used), sink.buffer());
            sink.buffer().push(if is_reference { b'#' } else { b'=' });
            labels_used += i64::from(!is_reference);
        }
        if !is_reference {
            if let Some((car, cdr)) = next.as_pair() {
                sink.buffer().push(b'(');
                stack.push(Rest::Tail(cdr));
                next = car;
                continue;
            }
            if let Some([first, others @ ..]) = next.as_vector() {
                sink.buffer().extend_from_slice(b"#(");
                stack.push(Rest::Elements(others));
                next = *first;
                continue;
            }
            atoms::print(next, style, sink)?;
        }
        match advance(&mut stack, &labelled, sink.buffer()) {
            Some(object) => next = object,
            None => return Ok(()),
        }
    }
}

/// Closes the objects that are finished, and gives the next one to print.
#[inline]
fn advance(stack: &mut Vec<Rest>, labelled: &sharing::Labelled, buffer: &mut Vec<u8>) -> Option<Value> {
    loop {
        let rest = stack.last_mut()?;
        match *rest {
            Rest::Tail(Value::NULL) | Rest::Elements([]) => {
                buffer.push(b')');
                stack.pop();
            }
            Rest::Elements([first, others @ ..]) => {
                buffer.push(b' ');
                *rest = Rest::Elements(others);
                return Some(*first);
            }
            Rest::Tail(tail) => {
                if let Some((car, cdr)) = tail.as_pair()
                    && (labelled.is_empty() || !labelled.contains_key(&tail))
                {
                    buffer.push(b' ');
                    *rest = Rest::Tail(cdr);
                    return Some(car);
                }
                buffer.extend_from_slice(b" . ");
                *rest = Rest::Tail(Value::NULL);
                return Some(tail);
            }
        }
    }
}

#[inline]
fn is_container(object: Value) -> bool {
    object.is_pair()
        || object.as_vector().is_some_and(|elements| !elements.is_empty())
        || object.as_doubles().is_some_and(|doubles| !doubles.is_empty())
}
