//! The simplified constraints of a fragment, in the numbers that the fragment has for itself.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use tailwater_ir::stored::rows;
use tailwater_ir::{Atom, Func, Global, Op, Test, Type, Var};

use crate::constraints::Part;

/// The index of a node of one fragment.
pub type Local = u32;
/// An index into [`Rules::code`].
pub type Position = u32;

#[derive(Default, Serialize, Deserialize)]
pub struct Rules {
    /// Runs of rules. One takes effect when control gets to it, and control then goes on to the next.
    #[serde(with = "rows")]
    pub(super) code: Vec<Rule>,
    pub(super) node_count: u32,
    /// The nodes that stand for something outside the fragment.
    pub(super) shared: Vec<(Local, Shared)>,
    pub(super) masks: Vec<Type>,
    pub(super) clauses: Vec<Clause>,
    pub(super) computations: Vec<Computation>,
    pub(super) decisions: Vec<Decision>,
    #[serde(with = "rows")]
    pub(super) calls: Vec<Call>,
    /// The arguments of all the calls.
    #[serde(with = "rows")]
    pub(super) args: Vec<Term>,
    #[serde(with = "rows")]
    pub(super) vars: Vec<Binding>,
    pub(super) hazards: Vec<(Position, Hazard)>,
}

/// What a variable holds, once control gets to the position.
pub struct Binding(pub Var, pub Term, pub Position);

/// The values in a node that have some type, which is an index into [`Rules::masks`].
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Term {
    pub node: Local,
    pub mask: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Shared {
    Anything,
    Constant(Atom),
    Global(Global),
    /// What the handlers of failed checks can see.
    Irritants,
    /// All that a field may hold, and all that is stored in it after its object is made.
    Content(Part),
    Stored(Part),
}

#[derive(Clone, Copy)]
pub enum Rule {
    Flow(Term, Local),
    /// The procedure may be called from anywhere.
    Escape(Func),
    /// Control goes on only once there is a value.
    Wait(Term),
    /// Control goes there too.
    Fork(Position),
    /// These three hold an index into the table of their kind.
    Compute(u32),
    Decide(u32),
    Call(u32),
    Stop,
    /// A `Stop` where control goes to a continuation or out of the program, without a fault.
    Leave,
}

#[derive(Serialize, Deserialize)]
pub struct Clause {
    pub func: Func,
    pub code: Range<Position>,
    /// The node of its result. Those of its parameters follow.
    pub result: Local,
    pub is_nested: bool,
    /// Where each of its continuations starts, by number.
    pub conts: Vec<Position>,
    /// The continuation and the index of each check, with the `Flow` of the values that fail it.
    pub checks: Vec<(u32, u32, Position)>,
}

#[derive(Serialize, Deserialize)]
pub struct Computation {
    pub op: Op,
    pub args: [Term; 2],
    pub result: Local,
}

#[derive(Serialize, Deserialize)]
pub struct Decision {
    pub test: Test,
    pub args: [Term; 2],
    pub arms: [Position; 2],
}

pub struct Call {
    /// With none, it may call any procedure that has escaped.
    pub procedure: Option<Func>,
    /// A range of [`Rules::args`]. There is none if a list is applied.
    pub args: Option<Range<u32>>,
    pub result: Local,
}

/// A way in which the user's code may turn out always to fail.
#[derive(Serialize, Deserialize)]
pub enum Hazard {
    /// The first has values, and none of them is in the second.
    Mismatch(Term, Term),
    /// An index and a length.
    Index([Term; 2]),
    Divisor(Term),
    /// The call, by its index, leads only to faults.
    Call(u32),
    /// A test has failed, and control never gets to where it would have gone on.
    Failure(Position),
}
