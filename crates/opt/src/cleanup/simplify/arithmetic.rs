//! Picks the arithmetic operation that suits the types of the operands.

use tailwater_ir::cps::Stage;
use tailwater_ir::{Arithmetic, Atom, Atoms, Comparison, Op, Statement, Test, Type};

use super::Simplifier;

/// Every integer up to this size is a double.
pub(crate) const MAX_EXACT_DOUBLE: i64 = 1 << 53;

/// For a power of two, by whose reciprocal a product is the same as the quotient, bit for bit.
pub(super) fn exact_reciprocal(divisor: f64) -> Option<f64> {
    let has_no_fraction = divisor.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - 1;
    Some(divisor.recip())
        .filter(|reciprocal| has_no_fraction && divisor.is_normal() && reciprocal.is_normal())
}

impl Simplifier<'_> {
    pub(super) fn is(&self, atom: Atom, ty: Type) -> bool {
        self.type_of(atom).within(ty)
    }

    /// Special operations on flonums change how their operands are held, so they must come before that is chosen.
    fn can_choose_flonums(&self) -> bool {
        self.stage < Stage::Represented
    }

    pub(super) fn specialize_arithmetic(
        &mut self,
        arithmetic: Arithmetic,
        statement: &mut Statement,
        output: &mut Vec<Statement>,
    ) {
        let [left, right] = [statement.args[0], statement.args[1]];
        let has_safe_divisor = right.as_fixnum().is_some_and(|divisor| divisor != 0 && divisor != -1);
        if self.is(left, Type::FIXNUM) && self.is(right, Type::FIXNUM) {
            let is_identity =
                |atom: Atom| atom == Atom::fixnum(i64::from(arithmetic == Arithmetic::Multiply));
            let is_safe = match arithmetic {
                _ if arithmetic.divides() => has_safe_divisor,
                _ if arithmetic.stays_small() => true,
                Arithmetic::Subtract | Arithmetic::ShiftLeft => is_identity(right),
                _ => is_identity(left) || is_identity(right),
            };
            statement.op = arithmetic.on_fixnums().filter(|_| is_safe).map_or(statement.op, Op::Fixnum);
        } else if let Some(op) = arithmetic.on_flonums().filter(|_| self.can_choose_flonums()) {
            let left_converts = self.is(left, Type::FLONUM) || self.is(left, Type::FIXNUM);
            // Division by an exact zero is an error.
            let right_converts = self.is(right, Type::FLONUM)
                || (self.is(right, Type::FIXNUM) && (has_safe_divisor || !arithmetic.divides()));
            let is_complex = [left, right].map(|atom| self.is(atom, Type::INEXACT_COMPLEX));
            if is_complex.contains(&true) {
                let converts = (left_converts || is_complex[0]) && (right_converts || is_complex[1]);
                if converts && self.allowed.complex_parts {
                    self.expand_complex(op, statement, output);
                }
            } else if left_converts && right_converts {
                let site = statement.site;
                let mut convert = |atom| {
                    if self.is(atom, Type::FIXNUM) {
                        self.emit(Op::FixnumToFlonum, &[atom], site, output)
                    } else {
                        atom
                    }
                };
                (statement.op, statement.args) = (Op::Flonum(op), [convert(left), convert(right)].into());
            }
        }
    }

    pub(super) fn specialize_comparison(&self, comparison: Comparison, args: &mut Atoms) -> Test {
        let as_flonum = |atom: Atom| match atom.as_fixnum() {
            Some(n) if n.abs() <= MAX_EXACT_DOUBLE => Some(Atom::flonum(n as f64)),
            _ => self.is(atom, Type::FLONUM).then_some(atom),
        };
        let fixnums = args.iter().filter(|&&arg| self.is(arg, Type::FIXNUM)).count();
        if fixnums == 2 {
            Test::Fixnum(comparison)
        } else if let (Some(left), Some(right)) = (as_flonum(args[0]), as_flonum(args[1]))
            && self.can_choose_flonums()
        {
            *args = [left, right].into();
            Test::Flonum(comparison)
        } else if comparison == Comparison::Equal
            && fixnums == 1
            && args.iter().all(|&arg| self.is(arg, Type::EXACT_REAL))
        {
            Test::Eq
        } else {
            Test::Generic(comparison)
        }
    }
}
