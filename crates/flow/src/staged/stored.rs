//! The stored form of the commonest parts of [`super::Rules`].

use tailwater_ir::stored::Row;
use tailwater_ir::{Func, Var};

use super::rules::{Binding, Call, Rule, Term};

/// Stands for `None`.
const ABSENT: u32 = u32::MAX;

impl Row<2> for Term {
    fn to_words(&self) -> [u32; 2] {
        [self.node, self.mask]
    }

    #[inline]
    fn from_words([node, mask]: [u32; 2]) -> Term {
        Term { node, mask }
    }
}

impl Row<4> for Binding {
    fn to_words(&self) -> [u32; 4] {
        [self.0.as_u32(), self.1.node, self.1.mask, self.2]
    }

    #[inline]
    fn from_words([var, node, mask, position]: [u32; 4]) -> Binding {
        Binding(Var::from_u32(var), Term { node, mask }, position)
    }
}

impl Row<4> for Call {
    fn to_words(&self) -> [u32; 4] {
        let args = self.args.clone().unwrap_or(ABSENT..ABSENT);
        [self.procedure.map_or(ABSENT, Func::as_u32), args.start, args.end, self.result]
    }

    #[inline]
    fn from_words([procedure, start, end, result]: [u32; 4]) -> Call {
        let procedure = (procedure != ABSENT).then(|| Func::from_u32(procedure));
        Call { procedure, args: (start != ABSENT).then_some(start..end), result }
    }
}

/// The first word says which kind of rule it is, and for a `Flow` holds its target too.
impl Row<3> for Rule {
    fn to_words(&self) -> [u32; 3] {
        match *self {
            Rule::Escape(func) => [0, func.as_u32(), 0],
            Rule::Wait(term) => [1, term.node, term.mask],
            Rule::Fork(position) => [2, position, 0],
            Rule::Compute(index) => [3, index, 0],
            Rule::Decide(index) => [4, index, 0],
            Rule::Call(index) => [5, index, 0],
            Rule::Stop => [6, 0, 0],
            Rule::Leave => [7, 0, 0],
            Rule::Flow(term, to) => [8 + to, term.node, term.mask],
        }
    }

    #[inline]
    fn from_words([kind, operand, mask]: [u32; 3]) -> Rule {
        match kind {
            0 => Rule::Escape(Func::from_u32(operand)),
            1 => Rule::Wait(Term { node: operand, mask }),
            2 => Rule::Fork(operand),
            3 => Rule::Compute(operand),
            4 => Rule::Decide(operand),
            5 => Rule::Call(operand),
            6 => Rule::Stop,
            7 => Rule::Leave,
            8.. => Rule::Flow(Term { node: operand, mask }, kind - 8),
        }
    }
}
