//! Operations, tests and kinds of call, with their types, effects and representations.
//!
//! Only checks and generic arithmetic look at the types of their operands. Everything else relies on
//! a check before it, or on a proof.

use serde::{Deserialize, Serialize};
use tailwater_syntax::Span;

use crate::{Atoms, Func, Global, InlinedCall, Name, Record, Rep, Routine, Tables, Type, Var};

/// Where something stands in the source, and the name that an error there is reported under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub span: Span,
    pub who: Name,
    /// The innermost of the calls whose frames inlining has merged with this one's.
    pub inlined_at: Option<InlinedCall>,
}

impl Site {
    pub fn new(span: Span, who: Name) -> Site {
        Site { span, who, inlined_at: None }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Statement {
    /// There is one exactly if [`Op::has_result`].
    pub result: Option<Var>,
    pub op: Op,
    #[serde(with = "crate::stored::atoms")]
    pub args: Atoms,
    #[serde(with = "crate::stored::row")]
    pub site: Site,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Op {
    /// `(value)`: fails unless it has the type.
    Check(Type),
    /// `(index, length)`, both fixnums: fails unless the index is from 0 to below the length.
    CheckIndex,
    /// `(fixnum)`: fails unless it is from 0 to 255.
    CheckByte,
    /// `(fixnum)`: fails unless it is a Unicode scalar value.
    CheckScalar,

    Cons,
    Car,
    Cdr,
    SetCar,
    SetCdr,

    /// `(element ...)`.
    Vector,
    /// `(length, fill)`.
    MakeVector,
    /// `(vector, start, end)`.
    Subvector,
    /// `(object)`: the length of a vector, string, bytevector or values object.
    Length,
    VectorRef,
    VectorSet,
    /// `(to, at, from, start, end)`.
    VectorMove,
    /// `(vector, fill, start, end)`.
    VectorFill,
    StringRef,
    StringSet,
    BytevectorRef,
    BytevectorSet,

    /// `(field ...)`.
    Record(Record),
    Field(Record, u32),
    SetField(Record, u32),

    GlobalRef(Global),
    GlobalSet(Global),

    /// `(value ...)`, but not just one.
    Values,
    ValuesRef(u32),
    VectorToValues,
    ValuesToVector,

    /// A new closure. Closure conversion gives it its captured values as operands. A run of these
    /// statements is one recursive group: each may use the results of all.
    Closure(Func),
    /// `(closure)`: a captured value. The function is the one that its `Closure` names.
    Captured(Func, u32),

    /// Takes any two values, and fails on the wrong ones.
    Generic(Arithmetic),
    Fixnum(FixnumOp),
    Flonum(FlonumOp),
    FixnumToFlonum,
    /// Truncates a flonum that is in range.
    FlonumToFixnum,
    /// `(real, imaginary)`, both flonums: an inexact complex number.
    Complex,
    /// `(inexact complex)`.
    RealPart,
    ImaginaryPart,
    /// `(fixnum)`, not negative: how many of its bits are ones.
    CountOnes,
    /// `(fixnum)`, not negative: how many bits it needs.
    BitLength,
    /// `(fixnum)`, not zero: the index of its lowest one.
    TrailingZeros,
    /// `(immediate)`: a fixnum for hashing, from the bits above its tag. A fixnum gives itself.
    ImmediateBits,
    CharToFixnum,
    FixnumToChar,
    /// From [`Rep::Double`] to [`Rep::Tagged`].
    TagFlonum,
    /// From [`Rep::Tagged`] to [`Rep::Double`].
    UntagFlonum,

    Runtime(Routine),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Quotient,
    Remainder,
    Modulo,
}

/// These wrap around on overflow. A divisor is never zero, and a shift is by 0 to 60.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FixnumOp {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    Modulo,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FlonumOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Sqrt,
    Abs,
    Negate,
    CopySign,
    Floor,
    Ceiling,
    Truncate,
    Round,
}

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

/// What an operation does besides giving its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Effect {
    /// Nothing, and the same operands give the same result.
    Pure,
    /// Its result has a new identity, or depends on state that is no [`Place`].
    Fresh,
    Reads(Place),
    /// It may fail, but the same operands give the same outcome.
    Checks,
    Writes(Place),
    /// Input and output, or changes to strings and bytevectors.
    External,
}

/// A class of mutable locations. Two different ones never overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Place {
    Car,
    Cdr,
    Element,
    /// The contents of strings and bytevectors.
    Text,
    Field(Record, u32),
    Global(Global),
}

impl Effect {
    /// Whether the operation may be dropped when its result is not used.
    pub fn is_removable(self) -> bool {
        matches!(self, Effect::Pure | Effect::Fresh | Effect::Reads(_))
    }
}

impl Op {
    #[inline]
    pub fn effect(self, tables: &Tables) -> Effect {
        use Op::*;
        match self {
            Check(_) | CheckIndex | CheckByte | CheckScalar | Generic(_) => Effect::Checks,
            Cons | Vector | MakeVector | Subvector | Record(_) | Values | Closure(_) => Effect::Fresh,
            VectorToValues | ValuesToVector => Effect::Fresh,
            Car => Effect::Reads(Place::Car),
            Cdr => Effect::Reads(Place::Cdr),
            VectorRef => Effect::Reads(Place::Element),
            StringRef | BytevectorRef => Effect::Reads(Place::Text),
            Field(record, index) => Effect::Reads(Place::Field(record, index)),
            GlobalRef(global) => Effect::Reads(Place::Global(global)),
            SetCar => Effect::Writes(Place::Car),
            SetCdr => Effect::Writes(Place::Cdr),
            VectorSet | VectorMove | VectorFill => Effect::Writes(Place::Element),
            StringSet | BytevectorSet => Effect::Writes(Place::Text),
            SetField(record, index) => Effect::Writes(Place::Field(record, index)),
            GlobalSet(global) => Effect::Writes(Place::Global(global)),
            Length | ValuesRef(_) | Captured(..) | Fixnum(_) | Flonum(_) => Effect::Pure,
            FixnumToFlonum | FlonumToFixnum | CharToFixnum | FixnumToChar | TagFlonum | UntagFlonum => {
                Effect::Pure
            }
            Complex | RealPart | ImaginaryPart => Effect::Pure,
            CountOnes | BitLength | TrailingZeros | ImmediateBits => Effect::Pure,
            Runtime(routine) => tables.routines[routine].effect,
        }
    }

    pub fn is_check(self) -> bool {
        matches!(self, Op::Check(_) | Op::CheckIndex | Op::CheckByte | Op::CheckScalar)
    }

    pub fn has_result(self, tables: &Tables) -> bool {
        match self {
            Op::Runtime(routine) => tables.routines[routine].result_rep.is_some(),
            _ => !self.is_check() && !matches!(self.effect(tables), Effect::Writes(_)),
        }
    }

    /// The type of the result, from the types of the operands alone.
    pub fn result_type(self, tables: &Tables, operand: impl Fn(usize) -> Type) -> Type {
        use Op::*;
        match self {
            Cons => Type::PAIR,
            Vector | MakeVector | Subvector | ValuesToVector => Type::VECTOR,
            Record(record) => Type::record(record),
            Values | VectorToValues => Type::VALUES,
            Closure(_) => Type::PROCEDURE,
            Length | BytevectorRef | Fixnum(_) | FlonumToFixnum | CharToFixnum => Type::FIXNUM,
            CountOnes | BitLength | TrailingZeros | ImmediateBits => Type::FIXNUM,
            StringRef | FixnumToChar => Type::CHAR,
            Flonum(_) if operand(0) == Type::FLONUM_READ => Type::FLONUM_READ,
            Flonum(_) | FixnumToFlonum => Type::FLONUM_MADE,
            Complex => Type::COMPLEX_MADE,
            RealPart | ImaginaryPart => Type::FLONUM_MADE,
            TagFlonum | UntagFlonum => operand(0) & Type::FLONUM,
            Generic(arithmetic) => arithmetic.result_type(operand(0), operand(1)),
            Runtime(routine) => tables.routines[routine].result,
            _ => Type::ANY,
        }
    }

    /// The type that every operand is known to have once this has not failed.
    #[inline]
    pub fn proves(self) -> Type {
        match self {
            Op::Check(ty) => ty,
            Op::Generic(arithmetic) => arithmetic.domain(),
            _ => Type::ANY,
        }
    }

    pub fn operand_rep(self, tables: &Tables, index: usize) -> Rep {
        match self {
            Op::Flonum(_) | Op::FlonumToFixnum | Op::TagFlonum => Rep::Double,
            Op::Record(record) => tables.records[record].fields[index].1,
            Op::Closure(func) => tables.captured_rep(func, index),
            Op::SetField(record, field) if index == 1 => tables.records[record].fields[field as usize].1,
            Op::Runtime(routine) => tables.routines[routine].params[index].1,
            _ => Rep::Tagged,
        }
    }

    pub fn result_rep(self, tables: &Tables) -> Rep {
        match self {
            Op::Flonum(_) | Op::FixnumToFlonum | Op::UntagFlonum => Rep::Double,
            Op::Field(record, field) => tables.records[record].fields[field as usize].1,
            Op::Captured(func, index) => tables.captured_rep(func, index as usize),
            Op::Runtime(routine) => tables.routines[routine].result_rep.unwrap_or_default(),
            _ => Rep::Tagged,
        }
    }
}

impl Arithmetic {
    /// Operands outside this type always fail.
    pub fn domain(self) -> Type {
        if self.on_flonums().is_some() { Type::NUMBER } else { Type::EXACT_INTEGER | Type::FLONUM }
    }

    pub fn on_fixnums(self) -> Option<FixnumOp> {
        match self {
            Arithmetic::Add => Some(FixnumOp::Add),
            Arithmetic::Subtract => Some(FixnumOp::Subtract),
            Arithmetic::Multiply => Some(FixnumOp::Multiply),
            Arithmetic::Divide => None,
            Arithmetic::Quotient => Some(FixnumOp::Quotient),
            Arithmetic::Remainder => Some(FixnumOp::Remainder),
            Arithmetic::Modulo => Some(FixnumOp::Modulo),
        }
    }

    pub fn on_flonums(self) -> Option<FlonumOp> {
        match self {
            Arithmetic::Add => Some(FlonumOp::Add),
            Arithmetic::Subtract => Some(FlonumOp::Subtract),
            Arithmetic::Multiply => Some(FlonumOp::Multiply),
            Arithmetic::Divide => Some(FlonumOp::Divide),
            _ => None,
        }
    }

    pub fn divides(self) -> bool {
        !matches!(self, Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply)
    }

    /// This is monotone in both operands.
    pub fn result_type(self, left: Type, right: Type) -> Type {
        let (left, right) = (left & self.domain(), right & self.domain());
        if left.is_empty() || right.is_empty() {
            return Type::NONE;
        }
        let either = left | right;
        let mut result = if left.meets(Type::REAL) && right.meets(Type::REAL) {
            either & Type::FLONUM
        } else {
            Type::NONE
        };
        result |= either & Type::INEXACT_COMPLEX;
        if either.meets(Type::EXACT_COMPLEX) && either.meets(Type::FLONUM) {
            result |= Type::COMPLEX_POSSIBLE;
        }
        let exact = Type::EXACT_REAL | Type::EXACT_COMPLEX;
        if either.meets(Type::EXACT_COMPLEX) && left.meets(exact) && right.meets(exact) {
            result |= exact;
        }
        if left.meets(Type::EXACT_REAL) && right.meets(Type::EXACT_REAL) {
            let bounded =
                matches!(self, Arithmetic::Remainder | Arithmetic::Modulo) && !right.meets(Type::BIGNUM);
            result |= if bounded { Type::FIXNUM } else { Type::EXACT_INTEGER };
            if self == Arithmetic::Divide || either.meets(Type::RATIO) {
                result |= Type::RATIO;
            }
        }
        result
    }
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
            _ => Type::ANY,
        }
    }

    pub fn operand_rep(self) -> Rep {
        if matches!(self, Test::Flonum(_)) { Rep::Double } else { Rep::Tagged }
    }
}

impl Callee {
    /// The function, if the call names it.
    #[inline]
    pub fn known(self) -> Option<Func> {
        if let Callee::Direct(func) | Callee::Capture(func) = self { Some(func) } else { None }
    }
}
