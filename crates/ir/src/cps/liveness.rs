//! Live variables of a closure-converted function (Nielson, Nielson and Hankin, 2.1.4).
//!
//! Each variable is followed back from its uses to its binding, so the cost is the size of the result.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Block, Body, Cont, Graph};
use crate::{Atom, Var};

pub struct Liveness {
    live_in: SecondaryMap<Cont, Vec<Var>>,
}

impl Liveness {
    pub fn new(body: &Body, graph: &Graph) -> Liveness {
        Liveness::of(body, graph, |_| true)
    }

    /// Follows only some variables. In a huge function, following all may take quadratic time.
    pub fn of(body: &Body, graph: &Graph, is_wanted: impl Fn(Var) -> bool) -> Liveness {
        Liveness::solve(body, graph, is_wanted, usize::MAX).expect("there is no limit")
    }

    /// Gives up as soon as more than `width` variables are live into some continuation.
    pub fn no_wider_than(body: &Body, graph: &Graph, width: usize) -> Option<Liveness> {
        Liveness::solve(body, graph, |_| true, width)
    }

    fn solve(body: &Body, graph: &Graph, is_wanted: impl Fn(Var) -> bool, width: usize) -> Option<Liveness> {
        let mut homes = FxHashMap::default();
        let mut uses = Vec::new();
        for &cont in &graph.order {
            body[cont]
                .definitions()
                .filter(|&var| is_wanted(var))
                .for_each(|var| _ = homes.insert(var, cont));
            let used = body[cont].operands().filter_map(Atom::var).filter(|&var| is_wanted(var));
            used.for_each(|var| uses.push((var, cont)));
        }
        uses.sort_unstable();
        let mut live_in: SecondaryMap<Cont, Vec<Var>> = SecondaryMap::with_capacity(body.len());
        let mut pending = Vec::new();
        for (var, user) in uses {
            let home = homes.get(&var).copied();
            pending.push(user);
            while let Some(cont) = pending.pop() {
                if home != Some(cont) && live_in[cont].last() != Some(&var) {
                    if live_in[cont].len() == width {
                        return None;
                    }
                    live_in[cont].push(var);
                    pending.extend(&graph.predecessors[cont]);
                }
            }
        }
        Some(Liveness { live_in })
    }

    /// The variables bound before `cont` that it or a later continuation uses, in increasing order.
    pub fn live_in(&self, cont: Cont) -> &[Var] {
        &self.live_in[cont]
    }

    /// The most variables that are live into any continuation.
    pub fn width(&self) -> usize {
        self.live_in.values().map(Vec::len).max().unwrap_or(0)
    }

    pub fn is_live_in(&self, cont: Cont, var: Var) -> bool {
        self.live_in[cont].binary_search(&var).is_ok()
    }
}

impl Block {
    /// Whether, between two of its statements, more than `width` variables wait for a use later in it.
    /// [`Liveness`] does not see those that it binds itself.
    pub fn is_wider_than(&self, width: usize) -> bool {
        if self.statements.len() <= width {
            return false;
        }
        let mut live: FxHashSet<Var> = self.exit.args.iter().filter_map(|arg| arg.var()).collect();
        self.statements.iter().rev().any(|statement| {
            let is_wide = live.len() > width;
            statement.result.iter().for_each(|result| _ = live.remove(result));
            live.extend(statement.uses().iter().filter_map(|arg| arg.var()));
            is_wide
        })
    }
}
