//! Takes a global's first value out of the type of each read that it cannot reach, and drops the
//! definition if it reaches none. That removes the checks on a variable that starts as `#f`, and those
//! against the use of a definition before it is initialized.
//!
//! Needs:  closure-converted CPS, and `Flow` computed on it, with its types recorded.
//! Leaves: narrower types, for the simplifier and the next flow analysis.

use rustc_hash::FxHashSet;
use tailwater_flow::Flow;
use tailwater_flow::dataflow::{Initialized, find_initialized};
use tailwater_ir::cps::Program;

use crate::audit::Auditor;
use crate::edit::proofs::claim_types;
use crate::pipeline::budgets::Cuts;

pub(crate) fn narrow_initialized(
    program: &mut Program,
    flow: &Flow,
    auditor: Option<&mut Auditor>,
    cuts: &mut Cuts,
) {
    let on_cut = || cuts.note("initialized: some globals were not followed", None);
    let Initialized { reads, unread } = find_initialized(program, flow, on_cut);
    if let Some(auditor) = auditor {
        return auditor.assert_types(program, reads);
    }
    let mut narrowed = FxHashSet::default();
    for (result, ty) in reads {
        program.tables.vars[result].ty &= ty.observable();
        narrowed.insert(result);
    }
    for (cont, position) in unread.into_iter().rev() {
        program.functions[program.main].body[cont].statements.remove(position);
    }
    program.functions.values_mut().for_each(|function| claim_types(&program.tables, function, &narrowed));
}
