//! Finds the objects whose only uses are reads and writes of their fields, in the function that makes them.
//!
//! One that is changed must not be live across a call that may capture a continuation, since a copied
//! frame would bring old contents back.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use tailwater_ir::cps::{self, Cont, ExitKind, Graph, Liveness};
use tailwater_ir::{Aggregate, Atom, Func, Statement, Var};

use crate::dataflow::Access;
use crate::effects::Effects;

const MAX_FIELDS: usize = 32;

#[derive(Clone, Copy)]
struct Object {
    home: Func,
    kind: Aggregate,
    fields: usize,
    is_changed: bool,
}

type Objects = SecondaryMap<Var, Option<Object>>;

pub struct LocalObjects(Objects);

/// One field of such an object.
pub struct Slot {
    pub object: Var,
    pub accesses: Vec<(Cont, Access)>,
    /// The result of each access that reads.
    pub readers: Vec<Var>,
}

impl LocalObjects {
    /// A check on an object counts as another use. Few programs make it ask for their `effects`.
    pub fn find<'a>(program: &cps::Program, effects: impl FnOnce() -> &'a Effects) -> LocalObjects {
        let mut objects = find_unshared(program);
        let changers: FxHashSet<Func> =
            objects.values().flatten().filter(|object| object.is_changed).map(|object| object.home).collect();
        if !changers.is_empty() && program.has_captures() {
            let effects = effects();
            changers
                .into_iter()
                .for_each(|func| drop_captured(&program.functions[func].body, effects, &mut objects));
        }
        LocalObjects(objects)
    }

    pub fn contains(&self, var: Var) -> bool {
        self.0[var].is_some()
    }

    /// The function of each object.
    pub fn homes(&self) -> impl Iterator<Item = Func> {
        self.0.values().flatten().map(|object| object.home)
    }

    /// Whether the statement makes one, reads or writes a field of one, or is a proof about one.
    pub fn is_about_one(&self, statement: &Statement) -> bool {
        let operands = statement.args.iter().filter_map(|arg| arg.var());
        statement.result.into_iter().chain(operands).any(|var| self.contains(var))
    }

    pub fn slots(&self, body: &cps::Body) -> Vec<Slot> {
        let mut slots: BTreeMap<(Var, usize), Slot> = BTreeMap::new();
        let mut add = |object, index, access, reader: Option<Var>| {
            let slot = slots.entry((object, index)).or_insert(Slot {
                object,
                accesses: Vec::new(),
                readers: Vec::new(),
            });
            slot.accesses.push(access);
            slot.readers.extend(reader);
        };
        for (cont, block) in body {
            for statement in block.code().filter(|statement| self.is_about_one(statement)) {
                let Statement { result, args, .. } = statement;
                match (Aggregate::field_accessed(statement), &args[..]) {
                    (Some((_, index)), &[Atom::Var(object), ..]) => {
                        let access = result.map_or(Access::Write(args[args.len() - 1]), |_| Access::Read);
                        add(object, index, (cont, access), *result);
                    }
                    _ => args.iter().enumerate().for_each(|(index, &arg)| {
                        add(result.expect("it makes the object"), index, (cont, Access::Write(arg)), None)
                    }),
                }
            }
        }
        slots.into_values().collect()
    }
}

fn find_unshared(program: &cps::Program) -> Objects {
    let mut objects = Objects::new();
    let blocks = || {
        program
            .live_functions()
            .flat_map(|(func, function)| function.body.values().map(move |block| (func, block)))
    };
    for (home, block) in blocks() {
        for Statement { result, op, args, .. } in &block.statements {
            if let (Some(var), Some(kind), fields @ ..=MAX_FIELDS) =
                (*result, Aggregate::made_by(*op), args.len())
            {
                objects[var] = Some(Object { home, kind, fields, is_changed: false });
            }
        }
    }
    for (func, block) in blocks() {
        for statement in &block.statements {
            let mut escaping = statement.uses();
            if let (Some((kind, index)), [Atom::Var(var), others @ ..]) =
                (Aggregate::field_accessed(statement), escaping)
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

fn drop_captured(body: &cps::Body, effects: &Effects, objects: &mut Objects) {
    let mut liveness = None;
    for block in body.values() {
        if let ExitKind::Call(callee, Some(next)) = block.exit.kind
            && effects.may_capture(callee)
        {
            let is_changed = |var| objects[var].is_some_and(|object| object.is_changed);
            let liveness = liveness.get_or_insert_with(|| Liveness::of(body, &Graph::new(body), is_changed));
            for &var in liveness.live_in(next) {
                objects[var].take_if(|object| object.is_changed);
            }
        }
    }
}
