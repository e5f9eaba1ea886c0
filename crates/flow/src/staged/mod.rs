//! The analysis with the dial at 0, in two stages (Kamin and others).
//!
//! First each fragment is summarized alone. Its constraints are generated as usual, with what its imports'
//! transfer functions prove, and then simplified to [`Rules`]. Later the rules of all the fragments are
//! plugged together and solved, which is a small part of the work.
//!
//! Lattice: a set of kinds, and one constant or many. There are no creation sites: each field of each class
//! of object is one node for the whole program, and a closure is known only by the name that it is made with.
//! That is why a load or a narrowing needs no node of its own, and so why the constraints shrink.

mod hazards;
mod operands;
mod rules;
mod simplify;
mod solve;
mod stored;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tailwater_ir::link::Placement;
use tailwater_ir::{Atom, Func, anf};

pub use rules::Rules;

use crate::Flow;
use crate::generate::{ClauseTransfer, Form, Item, generate_with_holes};

/// What a call of a procedure proves of its arguments, whether it returns at all, and whether it writes before
/// it does. With no clauses, as by default, it says nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Transfer(Vec<ClauseTransfer>);

pub struct Solution {
    /// It holds for the program's CPS, too.
    pub flow: Flow,
    /// Whether the user's code seems to have an expression that always fails. Only a diagnosis can tell which.
    pub suspects_fault: bool,
}

/// Gives the rules of a fragment, and the transfer function of each of the procedures in `exports`.
pub fn summarize(
    code: &anf::Program,
    holes: &[(Func, &Transfer)],
    exports: &[Func],
) -> (Rules, Vec<Transfer>) {
    let holes: FxHashMap<_, _> = holes.iter().map(|&(func, transfer)| (func, &transfer.0[..])).collect();
    let constraints = generate_with_holes(code, false, Some(&holes));
    let transfer =
        |&first| Transfer(code.clauses(first).map(|func| constraints.transfers[&func].clone()).collect());
    (simplify::simplify(code, &constraints), exports.iter().map(transfer).collect())
}

/// The top-level procedures that a fragment calls by name. Those of other fragments are best summarized first.
pub fn called_procedures(code: &anf::Program) -> Vec<Func> {
    let mut called = Vec::new();
    for (_, function) in code.live_functions() {
        function.body.scan(&mut |item| {
            if let Item::Call(_, Atom::Closure(func)) = item {
                called.push(func);
            }
        });
    }
    called
}

/// `program` is what linking made of the fragments that have these rules and placements.
pub fn solve(program: &anf::Program, fragments: &[(&Rules, &Placement)]) -> Solution {
    let mut solver = solve::Solver::new(program, fragments);
    solver.start();
    Solution { flow: solver.flow(), suspects_fault: hazards::suspects_fault(&mut solver) }
}

/// The same analysis in one stage, of a program that has no holes.
pub fn analyse_whole(program: &anf::Program) -> Solution {
    solve(program, &[(&summarize(program, &[], &[]).0, &Placement::identity(program))])
}
