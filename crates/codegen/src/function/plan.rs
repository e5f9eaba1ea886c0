//! What is known of a body before it is translated: which variables outlive calls, and its loops.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_ir::cps::{Block, Body, Cont, ExitKind, Graph, Liveness};
use tailwater_ir::{Atom, Callee, Tables, Var};

/// With more live variables than this, passing them all through every join costs too much to compile.
const CROWD: usize = 64;
/// With more than this, as in a call with a long list of operands, so does saving them on every cold path.
pub const THRONG: usize = 128;

/// It is empty in a function that only enters another.
#[derive(Default)]
pub struct Plan {
    flow: Option<(Graph, Liveness)>,
    /// Whether every variable is kept in the frame.
    pub is_crowded: bool,
    /// Whether every variable is also taken to outlive a call, wherever it is.
    is_thronged: bool,
    outlives_call: FxHashSet<Var>,
    /// Variables that, from the start of a continuation, may outlive a call that is not cold.
    saved_later: FxHashSet<(Cont, Var)>,
    /// Where the calls return that leave variables in registers.
    light_calls: FxHashSet<Cont>,
    /// The variables that outlive such a call, and the parameters that are passed on to those.
    kept_in_registers: FxHashSet<Var>,
}

pub struct Loop {
    /// Whether it has a call that is not cold.
    pub calls: bool,
    /// The variables that it uses where it is not cold.
    pub uses: FxHashSet<Var>,
}

impl Plan {
    pub fn new(body: &Body, tables: &Tables) -> Plan {
        let graph = Graph::new(body);
        let liveness = Liveness::new(body, &graph);
        let light_calls = find_light_calls(body, &graph, tables);
        if liveness.width() > THRONG || body.values().any(|block| block.is_wider_than(THRONG)) {
            let flow = Some((graph, liveness));
            return Plan { flow, is_crowded: true, is_thronged: true, light_calls, ..Plan::default() };
        }
        let (mut outlives_call, mut pending) = (FxHashSet::default(), Vec::new());
        for &cont in graph.order.iter().filter(|&&cont| has_call(&body[cont], tables, &light_calls)) {
            let block = &body[cont];
            let mut live: FxHashSet<Var> = block
                .exit
                .successors()
                .into_iter()
                .flat_map(|next| liveness.live_in(next))
                .copied()
                .collect();
            let mut crossing = FxHashSet::default();
            if matches!(block.exit.kind, ExitKind::Call(..)) {
                crossing.extend(&live);
            }
            if matches!(block.exit.kind, ExitKind::Call(Callee::Apply, _)) {
                crossing.extend(block.exit.args.iter().filter_map(|arg| arg.var()));
            }
            live.extend(block.exit.args.iter().filter_map(|arg| arg.var()));
            for statement in block.statements.iter().rev() {
                statement.result.map(|result| live.remove(&result));
                if statement.op.is_call(tables) {
                    crossing.extend(&live);
                }
                live.extend(statement.args.iter().filter_map(|arg| arg.var()));
            }
            if !block.cold {
                pending.extend(crossing.iter().map(|&var| (cont, var)));
            }
            outlives_call.extend(crossing);
        }
        let mut saved_later = FxHashSet::default();
        while let Some((cont, var)) = pending.pop() {
            if liveness.is_live_in(cont, var) && saved_later.insert((cont, var)) {
                pending.extend(graph.predecessors[cont].iter().map(|&source| (source, var)));
            }
        }
        Plan {
            kept_in_registers: find_kept(body, &graph, &liveness, &light_calls),
            is_crowded: liveness.width() > CROWD,
            is_thronged: false,
            flow: Some((graph, liveness)),
            outlives_call,
            saved_later,
            light_calls,
        }
    }

    pub fn graph(&self) -> &Graph {
        &self.flow.as_ref().expect("a body has been planned").0
    }

    pub fn liveness(&self) -> &Liveness {
        &self.flow.as_ref().expect("a body has been planned").1
    }

    pub fn outlives_call(&self, var: Var) -> bool {
        self.is_crowded || self.outlives_call.contains(&var)
    }

    /// Whether the call that returns to `next` leaves it to Cranelift to keep the variables.
    pub fn keeps_registers(&self, next: Cont) -> bool {
        self.light_calls.contains(&next)
    }

    /// Whether a jump is to copy this argument. Cranelift would otherwise give the parameter the same place,
    /// which may be the stack, since few registers survive a call.
    pub fn needs_copy(&self, argument: Atom, param: Var) -> bool {
        argument.var().is_some_and(|var| self.kept_in_registers.contains(&var))
            && !self.kept_in_registers.contains(&param)
    }

    pub fn is_saved_later(&self, cont: Cont, var: Var) -> bool {
        self.is_thronged || self.saved_later.contains(&(cont, var))
    }

    /// The exit counts as the last statement, and later continuations as one after it.
    pub fn last_uses(&self, block: &Block) -> FxHashMap<Var, usize> {
        let operands = block.statements.iter().map(|statement| &statement.args).chain([&block.exit.args]);
        let uses = operands
            .enumerate()
            .flat_map(|(index, args)| args.iter().filter_map(move |arg| Some((arg.var()?, index))));
        let later = block.exit.successors().into_iter().flat_map(|next| self.liveness().live_in(next));
        uses.chain(later.map(|&var| (var, block.statements.len() + 1))).collect()
    }

    pub fn describe_loop(&self, body: &Body, tables: &Tables, header: Cont) -> Loop {
        let members = self.graph().loop_members(header);
        let hot = || members.iter().map(|&cont| &body[cont]).filter(|block| !block.cold || body[header].cold);
        Loop {
            calls: hot().any(|block| has_call(block, tables, &self.light_calls)),
            uses: hot().flat_map(Block::operands).filter_map(Atom::var).collect(),
        }
    }
}

pub fn never_collects(callee: Callee, tables: &Tables) -> bool {
    matches!(callee, Callee::Direct(func) if tables.never_collecting.contains(&func))
}

/// A register that is kept across a call must be saved on entry to the function, which pays only in a loop.
fn find_light_calls(body: &Body, graph: &Graph, tables: &Tables) -> FxHashSet<Cont> {
    let calls = body.values().filter(|block| !block.cold).filter_map(|block| match block.exit.kind {
        ExitKind::Call(callee, next) if never_collects(callee, tables) => next,
        _ => None,
    });
    let mut calls: FxHashSet<Cont> = calls.collect();
    if !calls.is_empty() {
        let depths = graph.loop_depths();
        calls.retain(|&next| depths[next] > 0);
    }
    calls
}

fn find_kept(
    body: &Body,
    graph: &Graph,
    liveness: &Liveness,
    light_calls: &FxHashSet<Cont>,
) -> FxHashSet<Var> {
    let mut kept: FxHashSet<Var> =
        light_calls.iter().flat_map(|&next| liveness.live_in(next)).copied().collect();
    if kept.is_empty() {
        return kept;
    }
    let params: FxHashSet<Var> = body.values().flat_map(|block| &block.params).copied().collect();
    for exit in graph.order.iter().rev().map(|&cont| &body[cont].exit) {
        let ExitKind::Jump(next) = exit.kind else { continue };
        for (arg, param) in exit.args.iter().zip(&body[next].params) {
            if kept.contains(param) {
                kept.extend(arg.var().filter(|var| params.contains(var)));
            }
        }
    }
    kept
}

fn has_call(block: &Block, tables: &Tables, light_calls: &FxHashSet<Cont>) -> bool {
    matches!(block.exit.kind, ExitKind::Call(_, Some(next)) if !light_calls.contains(&next))
        || matches!(block.exit.kind, ExitKind::Call(Callee::Apply, _))
        || block.statements.iter().any(|statement| statement.op.is_call(tables))
}
