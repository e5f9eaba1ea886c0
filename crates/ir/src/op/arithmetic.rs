//! The types that generic arithmetic takes and gives, and the special operations that can stand for it.

use super::{Arithmetic, FixnumOp, FlonumOp};
use crate::Type;

/// The kinds that may be integers.
const INTEGER: Type = Type::EXACT_INTEGER.union(Type::FLONUM);

impl Arithmetic {
    /// Operands outside this type always fail.
    pub const fn domain(self) -> Type {
        if self.on_flonums().is_some() { Type::NUMBER } else { INTEGER }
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
        }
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
        !matches!(self, Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply)
    }

    /// This is monotone in both operands.
    pub fn result_type(self, left: Type, right: Type) -> Type {
        let (left, right) = (left & self.domain(), right & self.domain());
        if left.is_empty() || right.is_empty() {
            return Type::NONE;
        }
        let either = left | right;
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
