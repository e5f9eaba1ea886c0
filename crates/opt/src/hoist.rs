//! Takes invariant checks, reads and computations out of small innermost loops.
//!
//! Needs:  closure-converted CPS.
//! Leaves: the same values, effects and errors, in the same order. Nothing runs that did not before:
//!         the first turn of the loop is peeled off, and later turns reuse what it found. That covers
//!         what every full turn does, the very busy expressions of Nielson, Nielson and Hankin, 2.1.3.
//! Order:  after versioning and ranges; before the simplifier, which folds the repeated type tests.
//! Cost:   a second copy of each such loop. A loop that makes calls is left alone, since what was
//!         hoisted would only be spilled.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_flow::{Effects, place_written};
use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Graph};
use tailwater_ir::{Atom, Effect, Op, Place, Tables, Test, Var};

use crate::replicate::Replica;
use crate::slots::{Access, resolve_reads};

/// Counts statements and exits.
const MAX_LOOP_SIZE: usize = 200;
/// Each peeling walks the whole function, so only this many are done in one.
const MAX_LOOPS: usize = 64;
/// One plain read is not worth a copy of the loop.
const MIN_SAVING: usize = 2;

pub(crate) fn hoist(program: &mut cps::Program) {
    let effects = Effects::analyse(program);
    for function in program.functions.values_mut().filter(|function| function.live && !function.cold) {
        let body = &mut function.body;
        let mut graph = Graph::new(body);
        let mut headers: Vec<Cont> = body.keys().filter(|&cont| graph.is_loop_header(cont)).collect();
        headers.retain(|&header| plan(&program.tables, &effects, body, &graph, header).is_some());
        for &header in headers.iter().take(MAX_LOOPS) {
            if let Some(plan) = plan(&program.tables, &effects, body, &graph, header) {
                graph = peel(&mut program.tables, body, &graph, &plan);
            }
        }
        cps::renumber(body);
    }
}

struct Plan {
    header: Cont,
    members: Vec<Cont>,
    /// In order, by continuation and position.
    invariant: Vec<(Cont, usize)>,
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
    if blocks().map(|block| block.statements.len() + 1).sum::<usize>() > MAX_LOOP_SIZE
        || !members.iter().all(is_simple)
    {
        return None;
    }
    let is_written = |place: Place| {
        blocks().any(|block| {
            block.statements.iter().any(|statement| place_written(tables, statement.op) == Some(place))
                || matches!(block.exit.kind, ExitKind::Call(callee, _) if effects.may_write(callee, place))
        })
    };
    let mut varying: FxHashSet<Var> = blocks().flat_map(Block::definitions).collect();
    let (mut invariant, mut saving) = (Vec::new(), 0);
    for cont in on_every_turn(graph, header) {
        let is_fixed = |varying: &FxHashSet<Var>, args: &[Atom]| {
            args.iter().filter_map(|arg| arg.var()).all(|var| !varying.contains(&var))
        };
        for (position, statement) in body[cont].statements.iter().enumerate() {
            let worth = match (statement.op.effect(tables), statement.op) {
                _ if !is_fixed(&varying, &statement.args) => continue,
                (Effect::Checks, _) | (Effect::Pure, Op::Length | Op::UntagFlonum | Op::Runtime(_)) => {
                    MIN_SAVING
                }
                (Effect::Pure, Op::Captured(..)) => 1,
                // The code generator moves plain arithmetic by itself.
                (Effect::Pure, _) => 0,
                (Effect::Reads(place), _) if !is_written(place) => 1,
                _ => continue,
            };
            saving += worth;
            invariant.push((cont, position));
            statement.result.iter().for_each(|result| _ = varying.remove(result));
        }
        let exit = &body[cont].exit;
        let leaves = || exit.successors().iter().any(|next| !members.contains(next));
        if matches!(exit.kind, ExitKind::Branch(Test::Is(..), ..))
            && is_fixed(&varying, &exit.args)
            && leaves()
        {
            saving += MIN_SAVING;
        }
    }
    (saving >= MIN_SAVING).then_some(Plan { header, members, invariant })
}

/// The continuations that dominate every backward edge to the header, from the header down.
fn on_every_turn(graph: &Graph, header: Cont) -> Vec<Cont> {
    let latches =
        graph.predecessors[header].iter().copied().filter(|&source| graph.is_backward(source, header));
    let last = latches.reduce(|left, right| graph.common_dominator(left, right));
    let mut chain: Vec<Cont> =
        std::iter::successors(last, |&cont| (cont != header).then(|| graph.dominator(cont))).collect();
    chain.reverse();
    chain
}

/// Puts a copy of the loop's first turn before it, and gives the new graph.
fn peel(
    tables: &mut Tables,
    body: &mut Body,
    graph: &Graph,
    Plan { header, members, invariant }: &Plan,
) -> Graph {
    let outside: Vec<Cont> = graph.order.iter().copied().filter(|cont| !members.contains(cont)).collect();
    let members = with_own_exits(tables, body, members);
    let first_turn = Replica::new(tables, body, &members, &[]);
    let start = first_turn.conts[header];
    for &copy in first_turn.conts.values() {
        body[copy].exit.map_successors(|next| if next == start { *header } else { next });
    }
    for &source in graph.predecessors[*header].iter().filter(|source| !members.contains(source)) {
        body[source].exit.kind = ExitKind::Jump(start);
    }

    let mut reused = FxHashSet::default();
    for &(cont, position) in invariant.iter().rev() {
        reused.extend(body[cont].statements.remove(position).result);
    }
    for &cont in &members {
        let operands = body[cont]
            .operands_mut()
            .filter(|operand| operand.var().is_some_and(|var| reused.contains(&var)));
        operands.for_each(|operand| *operand = first_turn.atom(*operand));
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
            let stub = body.push(Block { cold: body[target].cold, ..Block::new(params, jump) });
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
    first_turn: &Replica,
    outside: &[Cont],
) {
    let mut users: BTreeMap<Var, Vec<Cont>> = BTreeMap::new();
    for &cont in outside {
        for var in body[cont].operands().filter_map(Atom::var).filter(|var| first_turn.vars.contains_key(var))
        {
            users.entry(var).or_default().push(cont);
        }
    }
    let copies = first_turn.conts.iter().flat_map(|(&original, &copy)| [original, copy]);
    let homes: FxHashMap<Var, Cont> =
        copies.flat_map(|cont| body[cont].definitions().map(move |var| (var, cont))).collect();
    for (var, users) in users {
        // A hoisted variable has no binding left in the loop.
        let bound = [var, first_turn.vars[&var]].into_iter().filter(|var| homes.contains_key(var));
        let writes = bound.map(|var| (homes[&var], Access::Write(var.into())));
        let accesses: Vec<_> = writes.chain(users.iter().map(|&cont| (cont, Access::Read))).collect();
        let model = tables.vars[var];
        for (cont, value) in users.into_iter().zip(resolve_reads(tables, body, graph, model, &accesses)) {
            let uses = body[cont].operands_mut().filter(|operand| **operand == var.into());
            uses.for_each(|operand| *operand = value);
        }
    }
}
