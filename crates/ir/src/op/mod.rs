//! Statements and their operations. What is said here of an operation comes from its row in [`table`].
//!
//! Only checks and generic arithmetic look at the types of their operands. Every other operation has
//! preconditions, which a check, a test or a proof above it must have established.

mod arithmetic;
mod control;
mod fact;
mod memory;
mod row;
pub(crate) use row::Length;
mod table;

use serde::{Deserialize, Serialize};
use tailwater_syntax::Span;

pub use control::{Author, Callee, Comparison, Test};
pub use fact::Fact;
pub use memory::Aggregate;
pub(crate) use row::Takes;
pub use table::{Arithmetic, FixnumOp, FlonumOp, Op, WordOp};

use crate::{Atom, Atoms, Func, Global, InlinedCall, Name, Record, Rep, Tables, Type, Var};
use row::Gives;

/// Where something stands in the source, and the name that an error there is reported under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub span: Span,
    pub who: Name,
    /// The innermost of the calls whose frames inlining has merged with this one's.
    pub inlined_at: Option<InlinedCall>,
}

impl Site {
    pub fn new(span: Span, who: Name) -> Site {
        Site { span, who, inlined_at: None }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Statement {
    /// There is one exactly if [`Op::has_result`].
    pub result: Option<Var>,
    pub op: Op,
    #[serde(with = "crate::stored::atoms")]
    pub args: Atoms,
    #[serde(with = "crate::stored::row")]
    pub site: Site,
}

impl Statement {
    /// States that a fact holds of these operands.
    pub fn proof(fact: Fact, args: &[Atom], site: Site) -> Statement {
        Statement { result: None, op: Op::Known(fact), args: args.into(), site }
    }

    #[inline]
    pub fn is_proof(&self) -> bool {
        matches!(self.op, Op::Known(_))
    }

    /// Turns a check that cannot fail into a proof of the same fact.
    pub fn take_as_proved(&mut self) {
        self.op = Op::Known(self.op.establishes().expect("a check establishes a fact"));
    }

    /// The function whose closure it makes.
    #[inline]
    pub fn closure_made(&self) -> Option<Func> {
        if let Op::Closure(func) = self.op { Some(func) } else { None }
    }

    /// The operands whose values it needs. A proof needs none.
    #[inline]
    pub fn uses(&self) -> &[Atom] {
        if self.is_proof() { &[] } else { &self.args }
    }

    /// Gives `visit` each fact that must hold before the statement runs, with the operands that it is about.
    pub fn preconditions(&self, tables: &Tables, mut visit: impl FnMut(Fact, &[Atom])) {
        let (row, args) = (self.op.row(), &self.args[..]);
        let mut typed = |ty: Type, &arg: &Atom| {
            if ty != Type::ANY {
                visit(Fact::Type(ty), &[arg]);
            }
        };
        match row.takes {
            Takes::Each(types) => types.iter().zip(args).for_each(|(&ty, arg)| typed(ty, arg)),
            Takes::Flonums => args.iter().for_each(|arg| typed(Type::FLONUM, arg)),
            Takes::Many | Takes::ManyButOne | Takes::Fields(_) | Takes::Captured(_) | Takes::Global(_) => {}
            Takes::Record(record) | Takes::RecordAndField(record, _) => typed(Type::record(record), &args[0]),
            Takes::ValuesLongerThan(index) => {
                typed(Type::VALUES, &args[0]);
                visit(Fact::Index, &[args[0], Atom::fixnum(index.into())]);
            }
            Takes::ClosureOf(func) => visit(Fact::Closure(func), args),
            Takes::Parameters(routine) => {
                tables.routines[routine].params.iter().zip(args).for_each(|(param, arg)| typed(param.0, arg))
            }
        }
        for &(fact, positions) in
            row.needs.iter().filter(|need| need.0 != Fact::Tagged || tables.has_flonum_vectors)
        {
            visit(fact, &positions.iter().map(|&position| args[position]).collect::<Atoms>());
        }
    }
}

/// What an operation does besides giving its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Effect {
    /// Nothing, and the same operands give the same result.
    Pure,
    /// Its result has a new identity, or depends on state that is no [`Place`].
    Fresh,
    Reads(Place),
    /// It may fail, but the same operands give the same outcome.
    Checks,
    /// Nothing, but it states a fact that holds only from this place on.
    Proves,
    Writes(Place),
    /// Input and output, or changes to strings and bytevectors.
    External,
}

/// A class of mutable locations. Two different ones never overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Place {
    Car,
    Cdr,
    Element,
    /// An element of a vector of bare doubles.
    Double,
    /// The contents of strings and bytevectors.
    Text,
    Field(Record, u32),
    Global(Global),
}

impl Effect {
    /// Whether the operation may be dropped when its result is not used.
    pub fn is_removable(self) -> bool {
        matches!(self, Effect::Pure | Effect::Fresh | Effect::Reads(_))
    }
}

impl Op {
    /// Its name in dumps. For one that is not in [`Op::NAMED`], what it refers to is printed too.
    pub fn name(self) -> &'static str {
        if let Op::Known(fact) = self { fact.name() } else { self.row().name }
    }

    #[inline]
    pub fn effect(self, tables: &Tables) -> Effect {
        if let Op::Runtime(routine) = self { tables.routines[routine].effect } else { self.row().effect }
    }

    /// Whether all that it does is to fail unless some fact holds.
    pub fn is_check(self) -> bool {
        let row = self.row();
        row.effect == Effect::Checks && matches!(row.gives, Gives::Nothing)
    }

    pub fn accepts(self, tables: &Tables, count: usize) -> bool {
        match self.row().takes {
            Takes::Each(types) => count == types.len(),
            Takes::Many | Takes::Flonums | Takes::Captured(_) => true,
            Takes::ManyButOne => count != 1,
            Takes::Fields(record) => count == tables.records[record].fields.len(),
            Takes::Record(_) | Takes::ValuesLongerThan(_) | Takes::ClosureOf(_) | Takes::Global(_) => {
                count == 1
            }
            Takes::RecordAndField(..) => count == 2,
            Takes::Parameters(routine) => count == tables.routines[routine].params.len(),
        }
    }

    pub fn has_result(self, tables: &Tables) -> bool {
        match self.row().gives {
            Gives::Result(routine) => tables.routines[routine].result_rep.is_some(),
            gives => !matches!(gives, Gives::Nothing),
        }
    }

    /// The type of the result, from the types of the operands alone.
    pub fn result_type(self, tables: &Tables, operand: impl Fn(usize) -> Type) -> Type {
        match self.row().gives {
            Gives::Always(ty) => ty,
            Gives::Arithmetic(arithmetic) => arithmetic.result_type(operand(0), operand(1)),
            Gives::NewFlonum if operand(0) == Type::FLONUM_READ => Type::FLONUM_READ,
            Gives::NewFlonum => Type::FLONUM_MADE,
            Gives::Same(ty) => operand(0) & ty,
            Gives::Result(routine) => tables.routines[routine].result,
            Gives::Nothing | Gives::Global(_) | Gives::Field(..) | Gives::Captured(..) => Type::ANY,
        }
    }

    /// What holds of the operands once this has run. A type holds of each of them.
    #[inline]
    pub fn establishes(self) -> Option<Fact> {
        self.row().proves
    }

    /// The type that every operand is known to have once this has run.
    #[inline]
    pub fn proves(self) -> Type {
        if let Some(Fact::Type(ty)) = self.establishes() { ty } else { Type::ANY }
    }

    pub fn operand_rep(self, tables: &Tables, index: usize) -> Rep {
        let row = self.row();
        match row.takes {
            Takes::Fields(record) => tables.records[record].fields[index].1,
            Takes::RecordAndField(record, field) if index == 1 => {
                tables.records[record].fields[field as usize].1
            }
            Takes::Captured(func) => tables.captured_rep(func, index),
            Takes::Parameters(routine) => tables.routines[routine].params[index].1,
            Takes::Global(global) => tables.globals[global].rep,
            Takes::Each(_) | Takes::Flonums if (row.operand_rep.0..row.operand_rep.1).contains(&index) => {
                row.operand_rep.2
            }
            Takes::Each(_)
            | Takes::Flonums
            | Takes::Many
            | Takes::ManyButOne
            | Takes::ValuesLongerThan(_) => Rep::Tagged,
            Takes::Record(_) | Takes::RecordAndField(..) | Takes::ClosureOf(_) => Rep::Tagged,
        }
    }

    pub fn result_rep(self, tables: &Tables) -> Rep {
        let row = self.row();
        match row.gives {
            Gives::Field(record, field) => tables.records[record].fields[field as usize].1,
            Gives::Captured(func, index) => tables.captured_rep(func, index as usize),
            Gives::Result(routine) => tables.routines[routine].result_rep.unwrap_or_default(),
            Gives::Nothing | Gives::Always(_) | Gives::Arithmetic(_) => row.result_rep,
            Gives::Global(global) => tables.globals[global].rep,
            Gives::NewFlonum | Gives::Same(_) => row.result_rep,
        }
    }
}
