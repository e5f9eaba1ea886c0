//! Removes an assignment of a global that is assigned again before anything can read it.
//!
//! The dynamic environment is a global. So where the body of a `dynamic-wind` or a handler's extent
//! can neither raise nor capture, this and `available` leave nothing of its bookkeeping.
//!
//! Needs:  closure-converted CPS, with as few checks as it will have.
//! Leaves: what was to be stored, for `dead-code`.

use tailwater_flow::Effects;
use tailwater_flow::dataflow::find_dead_stores;
use tailwater_ir::cps::Program;

use crate::audit::Auditor;
use crate::pipeline::budgets::Cuts;

pub(crate) fn remove_dead_stores(
    program: &mut Program,
    effects: &Effects,
    auditor: Option<&mut Auditor>,
    cuts: &mut Cuts,
) {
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
