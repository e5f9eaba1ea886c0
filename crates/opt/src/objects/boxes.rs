//! Keeps in variables the fields of an object that never leaves the function that makes it: the box
//! of an assigned variable, a record, a pair, or a vector that is indexed only by constants.
//!
//! Needs:  CPS, with the checks on such objects already folded away.
//! Leaves: the same values, effects and errors.
//! Order:  after inlining and contification, which bring the uses into one function.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_flow::{LocalObjects, Slot};
use tailwater_ir::cps::{self, Graph};
use tailwater_ir::{Atom, Func};

use crate::edit::slots::{replace_reads, resolve_reads};

pub(crate) fn boxes(program: &mut cps::Program, objects: &LocalObjects) {
    let homes: FxHashSet<Func> = objects.homes().collect();
    if homes.is_empty() {
        return;
    }
    let mut values = FxHashMap::default();
    for (_, function) in program.functions.iter_mut().filter(|(func, _)| homes.contains(func)) {
        let (body, tables) = (&mut function.body, &mut program.tables);
        let graph = Graph::new(body);
        for Slot { object, accesses, readers } in objects.slots(body) {
            let found = resolve_reads(tables, body, &graph, tables.vars[object], &accesses);
            values.extend(readers.into_iter().map(Atom::Var).zip(found));
        }
        body.values_mut()
            .for_each(|block| block.statements.retain(|statement| !objects.is_about_one(statement)));
    }
    // Inner functions may use what was read, so the whole program is renamed.
    replace_reads(program.functions.values_mut().flat_map(|function| function.body.values_mut()), values);
}
