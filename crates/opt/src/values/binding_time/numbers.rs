//! Arithmetic on constant real numbers of every kind, and the runtime's routines for integers.
//!
//! Functions of the C library are never folded, since the target's may round differently.

use std::cmp::Ordering;

use tailwater_abi::value::fits_fixnum;
use tailwater_core::Literal;
use tailwater_ir::{Arithmetic, Atom, Comparison, Op, RoutineId, Tables};
use tailwater_number::{IBig, Number, Real};

/// Arithmetic on integers of more words than this is left to the run.
const MAX_WORDS: usize = 32;
const MAX_BITS: u64 = 64 * MAX_WORDS as u64;

pub(super) fn operate(tables: &mut Tables, op: Op, args: &[Atom]) -> Option<Atom> {
    if !matches!(op, Op::Generic(_) | Op::Runtime(_)) {
        return None;
    }
    let operands: Vec<Real> = args.iter().map(|&arg| real(tables, arg)).collect::<Option<_>>()?;
    let result = match (op, &operands[..]) {
        (Op::Generic(arithmetic), [left, right]) => generic(arithmetic, left, right)?,
        (Op::Runtime(routine), _) => match (tables.routines[routine].id?, &operands[..]) {
            (RoutineId::tw_real_to_double, [x]) => Real::Flonum(x.to_f64()),
            (id, [Real::Integer(left), Real::Integer(right)]) => Real::Integer(on_integers(id, left, right)?),
            _ => return None,
        },
        _ => return None,
    };
    let small =
        if let Real::Integer(n) = &result { i64::try_from(n).ok().filter(|&n| fits_fixnum(n)) } else { None };
    match (small, result) {
        (Some(n), _) => Some(Atom::fixnum(n)),
        // Processors differ in the sign of the NaN that they make.
        (_, Real::Flonum(x)) => (!x.is_nan()).then(|| Atom::flonum(x)),
        (_, exact) => Some(Atom::Literal(tables.literals.add(Literal::Number(Number::Real(exact))))),
    }
}

pub(super) fn compare(tables: &Tables, comparison: Comparison, args: &[Atom]) -> Option<bool> {
    let order = real(tables, args[0])?.compare(&real(tables, args[1])?);
    Some(order.is_some_and(|order| comparison.holds(order, Ordering::Equal)))
}

fn real(tables: &Tables, atom: Atom) -> Option<Real> {
    let is_small = |words: usize| words <= MAX_WORDS;
    match atom {
        Atom::Literal(literal) => match &tables.literals[literal] {
            Literal::Number(Number::Real(real)) => match real {
                Real::Integer(n) => is_small(n.as_sign_words().1.len()),
                Real::Ratio(ratio) => {
                    is_small(ratio.numerator().as_sign_words().1.len() + ratio.denominator().as_words().len())
                }
                Real::Flonum(_) => true,
            }
            .then(|| real.clone()),
            _ => None,
        },
        _ => atom.as_flonum().map(Real::Flonum).or(atom.as_fixnum().map(|n| Real::Integer(n.into()))),
    }
}

fn generic(arithmetic: Arithmetic, left: &Real, right: &Real) -> Option<Real> {
    Some(match (arithmetic, left, right) {
        (Arithmetic::Add, ..) => left + right,
        (Arithmetic::Subtract, ..) => left - right,
        (Arithmetic::Multiply, ..) => left * right,
        (Arithmetic::Divide, ..) => left.divide(right).ok()?,
        (_, Real::Integer(left), Real::Integer(right)) if arithmetic.is_bitwise() => {
            let count = usize::try_from(right & IBig::from(63)).ok()?;
            Real::Integer(match arithmetic {
                Arithmetic::And => left & right,
                Arithmetic::Or => left | right,
                Arithmetic::Xor => left ^ right,
                Arithmetic::ShiftLeft => left << count,
                _ => left >> count,
            })
        }
        (_, Real::Integer(dividend), Real::Integer(divisor)) if *divisor != IBig::ZERO => {
            Real::Integer(match arithmetic {
                Arithmetic::Quotient => dividend / divisor,
                Arithmetic::Remainder => dividend % divisor,
                _ => (dividend % divisor + divisor) % divisor,
            })
        }
        _ => return None,
    })
}

fn on_integers(id: RoutineId, left: &IBig, right: &IBig) -> Option<IBig> {
    let count = i64::try_from(right).ok().filter(|count| count.unsigned_abs() <= MAX_BITS);
    Some(match id {
        RoutineId::tw_arithmetic_shift if count? >= 0 => left << count? as usize,
        RoutineId::tw_arithmetic_shift => left >> -count? as usize,
        RoutineId::tw_integer_power => {
            let [base, exponent] = [left, right].map(|n| Number::Real(Real::Integer(n.clone())));
            let Number::Real(Real::Integer(power)) = base.expt(&exponent, MAX_BITS).ok()? else {
                return None;
            };
            power
        }
        _ => return None,
    })
}
