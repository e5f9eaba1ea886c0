//! Reads the signatures that `(tailwater ffi)` gives to `%foreign`:
//!
//! ```text
//! (call "NAME" (TYPE ...) RESULT)   (call #f (TYPE ...) RESULT)   (address "NAME")   (load TYPE)   (store TYPE)
//! ```

use tailwater_core::{Literal, LiteralId, Literals};
use tailwater_syntax::Span;

use super::Lowerer;
use crate::{CallOutcome, Foreign, ForeignSymbol, MachineType, RoutineData};

impl Lowerer<'_> {
    pub(super) fn foreign_routine(&mut self, signature: LiteralId, span: Span) -> RoutineData {
        let literals = &self.core.literals;
        let parts = items(literals, signature);
        let named = match &literals[parts[1]] {
            Literal::String(name) => Some(ForeignSymbol { name: name.to_string(), span }),
            _ => None,
        };
        let action = symbol(literals, parts[0]);
        let foreign = match action {
            "call" => Foreign::Call {
                symbol: named,
                params: items(literals, parts[2]).into_iter().map(|ty| machine_type(literals, ty)).collect(),
                outcome: match symbol(literals, parts[3]) {
                    "void" => CallOutcome::Nothing,
                    "string" => CallOutcome::String,
                    "started" => CallOutcome::Started,
                    _ => CallOutcome::Value(machine_type(literals, parts[3])),
                },
            },
            "address" => Foreign::Address(named.expect("the expander has checked the name")),
            "load" => Foreign::Load(machine_type(literals, parts[1])),
            "store" => Foreign::Store(machine_type(literals, parts[1])),
            _ => panic!("%foreign cannot {action}"),
        };
        self.tables.describe_foreign(foreign)
    }
}

fn machine_type(literals: &Literals, literal: LiteralId) -> MachineType {
    match symbol(literals, literal) {
        "float" => MachineType::Float,
        "double" => MachineType::Double,
        "memory" | "string" => MachineType::Memory,
        name => {
            let (sign, bits) = name.split_once("int").expect("the other types are integers");
            MachineType::Integer { bits: bits.parse().expect("it has a width"), is_signed: sign.is_empty() }
        }
    }
}

fn items(literals: &Literals, mut list: LiteralId) -> Vec<LiteralId> {
    let mut items = Vec::new();
    while let Literal::Pair(first, rest) = literals[list] {
        items.push(first);
        list = rest;
    }
    items
}

fn symbol(literals: &Literals, literal: LiteralId) -> &str {
    let Literal::Symbol(name) = &literals[literal] else { panic!("a foreign signature has a name here") };
    name
}
