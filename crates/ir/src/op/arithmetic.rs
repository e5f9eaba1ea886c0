//! The types that generic arithmetic takes and gives, and the special operations that can stand for it.

use super::{Arithmetic, FixnumOp, FlonumOp, WordOp};
use crate::Type;

/// The kinds that may be integers.
const INTEGER: Type = Type::EXACT_INTEGER.union(Type::FLONUM);

impl Arithmetic {
    /// Operands outside this type always fail.
    pub const fn domain(self) -> Type {
        match self.on_flonums() {
            Some(_) => Type::NUMBER,
            None if self.is_bitwise() => Type::EXACT_INTEGER,
            None => INTEGER,
        }
    }

    pub fn on_fixnums(self) -> Option<FixnumOp> {
        match self {
            Arithmetic::Add => Some(FixnumOp::Add),
            Arithmetic::Subtract => Some(FixnumOp::Subtract),
            Arithmetic::Multiply => Some(FixnumOp::Multiply),
            Arithmetic::Divide => None,
            Arithmetic::Quotient => Some(FixnumOp::Quotient),
            Arithmetic::Remainder => Some(FixnumOp::Remainder),
            Arithmetic::Modulo => Some(FixnumOp::Modulo),
            Arithmetic::And => Some(FixnumOp::And),
            Arithmetic::Or => Some(FixnumOp::Or),
            Arithmetic::Xor => Some(FixnumOp::Xor),
            Arithmetic::ShiftLeft => Some(FixnumOp::ShiftLeft),
            Arithmetic::ShiftRight => Some(FixnumOp::ShiftRight),
        }
    }

    pub const fn is_bitwise(self) -> bool {
        matches!(self, Arithmetic::ShiftLeft) || self.stays_small()
    }

    /// Whether it always gives a fixnum for two fixnums.
    pub const fn stays_small(self) -> bool {
        matches!(self, Arithmetic::And | Arithmetic::Or | Arithmetic::Xor | Arithmetic::ShiftRight)
    }

    pub const fn on_flonums(self) -> Option<FlonumOp> {
        match self {
            Arithmetic::Add => Some(FlonumOp::Add),
            Arithmetic::Subtract => Some(FlonumOp::Subtract),
            Arithmetic::Multiply => Some(FlonumOp::Multiply),
            Arithmetic::Divide => Some(FlonumOp::Divide),
            _ => None,
        }
    }

    pub fn divides(self) -> bool {
        matches!(self, Arithmetic::Divide | Arithmetic::Quotient | Arithmetic::Remainder | Arithmetic::Modulo)
    }

    /// This is monotone in both operands.
    pub fn result_type(self, left: Type, right: Type) -> Type {
        let (left, right) = (left & self.domain(), right & self.domain());
        if left.is_empty() || right.is_empty() {
            return Type::NONE;
        }
        let either = left | right;
        if self.is_bitwise() {
            return if self.stays_small() && either == Type::FIXNUM { either } else { Type::EXACT_INTEGER };
        }
        let mut result = if left.meets(Type::REAL) && right.meets(Type::REAL) {
            either & Type::FLONUM
        } else {
            Type::NONE
        };
        result |= either & Type::INEXACT_COMPLEX;
        if either.meets(Type::EXACT_COMPLEX) && either.meets(Type::FLONUM) {
            result |= Type::COMPLEX_POSSIBLE;
        }
        let exact = Type::EXACT_REAL | Type::EXACT_COMPLEX;
        if either.meets(Type::EXACT_COMPLEX) && left.meets(exact) && right.meets(exact) {
            result |= exact;
        }
        if left.meets(Type::EXACT_REAL) && right.meets(Type::EXACT_REAL) {
            let bounded =
                matches!(self, Arithmetic::Remainder | Arithmetic::Modulo) && !right.meets(Type::BIGNUM);
            result |= if bounded { Type::FIXNUM } else { Type::EXACT_INTEGER };
            if self == Arithmetic::Divide || either.meets(Type::RATIO) {
                result |= Type::RATIO;
            }
        }
        result
    }
}

/// The operations that give the same on words as on fixnums, where nothing is negative or overflows.
const TWINS: [(WordOp, FixnumOp); 11] = [
    (WordOp::Add, FixnumOp::Add),
    (WordOp::Subtract, FixnumOp::Subtract),
    (WordOp::Multiply, FixnumOp::Multiply),
    (WordOp::Quotient, FixnumOp::Quotient),
    (WordOp::Remainder, FixnumOp::Remainder),
    (WordOp::And, FixnumOp::And),
    (WordOp::Or, FixnumOp::Or),
    (WordOp::Xor, FixnumOp::Xor),
    (WordOp::ShiftLeft, FixnumOp::ShiftLeft),
    (WordOp::ShiftRight, FixnumOp::ShiftRight),
    (WordOp::Remainder, FixnumOp::Modulo),
];

impl WordOp {
    pub fn on_fixnums(self) -> Option<FixnumOp> {
        TWINS.iter().find(|twins| twins.0 == self).map(|twins| twins.1)
    }
}

impl FixnumOp {
    pub fn on_words(self) -> WordOp {
        TWINS.iter().find(|twins| twins.1 == self).expect("each has a twin").0
    }
}
