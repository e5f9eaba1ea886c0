//! The kinds of object that are made of a fixed list of fields, and the operations on each.

use crate::{Op, Record, Statement};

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
    /// The kind that an operation makes from its operands.
    pub fn made_by(op: Op) -> Option<Aggregate> {
        match op {
            Op::Cons => Some(Aggregate::Pair),
            Op::Vector => Some(Aggregate::Vector),
            Op::Values => Some(Aggregate::Values),
            Op::Record(record) => Some(Aggregate::Record(record)),
            _ => None,
        }
    }

    /// The field of its first operand that a statement reads or writes.
    pub fn field_accessed(statement: &Statement) -> Option<(Aggregate, usize)> {
        match statement.op {
            Op::Car | Op::SetCar => Some((Aggregate::Pair, 0)),
            Op::Cdr | Op::SetCdr => Some((Aggregate::Pair, 1)),
            Op::VectorRef | Op::VectorSet => {
                Some((Aggregate::Vector, statement.args[1].as_fixnum()?.try_into().ok()?))
            }
            Op::ValuesRef(index) => Some((Aggregate::Values, index as usize)),
            Op::Field(record, index) | Op::SetField(record, index) => {
                Some((Aggregate::Record(record), index as usize))
            }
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
