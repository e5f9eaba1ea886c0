//! Finds the numbers that are never below zero, such as sums of squares. Their `sqrt` is real, which
//! keeps complex numbers out of the types of geometric code.

use tailwater_ir::{Arithmetic, Atom, FlonumOp, Op, Statement, Type};

use super::Simplifier;

impl Simplifier<'_> {
    /// This is true of a NaN, of -0.0, and of a number that is not real.
    pub(super) fn is_not_negative(&self, atom: Atom) -> bool {
        match atom {
            Atom::Var(var) => self.not_negative[var],
            _ => atom.as_flonum().or(atom.as_fixnum().map(|n| n as f64)).is_some_and(|x| x >= 0.0),
        }
    }

    pub(super) fn note_sign(&mut self, Statement { result, op, args, .. }: &Statement) {
        let Some(result) = *result else { return };
        let all = || args.iter().all(|&arg| self.is_not_negative(arg));
        let holds = match op {
            Op::Flonum(FlonumOp::Abs | FlonumOp::Sqrt) => true,
            Op::Flonum(FlonumOp::Add) | Op::Generic(Arithmetic::Add) => all(),
            Op::Flonum(FlonumOp::Multiply) | Op::Generic(Arithmetic::Multiply) => args[0] == args[1] || all(),
            _ => return,
        };
        // Only exact complex numbers can combine into a real one.
        self.not_negative[result] =
            holds && args.iter().all(|&arg| !self.type_of(arg).meets(Type::EXACT_COMPLEX));
    }
}
