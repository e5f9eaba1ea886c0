//! What is known of a body before it is translated: which variables outlive calls, and its loops.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_ir::cps::{Block, Body, Cont, ExitKind, Graph, Liveness};
use tailwater_ir::{Atom, Callee, Foreign, Op, Tables, Var};

use super::ports::transfer_of;

/// With more live variables than this, passing them all through every join costs too much to compile.
const CROWD: usize = 64;

/// It is empty in a function that only enters another.
#[derive(Default)]
pub struct Plan {
    flow: Option<(Graph, Liveness)>,
    /// Whether every variable is kept in the frame.
    pub is_crowded: bool,
    outlives_call: FxHashSet<Var>,
    /// Variables that, from the start of a continuation, may outlive a call that is not cold.
    saved_later: FxHashSet<(Cont, Var)>,
}

pub struct Loop {
    /// Whether it has a call that is not cold.
    pub calls: bool,
    /// The variables that it uses where it is not cold.
    pub uses: FxHashSet<Var>,
}

/// Whether the operation is a call that changes registers.
pub fn is_call(op: Op, tables: &Tables) -> bool {
    use Op::*;
    if let Runtime(routine) = op
        && let Some(foreign) = &tables.routines[routine].foreign
    {
        return matches!(foreign, Foreign::Call { .. });
    }
    matches!(
        op,
        Runtime(_) | MakeVector | Subvector | VectorMove | VectorFill | VectorToValues | ValuesToVector
    ) && transfer_of(op, tables).is_none()
}

impl Plan {
    pub fn new(body: &Body, tables: &Tables) -> Plan {
        let graph = Graph::new(body);
        let liveness = Liveness::new(body, &graph);
        let (mut outlives_call, mut pending) = (FxHashSet::default(), Vec::new());
        for &cont in graph.order.iter().filter(|&&cont| has_call(&body[cont], tables)) {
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
                if is_call(statement.op, tables) {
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
            is_crowded: liveness.width() > CROWD,
            flow: Some((graph, liveness)),
            outlives_call,
            saved_later,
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

    pub fn is_saved_later(&self, cont: Cont, var: Var) -> bool {
        self.saved_later.contains(&(cont, var))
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
            calls: hot().any(|block| has_call(block, tables)),
            uses: hot().flat_map(Block::operands).filter_map(Atom::var).collect(),
        }
    }
}

fn has_call(block: &Block, tables: &Tables) -> bool {
    matches!(block.exit.kind, ExitKind::Call(_, Some(_)) | ExitKind::Call(Callee::Apply, _))
        || block.statements.iter().any(|statement| is_call(statement.op, tables))
}
