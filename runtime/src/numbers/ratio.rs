//! Exact rationals. Common factors are cancelled before multiplying, which keeps the operands of each
//! `gcd` small (Knuth, *The Art of Computer Programming*, section 4.5.1).

use std::cmp::Ordering;

use super::integer::{self, ONE, gcd, multiply, negate, quotient};
use super::limbs;
use crate::allocate;
use crate::value::Value;

/// In lowest terms, with a positive denominator that may be 1.
#[derive(Clone, Copy)]
pub struct Fraction {
    pub numerator: Value,
    pub denominator: Value,
}

impl Fraction {
    #[inline]
    pub fn of(value: Value) -> Option<Self> {
        let (numerator, denominator) =
            if integer::is_integer(value) { (value, ONE) } else { value.as_ratio()? };
        Some(Self { numerator, denominator })
    }

    /// Adds or subtracts, as `combine` does for integers.
    #[inline]
    pub fn sum(self, other: Self, combine: impl Fn(Value, Value) -> Value) -> Value {
        let common = gcd(self.denominator, other.denominator);
        let (own_rest, other_rest) =
            (quotient(self.denominator, common), quotient(other.denominator, common));
        let numerator = combine(multiply(self.numerator, other_rest), multiply(other.numerator, own_rest));
        let excess = gcd(numerator, common);
        to_value(quotient(numerator, excess), multiply(own_rest, quotient(other.denominator, excess)))
    }

    pub fn product(self, other: Self) -> Value {
        let (first, second) =
            (gcd(self.numerator, other.denominator), gcd(other.numerator, self.denominator));
        to_value(
            multiply(quotient(self.numerator, first), quotient(other.numerator, second)),
            multiply(quotient(self.denominator, second), quotient(other.denominator, first)),
        )
    }

    /// This must not be zero.
    pub fn reciprocal(self) -> Self {
        if integer::is_negative(self.numerator) {
            Self { numerator: negate(self.denominator), denominator: negate(self.numerator) }
        } else {
            Self { numerator: self.denominator, denominator: self.numerator }
        }
    }

    /// Allocates, unless all four parts are fixnums.
    pub fn compare(self, other: Self) -> Ordering {
        let parts = [self.numerator, other.denominator, other.numerator, self.denominator];
        if let [Some(a), Some(b), Some(c), Some(d)] = parts.map(Value::as_fixnum) {
            return (i128::from(a) * i128::from(b)).cmp(&(i128::from(c) * i128::from(d)));
        }
        integer::compare(multiply(parts[0], parts[1]), multiply(parts[2], parts[3]))
    }
}

/// A fraction whose parts have at most 31 bits, so that a cross product fits a machine word and one
/// `gcd` at the end is the cheapest way to lowest terms.
#[inline(always)]
pub fn as_small_fraction(value: Value) -> Option<(i64, i64)> {
    let (numerator, denominator) = value.as_ratio().unwrap_or((value, ONE));
    let small = |part: Value| part.as_fixnum().filter(|n| n.unsigned_abs() < 1 << 31);
    Some((small(numerator)?, small(denominator)?))
}

/// The rational `numerator / denominator`. The denominator is not zero, and neither is `i64::MIN`.
pub fn from_words(numerator: i64, denominator: i64) -> Value {
    let common =
        limbs::gcd(numerator.unsigned_abs(), denominator.unsigned_abs()) as i64 * denominator.signum();
    let (numerator, denominator) =
        if common == 1 { (numerator, denominator) } else { (numerator / common, denominator / common) };
    to_value(integer::from_i128(numerator.into()), integer::from_i128(denominator.into()))
}

#[inline]
fn to_value(numerator: Value, denominator: Value) -> Value {
    if denominator == ONE { numerator } else { allocate::ratio(numerator, denominator) }
}
