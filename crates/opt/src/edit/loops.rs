//! Copies small innermost loops.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use tailwater_flow::dataflow::Access;
use tailwater_ir::cps::{Block, Body, Cont, Exit, ExitKind, Graph};
use tailwater_ir::{Atom, Tables, Var};

use super::copying::Copier;
use super::proofs::parameter_proofs;
use super::slots::resolve_reads;

/// Counts statements and exits.
const MAX_LOOP_SIZE: usize = 200;
/// Each copy walks the whole function, so only this many are made in one.
const MAX_LOOPS: usize = 64;
/// And fewer in a huge one: their number times that of its continuations is at most this.
const MAX_WORK: usize = 400_000;

/// How many of a body's loops one pass may copy.
pub(crate) fn allowed_copies(body: &Body) -> usize {
    MAX_LOOPS.min(MAX_WORK / body.len())
}

/// The members of a small loop with one way in, if it has no call and no other loop but in cold code.
pub(crate) fn simple_loop(body: &Body, graph: &Graph, header: Cont) -> Option<Vec<Cont>> {
    if body[header].cold {
        return None;
    }
    let members = graph.loop_members(header);
    let is_simple = |&cont: &Cont| {
        graph.dominates(header, cont)
            && (cont == header || body[cont].cold || !graph.is_loop_header(cont))
            && (body[cont].cold || !matches!(body[cont].exit.kind, ExitKind::Call(..)))
    };
    let size: usize = members.iter().map(|&cont| body[cont].code().count() + 1).sum();
    (size <= MAX_LOOP_SIZE && members.iter().all(is_simple)).then_some(members)
}

/// A second loop like a first, while the two are being wired up. The body must have been localized, since
/// what a loop proves will hold after it by way of either, and neither proof will dominate.
pub(crate) struct LoopCopy {
    pub copier: Copier,
    /// Those of the original, with the jumps that it leaves by.
    pub members: Vec<Cont>,
    outside: Vec<Cont>,
}

impl LoopCopy {
    /// Nothing goes to the copy yet.
    pub fn new(tables: &mut Tables, body: &mut Body, graph: &Graph, members: &[Cont]) -> LoopCopy {
        let outside = graph.order.iter().copied().filter(|cont| !members.contains(cont)).collect();
        let (members, mut copier) = (with_own_exits(tables, body, members), Copier::default());
        copier.replicate(tables, body, &members);
        LoopCopy { copier, members, outside }
    }

    /// Lets the code after the loops use the variables of whichever ran, and gives the new graph.
    pub fn finish(&self, tables: &mut Tables, body: &mut Body) -> Graph {
        let graph = Graph::new(body);
        merge_what_leaves(tables, body, &graph, &self.copier, &self.outside);
        graph
    }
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

fn merge_what_leaves(tables: &mut Tables, body: &mut Body, graph: &Graph, copy: &Copier, outside: &[Cont]) {
    let mut users: BTreeMap<Var, Vec<Cont>> = BTreeMap::new();
    for &cont in outside {
        for var in body[cont].operands().filter_map(Atom::var).filter(|var| copy.atoms.contains_key(var)) {
            users.entry(var).or_default().push(cont);
        }
    }
    let copies = copy.conts.iter().flat_map(|(&original, &twin)| [original, twin]);
    let homes: FxHashMap<Var, Cont> =
        copies.flat_map(|cont| body[cont].definitions().map(move |var| (var, cont))).collect();
    for (var, users) in users {
        // A hoisted variable has no binding left in the loop.
        let bound = [var, copy.var(var)].into_iter().filter(|var| homes.contains_key(var));
        let writes = bound.map(|var| (homes[&var], Access::Write(var.into())));
        let accesses: Vec<_> = writes.chain(users.iter().map(|&cont| (cont, Access::Read))).collect();
        let model = tables.vars[var];
        for (cont, value) in users.into_iter().zip(resolve_reads(tables, body, graph, model, &accesses)) {
            let uses = body[cont].operands_mut().filter(|operand| **operand == var.into());
            uses.for_each(|operand| *operand = value);
        }
    }
}
