//! Continuation-passing style with second-class continuations (Kennedy, ICFP 2007).
//!
//! A function's continuations stand in one table, not nested, and a variable is in scope wherever
//! its binding dominates. The return continuation has no name. Only a `Jump` may go to a continuation
//! that has another way in, so what a test proves holds throughout the continuation that it picks.

mod edges;
mod graph;
pub mod lanes;
mod liveness;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

pub use edges::Edges;
pub use graph::Graph;
pub use lanes::LaneLoop;
pub use liveness::Liveness;

pub use crate::parse::{Parsed, parse};
pub use crate::print::{list_cps as list, print_annotated, print_blocks, print_complete, print_cps as print};
pub use crate::verify::{Fault, Stage, verify_cps as verify, verify_types};
use crate::{Arithmetic, Atom, Atoms, Callee, Name, Site, Statement, Test, Var};

pub type Program = crate::Program<Body>;
pub type Function = crate::Function<Body>;

/// A continuation of one function.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct Cont(u32);
entity_impl!(Cont, "k");

impl Cont {
    /// Where a function starts. It has no parameters, and nothing goes to it.
    pub const ENTRY: Cont = Cont(0);
}

/// Between passes, every continuation of a body can be reached from its entry.
pub type Body = PrimaryMap<Cont, Block>;

#[derive(Clone, Debug)]
pub struct Block {
    pub params: Vec<Var>,
    pub statements: Vec<Statement>,
    pub exit: Exit,
    /// Whether it is expected not to run.
    pub cold: bool,
}

#[derive(Clone, Debug)]
pub struct Exit {
    pub kind: ExitKind,
    pub args: Atoms,
    pub site: Site,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub enum ExitKind {
    Jump(Cont),
    /// Goes to the first continuation if the test holds.
    Branch(Test, Cont, Cont),
    /// Goes by which of these distinct immediate words its operand is, else to the last continuation.
    /// Cases may share a continuation, but not with the default.
    Switch(Vec<(u64, Cont)>, Cont),
    /// Arithmetic on two fixnums, other than `/`. It passes a fixnum to the first continuation, or
    /// gives up and goes to the second: on overflow, and for a divisor of 0 or -1.
    Attempt(Arithmetic, Cont, Cont),
    /// The continuation's parameters take the results. With none, this is a tail call.
    Call(Callee, Option<Cont>),
    Return,
    /// Raises an error with this message, and its operands as irritants.
    Fail(Name),
    /// Control is proved not to get here.
    Unreachable,
}

impl Block {
    #[inline]
    pub fn new(params: Vec<Var>, exit: Exit) -> Block {
        Block { params, statements: Vec::new(), exit, cold: false }
    }

    /// The variables that it binds.
    #[inline]
    pub fn definitions(&self) -> impl Iterator<Item = Var> {
        self.params.iter().copied().chain(self.statements.iter().filter_map(|statement| statement.result))
    }

    /// The statements that are not proofs.
    #[inline]
    pub fn code(&self) -> impl Iterator<Item = &Statement> {
        self.statements.iter().filter(|statement| !statement.is_proof())
    }

    /// Whether it does nothing before its exit.
    #[inline]
    pub fn has_no_code(&self) -> bool {
        self.statements.iter().all(Statement::is_proof)
    }

    /// The proofs that it starts with, among which are those of its parameters' types.
    pub fn leading_proofs(&self) -> &[Statement] {
        &self.statements[..self.statements.iter().take_while(|statement| statement.is_proof()).count()]
    }

    /// Adds statements at its start, but after the proofs about its parameters, which must follow their binding.
    pub fn insert_first(&mut self, statements: Vec<Statement>) {
        if statements.is_empty() {
            return;
        }
        let bound: FxHashSet<Atom> = statements.iter().filter_map(|it| it.result.map(Atom::Var)).collect();
        let (later, first): (Vec<_>, Vec<_>) = (self.statements.drain(..self.leading_proofs().len()))
            .partition(|proof| proof.args.iter().any(|arg| bound.contains(arg)));
        self.statements.splice(0..0, first.into_iter().chain(statements).chain(later));
    }

    /// The operands whose values it needs, which leaves out those of proofs.
    #[inline]
    pub fn operands(&self) -> impl Iterator<Item = Atom> {
        self.statements.iter().flat_map(Statement::uses).chain(&self.exit.args).copied()
    }

    /// All the operands, those of proofs too.
    #[inline]
    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Atom> {
        self.statements.iter_mut().flat_map(|statement| &mut statement.args).chain(&mut self.exit.args)
    }
}

impl Exit {
    pub fn new(kind: ExitKind, args: impl IntoIterator<Item = Atom>, site: Site) -> Exit {
        Exit { kind, args: args.into_iter().collect(), site }
    }

    #[inline]
    pub fn unreachable(site: Site) -> Exit {
        Exit { kind: ExitKind::Unreachable, args: Atoms::new(), site }
    }

    /// Each continuation that it may go to, once.
    #[inline]
    pub fn successors(&self) -> SmallVec<[Cont; 2]> {
        match &self.kind {
            ExitKind::Jump(next) | ExitKind::Call(_, Some(next)) => SmallVec::from_buf_and_len([*next; 2], 1),
            ExitKind::Branch(_, first, second) | ExitKind::Attempt(_, first, second) => {
                [*first, *second].into()
            }
            ExitKind::Switch(cases, default) => switch_targets(cases, *default),
            _ => SmallVec::new(),
        }
    }

    pub fn map_successors(&mut self, mut map: impl FnMut(Cont) -> Cont) {
        match &mut self.kind {
            ExitKind::Jump(next) | ExitKind::Call(_, Some(next)) => *next = map(*next),
            ExitKind::Branch(_, first, second) | ExitKind::Attempt(_, first, second) => {
                (*first, *second) = (map(*first), map(*second));
            }
            ExitKind::Switch(cases, default) => {
                cases.iter_mut().for_each(|case| case.1 = map(case.1));
                *default = map(*default);
            }
            _ => {}
        }
    }
}

/// It stands apart so that [`Exit::successors`] is small enough to inline.
fn switch_targets(cases: &[(u64, Cont)], default: Cont) -> SmallVec<[Cont; 2]> {
    let mut targets: SmallVec<_> = cases.iter().map(|case| case.1).chain([default]).collect();
    targets.sort_unstable();
    targets.dedup();
    targets
}

/// Drops the continuations that cannot be reached, and numbers the rest in reverse postorder.
pub fn renumber(body: &mut Body) {
    let order = Edges::successors(body).reverse_postorder();
    if order.iter().copied().eq(body.keys()) {
        return;
    }
    let mut numbers = vec![Cont::ENTRY; body.len()];
    for (number, cont) in order.iter().enumerate() {
        numbers[cont.0 as usize] = Cont(number as u32);
    }
    let mut old = std::mem::replace(body, Body::with_capacity(order.len()));
    for cont in order {
        let emptied = Block::new(Vec::new(), Exit::unreachable(old[cont].exit.site));
        let mut block = std::mem::replace(&mut old[cont], emptied);
        block.exit.map_successors(|cont| numbers[cont.0 as usize]);
        body.push(block);
    }
}
