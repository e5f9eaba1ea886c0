//! Live variables (Nielson, Nielson and Hankin, 2.1.4), for the variables that can be assigned: a
//! global is dead where every path assigns it again before anything can read it.
//!
//! Every global is live at a return, and wherever something may raise, since a handler may read it.
//! The variables of CPS itself need no fixed point: see [`tailwater_ir::cps::Liveness`].

use rustc_hash::FxHashMap;
use tailwater_ir::cps::{Body, Cont, ExitKind};
use tailwater_ir::{Global, Op, Tables};

use super::Point;
use crate::bits::{Bits, Must};
use crate::effects::Effects;
use crate::monotone::{Lattice, Solver};

/// Any more are not followed, which keeps the cost linear in the size of the function.
const MAX_GLOBALS: usize = 128;

/// The assignments of globals that are dead after them, from the last to the first.
/// `on_cut` is called if there are too many to follow.
pub fn find_dead_stores(
    tables: &Tables,
    effects: &Effects,
    body: &Body,
    on_cut: impl FnOnce(),
) -> Vec<Point> {
    let (mut counts, mut globals) = (FxHashMap::<Global, usize>::default(), Vec::new());
    for statement in body.values().flat_map(|block| &block.statements) {
        if let Op::GlobalSet(global) = statement.op {
            let count = counts.entry(global).or_default();
            *count += 1;
            globals.extend((*count == 2).then_some(global));
        }
    }
    if globals.len() > MAX_GLOBALS {
        globals.truncate(MAX_GLOBALS);
        on_cut();
    }
    if globals.is_empty() {
        return Vec::new();
    }
    let analysis = Analysis { tables, effects, body, globals };
    let order: Vec<Cont> = body.keys().rev().collect();
    let mut solver = Solver::new(order.clone());
    while let Some(cont) = solver.next_node() {
        let dead = analysis.dead_at_start(cont, &mut solver, &mut Vec::new());
        solver.join(cont, &Some(dead));
    }
    let mut stores = Vec::new();
    order.into_iter().for_each(|cont| _ = analysis.dead_at_start(cont, &mut solver, &mut stores));
    stores
}

struct Analysis<'a> {
    tables: &'a Tables,
    effects: &'a Effects,
    body: &'a Body,
    /// Those that the function assigns in several places.
    globals: Vec<Global>,
}

impl Analysis<'_> {
    fn dead_at_start(
        &self,
        cont: Cont,
        solver: &mut Solver<Cont, Must, Cont>,
        stores: &mut Vec<Point>,
    ) -> Bits {
        let mut dead = self.dead_at_exit(cont, solver);
        let number = |global| self.globals.iter().position(|&known| known == global);
        for (position, statement) in self.body[cont].statements.iter().enumerate().rev() {
            match statement.op {
                Op::GlobalRef(global) => number(global).into_iter().for_each(|number| dead.remove(number)),
                Op::GlobalSet(global) => number(global).into_iter().for_each(|number| {
                    stores.extend(dead.contains(number).then_some((cont, position)));
                    dead.insert(number);
                }),
                _ if statement.may_fail(self.tables) => dead = Bits::default(),
                _ => {}
            }
        }
        dead
    }

    fn dead_at_exit(&self, cont: Cont, solver: &mut Solver<Cont, Must, Cont>) -> Bits {
        let exit = &self.body[cont].exit;
        let successors = exit.successors();
        if successors.is_empty() {
            return Bits::default();
        }
        // Round a loop, everything is dead until it is found not to be.
        let after = successors.into_iter().fold(None, |all, next| solver.read(next).join(&all));
        let mut dead = after.unwrap_or_else(|| (0..self.globals.len()).collect());
        match exit.kind {
            ExitKind::Call(callee, _) => {
                dead.retain(|number| !self.effects.may_read_on_any_path(callee, self.globals[number]));
                dead
            }
            _ if exit.may_fail(self.tables) => Bits::default(),
            _ => dead,
        }
    }
}
