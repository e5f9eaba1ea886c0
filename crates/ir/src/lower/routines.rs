//! Reads the signatures that the standard library gives to `%call-runtime`:
//! `(symbol (parameter ...) result flag ...)`.

use tailwater_core::{Literal, LiteralId, Literals};

use super::Lowerer;
use crate::{Effect, Rep, RoutineData, Type};

impl Lowerer<'_> {
    pub(super) fn runtime_routine(&mut self, signature: LiteralId) -> RoutineData {
        let literals = &self.core.literals;
        let parts = items(literals, signature);
        let has_flag = |flag| parts[3..].iter().any(|&part| symbol(literals, part) == flag);
        let params = items(literals, parts[1]).into_iter().map(|param| match symbol(literals, param) {
            "double" => (Type::FLONUM, Rep::Double),
            kind => (named_type(kind), Rep::Tagged),
        });
        let (result, result_rep) = match &literals[parts[2]] {
            Literal::Symbol(name) => match &**name {
                "double" => (Type::FLONUM_MADE, Some(Rep::Double)),
                "void" => (Type::UNSPECIFIED, None),
                "never" => (Type::NONE, None),
                kind => (named_type(kind), Some(Rep::Tagged)),
            },
            _ => {
                let kinds =
                    items(literals, parts[2]).into_iter().map(|kind| named_type(symbol(literals, kind)));
                let ty = kinds.fold(Type::NONE, |all, kind| all | kind);
                // A routine that returns any number is the general case of something.
                let unlikely = if ty.meets(Type::EXACT_REAL) { Type::FLONUM_MADE } else { Type::NONE };
                let unlikely = unlikely | Type::COMPLEX_MADE;
                (ty - unlikely, Some(Rep::Tagged))
            }
        };
        let effect = match (has_flag("pure"), has_flag("reads")) {
            (true, _) if !result.meets(Type::STRING | Type::BYTEVECTOR | Type::PAIR | Type::PORT) => {
                Effect::Pure
            }
            (false, false) => Effect::External,
            _ => Effect::Fresh,
        };
        RoutineData {
            symbol: self.tables.names.intern(symbol(literals, parts[0])),
            params: params.collect(),
            result,
            result_rep,
            allocates: has_flag("allocates"),
            effect,
            foreign: None,
        }
    }
}

pub(super) fn items(literals: &Literals, mut list: LiteralId) -> Vec<LiteralId> {
    let mut items = Vec::new();
    while let Literal::Pair(first, rest) = literals[list] {
        items.push(first);
        list = rest;
    }
    items
}

pub(super) fn symbol(literals: &Literals, literal: LiteralId) -> &str {
    let Literal::Symbol(name) = &literals[literal] else { panic!("a runtime signature has a name here") };
    name
}

fn named_type(name: &str) -> Type {
    match name {
        "any" => Type::ANY,
        "datum" => Type::DATUM,
        "true" => Type::TRUE,
        "false" => Type::FALSE,
        _ => Type::named(name).unwrap_or_else(|| panic!("a runtime signature has no type {name}")),
    }
}
