//! Moves a load that both arms of a branch are sure to make to before the branch. The code is shorter,
//! and the load does not wait for a test that was predicted wrongly.
//!
//! Needs:  closure-converted CPS, with as few checks as it will have, before representations are chosen.
//! Leaves: the loads in the arms, for the simplifier to drop.

use tailwater_flow::dataflow::{Busy, find_very_busy};
use tailwater_ir::Statement;
use tailwater_ir::cps::Program;

use crate::pipeline::budgets::Cuts;

pub(crate) fn hoist_very_busy(program: &mut Program, cuts: &mut Cuts) {
    let tables = &mut program.tables;
    for (func, function) in program.functions.iter_mut().filter(|(_, function)| function.live) {
        let body = &mut function.body;
        let on_cut = || cuts.note("busy: some loads were not followed", Some(func));
        for Busy { branch, loads } in find_very_busy(tables, body, on_cut) {
            let result = |&(cont, position): &(_, usize)| {
                body[cont].statements[position].result.expect("a load has one")
            };
            let first = result(&loads[0]);
            // An arm that knows more of what it loads keeps its own.
            if loads
                .iter()
                .all(|load| tables.vars[result(load)].ty == tables.vars[first].ty && !body[load.0].cold)
            {
                let load = body[loads[0].0].statements[loads[0].1].clone();
                // The arms' types hold only in the arms, and this load may also serve one behind a join.
                let early = tables.duplicate(first);
                tables.vars[early].forget_type();
                body[branch].statements.push(Statement { result: Some(early), ..load });
            }
        }
    }
}
