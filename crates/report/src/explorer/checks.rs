//! What became of each check, and why: the pass that removed it, or what stands in the way.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use tailwater_flow::{Fault, Finding};
use tailwater_ir::{Tables, Type, cps};
use tailwater_syntax::Span;

use super::{ExploredLevel, span_to_json};
use crate::check::{complaint, path_words};
use crate::inventory::{Item, inventory};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Check {
    Type(Type),
    Bounds,
    /// Generic arithmetic, or the test that picks a version of it.
    NumberKind,
    Overflow,
    ArgumentCount,
}

impl Check {
    fn of(item: Item) -> Option<Check> {
        Some(match item {
            Item::TypeCheck(ty) => Check::Type(ty),
            Item::BoundsCheck => Check::Bounds,
            Item::Generic | Item::Dispatch => Check::NumberKind,
            Item::CheckedFixnum => Check::Overflow,
            Item::GenericCall => Check::ArgumentCount,
            _ => return None,
        })
    }

    fn name(self, tables: &Tables) -> String {
        match self {
            Check::Type(ty) => format!("check for {}", tables.describe_expected(ty)),
            Check::Bounds => "bounds check".to_owned(),
            Check::NumberKind => "test of the kind of number".to_owned(),
            Check::Overflow => "overflow check".to_owned(),
            Check::ArgumentCount => "check of the count of arguments".to_owned(),
        }
    }

    /// Whether this is the check that would catch a fault.
    fn catches(self, fault: &Fault) -> bool {
        match (self, fault) {
            (Check::NumberKind, Fault::WrongType { expected, .. }) => expected.within(Type::NUMBER),
            (Check::Type(ty), Fault::WrongType { expected, .. }) => ty.meets(*expected),
            (Check::Type(_), Fault::Other { .. })
            | (Check::Bounds, Fault::OutOfRange { .. })
            | (Check::ArgumentCount, Fault::WrongCount { .. }) => true,
            _ => false,
        }
    }

    /// For when the analysis of the source names no value that fails it.
    fn why_kept(self) -> &'static str {
        match self {
            Check::Type(Type::FIXNUM) => {
                "the value may be a bignum, or be mixed up with others that are not fixnums"
            }
            Check::Type(_) => {
                "the optimizer's analysis does not keep this value apart from others of the wrong type"
            }
            Check::Bounds => "nothing proves that the index is from 0 to below the length",
            Check::NumberKind => "the operands are not known to be all fixnums, or all flonums",
            Check::Overflow => "nothing proves that the result fits in a fixnum",
            Check::ArgumentCount => "the procedures that get here are not all known to take this many",
        }
    }

    fn why_removed(self, pass: &str) -> &'static str {
        match (pass, self) {
            ("soft-typing", Check::Type(_)) => "the flow analysis proves that no other value gets here",
            ("soft-typing", _) => "the flow analysis proves that this code never runs",
            ("ranges", _) => "the interval analysis proves that the numbers stay in range",
            ("dead-code", _) => "its last copy was in code that nothing uses",
            ("binding-time", _) => "this code is run by the compiler",
            ("exact-calls", _) => "every procedure that gets here takes this many",
            ("simplify" | "direct-calls" | "dispatch", Check::ArgumentCount) => "the procedure is known",
            ("simplify", Check::Type(Type::PROCEDURE)) => "the operator is known to be a procedure",
            ("simplify", Check::Type(_)) => "the type is known, from a test or from how the value is made",
            ("simplify", Check::NumberKind) => "the kinds of the operands are known",
            ("simplify", _) => "the operands are known well enough to decide it",
            _ => "the pass rewrote this code into a form that has no need of it",
        }
    }
}

/// For each check that there ever was, the last pass after which some copy of it was left.
#[derive(Default)]
pub(super) struct Lifetimes(BTreeMap<Span, BTreeMap<Check, usize>>);

impl Lifetimes {
    pub fn note(&mut self, pass: usize, program: &cps::Program) {
        for (span, items) in inventory(program) {
            for check in items.into_keys().filter_map(Check::of) {
                self.0.entry(span).or_default().insert(check, pass);
            }
        }
    }

    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.0.keys().copied()
    }
}

/// The checks at one place, where `finding` is what may fail there.
pub(super) fn describe(
    level: &ExploredLevel,
    span: Span,
    finding: Option<&Finding>,
    tables: &Tables,
) -> impl Iterator<Item = Value> {
    level.checks.0.get(&span).into_iter().flatten().map(move |(&check, &last_pass)| {
        let name = check.name(tables);
        match (level.passes.get(last_pass + 1), finding.filter(|finding| check.catches(&finding.fault))) {
            (Some(pass), _) => {
                json!({"name": name, "removedBy": last_pass + 1, "reason": check.why_removed(pass.name)})
            }
            (None, Some(finding)) => {
                let path = path_words(&finding.path).map(|(span, words)| json!([span_to_json(span), words]));
                json!({"name": name, "reason": complaint(finding, tables), "path": path.collect::<Value>()})
            }
            (None, None) if level.name == "O0" => json!({"name": name, "reason": "-O0 keeps every check"}),
            (None, None) => json!({"name": name, "reason": check.why_kept()}),
        }
    })
}
