//! Loop invariants: the statements that every turn of a loop runs, and that have the same outcome in each.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_ir::cps::{Block, Body, Cont, ExitKind, Graph};
use tailwater_ir::{Atom, Effect, Place, Tables, Var};

use super::Point;
use crate::effects::{Effects, place_written};
use crate::monotone::Solver;

pub struct Invariants {
    /// The continuations that dominate every backward edge, from the header down.
    pub on_every_turn: Vec<Cont>,
    /// In order.
    pub statements: Vec<Point>,
    varies: FxHashMap<Var, bool>,
}

impl Invariants {
    pub fn are_fixed(&self, atoms: &[Atom]) -> bool {
        atoms.iter().filter_map(|atom| atom.var()).all(|var| self.varies.get(&var) != Some(&true))
    }
}

/// The header comes first among the members, and dominates the others.
pub fn find_invariants(
    tables: &Tables,
    effects: &Effects,
    body: &Body,
    graph: &Graph,
    members: &[Cont],
) -> Invariants {
    let is_written = |place: Place| {
        members.iter().map(|&cont| &body[cont]).any(|Block { statements, exit, .. }| {
            statements.iter().any(|statement| place_written(tables, statement.op) == Some(place))
                || matches!(exit.kind, ExitKind::Call(callee, _) if effects.may_write(callee, place))
        })
    };
    let on_every_turn = on_every_turn(graph, members[0]);
    let is_on_every_turn: FxHashSet<Cont> = on_every_turn.iter().copied().collect();
    let mut changing = FxHashSet::default();
    let mut solver = Solver::<Var, bool, Cont>::new(members.to_vec());
    while let Some(cont) = solver.next_node() {
        body[cont].params.iter().for_each(|&param| solver.join(param, &true));
        for (position, statement) in body[cont].statements.iter().enumerate() {
            let is_steady = is_on_every_turn.contains(&cont)
                && statement.args.iter().filter_map(|arg| arg.var()).all(|var| !solver.read(var))
                && match statement.op.effect(tables) {
                    Effect::Pure | Effect::Checks => true,
                    Effect::Reads(place) => !is_written(place),
                    _ => false,
                };
            if !is_steady {
                changing.insert((cont, position));
                statement.result.into_iter().for_each(|result| solver.join(result, &true));
            }
        }
    }
    let points =
        on_every_turn.iter().flat_map(|&cont| (0..body[cont].statements.len()).map(move |at| (cont, at)));
    let statements = points.filter(|point| !changing.contains(point)).collect();
    Invariants { on_every_turn, statements, varies: solver.into_facts() }
}

fn on_every_turn(graph: &Graph, header: Cont) -> Vec<Cont> {
    let latches =
        graph.predecessors[header].iter().copied().filter(|&source| graph.is_backward(source, header));
    let last = latches.reduce(|left, right| graph.common_dominator(left, right));
    let mut chain: Vec<Cont> =
        std::iter::successors(last, |&cont| (cont != header).then(|| graph.dominator(cont))).collect();
    chain.reverse();
    chain
}
