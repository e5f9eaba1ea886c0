//! Keeps in variables the fields of an object that never leaves the function that makes it: the box
//! of an assigned variable, a record, a pair, or a vector that is indexed only by constants.
//!
//! Needs:  CPS, with the checks on such objects already folded away.
//! Leaves: the same values, effects and errors. An object that is changed stays on the heap if it is
//!         live across a call that may capture a continuation, since a copied frame would bring old
//!         contents back.
//! Order:  after inlining and contification, which bring the uses into one function.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_flow::Effects;
use tailwater_ir::cps::{self, Cont, ExitKind, Graph, Liveness};
use tailwater_ir::{Atom, Func, Statement, Tables, Type, Var, VarData};

use crate::parts::Kind;
use crate::slots::{Access, resolve_reads};

const MAX_FIELDS: usize = 32;

#[derive(Clone, Copy)]
struct Object {
    home: Func,
    kind: Kind,
    fields: usize,
    is_changed: bool,
}

type Objects = SecondaryMap<Var, Option<Object>>;

pub(crate) fn boxes(program: &mut cps::Program) {
    let mut objects = find_local_objects(program);
    let homes: FxHashSet<Func> = objects.values().flatten().map(|object| object.home).collect();
    if homes.is_empty() {
        return;
    }
    let effects =
        objects.values().flatten().any(|object| object.is_changed).then(|| Effects::analyse(program));
    let mut replacements = FxHashMap::default();
    for (_, function) in program.functions.iter_mut().filter(|(func, _)| homes.contains(func)) {
        let graph = Graph::new(&function.body);
        effects
            .iter()
            .for_each(|effects| keep_those_in_captured_frames(&function.body, &graph, effects, &mut objects));
        dissolve(&mut program.tables, &mut function.body, &graph, &objects, &mut replacements);
    }
    // Inner functions may use what was read, so the whole program is renamed.
    let blocks = program.functions.values_mut().flat_map(|function| function.body.values_mut());
    for operand in blocks.flat_map(cps::Block::operands_mut) {
        *operand = resolve(&mut replacements, *operand);
    }
}

fn resolve(replacements: &mut FxHashMap<Atom, Atom>, mut atom: Atom) -> Atom {
    let last =
        std::iter::successors(Some(atom), |atom| replacements.get(atom).copied()).last().unwrap_or(atom);
    while let Some(next) = replacements.get_mut(&atom) {
        atom = std::mem::replace(next, last);
    }
    last
}

fn find_local_objects(program: &cps::Program) -> Objects {
    let mut objects = Objects::new();
    let blocks = || {
        program
            .live_functions()
            .flat_map(|(func, function)| function.body.values().map(move |block| (func, block)))
    };
    for (home, block) in blocks() {
        for Statement { result, op, args, .. } in &block.statements {
            if let (Some(var), Some(kind), fields @ ..=MAX_FIELDS) = (*result, Kind::made_by(*op), args.len())
            {
                objects[var] = Some(Object { home, kind, fields, is_changed: false });
            }
        }
    }
    for (func, block) in blocks() {
        for statement in &block.statements {
            let mut escaping = &statement.args[..];
            if let (Some((kind, index)), [Atom::Var(var), others @ ..]) =
                (Kind::field_accessed(statement), escaping)
                && let Some(object) = &mut objects[*var]
                && (object.home, object.kind) == (func, kind)
                && index < object.fields
            {
                object.is_changed |= statement.result.is_none();
                escaping = others;
            }
            escaping.iter().filter_map(|arg| arg.var()).for_each(|var| objects[var] = None);
        }
        block.exit.args.iter().filter_map(|arg| arg.var()).for_each(|var| objects[var] = None);
    }
    objects
}

fn keep_those_in_captured_frames(body: &cps::Body, graph: &Graph, effects: &Effects, objects: &mut Objects) {
    let mut liveness = None;
    for block in body.values() {
        if let ExitKind::Call(callee, Some(next)) = block.exit.kind
            && effects.may_capture(callee)
        {
            let is_changed = |var| objects[var].is_some_and(|object| object.is_changed);
            for &var in liveness.get_or_insert_with(|| Liveness::of(body, graph, is_changed)).live_in(next) {
                objects[var].take_if(|object| object.is_changed);
            }
        }
    }
}

#[derive(Default)]
struct Field {
    accesses: Vec<(Cont, Access)>,
    readers: Vec<Var>,
}

fn dissolve(
    tables: &mut Tables,
    body: &mut cps::Body,
    graph: &Graph,
    objects: &Objects,
    replacements: &mut FxHashMap<Atom, Atom>,
) {
    let mut fields: BTreeMap<(Var, usize), Field> = BTreeMap::new();
    let is_local = |var: &Var| objects[*var].is_some();
    for (cont, block) in body.iter_mut() {
        block.statements.retain(|statement| {
            if let Some(object) = statement.result.filter(is_local) {
                for (index, &arg) in statement.args.iter().enumerate() {
                    fields.entry((object, index)).or_default().accesses.push((cont, Access::Write(arg)));
                }
                return false;
            }
            let Some((_, index)) = Kind::field_accessed(statement) else { return true };
            let Some(object) = statement.args[0].var().filter(is_local) else { return true };
            let field = fields.entry((object, index)).or_default();
            let stored = statement.args[statement.args.len() - 1];
            field.accesses.push((cont, statement.result.map_or(Access::Write(stored), |_| Access::Read)));
            field.readers.extend(statement.result);
            false
        });
    }
    for ((object, _), Field { accesses, readers }) in fields {
        let written = accesses.iter().filter_map(|(_, access)| match access {
            Access::Write(atom) => Some(*atom),
            Access::Read => None,
        });
        let values = match written.collect::<Vec<_>>()[..] {
            [only] => vec![only; readers.len()],
            ref several => {
                let ty = several.iter().fold(Type::NONE, |ty, &atom| ty | tables.type_of(atom));
                let model = VarData { ty, ..tables.vars[object] };
                resolve_reads(tables, body, graph, model, &accesses)
            }
        };
        replacements.extend(readers.into_iter().map(Atom::Var).zip(values));
    }
}
