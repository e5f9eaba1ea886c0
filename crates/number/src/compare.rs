//! Comparisons. They never round, so they are transitive across exact and inexact numbers.

use std::cmp::Ordering;

use crate::{Number, Real, Sign};

impl Real {
    /// `None` if either is a NaN.
    pub fn compare(&self, other: &Real) -> Option<Ordering> {
        match (self, other) {
            (Real::Integer(a), Real::Integer(b)) => Some(a.cmp(b)),
            (Real::Ratio(a), Real::Ratio(b)) => Some(a.cmp(b)),
            (Real::Flonum(a), Real::Flonum(b)) => a.partial_cmp(b),
            (Real::Flonum(a), _) if !a.is_finite() => a.partial_cmp(&0.0),
            (_, Real::Flonum(b)) if !b.is_finite() => 0.0.partial_cmp(b),
            _ => Some(self.to_rational().ok()?.cmp(&other.to_rational().ok()?)),
        }
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Real::Integer(n) => n.sign() == Sign::Negative,
            Real::Ratio(ratio) => ratio.numerator().sign() == Sign::Negative,
            Real::Flonum(x) => *x < 0.0,
        }
    }

    fn is_eqv(&self, other: &Real) -> bool {
        match (self, other) {
            (Real::Flonum(a), Real::Flonum(b)) => a.to_bits() == b.to_bits(),
            _ => self == other,
        }
    }
}

impl Number {
    /// Scheme's `=`.
    pub fn equals(&self, other: &Number) -> bool {
        let (a, b) = (self.parts(), other.parts());
        a.0.compare(b.0) == Some(Ordering::Equal) && a.1.compare(b.1) == Some(Ordering::Equal)
    }

    /// Scheme's `eqv?`. Flonums are the same if their bits are.
    pub fn is_eqv(&self, other: &Number) -> bool {
        let (a, b) = (self.parts(), other.parts());
        a.0.is_eqv(b.0) && a.1.is_eqv(b.1)
    }
}
