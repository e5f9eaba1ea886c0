//! The words for effect analysis.

use rustc_hash::FxHashMap;
use tailwater_flow::Effects;
use tailwater_ir::cps::ExitKind;
use tailwater_ir::{Callee, Place, Tables};

use super::{Facts, Subject};

/// More places than this are counted and not named.
const MAX_PLACES: usize = 4;

pub(super) fn of_removable_calls(facts: &mut Facts) {
    let effects = Effects::analyse(facts.program);
    for (subject, callee) in calls(facts) {
        if effects.is_removable(callee) {
            facts.add(subject, "sure to return, and needed only for its result");
        }
    }
}

pub(super) fn of_functions_and_calls(facts: &mut Facts) {
    let (tables, effects) = (&facts.program.tables, Effects::analyse(facts.program));
    let functions =
        facts.functions().into_iter().map(|(func, _)| (Subject::Function(func), Callee::Direct(func)));
    let mut described = FxHashMap::default();
    for (subject, callee) in functions.chain(calls(facts)) {
        let words = described.entry(callee).or_insert_with(|| describe(tables, &effects, callee));
        facts.add(subject, words.clone());
    }
}

fn calls(facts: &Facts) -> Vec<(Subject, Callee)> {
    let mut calls = Vec::new();
    for (func, function) in facts.functions() {
        for (cont, block) in function.body.iter().filter(|(_, block)| !block.cold) {
            if let ExitKind::Call(callee, _) = block.exit.kind {
                calls.push((Subject::Code(func, (cont, block.statements.len())), callee));
            }
        }
    }
    calls
}

fn describe(tables: &Tables, effects: &Effects, callee: Callee) -> String {
    if !effects.may_return(callee) {
        return "never returns".to_owned();
    }
    if effects.may_capture(callee) {
        return "may capture its continuation, and so do anything".to_owned();
    }
    let written = effects.places().iter().filter(|&&place| effects.may_write(callee, place));
    let mut written: Vec<String> = written.map(|&place| place_name(tables, place)).collect();
    written.sort();
    if written.len() > MAX_PLACES {
        written = vec![format!("{} kinds of place", written.len())];
    }
    let actions = [
        (!written.is_empty()).then(|| format!("write {}", written.join(" and "))),
        effects.may_raise(callee).then(|| "raise".to_owned()),
        effects.may_collect(callee).then(|| "collect".to_owned()),
    ];
    match actions.into_iter().flatten().collect::<Vec<_>>().join(", ") {
        actions if actions.is_empty() => "none".to_owned(),
        actions => format!("may {actions}"),
    }
}

fn place_name(tables: &Tables, place: Place) -> String {
    match place {
        Place::Car => "cars".to_owned(),
        Place::Cdr => "cdrs".to_owned(),
        Place::Element => "vectors".to_owned(),
        Place::Double => "vectors of flonums".to_owned(),
        Place::Text => "text or ports".to_owned(),
        Place::Field(record, index) => {
            let record = &tables.records[record];
            format!("`{}` of {}", &tables.names[record.fields[index as usize].0], &tables.names[record.name])
        }
        Place::Global(global) => format!("`{}`", &tables.names[tables.globals[global].name]),
    }
}
