//! The analysis with the dial at 0, in two stages (Kamin and others).
//!
//! First the constraints of each fragment are generated alone, with what its imports' transfer functions
//! prove. Later the constraints of all the fragments are plugged together, and the usual solver takes them.

mod plug;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tailwater_ir::link::Moves;
use tailwater_ir::{Atom, Func, Record, anf};

pub use plug::{Plugged, Rules, plug};

use crate::constraints::Constraints;
use crate::generate::{ClauseTransfer, Form, Item, generate_with_holes};
use crate::{Flow, Options};

/// What a call of a procedure proves of its arguments, whether it returns at all, and whether it writes before
/// it does. With no clauses, as by default, it says nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Transfer(Vec<ClauseTransfer>);

impl Transfer {
    /// The record types that it names.
    pub fn records(&self) -> impl Iterator<Item = Record> {
        self.0.iter().flat_map(ClauseTransfer::types).flat_map(|ty| ty.listed_records())
    }

    pub fn relocate(&mut self, moves: &Moves) {
        self.0.iter_mut().flat_map(ClauseTransfer::types_mut).for_each(|ty| *ty = moves.ty(*ty));
    }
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
    let transfers = exports.iter().map(transfer).collect();
    (Rules::new(constraints), transfers)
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

/// `program` is what linking made of the fragments whose rules were plugged. The solution holds for its CPS too.
pub fn solve(program: &anf::Program, plugged: &Plugged) -> Flow {
    solve_constraints(program, &plugged.0)
}

/// The same analysis in one stage, of a program that has no holes.
pub fn analyse_whole(program: &anf::Program) -> Flow {
    solve_constraints(program, &generate_with_holes(program, false, Some(&FxHashMap::default())))
}

fn solve_constraints(program: &anf::Program, constraints: &Constraints) -> Flow {
    Flow::of_types_alone(&crate::solve::solve(program, constraints, &Options::QUICK, false))
}
