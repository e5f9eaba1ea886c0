//! The memory model: what a later load gives once a statement has run.
//!
//! Memory is divided into [`super::Place`]s, which never overlap. What is said here of a load holds until
//! something writes the place that it reads. Every pass that forwards a store or takes an object apart asks here.

use super::row::{Keeps, Length};
use crate::{Atom, Op, Record, Statement};

/// Of a larger vector, [`Statement::contents`] gives no elements.
const MAX_TRACKED_ELEMENTS: usize = 16;

/// A kind of object that is made of a fixed list of fields.
#[derive(Clone, Copy, PartialEq)]
pub enum Aggregate {
    Pair,
    Vector,
    Values,
    Record(Record),
    /// An inexact complex number, which has no identity. Only `complex` takes one apart.
    Complex,
}

impl Aggregate {
    /// The kind with an identity that an operation makes from its operands.
    pub fn made_by(op: Op) -> Option<Aggregate> {
        let Keeps::Fields(kind) = op.row().keeps else { return None };
        Some(kind).filter(|&kind| kind != Aggregate::Complex)
    }

    /// The field of its first operand that a statement reads or writes.
    pub fn field_accessed(statement: &Statement) -> Option<(Aggregate, usize)> {
        match statement.stored().map_or(statement.op, |(load, ..)| load) {
            Op::Car => Some((Aggregate::Pair, 0)),
            Op::Cdr => Some((Aggregate::Pair, 1)),
            Op::VectorRef => Some((Aggregate::Vector, statement.args[1].as_fixnum()?.try_into().ok()?)),
            Op::ValuesRef(index) => Some((Aggregate::Values, index as usize)),
            Op::Field(record, index) => Some((Aggregate::Record(record), index as usize)),
            _ => None,
        }
    }

    pub fn maker(self) -> Op {
        match self {
            Aggregate::Pair => Op::Cons,
            Aggregate::Vector => Op::Vector,
            Aggregate::Values => Op::Values,
            Aggregate::Record(record) => Op::Record(record),
            Aggregate::Complex => Op::Complex,
        }
    }

    pub fn reader(self, index: u32) -> Op {
        match self {
            Aggregate::Pair => [Op::Car, Op::Cdr][index as usize],
            Aggregate::Vector => Op::VectorRef,
            Aggregate::Values => Op::ValuesRef(index),
            Aggregate::Record(record) => Op::Field(record, index),
            Aggregate::Complex => [Op::RealPart, Op::ImaginaryPart][index as usize],
        }
    }
}

impl Statement {
    /// If it is a store: the load of the same location, the operands of that load, and the value.
    #[inline]
    pub fn stored(&self) -> Option<(Op, &[Atom], Atom)> {
        let Keeps::Stored(load) = self.op.row().keeps else { return None };
        let (&value, address) = self.args.split_last()?;
        Some((load, address, value))
    }

    /// The length of the object that it makes, if its operands show that.
    #[inline]
    pub fn length_made(&self) -> Option<Atom> {
        match self.op.row().length {
            Length::Unknown => None,
            Length::FirstOperand => Some(self.args[0]),
            Length::OperandCount => Some(Atom::fixnum(self.args.len() as i64)),
        }
    }

    /// Gives `visit` each operation, with its operands and its result, that this statement decides.
    pub fn contents(&self, mut visit: impl FnMut(Op, &[Atom], Atom)) {
        let result = self.result.map_or(Atom::UNSPECIFIED, Atom::Var);
        let fields = (0..).zip(self.args.iter().copied());
        match self.op.row().keeps {
            Keeps::Nothing => {}
            Keeps::Stored(_) => {
                self.stored().into_iter().for_each(|(load, address, value)| visit(load, address, value))
            }
            Keeps::Operand(inverse) => visit(inverse, &[result], self.args[0]),
            Keeps::Fields(Aggregate::Vector) if self.args.len() > MAX_TRACKED_ELEMENTS => {}
            Keeps::Fields(Aggregate::Vector) => fields.for_each(|(index, field)| {
                visit(Op::VectorRef, &[result, Atom::fixnum(index.into())], field)
            }),
            Keeps::Fields(kind) => {
                fields.for_each(|(index, field)| visit(kind.reader(index), &[result], field))
            }
            Keeps::Captured(func) => {
                fields.for_each(|(index, value)| visit(Op::Captured(func, index), &[result], value))
            }
        }
        self.length_made().into_iter().for_each(|length| visit(Op::Length, &[result], length));
    }
}
