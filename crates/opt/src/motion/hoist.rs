//! Takes invariant checks, reads and computations out of small innermost loops.
//!
//! Needs:  closure-converted CPS.
//! Leaves: the same values, effects and errors, in the same order. Nothing runs that did not before:
//!         the first turn of the loop is peeled off, and later turns reuse what it found.
//! Order:  after versioning and ranges; before the simplifier, which folds the repeated type tests.
//! Cost:   a second copy of each such loop. A loop that makes calls is left alone, since what was
//!         hoisted would only be spilled.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use tailwater_flow::Effects;
use tailwater_flow::calls::live_funcs;
use tailwater_flow::dataflow::{Access, Point, find_invariants};
use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Graph};
use tailwater_ir::{Atom, Effect, Op, Tables, Test, Var};

use crate::audit::Auditor;
use crate::edit::copying::Copier;
use crate::edit::proofs::{Restater, parameter_proofs};
use crate::edit::slots::resolve_reads;
use crate::pipeline::budgets::Cuts;

/// Counts statements and exits.
const MAX_LOOP_SIZE: usize = 200;
/// Each peeling walks the whole function, so only this many are done in one.
const MAX_LOOPS: usize = 64;
/// And fewer in a huge one: their number times that of its continuations is at most this.
const MAX_WORK: usize = 400_000;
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
        // What a loop proves will hold after it by way of either copy, so neither proof will dominate.
        restater.localize(program, func);
        let body = &mut program.functions[func].body;
        let allowed = MAX_LOOPS.min(MAX_WORK / body.len());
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
    if body[header].cold {
        return None;
    }
    let members = graph.loop_members(header);
    let blocks = || members.iter().map(|&cont| &body[cont]);
    let is_simple = |&cont: &Cont| {
        graph.dominates(header, cont)
            && (cont == header || body[cont].cold || !graph.is_loop_header(cont))
            && (body[cont].cold || !matches!(body[cont].exit.kind, ExitKind::Call(..)))
    };
    if blocks().map(|block| block.code().count() + 1).sum::<usize>() > MAX_LOOP_SIZE
        || !members.iter().all(is_simple)
    {
        return None;
    }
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
            && exit.successors().iter().any(|next| !members.contains(next))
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
    let outside: Vec<Cont> = graph.order.iter().copied().filter(|cont| !members.contains(cont)).collect();
    let members = with_own_exits(tables, body, members);
    let mut first_turn = Copier::default();
    first_turn.replicate(tables, body, &members);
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
        for &cont in &members {
            body[cont]
                .operands_mut()
                .for_each(|operand| *operand = reused.get(operand).copied().unwrap_or(*operand));
        }
    }

    let graph = Graph::new(body);
    merge_what_leaves(tables, body, &graph, &first_turn, &outside);
    graph
}

/// Adds to the loop a jump for each other way out, since only jumps may share where they go.
fn with_own_exits(tables: &mut Tables, body: &mut Body, members: &[Cont]) -> Vec<Cont> {
    let mut all = members.to_vec();
    for &cont in members {
        if matches!(body[cont].exit.kind, ExitKind::Jump(_)) {
            continue;
        }
        for target in body[cont].exit.successors().into_iter().filter(|next| !members.contains(next)) {
            let params: Vec<Var> = body[target].params.iter().map(|&param| tables.duplicate(param)).collect();
            let jump = Exit::new(
                ExitKind::Jump(target),
                params.iter().map(|&param| param.into()),
                body[cont].exit.site,
            );
            let statements = parameter_proofs(&body[target], &body[target].params, &params);
            let stub = body.push(Block { params, statements, exit: jump, cold: body[target].cold });
            body[cont].exit.map_successors(|next| if next == target { stub } else { next });
            all.push(stub);
        }
    }
    all
}

/// Code after the loop may use a variable that either copy binds.
fn merge_what_leaves(
    tables: &mut Tables,
    body: &mut Body,
    graph: &Graph,
    first_turn: &Copier,
    outside: &[Cont],
) {
    let mut users: BTreeMap<Var, Vec<Cont>> = BTreeMap::new();
    for &cont in outside {
        for var in
            body[cont].operands().filter_map(Atom::var).filter(|var| first_turn.atoms.contains_key(var))
        {
            users.entry(var).or_default().push(cont);
        }
    }
    let copies = first_turn.conts.iter().flat_map(|(&original, &copy)| [original, copy]);
    let homes: FxHashMap<Var, Cont> =
        copies.flat_map(|cont| body[cont].definitions().map(move |var| (var, cont))).collect();
    for (var, users) in users {
        // A hoisted variable has no binding left in the loop.
        let bound = [var, first_turn.var(var)].into_iter().filter(|var| homes.contains_key(var));
        let writes = bound.map(|var| (homes[&var], Access::Write(var.into())));
        let accesses: Vec<_> = writes.chain(users.iter().map(|&cont| (cont, Access::Read))).collect();
        let model = tables.vars[var];
        for (cont, value) in users.into_iter().zip(resolve_reads(tables, body, graph, model, &accesses)) {
            let uses = body[cont].operands_mut().filter(|operand| **operand == var.into());
            uses.for_each(|operand| *operand = value);
        }
    }
}
