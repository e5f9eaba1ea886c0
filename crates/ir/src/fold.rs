//! Computes operations and tests on constant fixnums and flonums, just as the program would.

use tailwater_abi::value::{TAG_BITS, fits_fixnum};

use crate::{Arithmetic, Atom, FixnumOp, FlonumOp, Op, Tables, Test, WordOp};

/// The result of an arithmetic operation, where its constant operands decide it.
pub fn operation(op: Op, args: &[Atom]) -> Option<Atom> {
    match op {
        Op::Generic(arithmetic) => exactly(arithmetic, args),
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
        Op::TagWord | Op::TagSmallWord | Op::UntagWord | Op::LowWord | Op::Word(WordOp::Low) => {
            args[0].as_fixnum().filter(|&n| n >= 0).map(Atom::fixnum)
        }
        Op::FixnumToFlonum => Some(Atom::flonum(args[0].as_fixnum()? as f64)),
        Op::FlonumToFixnum => Some(args[0].as_flonum()? as i64).filter(|&n| fits_fixnum(n)).map(Atom::fixnum),
        Op::TagFlonum | Op::UntagFlonum => args[0].as_flonum().map(Atom::flonum),
        _ => None,
    }
}

/// The outcome of a test of constants. Whether two objects are the same is left to the run.
pub fn test(tables: &Tables, test: Test, args: &[Atom]) -> Option<bool> {
    match test {
        Test::Is(ty, _) => Some(tables.type_of(args[0]).meets(ty.observable())),
        Test::Fixnum(comparison) | Test::Generic(comparison) => {
            Some(comparison.holds(args[0].as_fixnum()?, args[1].as_fixnum()?))
        }
        Test::Word(comparison) => {
            Some(comparison.holds(tables.low_word(args[0])?, tables.low_word(args[1])?))
        }
        Test::Flonum(comparison) => Some(comparison.holds(args[0].as_flonum()?, args[1].as_flonum()?)),
        Test::Eq | Test::Eqv => {
            args.iter().any(|arg| matches!(arg, Atom::Word(_))).then(|| args[0] == args[1])
        }
    }
}

/// The result for two constant fixnums, if it is a fixnum.
fn exactly(arithmetic: Arithmetic, args: &[Atom]) -> Option<Atom> {
    let (left, right) = (args[0].as_fixnum()?, args[1].as_fixnum()?);
    let op = arithmetic.on_fixnums().or((left.checked_rem(right) == Some(0)).then_some(FixnumOp::Quotient))?;
    i64::try_from(on_integers(op, left, right)?).ok().filter(|&n| fits_fixnum(n)).map(Atom::fixnum)
}

fn on_integers(op: FixnumOp, left: i64, right: i64) -> Option<i128> {
    let (left, right) = (i128::from(left), i128::from(right));
    let count = right & 63;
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
        FixnumOp::ShiftLeft => left << count,
        FixnumOp::ShiftRight => left >> count,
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
        FlonumOp::CopySign => left.copysign(right),
        FlonumOp::Floor => left.floor(),
        FlonumOp::Ceiling => left.ceil(),
        FlonumOp::Truncate => left.trunc(),
        FlonumOp::Round => left.round_ties_even(),
    }
}
