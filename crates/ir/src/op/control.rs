//! The tests that branches make, and the kinds of call.

use serde::{Deserialize, Serialize};

use crate::{Func, Rep, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Comparison {
    Equal,
    Less,
    LessOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Test {
    /// `(value)`.
    Is(Type, Author),
    Eq,
    Eqv,
    /// Takes any two values, and fails on the wrong ones.
    Generic(Comparison),
    Fixnum(Comparison),
    Flonum(Comparison),
    /// Compares the low 64 bits of two exact integers, as unsigned numbers.
    Word(Comparison),
}

/// Who asked for a type test. The compiler's own count as checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Author {
    Program,
    Compiler,
}

/// The first operand of a call is the closure, already known to be one. The arguments follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Callee {
    /// Passes a count to the closure's code, which checks it.
    Generic,
    /// Passes no count: the closure's entry is [`crate::Entry::Exact`], with this many parameters.
    Exact,
    /// Has an argument for each parameter, a rest parameter too. The closure is unspecified if the
    /// function does not need it.
    Direct(Func),
    /// `(closure, list)`: fails unless the list is proper.
    Apply,
    /// Like `Direct`, but the first argument is ignored, and the function gets in its place the raw
    /// continuation of this call.
    Capture(Func),
    /// `(continuation, value)`: returns the value from the `Capture`, and never from this call.
    Resume,
}

impl Comparison {
    /// Operands outside this type always fail.
    pub fn domain(self) -> Type {
        if self == Comparison::Equal { Type::NUMBER } else { Type::REAL }
    }

    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Comparison::Equal => left == right,
            Comparison::Less => left < right,
            Comparison::LessOrEqual => left <= right,
        }
    }
}

impl Test {
    /// The test of `if`.
    pub const TRUTHY: Test = Test::Is(Type::TRUTHY, Author::Program);

    /// A type that an operand has once the test has had this outcome. `other` is the type of the other
    /// operand, if there is one.
    #[inline]
    pub fn proves(self, outcome: bool, other: Type) -> Type {
        match self {
            Test::Is(ty, _) if outcome => ty,
            Test::Is(ty, _) => !ty,
            Test::Eq | Test::Eqv if outcome => other.observable(),
            Test::Eq | Test::Eqv if crate::Atom::only_value_of(other).is_some() => !other,
            Test::Generic(comparison) => comparison.domain(),
            Test::Eq | Test::Eqv | Test::Fixnum(_) | Test::Flonum(_) | Test::Word(_) => Type::ANY,
        }
    }

    /// The type that each operand must already have.
    pub fn operand_type(self) -> Type {
        match self {
            Test::Fixnum(_) => Type::FIXNUM,
            Test::Flonum(_) => Type::FLONUM,
            Test::Word(_) => Type::EXACT_INTEGER,
            Test::Is(..) | Test::Eq | Test::Eqv | Test::Generic(_) => Type::ANY,
        }
    }

    pub fn operand_rep(self) -> Rep {
        match self {
            Test::Flonum(_) => Rep::Double,
            Test::Word(_) => Rep::Word,
            _ => Rep::Tagged,
        }
    }
}

impl Callee {
    /// The function, if the call names it.
    #[inline]
    pub fn known(self) -> Option<Func> {
        if let Callee::Direct(func) | Callee::Capture(func) = self { Some(func) } else { None }
    }
}
