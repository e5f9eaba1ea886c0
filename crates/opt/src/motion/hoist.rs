//! Takes invariant checks, reads and computations out of small innermost loops.
//!
//! Needs:  closure-converted CPS.
//! Leaves: the same values, effects and errors, in the same order. Nothing runs that did not before:
//!         the first turn of the loop is peeled off, and later turns reuse what it found.
//! Order:  after versioning and ranges; before the simplifier, which folds the repeated type tests.
//! Cost:   a second copy of each such loop. A loop that makes calls is left alone, since what was
//!         hoisted would only be spilled.

use rustc_hash::FxHashMap;
use tailwater_flow::Effects;
use tailwater_flow::calls::live_funcs;
use tailwater_flow::dataflow::{Point, find_invariants};
use tailwater_ir::cps::{self, Body, Cont, ExitKind, Graph};
use tailwater_ir::{Atom, Effect, Op, Tables, Test};

use crate::audit::Auditor;
use crate::edit::loops::{LoopCopy, allowed_copies, simple_loop};
use crate::edit::proofs::Restater;
use crate::pipeline::budgets::Cuts;

/// One plain read is not worth a copy of the loop.
const MIN_SAVING: usize = 2;

pub(crate) fn hoist(
    program: &mut cps::Program,
    effects: &Effects,
    cuts: &mut Cuts,
    mut auditor: Option<&mut Auditor>,
) {
    let mut restater = Restater::default();
    for func in live_funcs(program) {
        let body = &program.functions[func].body;
        let mut graph = Graph::new(body);
        let mut headers: Vec<Cont> = body.keys().filter(|&cont| graph.is_loop_header(cont)).collect();
        headers.retain(|&header| plan(&program.tables, effects, body, &graph, header).is_some());
        if headers.is_empty() || program.functions[func].cold {
            continue;
        }
        restater.localize(program, func);
        let body = &mut program.functions[func].body;
        let allowed = allowed_copies(body);
        if headers.len() > allowed {
            cuts.note("hoist: some loops kept their invariant code", Some(func));
        }
        for &header in headers.iter().take(allowed) {
            if let Some(plan) = plan(&program.tables, effects, body, &graph, header) {
                graph = peel(&mut program.tables, body, &graph, &plan, auditor.as_deref_mut());
            }
        }
        cps::renumber(body);
    }
}

struct Plan {
    header: Cont,
    members: Vec<Cont>,
    invariant: Vec<Point>,
}

fn plan(tables: &Tables, effects: &Effects, body: &Body, graph: &Graph, header: Cont) -> Option<Plan> {
    let members = simple_loop(body, graph, header)?;
    let invariants = find_invariants(tables, effects, body, graph, &members);
    let statements = invariants.statements.iter().map(|&(cont, position)| body[cont].statements[position].op);
    let savings = statements.map(|op| match (op.effect(tables), op) {
        (Effect::Checks, _) | (Effect::Pure, Op::Length | Op::UntagFlonum | Op::Runtime(_)) => MIN_SAVING,
        (Effect::Reads(_), _) | (_, Op::Captured(..)) => 1,
        // The code generator moves plain arithmetic by itself.
        _ => 0,
    });
    let has_fixed_way_out = invariants.on_every_turn.iter().map(|&cont| &body[cont].exit).any(|exit| {
        matches!(exit.kind, ExitKind::Branch(Test::Is(..), ..))
            && invariants.are_fixed(&exit.args)
            && exit.successors().iter().any(|&next| body[next].cold || !members.contains(&next))
    });
    (has_fixed_way_out || savings.sum::<usize>() >= MIN_SAVING).then_some(Plan {
        header,
        members,
        invariant: invariants.statements,
    })
}

/// Puts a copy of the loop's first turn before it, and gives the new graph.
fn peel(
    tables: &mut Tables,
    body: &mut Body,
    graph: &Graph,
    Plan { header, members, invariant }: &Plan,
    auditor: Option<&mut Auditor>,
) -> Graph {
    let copy = LoopCopy::new(tables, body, graph, members);
    let LoopCopy { copier: first_turn, members, .. } = &copy;
    let start = first_turn.conts[header];
    for &copy in first_turn.conts.values() {
        body[copy].exit.map_successors(|next| if next == start { *header } else { next });
    }
    for &source in graph.predecessors[*header].iter().filter(|source| !members.contains(source)) {
        body[source].exit.kind = ExitKind::Jump(start);
    }

    let repeats = invariant.iter().rev().map(|&(cont, position)| {
        let result = body[cont].statements[position].result;
        ((cont, position), result.map_or(Atom::UNSPECIFIED, |result| first_turn.atom(result.into())))
    });
    let repeats: Vec<_> = repeats.collect();
    if let Some(auditor) = auditor {
        auditor.assert_repeats(tables, body, repeats);
    } else {
        let mut reused = FxHashMap::<Atom, Atom>::default();
        for ((cont, position), value) in repeats {
            reused.extend(body[cont].statements.remove(position).result.map(|result| (result.into(), value)));
        }
        for &cont in members {
            body[cont]
                .operands_mut()
                .for_each(|operand| *operand = reused.get(operand).copied().unwrap_or(*operand));
        }
    }

    copy.finish(tables, body)
}
