//! Routines that reach C: its functions, its variables and its memory.
//!
//! None runs Scheme code, even where C calls back, so to the analyses each is an ordinary
//! [`crate::Op::Runtime`]. The standard library has checked the range of every operand.

use serde::{Deserialize, Serialize};
use tailwater_syntax::Span;

use crate::{Effect, Rep, RoutineData, Tables, Type};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Foreign {
    /// `(argument ...)`, after the function's address if it has no symbol.
    Call { symbol: Option<ForeignSymbol>, params: Vec<MachineType>, outcome: CallOutcome },
    /// `()`.
    Address(ForeignSymbol),
    /// `(memory, offset)`.
    Load(MachineType),
    /// `(memory, offset, value)`.
    Store(MachineType),
}

/// A name for the linker to find, and where the program gives it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ForeignSymbol {
    pub name: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum CallOutcome {
    Nothing,
    Value(MachineType),
    /// A copy of the C string that the function returns, made before the collector can move an argument
    /// that it points into.
    String,
    /// The function is only started; see [`tailwater_abi::foreign::START`].
    Started,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum MachineType {
    Integer {
        bits: u16,
        is_signed: bool,
    },
    Float,
    Double,
    /// An address, given as a fixnum or as the bytevector whose bytes start there. It is never a result.
    Memory,
}

impl MachineType {
    pub const ADDRESS: MachineType = MachineType::Integer { bits: 64, is_signed: true };

    /// How Scheme holds such a value.
    pub fn held_as(self) -> (Type, Rep) {
        match self {
            MachineType::Integer { bits: 64, .. } => (Type::EXACT_INTEGER, Rep::Tagged),
            MachineType::Integer { .. } => (Type::FIXNUM, Rep::Tagged),
            MachineType::Float | MachineType::Double => (Type::FLONUM, Rep::Double),
            MachineType::Memory => (Type::FIXNUM | Type::BYTEVECTOR, Rep::Tagged),
        }
    }
}

impl Foreign {
    pub fn symbol(&self) -> Option<&ForeignSymbol> {
        match self {
            Foreign::Call { symbol, .. } => symbol.as_ref(),
            Foreign::Address(symbol) => Some(symbol),
            Foreign::Load(_) | Foreign::Store(_) => None,
        }
    }

    pub fn operands(&self) -> Vec<MachineType> {
        match self {
            Foreign::Call { symbol: Some(_), params, .. } => params.clone(),
            Foreign::Call { symbol: None, params, .. } => [&[MachineType::ADDRESS], &params[..]].concat(),
            Foreign::Address(_) => Vec::new(),
            Foreign::Load(_) => vec![MachineType::Memory, MachineType::ADDRESS],
            Foreign::Store(stored) => vec![MachineType::Memory, MachineType::ADDRESS, *stored],
        }
    }

    pub fn outcome(&self) -> CallOutcome {
        match *self {
            Foreign::Call { outcome, .. } => outcome,
            Foreign::Address(_) => CallOutcome::Value(MachineType::ADDRESS),
            Foreign::Load(loaded) => CallOutcome::Value(loaded),
            Foreign::Store(_) => CallOutcome::Nothing,
        }
    }
}

impl Tables {
    pub(crate) fn describe_foreign(&mut self, foreign: Foreign) -> RoutineData {
        let description = match &foreign {
            Foreign::Call { symbol: Some(symbol), .. } | Foreign::Address(symbol) => &symbol.name,
            Foreign::Call { symbol: None, .. } => "call",
            Foreign::Load(_) => "load",
            Foreign::Store(_) => "store",
        };
        let description = self.names.intern(&format!("foreign:{description}"));
        let (result, result_rep) = match foreign.outcome() {
            CallOutcome::Nothing | CallOutcome::Started => (Type::UNSPECIFIED, None),
            CallOutcome::String => (Type::STRING | Type::FALSE, Some(Rep::Tagged)),
            CallOutcome::Value(value) => match value.held_as() {
                (_, Rep::Double) => (Type::FLONUM_MADE, Some(Rep::Double)),
                (ty, rep) => (ty, Some(rep)),
            },
        };
        RoutineData {
            symbol: description,
            id: None,
            params: foreign.operands().into_iter().map(MachineType::held_as).collect(),
            result,
            result_rep,
            allocates: result.meets(Type::STRING | Type::BIGNUM),
            effect: Effect::External,
            foreign: Some(foreign),
        }
    }

    /// Every C symbol that the program names, even in code that the optimizer has dropped, so that
    /// whether a program links does not depend on the level.
    pub fn foreign_symbols(&self) -> impl Iterator<Item = &ForeignSymbol> {
        self.routines.values().filter_map(|routine| routine.foreign.as_ref()?.symbol())
    }
}
