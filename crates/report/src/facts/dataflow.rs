//! The words for the classical data-flow analyses.

use rustc_hash::FxHashMap;
use tailwater_flow::dataflow::{
    find_dead_stores, find_initialized, find_invariants, find_reaching, find_redundancies, find_very_busy,
};
use tailwater_flow::{Effects, LocalObjects};
use tailwater_ir::cps::Graph;
use tailwater_ir::{Atom, Tables, constant_text, type_parts};

use super::{Facts, Subject};

pub(super) fn available(facts: &mut Facts) {
    let effects = Effects::analyse(facts.program);
    for (func, function) in facts.functions() {
        let redundancies = find_redundancies(facts.program, &effects, &function.body, || {});
        for point in redundancies.into_iter().flat_map(|redundancy| redundancy.repeats) {
            facts.add(Subject::Code(func, point), "done already on every path here");
        }
    }
}

pub(super) fn very_busy(facts: &mut Facts) {
    for (func, function) in facts.functions() {
        for busy in find_very_busy(&facts.program.tables, &function.body, || {}) {
            for point in busy.loads {
                facts.add(Subject::Code(func, point), "both arms of an earlier test load this");
            }
        }
    }
}

pub(super) fn invariants(facts: &mut Facts) {
    let effects = Effects::analyse(facts.program);
    for (func, function) in facts.functions() {
        let (body, graph) = (&function.body, Graph::new(&function.body));
        for header in body.keys().filter(|&cont| graph.is_loop_header(cont)) {
            let members = graph.loop_members(header);
            if members.iter().all(|&cont| graph.dominates(header, cont)) {
                let found = find_invariants(&facts.program.tables, &effects, body, &graph, &members);
                for point in found.statements {
                    facts.add(Subject::Code(func, point), "the same on every turn of a loop");
                }
            }
        }
    }
}

pub(super) fn live(facts: &mut Facts) {
    let effects = Effects::analyse(facts.program);
    for (func, function) in facts.functions() {
        for point in find_dead_stores(&facts.program.tables, &effects, &function.body, || {}) {
            facts.add(Subject::Code(func, point), "assigned again before anything reads it");
        }
    }
}

pub(super) fn initialized(facts: &mut Facts) {
    let program = facts.program;
    let found = find_initialized(program, &tailwater_flow::analyse(program, facts.options), || {});
    for point in found.unread {
        facts.add(Subject::Code(program.main, point), "this first value reaches no read");
    }
    let reads: FxHashMap<_, _> = found.reads.into_iter().collect();
    for (subject, statement) in facts.statements() {
        if let Some(&ty) = statement.result.and_then(|result| reads.get(&result)) {
            let kinds = type_parts(&program.tables, ty);
            let value = if kinds.len() <= 3 { format!(", to {}", kinds.join("|")) } else { String::new() };
            facts.add(subject, format!("assigned on every path here{value}"));
        }
    }
}

pub(super) fn reaching(facts: &mut Facts) {
    let effects = Effects::analyse(facts.program);
    let (tables, objects) = (&facts.program.tables, LocalObjects::find(facts.program, || &effects));
    let mut sources = FxHashMap::default();
    for (_, function) in facts.functions() {
        let graph = Graph::new(&function.body);
        for slot in objects.slots(&function.body) {
            let reaching = find_reaching(&graph, &slot.accesses);
            for (&reader, read) in slot.readers.iter().zip(&reaching.reads) {
                let values = read
                    .as_ref()
                    .map_or_else(|&cont| reaching.on_entry(cont), |it| Some(std::slice::from_ref(it)));
                sources.insert(reader, describe_definitions(tables, values));
            }
        }
    }
    for (subject, statement) in facts.statements() {
        if let Some(words) = statement.result.and_then(|result| sources.remove(&result)) {
            facts.add(subject, words);
        }
    }
}

fn describe_definitions(tables: &Tables, values: Option<&[Atom]>) -> String {
    let Some(values) = values else { return "many assignments reach this read".to_owned() };
    let describe = |&value: &Atom| match value {
        Atom::Var(var) => tables.vars[var]
            .name
            .map_or("a computed value".to_owned(), |name| format!("`{}`", &tables.names[name])),
        Atom::Closure(_) => "a procedure".to_owned(),
        _ => constant_text(tables, value),
    };
    format!("reads {}", values.iter().map(describe).collect::<Vec<_>>().join(" or "))
}
