//! Writes sets of values as types that a programmer can read, such as `(list-of fixnum)`.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::EntityRef;
use tailwater_ir::{Atom, Func, Tables, Type, constant_text, type_parts};
use tailwater_syntax::Span;

use super::faults::closures;
use super::{Observation, Signature};
use crate::constraints::{Constraint, Part, Slot};
use crate::solve::{Instance, Node, Solver};
use crate::value::Value;

/// Deeper structure is written as just `pair` or `vector`.
const MAX_DEPTH: usize = 3;
/// A union of more kinds than this says too little to be worth reading.
const MAX_ALTERNATIVES: usize = 6;

type Nodes = BTreeSet<Node>;

/// The part of a node's value that has this type.
pub fn describe_offender(solver: &Solver, node: Node, mask: Type) -> String {
    let value = solver.nodes[node].value;
    let mut part = value;
    part.ty &= mask;
    match solver.only_atom(part) {
        Some(atom) if !matches!(atom, Atom::Closure(_)) => constant_text(solver.tables, atom),
        _ if Type::DATUM.within(part.ty) && part.ty.within(Type::DATUM.observable()) => "a datum".to_owned(),
        _ => with_article(&describe(solver, &Nodes::from([node]), mask, 1)),
    }
}

fn with_article(ty: &str) -> String {
    match ty {
        "any" | "datum" => "a value of another type".to_owned(),
        "unspecified" => "an unspecified value".to_owned(),
        "values" => "multiple values".to_owned(),
        // In `u16vector`, the first letter is said by its name.
        _ if ty.as_bytes().get(1).is_some_and(u8::is_ascii_digit) => {
            format!("{} {ty}", if "aefhilmnorsx".contains(&ty[..1]) { "an" } else { "a" })
        }
        _ if ty.starts_with(['a', 'e', 'i', 'o', 'u']) => format!("an {ty}"),
        _ if ty.starts_with('#') => ty.to_owned(),
        _ => format!("a {ty}"),
    }
}

fn joined(solver: &Solver, nodes: &Nodes) -> Value {
    nodes.iter().fold(Value::default(), |mut all, &node| {
        all.join(solver.nodes[node].value);
        all
    })
}

fn parts(solver: &Solver, nodes: &Nodes, part: Part) -> Nodes {
    let sources = nodes.iter().flat_map(|&node| &solver.nodes[node].sources);
    sources
        .filter(|source| source.class == part.class)
        .map(|source| solver.content(source.object, part.field))
        .collect()
}

/// These nodes and all their tails, if they hold only lists after the first pair.
fn spine(solver: &Solver, nodes: &Nodes) -> Option<Nodes> {
    let (mut all, mut frontier) = (nodes.clone(), nodes.clone());
    while !frontier.is_empty() {
        frontier = parts(solver, &frontier, Part::CDR);
        if !joined(solver, &frontier).ty.within(Type::PAIR | Type::NULL) {
            return None;
        }
        frontier.retain(|&node| all.insert(node));
    }
    Some(all)
}

fn describe(solver: &Solver, nodes: &Nodes, mask: Type, depth: usize) -> String {
    let mut ty = joined(solver, nodes).ty & mask;
    if (Type::DATUM & mask).within(ty) && (Type::DATUM & mask).kinds().count() > MAX_ALTERNATIVES {
        return if ty.within(Type::DATUM.observable()) { "datum" } else { "any" }.to_owned();
    }
    let inner = |nodes: &Nodes, part| describe(solver, &parts(solver, nodes, part), Type::ANY, depth + 1);
    let mut structures = Vec::new();
    if ty.meets(Type::PAIR) && depth < MAX_DEPTH {
        if let Some(spine) = spine(solver, nodes) {
            structures.push(format!("(list-of {})", inner(&spine, Part::CAR)));
            ty = ty - Type::NULL;
        } else {
            structures.push(format!("(pair {} {})", inner(nodes, Part::CAR), inner(nodes, Part::CDR)));
        }
        ty = ty - Type::PAIR;
    }
    if ty.meets(Type::VECTOR) && depth < MAX_DEPTH {
        let elements = Part::ELEMENTS.into_iter().flat_map(|part| parts(solver, nodes, part)).collect();
        structures.push(format!("(vector-of {})", describe(solver, &elements, Type::ANY, depth + 1)));
        ty = ty - Type::VECTOR;
    }
    if ty.meets(Type::VALUES) && depth < MAX_DEPTH {
        let count = solver
            .only_atom(joined(solver, &parts(solver, nodes, Part::VALUES_LENGTH)))
            .and_then(Atom::as_fixnum);
        if let Some(count) = count.filter(|&count| count <= Part::DISTINCT_VALUES.into()) {
            let values: String =
                (0..count as u32).map(|index| format!(" {}", inner(nodes, Part::value(index)))).collect();
            structures.push(format!("(values{values})"));
            ty = ty - Type::VALUES;
        }
    }
    union(solver.tables, ty, structures)
}

fn union(tables: &Tables, ty: Type, structures: Vec<String>) -> String {
    let mut alternatives: Vec<String> = type_parts(tables, ty).into_iter().map(str::to_owned).collect();
    alternatives.extend(structures);
    match &mut alternatives[..] {
        [] => "nothing".to_owned(),
        [only] => std::mem::take(only),
        many if many.len() > MAX_ALTERNATIVES => "any".to_owned(),
        many => format!("(or {})", many.join(" ")),
    }
}

fn instances_by_function(solver: &Solver) -> BTreeMap<Func, Vec<Instance>> {
    let mut instances: BTreeMap<Func, Vec<Instance>> = BTreeMap::new();
    solver
        .instances
        .iter()
        .for_each(|(instance, data)| instances.entry(data.func).or_default().push(instance));
    instances
}

fn nodes_of(solver: &Solver, instances: &[Instance], slot: Slot) -> Nodes {
    instances.iter().map(|&instance| solver.node(instance, slot)).collect()
}

pub fn signatures(solver: &Solver) -> Vec<Signature> {
    let (instances, names) = (instances_by_function(solver), &solver.tables.names);
    let main = solver.instances[Instance::new(0)].func;
    let mut signatures = Vec::new();
    for (func, function) in
        solver.functions.iter().filter(|(func, function)| function.span.is_user() && *func != main)
    {
        let template = &solver.constraints.templates[func];
        if template.is_nested {
            continue;
        }
        let ty = instances.get(&func).map(|instances| {
            let mut words = Vec::new();
            for (index, &param) in template.params.iter().enumerate() {
                let nodes = nodes_of(solver, instances, param);
                words.push(match spine(solver, &nodes).filter(|_| index == function.required()) {
                    Some(spine) => {
                        format!("{} ...", describe(solver, &parts(solver, &spine, Part::CAR), Type::ANY, 0))
                    }
                    None => describe(solver, &nodes, Type::ANY, 0),
                });
            }
            words.push("->".to_owned());
            words.push(describe(solver, &nodes_of(solver, instances, template.results[0]), Type::ANY, 0));
            words.join(" ")
        });
        signatures.push(Signature { name: names[function.name].to_owned(), span: function.span, ty });
    }
    for &(slot, global) in &solver.constraints.globals {
        let (data, node) = (solver.tables.globals[global], Node::new(slot.index()));
        if solver.tables.records.values().skip(1).any(|record| record.name == data.name) {
            continue;
        }
        // Lowering adds a flag for each variable that may be used too early.
        if data.span.is_user() && !names[data.name].ends_with("-initialized?") {
            let is_set = !solver.nodes[node].value.ty.is_empty();
            let ty = is_set.then(|| describe(solver, &Nodes::from([node]), Type::ANY, 0));
            signatures.push(Signature { name: names[data.name].to_owned(), span: data.span, ty });
        }
    }
    signatures.sort_by_key(|signature| signature.span.start);
    signatures
}

/// The values and calls of the code that starts in `focus`.
pub fn observations(solver: &Solver, focus: Span) -> Vec<Observation> {
    let is_inside = |span: Span| (focus.start..focus.end).contains(&span.start);
    let names = &solver.tables.names;
    // An operand has a name, and a result has none.
    let mut values: BTreeMap<(Span, Option<&str>), Nodes> = BTreeMap::new();
    let mut calls: BTreeMap<Span, BTreeSet<Option<Func>>> = BTreeMap::new();
    for instance in solver.instances.keys() {
        // An expression may have several temporaries, of which the last holds its value.
        let mut results = BTreeMap::new();
        for &slot in &solver.template(instance).slots {
            if let Some(var) =
                solver.constraints.slots[slot].var.filter(|&var| is_inside(solver.tables.vars[var].span))
            {
                results.insert(solver.tables.vars[var].span, solver.node(instance, slot));
            }
        }
        for (span, node) in results.into_iter().filter(|&(_, node)| !solver.nodes[node].value.ty.is_empty()) {
            values.entry((span, None)).or_default().insert(node);
        }
        let mut seen = BTreeSet::new();
        for point in solver.installed(instance).filter(|&point| is_inside(solver.site(point).span)) {
            let (span, constraint) = (solver.site(point).span, solver.constraint(point));
            // The first use is the one before the operation's own checks narrow it.
            for slot in operands(constraint) {
                if let Some(name) =
                    solver.constraints.slots[slot].name.filter(|&name| seen.insert((span, name)))
                {
                    values.entry((span, Some(&names[name]))).or_default().insert(solver.node(instance, slot));
                }
            }
            if let Constraint::Call(call) = constraint {
                calls.entry(span).or_default().extend(closures(solver, point, call));
            }
        }
    }
    for (span, node) in tail_call_results(solver).filter(|&(span, _)| is_inside(span)) {
        values.entry((span, None)).or_default().insert(node);
    }
    let values = values.into_iter().map(|((span, name), nodes)| {
        let ty = match solver.only_atom(joined(solver, &nodes)) {
            Some(atom) if !matches!(atom, Atom::Closure(_)) => {
                format!("always {}", constant_text(solver.tables, atom))
            }
            _ => describe(solver, &nodes, Type::ANY, 0),
        };
        match name {
            Some(name) => Observation::Operand { span, name: name.to_owned(), ty },
            None => Observation::Value { span, ty },
        }
    });
    let calls = calls.into_iter().map(|(span, funcs)| {
        let functions = funcs.iter().flatten().map(|&func| &solver.functions[func]);
        let targets = functions.map(|function| (names[function.name].to_owned(), function.span)).collect();
        Observation::Call { span, targets, has_escaped_targets: funcs.contains(&None) }
    });
    values.chain(calls).collect()
}

/// The result of a tail call has no variable, so it is found in each procedure that is called.
pub fn tail_call_results<'a>(solver: &'a Solver) -> impl Iterator<Item = (Span, Node)> + 'a {
    let calls = solver.trace.iter().flat_map(|trace| &trace.calls).filter(|&&(point, _)| {
        solver.call_at(point).is_some_and(|call| call.results == solver.template(point.instance).results)
    });
    calls.map(|&(point, callee)| {
        (solver.site(point).span, solver.node(callee, solver.template(callee).results[0]))
    })
}

fn operands(constraint: &Constraint) -> Vec<Slot> {
    match constraint {
        Constraint::Require { value: slot, .. }
        | Constraint::Load { object: slot, .. }
        | Constraint::LoadStored { object: slot, .. }
        | Constraint::Length { object: slot, .. } => vec![*slot],
        Constraint::Index(args) | Constraint::Compute { args, .. } | Constraint::Decide { args, .. } => {
            args.to_vec()
        }
        Constraint::Store { object, value, .. } => vec![*object, *value],
        Constraint::Allocate { fields, .. } => fields.iter().map(|field| field.1).collect(),
        Constraint::Call(call) => call.args.clone(),
        _ => Vec::new(),
    }
}
