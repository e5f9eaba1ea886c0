//! The routines for calls and vectors, and the Rust half of `tw_slow`.
//!
//! Generated code has checked every type and range before it calls these.

use std::mem::MaybeUninit;

use tailwater_abi::memory::ARGUMENT_BUFFER;
use tailwater_abi::object::Kind;

use crate::global::Global;
use crate::stack::frames::FrameRecord;
use crate::value::Value;
use crate::{allocate, failure, heap, image, symbols};

/// Generated code reads the count as signed.
const IMPROPER: u64 = -1_i64 as u64;

/// The tail of the last spread list that did not fit in the argument buffer.
static SPREAD_REMAINDER: Global<Value> = Global::new(Value::NULL);

#[unsafe(no_mangle)]
pub extern "C" fn tw_spread(list: Value) -> u64 {
    let capacity = image::program().argument_capacity as usize;
    let (mut rest, mut count) = (list, 0);
    while count < capacity
        && let Some((argument, next)) = rest.as_pair()
    {
        // SAFETY: The buffer has `capacity` words.
        unsafe { *(ARGUMENT_BUFFER as *mut Value).add(count) = argument };
        (rest, count) = (next, count + 1);
    }
    SPREAD_REMAINDER.set(rest);
    // Brent's method finds a cycle: the landmark moves up at each power of two.
    let mut landmark = rest;
    while let Some((_, next)) = rest.as_pair() {
        (rest, count) = (next, count + 1);
        if rest == landmark {
            return IMPROPER;
        }
        if count.is_power_of_two() {
            landmark = rest;
        }
    }
    if rest.is_null() { count as u64 } else { IMPROPER }
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_rest_list(count: u64, skip: u64) -> Value {
    let (count, skip) = (count as usize, skip as usize);
    let capacity = image::program().argument_capacity as usize;
    let tail = if count > capacity { copy_list(SPREAD_REMAINDER.get()) } else { Value::NULL };
    // SAFETY: The caller has put this many arguments in the buffer.
    let arguments =
        unsafe { std::slice::from_raw_parts(ARGUMENT_BUFFER as *const Value, count.min(capacity)) };
    allocate::list_with_tail(arguments.get(skip..).unwrap_or_default(), tail)
}

fn copy_list(mut list: Value) -> Value {
    let before_first = allocate::pair(Value::FALSE, Value::NULL);
    let mut last = before_first;
    while let Some((element, rest)) = list.as_pair() {
        let pair = allocate::pair(element, Value::NULL);
        last.set_cdr(pair);
        (last, list) = (pair, rest);
    }
    before_first.as_pair().map_or(Value::NULL, |(_, copy)| copy)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_make_vector(length: Value, fill: Value) -> Value {
    allocate::vector(length.index_value(), fill)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_make_immediate_vector(length: Value, fill: Value) -> Value {
    let (vector, words) = allocate::unscanned_vector(Kind::ImmediateVector, length.index_value());
    words.fill(MaybeUninit::new(fill.bits()));
    vector
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_make_flonum_vector(length: Value, fill: f64) -> Value {
    let (vector, words) = allocate::unscanned_vector(Kind::FlonumVector, length.index_value());
    words.fill(MaybeUninit::new(fill.to_bits()));
    vector
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_subvector(vector: Value, start: Value, end: Value) -> Value {
    let range = start.index_value()..end.index_value();
    let Some(kind) = [Kind::ImmediateVector, Kind::FlonumVector].into_iter().find(|&kind| vector.is(kind))
    else {
        return allocate::vector_from(&vector.as_vector().unwrap_or_default()[range]);
    };
    let (copy, words) = allocate::unscanned_vector(kind, range.len());
    // SAFETY: The range is inside the vector, and the copy is as long.
    unsafe { std::ptr::copy_nonoverlapping(element(vector, start), words.as_mut_ptr().cast(), words.len()) };
    copy
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tw_flonum_vector_move(to: Value, at: Value, from: Value, start: Value, end: Value) {
    // SAFETY: Both ranges are inside their vectors.
    unsafe { std::ptr::copy(element(from, start), element(to, at), end.index_value() - start.index_value()) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tw_flonum_vector_fill(vector: Value, fill: Value, start: Value, end: Value) {
    let count = end.index_value() - start.index_value();
    // SAFETY: The range is inside the vector.
    unsafe { std::slice::from_raw_parts_mut(element(vector, start), count) }
        .fill(fill.as_flonum().unwrap_or_default().to_bits());
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tw_vector_move(to: Value, at: Value, from: Value, start: Value, end: Value) {
    // SAFETY: Both ranges are inside their vectors.
    unsafe { heap::copy(element(to, at), element(from, start), end.index_value() - start.index_value()) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tw_vector_fill(vector: Value, fill: Value, start: Value, end: Value) {
    // SAFETY: The range is inside the vector.
    unsafe { heap::fill(element(vector, start), end.index_value() - start.index_value(), fill.bits()) }
}

fn element(vector: Value, index: Value) -> *mut u64 {
    vector.address().wrapping_add(1 + index.index_value())
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_vector_to_values(vector: Value) -> Value {
    allocate::values_from(vector.as_vector().unwrap_or_default())
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_values_to_vector(values: Value) -> Value {
    allocate::vector_from(values.as_values().unwrap_or_default())
}

/// The arguments of [`tailwater_abi::image::Program::fault`], returned in two registers.
#[repr(C)]
pub struct Fault {
    message: Value,
    culprit: Value,
}

/// Describes the failure that a routine run by `tw_slow` has just reported.
pub extern "C" fn describe_failure(who: Value) -> Fault {
    let (reason, culprit) = failure::last_failure();
    let message =
        if who.is_symbol() { format!("{}: {reason}", symbols::name(who)) } else { reason.to_owned() };
    Fault { message: allocate::string_from_str(&message), culprit }
}

/// Collects on behalf of `tw_slow`, whose result is a root.
///
/// # Safety
/// As for [`heap::collect`].
pub unsafe extern "C" fn collect_keeping_result(innermost: *mut FrameRecord) {
    // SAFETY: The caller vouches for the stack.
    unsafe { heap::collect(innermost, Some(&raw mut (*heap::STATE).result)) }
}

/// Collects on behalf of `tw_collect`.
///
/// # Safety
/// As for [`heap::collect`].
pub unsafe extern "C" fn collect(innermost: *mut FrameRecord) {
    // SAFETY: The caller vouches for the stack.
    unsafe { heap::collect(innermost, None) }
}
