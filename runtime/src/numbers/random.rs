//! The generator behind SRFI 27: xoshiro256** (Blackman and Vigna, *Scrambled Linear Pseudorandom Number
//! Generators*), with its four words of state in a bytevector.

use std::hash::{BuildHasher, RandomState};

use super::integer::Integer;
use super::limbs;
use crate::allocate;
use crate::value::Value;

fn words(state: Value) -> &'static mut [[u8; 8]; 4] {
    assert!(state.is_bytevector());
    // SAFETY: This is a bytevector, and each caller drops the slice before it takes another.
    let bytes = unsafe { state.bytevector_mut() };
    bytes.as_chunks_mut().0.first_chunk_mut().expect("the library makes the state")
}

#[inline]
fn next(state: Value) -> u64 {
    let words = words(state);
    let [a, b, c, d] = words.map(u64::from_le_bytes);
    *words = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ b << 17, (b ^ d).rotate_left(45)].map(u64::to_le_bytes);
    b.wrapping_mul(5).rotate_left(7).wrapping_mul(9)
}

/// One step of SplitMix64, which turns near seeds into unrelated words.
fn mix(word: u64) -> u64 {
    let word = word.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let word = (word ^ word >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let word = (word ^ word >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    word ^ word >> 31
}

fn seed(state: Value, mut word: u64) {
    for slot in words(state) {
        word = mix(word);
        *slot = word.to_le_bytes();
    }
}

/// Gives the same state for the same two exact integers, on every target.
#[unsafe(no_mangle)]
pub extern "C" fn tw_random_seed(state: Value, i: Value, j: Value) {
    let absorb = |word: u64, n: Value| {
        let n = Integer::of(n);
        n.words().iter().fold(mix(word ^ u64::from(n.negative)), |word, limb| mix(word ^ limb))
    };
    seed(state, absorb(absorb(0, i), j));
}

/// The standard library's hash keys come from the operating system.
#[unsafe(no_mangle)]
pub extern "C" fn tw_random_randomize(state: Value) {
    seed(state, RandomState::new().hash_one(()));
}

/// Strictly between 0 and 1.
#[unsafe(no_mangle)]
pub extern "C" fn tw_random_double(state: Value) -> f64 {
    (next(state) >> 11 | 1) as f64 / (1u64 << 53) as f64
}

/// Uniform below a positive fixnum (Lemire, *Fast Random Integer Generation in an Interval*).
#[unsafe(no_mangle)]
pub extern "C" fn tw_random_fixnum(state: Value, limit: Value) -> Value {
    let limit = limit.fixnum_value() as u64;
    loop {
        let (low, high) = next(state).carrying_mul(limit, 0);
        if low >= limit || low >= limit.wrapping_neg() % limit {
            return Value::fixnum(high as i64);
        }
    }
}

/// Uniform below a positive bignum.
#[unsafe(no_mangle)]
pub extern "C" fn tw_random_integer(state: Value, limit: Value) -> Value {
    let limit = Integer::of(limit);
    let limit = limit.words();
    let last = limit.len() - 1;
    loop {
        let mut candidate: Vec<u64> = limit.iter().map(|_| next(state)).collect();
        candidate[last] >>= limit[last].leading_zeros();
        if limbs::compare(&candidate, limit).is_lt() {
            return allocate::integer(false, &candidate);
        }
    }
}
