//! Makes heap objects. Nothing here moves an object, so values in hand stay good.
//!
//! An object that would pass the heap limit ends the program with a message and status 70. Ask
//! [`fits`] first where Rust would do long work before it allocates.

use std::mem::MaybeUninit;
use std::{ptr, slice};

use tailwater_abi::object::{Kind, header};
use tailwater_abi::value::{OBJECT_TAG, PAIR_TAG, VECTOR_TAG, inline_flonum};

use crate::global::Global;
use crate::heap;
pub use crate::heap::{fits, for_each_port, request_full_collection};
use crate::value::Value;

static LONGEST_MOVING_BYTEVECTOR_WORDS: Global<usize> = Global::new(usize::MAX);

/// From now on, a bytevector never moves if it would cost too much to copy for every callback from C.
pub fn fix_long_bytevectors() {
    LONGEST_MOVING_BYTEVECTOR_WORDS.set(4096 / 8);
}

#[inline]
pub fn pair(car: Value, cdr: Value) -> Value {
    let address = heap::allocate(2);
    // SAFETY: The two words are fresh, and are filled before anything reads them.
    unsafe {
        heap::store(address, car.bits());
        heap::store(address.add(1), cdr.bits());
        Value::from_bits(address as u64 | PAIR_TAG)
    }
}

/// The list of `elements`, ending in `tail`.
pub fn list_with_tail(elements: &[Value], tail: Value) -> Value {
    elements.iter().rev().fold(tail, |rest, &element| pair(element, rest))
}

pub fn list(elements: &[Value]) -> Value {
    list_with_tail(elements, Value::NULL)
}

#[inline]
pub fn vector(length: usize, fill: Value) -> Value {
    let vector = object(Kind::Vector, length, length);
    // SAFETY: The object has `length` words after its header.
    unsafe { heap::fill(vector.address().add(1), length, fill.bits()) };
    vector
}

/// A vector of a kind that the collector does not read, and its words, which the caller must all write.
#[inline]
pub fn unscanned_vector(kind: Kind, length: usize) -> (Value, &'static mut [MaybeUninit<u64>]) {
    let vector = object(kind, length, length);
    // SAFETY: The object is fresh and has `length` words after its header.
    (vector, unsafe { slice::from_raw_parts_mut(vector.address().add(1).cast(), length) })
}

#[inline]
pub fn vector_from(elements: &[Value]) -> Value {
    object_of_values(Kind::Vector, elements)
}

pub fn values_from(elements: &[Value]) -> Value {
    object_of_values(Kind::Values, elements)
}

/// A string, and its characters to overwrite.
#[inline]
pub fn string(length: usize, fill: char) -> (Value, &'static mut [char]) {
    let string = object(Kind::String, length, length.div_ceil(2));
    // SAFETY: The object is fresh and has room for `length` characters, all written before use.
    unsafe {
        slice::from_raw_parts_mut(string.address().add(1).cast::<u32>(), length).fill(fill.into());
        (string, string.string_mut())
    }
}

/// A string whose characters the caller must all write before its routine returns.
#[inline]
pub fn blank_string(length: usize) -> (Value, &'static mut [MaybeUninit<char>]) {
    let string = object(Kind::String, length, length.div_ceil(2));
    // SAFETY: The object is fresh and has room for `length` characters.
    (string, unsafe { slice::from_raw_parts_mut(string.address().add(1).cast(), length) })
}

#[inline]
pub fn string_from_chars(characters: &[char]) -> Value {
    let string = object(Kind::String, characters.len(), characters.len().div_ceil(2));
    // SAFETY: The object is fresh and has room for the characters.
    unsafe {
        ptr::copy_nonoverlapping(characters.as_ptr(), string.address().add(1).cast(), characters.len())
    };
    string
}

pub fn string_from_str(text: &str) -> Value {
    let (value, characters) = string(text.chars().count(), '\0');
    if characters.len() == text.len() {
        characters.iter_mut().zip(text.bytes()).for_each(|(slot, byte)| *slot = byte.into());
    } else {
        characters.iter_mut().zip(text.chars()).for_each(|(slot, character)| *slot = character);
    }
    value
}

/// A bytevector, and its bytes to overwrite.
#[inline]
pub fn bytevector(length: usize, fill: u8) -> (Value, &'static mut [u8]) {
    let bytevector = object(Kind::Bytevector, length, length.div_ceil(8));
    // SAFETY: The object is fresh and has room for `length` bytes.
    let bytes = unsafe { bytevector.bytevector_mut() };
    bytes.fill(fill);
    (bytevector, bytes)
}

pub fn bytevector_from(bytes: &[u8]) -> Value {
    let bytevector = object(Kind::Bytevector, bytes.len(), bytes.len().div_ceil(8));
    // SAFETY: The object is fresh and has room for the bytes.
    unsafe { bytevector.bytevector_mut() }.copy_from_slice(bytes);
    bytevector
}

/// Allocates only if `x` has no inline form.
#[inline]
pub fn flonum(x: f64) -> Value {
    if let Some(word) = inline_flonum(x) {
        // SAFETY: An inline flonum is not a pointer.
        return unsafe { Value::from_bits(word) };
    }
    let flonum = object(Kind::Flonum, 1, 1);
    // SAFETY: The object has one word after its header.
    unsafe { *flonum.address().add(1) = x.to_bits() };
    flonum
}

/// The exact integer with this sign and magnitude (low word first): a fixnum if it fits one.
#[inline]
pub fn integer(negative: bool, magnitude: &[u64]) -> Value {
    let mut bignum = Bignum::with_capacity(magnitude.len());
    bignum.words().copy_from_slice(magnitude);
    bignum.finish(negative)
}

/// A bignum whose magnitude is being computed in place.
pub struct Bignum {
    object: Value,
    capacity: usize,
}

impl Bignum {
    /// The words start with unspecified contents: write every one.
    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        Self { object: object(Kind::PositiveBignum, capacity, capacity), capacity }
    }

    #[inline]
    pub fn words(&mut self) -> &mut [u64] {
        // SAFETY: The object has `capacity` words after its header, and only `self` knows of it.
        unsafe { slice::from_raw_parts_mut(self.object.address().add(1), self.capacity) }
    }

    /// Drops leading zeros, and gives a fixnum if the number fits one.
    #[inline]
    pub fn finish(mut self, negative: bool) -> Value {
        let words = self.words();
        let length = words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        let small = match words[..length] {
            [] => Some(Value::fixnum(0)),
            [word] => i64::try_from(word).ok().and_then(|n| Value::try_fixnum(if negative { -n } else { n })),
            _ => None,
        };
        let kind = if negative { Kind::NegativeBignum } else { Kind::PositiveBignum };
        // SAFETY: The object only gets shorter, and nothing walks the heap by object sizes.
        unsafe { *self.object.address() = header(kind, length as u64) };
        heap::shrink(self.object.address(), 1 + self.capacity, if small.is_some() { 0 } else { 1 + length });
        small.unwrap_or(self.object)
    }
}

/// The parts must already be in the normal form of [`Kind::Ratio`].
pub fn ratio(numerator: Value, denominator: Value) -> Value {
    object_of_values(Kind::Ratio, &[numerator, denominator])
}

/// The parts must already be in the normal form of [`Kind::Complex`].
pub fn complex(real: Value, imaginary: Value) -> Value {
    object_of_values(Kind::Complex, &[real, imaginary])
}

/// A port that owns `state`, which never moves and must hold no [`Value`]. The collector drops
/// `state` once the port is unreachable; that `drop` must not allocate on the Scheme heap.
pub fn port<T: 'static>(state: T) -> Value {
    let mut state = Box::new(state);
    let port = object(Kind::Port, 1, 1);
    // SAFETY: The object has one word after its header.
    unsafe { *port.address().add(1) = &raw mut *state as u64 };
    heap::register_port(port, state);
    port
}

#[inline]
fn object_of_values(kind: Kind, elements: &[Value]) -> Value {
    let object = object(kind, elements.len(), elements.len());
    // SAFETY: The object has a word for each element after its header.
    unsafe { heap::copy(object.address().add(1), elements.as_ptr().cast(), elements.len()) };
    object
}

/// An object with its header written, whose other `words` the caller fills.
#[inline(always)]
fn object(kind: Kind, payload: usize, words: usize) -> Value {
    let words = words.saturating_add(1);
    let is_fixed = kind == Kind::Bytevector && words > LONGEST_MOVING_BYTEVECTOR_WORDS.get();
    let address = if is_fixed { heap::allocate_immovable(words) } else { heap::allocate(words) };
    let tag = if Kind::VECTORS.contains(&kind) { VECTOR_TAG } else { OBJECT_TAG };
    // SAFETY: The memory is fresh, and the tag agrees with the header.
    unsafe {
        *address = header(kind, payload as u64);
        Value::from_bits(address as u64 | tag)
    }
}
