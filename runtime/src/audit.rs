//! The assertions of an audited program, as [`tailwater_abi::audit`] describes them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Write;

use tailwater_abi::audit::{Operation, Relation, STATUS, ValueKind};
use tailwater_abi::object::{Kind, closure_parts};
use tailwater_abi::value::FIXNUM_MAX;

use crate::equal::tw_equal;
use crate::hash::tw_collection_count;
use crate::value::Value;
use crate::{exit, heap, stack};

thread_local! {
    /// The tags of the static closures, which never move.
    static TAGS: RefCell<BTreeMap<u64, u64>> = const { RefCell::new(BTreeMap::new()) };
}

fn require(holds: bool, claim: Value) {
    if !holds {
        tw_audit_unreachable(claim);
    }
}

#[cold]
#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_unreachable(claim: Value) -> ! {
    fail(&claim.as_string().unwrap_or_default().iter().collect::<String>())
}

#[cold]
pub fn fail(claim: &dyn Display) -> ! {
    exit::flush();
    // There is nowhere left to report a failure to write this.
    let _ = writeln!(std::io::stderr(), "audit: a fact that the optimizer relied on is false\n  {claim}");
    exit::exit(STATUS)
}

fn kind_of(value: Value) -> Option<ValueKind> {
    const HEADERS: [(Kind, ValueKind); 8] = [
        (Kind::Record, ValueKind::Record),
        (Kind::Vector, ValueKind::Vector),
        (Kind::String, ValueKind::String),
        (Kind::Bytevector, ValueKind::Bytevector),
        (Kind::Values, ValueKind::Values),
        (Kind::Ratio, ValueKind::Ratio),
        (Kind::Port, ValueKind::Port),
        (Kind::Continuation, ValueKind::Continuation),
    ];
    Some(match value {
        _ if value.is_fixnum() => ValueKind::Fixnum,
        _ if value.is_pair() => ValueKind::Pair,
        _ if value.is_procedure() => ValueKind::Procedure,
        Value::NULL => ValueKind::Null,
        Value::TRUE => ValueKind::True,
        Value::FALSE => ValueKind::False,
        Value::EOF => ValueKind::Eof,
        Value::UNSPECIFIED => ValueKind::Unspecified,
        _ if value.is_symbol() => ValueKind::Symbol,
        _ if value.is_char() => ValueKind::Char,
        _ if value.is_flonum() => ValueKind::Flonum,
        _ if value.is_bignum() => ValueKind::Bignum,
        _ if value.as_complex().is_some_and(|(real, _)| real.is_flonum()) => ValueKind::InexactComplex,
        _ if value.is(Kind::Complex) => ValueKind::ExactComplex,
        _ => HEADERS.iter().find(|header| value.is(header.0))?.1,
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_type(claim: Value, value: Value, kinds: Value, records: Value) {
    let kind = kind_of(value).unwrap_or_else(|| tw_audit_unreachable(claim));
    let is_listed = value.as_record().is_some_and(|record| {
        let byte = records.as_bytevector().unwrap_or_default().get(record.type_index as usize / 8);
        byte.is_some_and(|byte| (byte >> (record.type_index % 8)) & 1 == 1)
    });
    require(((kinds.fixnum_value() >> kind as u32) & 1 == 1) != is_listed, claim);
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_relation(claim: Value, left: Value, right: Value, relation: Value, holds: Value) {
    let outcome = match (Relation::ALL[relation.index_value()], left.as_fixnum().zip(right.as_fixnum())) {
        (Relation::Same, _) => left == right || (left.is_number() && tw_equal(left, right).is_true()),
        (_, None) => return,
        (Relation::Equal, Some((left, right))) => left == right,
        (Relation::Less, Some((left, right))) => left < right,
        (Relation::LessOrEqual, Some((left, right))) => left <= right,
    };
    require(outcome == holds.is_true(), claim);
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_between(claim: Value, value: Value, low: Value, high: Value, holds: Value) {
    let is_between = |n: i64| (low.fixnum_value()..high.fixnum_value()).contains(&n);
    require(value.as_fixnum().map(is_between) == Some(holds.is_true()), claim);
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_room(claim: Value, object: Value, at: Value, start: Value, end: Value) {
    let length = (object.as_vector().or(object.as_values()).map(<[_]>::len))
        .or(object.as_doubles().map(<[_]>::len))
        .or(object.as_string().map(<[_]>::len))
        .or(object.as_bytevector().map(<[_]>::len));
    let fits = match (length, [at, start, end].map(Value::as_fixnum)) {
        (Some(length), [Some(at), Some(start), Some(end)]) => {
            0 <= at && start <= end && at + (end - start) <= length as i64
        }
        _ => false,
    };
    require(fits, claim);
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_word(claim: Value, value: Value) {
    let is_large_word = value.is(Kind::PositiveBignum) && value.as_bignum().is_some_and(|n| n.1.len() == 1);
    require(is_large_word || value.as_fixnum().is_some_and(|n| n >= 0), claim);
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_small_word(claim: Value, word: u64, holds: Value) {
    require((word <= FIXNUM_MAX as u64) == holds.is_true(), claim);
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_doubles(claim: Value, vector: Value, holds: Value) {
    require(vector.is(Kind::FlonumVector) == holds.is_true(), claim);
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_result(claim: Value, left: Value, right: Value, operation: Value, result: Value) {
    let exact = left.as_fixnum().zip(right.as_fixnum()).and_then(|(left, right)| {
        match Operation::ALL[operation.index_value()] {
            Operation::Add => left.checked_add(right),
            Operation::Subtract => left.checked_sub(right),
            Operation::Multiply => left.checked_mul(right),
            Operation::Quotient => left.checked_div(right),
            Operation::Remainder => left.checked_rem(right),
            Operation::Modulo => left.checked_rem(right).map(|remainder| (remainder + right) % right),
        }
    });
    require(exact.is_some() && exact == result.as_fixnum(), claim);
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_off_the_stack(claim: Value, value: Value) {
    require(!stack::is_in_frame(value.bits()), claim);
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_allocated() -> Value {
    Value::fixnum(heap::allocated_bytes() as i64 + tw_collection_count().fixnum_value())
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_allocated_by_routines() -> Value {
    tw_audit_allocated()
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_frames() {
    heap::watch_frame_objects();
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_tag(closure: Value, tag: Value) {
    TAGS.with_borrow_mut(|tags| tags.insert(closure.bits(), tag.bits()));
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_audit_procedure(claim: Value, value: Value, allowed: Value) {
    require(value.is_procedure(), claim);
    let tag = TAGS.with_borrow(|tags| tags.get(&value.bits()).copied()).unwrap_or_else(|| {
        // SAFETY: It is a closure, whose header gives the number of words that follow it.
        unsafe { *value.address().add(1 + closure_parts(*value.address()).0 as usize) }
    });
    require(
        allowed.as_vector().unwrap_or_default().binary_search_by_key(&tag, |tag| tag.bits()).is_ok(),
        claim,
    );
}
