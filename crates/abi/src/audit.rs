//! The operands of the `tw_audit_` routines, which an audited program calls to assert what the optimizer
//! has relied on.
//!
//! A claim is a string that says where it is made and what it is. A false one ends the program with [`STATUS`].

pub const STATUS: i32 = 99;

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
}

impl Relation {
    pub const ALL: [Relation; 4] = [Self::Same, Self::Equal, Self::Less, Self::LessOrEqual];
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
