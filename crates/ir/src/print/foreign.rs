//! Spells what a foreign routine does.

use super::words;
use crate::{CallOutcome, Foreign, MachineType};

const fn integer(bits: u16, is_signed: bool) -> MachineType {
    MachineType::Integer { bits, is_signed }
}

pub(crate) const MACHINE_TYPES: [(MachineType, &str); 11] = [
    (integer(8, true), "i8"),
    (integer(16, true), "i16"),
    (integer(32, true), "i32"),
    (integer(64, true), "i64"),
    (integer(8, false), "u8"),
    (integer(16, false), "u16"),
    (integer(32, false), "u32"),
    (integer(64, false), "u64"),
    (MachineType::Float, "float"),
    (MachineType::Double, "double"),
    (MachineType::Memory, "memory"),
];

/// The outcomes of a foreign call that are not a machine value.
pub(crate) const OUTCOMES: [(CallOutcome, &str); 3] =
    [(CallOutcome::Nothing, "nothing"), (CallOutcome::String, "string"), (CallOutcome::Started, "started")];

pub(super) fn text(foreign: &Foreign) -> String {
    let machine = |ty: &MachineType| words::word_in(&MACHINE_TYPES, *ty);
    match foreign {
        Foreign::Call { symbol, params, outcome } => {
            let symbol = symbol.as_ref().map_or("#f".to_owned(), |symbol| words::string(&symbol.name));
            let outcome = match outcome {
                CallOutcome::Value(ty) => machine(ty),
                other => words::word_in(&OUTCOMES, *other),
            };
            format!(
                "(call {symbol} ({}) {outcome})",
                params.iter().map(machine).collect::<Vec<_>>().join(" ")
            )
        }
        Foreign::Address(symbol) => format!("(address {})", words::string(&symbol.name)),
        Foreign::Load(ty) => format!("(load {})", machine(ty)),
        Foreign::Store(ty) => format!("(store {})", machine(ty)),
    }
}
