//! The routines that an audited program calls to assert what the optimizer has relied on.
//!
//! Each takes a string first, which says where the claim is made and what it is. All other operands
//! are values too. A false claim ends the program with [`STATUS`].

pub const STATUS: i32 = 99;
/// What the name of each routine starts with.
pub const PREFIX: &str = "tw_audit_";

/// `(claim, value, kinds, records)`: the value has one of the kinds, a bit for each [`ValueKind`]. For a
/// record whose type has a bit in the bytevector `records`, the opposite holds.
pub const TYPE: &str = "tw_audit_type";
/// `(claim, left, right, relation, holds)`: whether a [`Relation`] holds is this boolean.
pub const RELATION: &str = "tw_audit_relation";
/// `(claim, left, right, operation, result)`: an [`Operation`] on two fixnums has this fixnum result.
pub const RESULT: &str = "tw_audit_result";
/// `(claim, value, tags)`: it is a closure whose tag is in the vector.
pub const PROCEDURE: &str = "tw_audit_procedure";
/// `(closure, tag)`: gives the tag of a static closure. That of any other is its last captured value.
pub const TAG: &str = "tw_audit_tag";
/// `(claim, value)`: it is not an object in a frame.
pub const OFF_THE_STACK: &str = "tw_audit_off_the_stack";
/// `()`: gives a fixnum that changes with every allocation.
pub const ALLOCATED: &str = "tw_audit_allocated";
/// `(claim)`: control does not get here.
pub const UNREACHABLE: &str = "tw_audit_unreachable";

#[derive(Clone, Copy)]
pub enum ValueKind {
    Fixnum,
    Flonum,
    Bignum,
    Ratio,
    ExactComplex,
    InexactComplex,
    Pair,
    Null,
    True,
    False,
    Char,
    Symbol,
    String,
    Vector,
    Bytevector,
    Procedure,
    Eof,
    Unspecified,
    Port,
    Values,
    Continuation,
    Record,
}

#[derive(Clone, Copy)]
pub enum Relation {
    /// As by `eqv?`.
    Same,
    /// This and the next two are tested only if both operands are fixnums.
    Equal,
    Less,
    LessOrEqual,
    /// The first is a fixnum from 0 to below the second.
    Index,
}

impl Relation {
    pub const ALL: [Relation; 5] = [Self::Same, Self::Equal, Self::Less, Self::LessOrEqual, Self::Index];
}

#[derive(Clone, Copy)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    Modulo,
}

impl Operation {
    pub const ALL: [Operation; 6] =
        [Self::Add, Self::Subtract, Self::Multiply, Self::Quotient, Self::Remainder, Self::Modulo];
}
