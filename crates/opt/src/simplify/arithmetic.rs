//! Folds arithmetic on constants, and picks the operation that suits the types of the operands.

use tailwater_abi::value::{TAG_BITS, fits_fixnum};
use tailwater_ir::{Arithmetic, Atom, Atoms, Comparison, FixnumOp, FlonumOp, Op, Statement, Test, Type};

use super::Simplifier;

/// Every integer up to this size is a double.
pub(crate) const MAX_EXACT_DOUBLE: i64 = 1 << 53;

impl Simplifier<'_> {
    pub(super) fn is(&self, atom: Atom, ty: Type) -> bool {
        self.type_of(atom).within(ty)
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
                Arithmetic::Subtract => is_identity(right),
                _ => is_identity(left) || is_identity(right),
            };
            statement.op = arithmetic.on_fixnums().filter(|_| is_safe).map_or(statement.op, Op::Fixnum);
        } else if let Some(op) = arithmetic.on_flonums().filter(|_| self.allowed.flonum_operations) {
            let left_converts = self.is(left, Type::FLONUM) || self.is(left, Type::FIXNUM);
            // Division by an exact zero is an error.
            let right_converts = self.is(right, Type::FLONUM)
                || (self.is(right, Type::FIXNUM) && (has_safe_divisor || !arithmetic.divides()));
            let is_complex = [left, right].map(|atom| self.is(atom, Type::INEXACT_COMPLEX));
            if is_complex.contains(&true) {
                if (left_converts || is_complex[0]) && (right_converts || is_complex[1]) {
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
            && self.allowed.flonum_operations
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

pub(super) fn fold(op: Op, args: &[Atom]) -> Option<Atom> {
    match op {
        Op::Generic(arithmetic) => fold_exactly(arithmetic, args),
        Op::Fixnum(FixnumOp::Add | FixnumOp::Subtract) if args[1] == Atom::fixnum(0) => Some(args[0]),
        Op::Fixnum(FixnumOp::Add) if args[0] == Atom::fixnum(0) => Some(args[1]),
        Op::Fixnum(FixnumOp::Multiply | FixnumOp::Quotient) if args[1] == Atom::fixnum(1) => Some(args[0]),
        Op::Fixnum(FixnumOp::Multiply) if args[0] == Atom::fixnum(1) => Some(args[1]),
        Op::Fixnum(op) => {
            let result = on_integers(op, args[0].as_fixnum()?, args[1].as_fixnum()?)?;
            Some(Atom::Word((result << TAG_BITS) as u64))
        }
        Op::Flonum(op) => {
            let (left, right) = (args[0].as_flonum()?, args[args.len() - 1].as_flonum()?);
            let result = on_doubles(op, left, right);
            // Processors differ in the sign of the NaN that they make.
            (!result.is_nan()).then(|| Atom::flonum(result))
        }
        Op::FixnumToFlonum => Some(Atom::flonum(args[0].as_fixnum()? as f64)),
        Op::FlonumToFixnum => Some(args[0].as_flonum()? as i64).filter(|&n| fits_fixnum(n)).map(Atom::fixnum),
        Op::TagFlonum | Op::UntagFlonum => args[0].as_flonum().map(Atom::flonum),
        _ => None,
    }
}

/// The result for two constant fixnums, if it is a fixnum.
pub(super) fn fold_exactly(arithmetic: Arithmetic, args: &[Atom]) -> Option<Atom> {
    let (left, right) = (args[0].as_fixnum()?, args[1].as_fixnum()?);
    let op = arithmetic.on_fixnums().or((left.checked_rem(right) == Some(0)).then_some(FixnumOp::Quotient))?;
    i64::try_from(on_integers(op, left, right)?).ok().filter(|&n| fits_fixnum(n)).map(Atom::fixnum)
}

fn on_integers(op: FixnumOp, left: i64, right: i64) -> Option<i128> {
    let (left, right) = (i128::from(left), i128::from(right));
    let count = (0..=60).contains(&right).then_some(right);
    Some(match op {
        FixnumOp::Add => left + right,
        FixnumOp::Subtract => left - right,
        FixnumOp::Multiply => left * right,
        FixnumOp::Quotient => left.checked_div(right)?,
        FixnumOp::Remainder => left.checked_rem(right)?,
        FixnumOp::Modulo => (left.checked_rem(right)? + right) % right,
        FixnumOp::And => left & right,
        FixnumOp::Or => left | right,
        FixnumOp::Xor => left ^ right,
        FixnumOp::ShiftLeft => left << count?,
        FixnumOp::ShiftRight => left >> count?,
    })
}

fn on_doubles(op: FlonumOp, left: f64, right: f64) -> f64 {
    match op {
        FlonumOp::Add => left + right,
        FlonumOp::Subtract => left - right,
        FlonumOp::Multiply => left * right,
        FlonumOp::Divide => left / right,
        FlonumOp::Sqrt => left.sqrt(),
        FlonumOp::Abs => left.abs(),
        FlonumOp::Negate => -left,
        FlonumOp::Floor => left.floor(),
        FlonumOp::Ceiling => left.ceil(),
        FlonumOp::Truncate => left.trunc(),
        FlonumOp::Round => left.round_ties_even(),
    }
}
