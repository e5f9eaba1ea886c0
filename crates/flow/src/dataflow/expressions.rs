//! Numbers the expressions that occur more than once in a function.

use rustc_hash::FxHashMap;
use tailwater_ir::{Atom, Atoms, Callee, Effect, Func, Op, Place, Statement, Tables};

use crate::effects::Effects;

/// Any more are not followed, which keeps the cost linear in the size of the function.
const MAX_EXPRESSIONS: usize = 256;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Expression {
    Operation(Op, Atoms),
    Call(Func, Atoms),
}

impl Expression {
    pub fn of(statement: &Statement) -> Expression {
        Expression::Operation(statement.op, statement.args.clone())
    }

    /// The load that would give what a statement stores, and that value.
    pub fn stored_by(statement: &Statement) -> Option<(Expression, Atom)> {
        statement.stored().map(|(load, address, value)| (Expression::Operation(load, address.into()), value))
    }

    pub fn operands(&self) -> &[Atom] {
        let (Expression::Operation(_, operands) | Expression::Call(_, operands)) = self;
        operands
    }

    pub fn reads(&self, tables: &Tables, effects: &Effects, place: Place) -> bool {
        match *self {
            Expression::Operation(op, _) => op.effect(tables) == Effect::Reads(place),
            Expression::Call(func, _) => effects.may_read(Callee::Direct(func), place),
        }
    }

    /// Whether this is an element at one constant index, and the statement stores at another.
    pub fn is_apart_from(&self, store: &Statement) -> bool {
        let (Expression::Operation(own_load, args), Some((load, &[_, index], _))) = (self, store.stored())
        else {
            return false;
        };
        *own_load == load
            && args[1].as_fixnum().zip(index.as_fixnum()).is_some_and(|(own, other)| own != other)
    }
}

pub(super) struct Expressions {
    numbers: FxHashMap<Expression, usize>,
    pub all: Vec<Expression>,
}

impl Expressions {
    pub fn repeated(occurrences: impl Iterator<Item = Expression>, on_cut: impl FnOnce()) -> Expressions {
        let mut counts = FxHashMap::<Expression, usize>::default();
        let mut all = Vec::new();
        for expression in occurrences {
            let count = counts.entry(expression.clone()).or_default();
            *count += 1;
            if *count == 2 {
                all.push(expression);
            }
        }
        if all.len() > MAX_EXPRESSIONS {
            all.truncate(MAX_EXPRESSIONS);
            on_cut();
        }
        Expressions { numbers: all.iter().cloned().zip(0..).collect(), all }
    }

    pub fn number(&self, expression: &Expression) -> Option<usize> {
        self.numbers.get(expression).copied()
    }
}
