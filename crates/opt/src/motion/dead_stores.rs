//! Removes an assignment of a global that is assigned again before anything can read it, and likewise a store
//! to an object within one continuation.
//!
//! The dynamic environment is a global. So where the body of a `dynamic-wind` or a handler's extent
//! can neither raise nor capture, this and `available` leave nothing of its bookkeeping.
//!
//! Needs:  closure-converted CPS, with as few checks as it will have.
//! Leaves: what was to be stored, for `dead-code`.

use tailwater_flow::Effects;
use tailwater_flow::dataflow::find_dead_stores;
use tailwater_ir::cps::{Block, Program};
use tailwater_ir::{Atom, Atoms, Effect, Op, Tables};

use crate::audit::Auditor;
use crate::pipeline::budgets::Cuts;

pub(crate) fn remove_dead_stores(
    program: &mut Program,
    effects: &Effects,
    auditor: Option<&mut Auditor>,
    cuts: &mut Cuts,
) {
    remove_dead_object_stores(program);
    let mut stores = Vec::new();
    for (func, function) in program.live_functions() {
        let on_cut = || cuts.note("dead-stores: some globals were not followed", Some(func));
        let dead = find_dead_stores(&program.tables, effects, &function.body, on_cut);
        stores.extend(dead.into_iter().map(|point| (func, point)));
    }
    if let Some(auditor) = auditor {
        return auditor.assert_unread(program, stores);
    }
    for (func, (cont, position)) in stores {
        program.functions[func].body[cont].statements.remove(position);
    }
}

pub(crate) fn remove_dead_object_stores(program: &mut Program) {
    for function in program.functions.values_mut().filter(|function| function.live) {
        function.body.values_mut().for_each(|block| remove_overwritten(&program.tables, block));
    }
}

/// How many later stores are kept in mind.
const MAX_PENDING: usize = 64;

fn remove_overwritten(tables: &Tables, block: &mut Block) {
    // The locations that are written further on with nothing between that could read them, each as its load.
    let mut pending: Vec<(Op, Atoms)> = Vec::new();
    for position in (0..block.statements.len()).rev() {
        let statement = &block.statements[position];
        match (statement.stored(), statement.op.effect(tables)) {
            // Globals are followed through the whole function.
            (Some((_, [], _)), _) => {}
            (Some((load, address, _)), _)
                if pending.iter().any(|it| it.0 == load && it.1[..] == *address) =>
            {
                block.statements.remove(position);
            }
            (Some((load, address, _)), _) => {
                pending.extend((pending.len() < MAX_PENDING).then(|| (load, address.into())))
            }
            // A handler could read anything.
            _ if statement.may_fail(tables) || statement.op.is_call(tables) => pending.clear(),
            (_, Effect::Pure | Effect::Proves) => {}
            (_, effect @ Effect::Reads(_)) => pending.retain(|(load, address)| {
                load.effect(tables) != effect
                    || (*load == statement.op && are_apart(address, &statement.args))
            }),
            _ => pending.clear(),
        }
    }
}

/// Whether two loads by one operation have different constant indices.
fn are_apart(first: &[Atom], second: &[Atom]) -> bool {
    matches!((first, second), ([_, i], [_, j]) if i.is_constant() && j.is_constant() && i != j)
}
