//! The routines that [`crate::Op::Runtime`] calls: those of the runtime's table, and those that reach C.

use serde::{Deserialize, Serialize};
pub use tailwater_abi::routines::RoutineId;
use tailwater_abi::routines::{self, ValueType};

use crate::{Effect, Foreign, Name, Rep, Routine, Tables, Type};

/// A C-convention function. It never calls Scheme, and never keeps, changes or returns any pair, vector,
/// record or procedure that it is given.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RoutineData {
    pub symbol: Name,
    /// Its row in the runtime's table, unless it is foreign.
    #[serde(with = "stored_id")]
    pub id: Option<RoutineId>,
    pub params: Vec<(Type, Rep)>,
    /// Any pair or vector in the result is fresh, and holds only [`Type::DATUM`].
    pub result: Type,
    /// There is none if the C function returns nothing.
    pub result_rep: Option<Rep>,
    /// Whether it may allocate, and so be followed by a collection.
    pub allocates: bool,
    pub effect: Effect,
    /// What it does in place of calling `symbol`, which then only describes it.
    pub foreign: Option<Foreign>,
}

impl RoutineData {
    /// Whether `--audit` calls it.
    #[inline]
    pub fn is_assertion(&self) -> bool {
        self.id.is_some_and(|id| id.signature().effect == routines::Effect::Asserts)
    }
}

impl Tables {
    /// The program's entry for a row of the runtime's table.
    pub fn routine(&mut self, id: RoutineId) -> Routine {
        let known = self.routines.iter().find(|(_, known)| known.id == Some(id)).map(|(routine, _)| routine);
        known.unwrap_or_else(|| {
            let routine = self.describe_routine(id);
            self.routines.push(routine)
        })
    }

    pub(crate) fn describe_routine(&mut self, id: RoutineId) -> RoutineData {
        let signature = id.signature();
        let result = signature.result.iter().fold(Type::NONE, |all, &ty| all | type_of(ty));
        // A routine that may return an exact number too is the general case of something, so its
        // inexact results are no evidence for type versioning.
        let unlikely = match signature.result {
            [ValueType::Double] => Type::FLONUM_READ,
            _ if result.meets(Type::EXACT_REAL) => Type::FLONUM_MADE | Type::COMPLEX_MADE,
            _ => Type::COMPLEX_MADE,
        };
        RoutineData {
            symbol: self.names.intern(signature.symbol),
            id: Some(id),
            params: signature
                .params
                .iter()
                .map(|&ty| (type_of(ty), rep_of(ty).unwrap_or_default()))
                .collect(),
            result: result - unlikely,
            result_rep: result_rep(id),
            allocates: signature.allocates,
            effect: match signature.effect {
                routines::Effect::Pure => Effect::Pure,
                routines::Effect::Reads => Effect::Fresh,
                routines::Effect::External | routines::Effect::Asserts => Effect::External,
            },
            foreign: None,
        }
    }
}

/// How the routine returns its result, if it has one.
pub fn result_rep(id: RoutineId) -> Option<Rep> {
    rep_of(id.signature().result[0])
}

fn rep_of(ty: ValueType) -> Option<Rep> {
    match ty {
        ValueType::Void | ValueType::Never => None,
        ValueType::Double => Some(Rep::Double),
        ValueType::Word => Some(Rep::Word),
        _ => Some(Rep::Tagged),
    }
}

fn type_of(ty: ValueType) -> Type {
    match ty {
        ValueType::Any => Type::ANY,
        ValueType::Datum => Type::DATUM,
        ValueType::Number => Type::NUMBER,
        ValueType::Real => Type::REAL,
        ValueType::ExactInteger | ValueType::Word => Type::EXACT_INTEGER,
        ValueType::Fixnum => Type::FIXNUM,
        ValueType::Flonum | ValueType::Double => Type::FLONUM,
        ValueType::Ratio => Type::RATIO,
        ValueType::Complex => Type::COMPLEX,
        ValueType::InexactComplex => Type::INEXACT_COMPLEX,
        ValueType::Boolean => Type::BOOLEAN,
        ValueType::False => Type::FALSE,
        ValueType::Char => Type::CHAR,
        ValueType::Symbol => Type::SYMBOL,
        ValueType::String => Type::STRING,
        ValueType::Bytevector => Type::BYTEVECTOR,
        ValueType::Vector => Type::VECTOR,
        ValueType::Values => Type::VALUES,
        ValueType::Port => Type::PORT,
        ValueType::Eof => Type::EOF,
        ValueType::Void => Type::UNSPECIFIED,
        ValueType::Never => Type::NONE,
    }
}

/// An id is stored as its index, since a summary is read only by the compiler that wrote it.
mod stored_id {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::RoutineId;

    pub fn serialize<S: Serializer>(id: &Option<RoutineId>, serializer: S) -> Result<S::Ok, S::Error> {
        id.map(|id| id as usize).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<RoutineId>, D::Error> {
        let find =
            |index: usize| RoutineId::ALL.get(index).copied().ok_or(D::Error::custom("no such routine"));
        Option::deserialize(deserializer)?.map(find).transpose()
    }
}
