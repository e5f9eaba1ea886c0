//! Turns arithmetic on inexact complex numbers into arithmetic on their parts.
//!
//! The steps are those of the runtime, in its order, so that the results agree to the last bit. As
//! there, a real operand is not given an imaginary zero.

use tailwater_ir::{Atom, FlonumOp, Op, Site, Statement, Type};

use super::Simplifier;

impl Simplifier<'_> {
    /// One operand at least is an inexact complex number. The other may be a flonum, or a fixnum that is
    /// not a zero divisor. Division by a complex number has branches, and stays with the runtime.
    pub(super) fn expand_complex(
        &mut self,
        op: FlonumOp,
        statement: &mut Statement,
        output: &mut Vec<Statement>,
    ) {
        use FlonumOp::{Add, Divide, Multiply, Negate, Subtract};
        let site = statement.site;
        if op == Divide && self.is(statement.args[1], Type::INEXACT_COMPLEX) {
            return;
        }
        let (a, b) = self.complex_parts(statement.args[0], site, output);
        let (c, d) = self.complex_parts(statement.args[1], site, output);
        let mut compute = |op, args: &[Atom]| self.emit(Op::Flonum(op), args, site, output);
        let mut real = compute(op, &[a, c]);
        let imaginary = match (op, b, d) {
            (Multiply, Some(b), Some(d)) => {
                let product = compute(Multiply, &[b, d]);
                real = compute(Subtract, &[real, product]);
                let crossed = [compute(Multiply, &[a, d]), compute(Multiply, &[b, c])];
                compute(Add, &crossed)
            }
            (_, Some(b), Some(d)) => compute(op, &[b, d]),
            (Multiply | Divide, Some(b), None) => compute(op, &[b, c]),
            (Multiply, None, Some(d)) => compute(op, &[d, a]),
            (Subtract, None, Some(d)) => compute(Negate, &[d]),
            (_, Some(part), None) | (_, None, Some(part)) => part,
            (_, None, None) => unreachable!("one operand is complex"),
        };
        (statement.op, statement.args) = (Op::Complex, [real, imaginary].into());
    }

    fn complex_parts(
        &mut self,
        number: Atom,
        site: Site,
        output: &mut Vec<Statement>,
    ) -> (Atom, Option<Atom>) {
        if self.is(number, Type::INEXACT_COMPLEX) {
            let [real, imaginary] =
                [Op::RealPart, Op::ImaginaryPart].map(|op| self.emit(op, &[number], site, output));
            (real, Some(imaginary))
        } else if self.is(number, Type::FIXNUM) {
            (self.emit(Op::FixnumToFlonum, &[number], site, output), None)
        } else {
            (number, None)
        }
    }
}
