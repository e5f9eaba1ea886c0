//! The one table of primitives: what `(%primitive NAME)` checks, and what it then does.

use crate::{Arithmetic, Author, Callee, FixnumOp, FlonumOp, Op, Test, Type};

#[derive(Clone, Copy)]
pub(crate) struct Primitive {
    pub name: &'static str,
    /// Each argument is checked against its type, from left to right.
    pub params: &'static [Type],
    pub action: Action,
}

#[derive(Clone, Copy)]
pub(crate) enum Action {
    Test(Test),
    Op(Op),
    /// The operation, once the second argument is checked as an index into the first.
    Indexed(Op),
    Call(Callee),
    Eof,
    /// These four take a literal as their first argument, and any number of others.
    Capture,
    Fail,
    CallRuntime,
    CallForeign,
}

pub(crate) fn find(name: &str) -> Option<&'static Primitive> {
    PRIMITIVES.iter().find(|primitive| primitive.name == name)
}

const fn row(name: &'static str, params: &'static [Type], action: Action) -> Primitive {
    Primitive { name, params, action }
}

const fn op(name: &'static str, params: &'static [Type], op: Op) -> Primitive {
    row(name, params, Action::Op(op))
}

const fn predicate(name: &'static str, ty: Type) -> Primitive {
    row(name, &[ANY], Action::Test(Test::Is(ty, Author::Program)))
}

const fn on_fixnums(name: &'static str, operation: FixnumOp) -> Primitive {
    op(name, &[FIXNUM, FIXNUM], Op::Fixnum(operation))
}

const fn on_flonum(name: &'static str, operation: FlonumOp) -> Primitive {
    op(name, &[Type::FLONUM], Op::Flonum(operation))
}

const ANY: Type = Type::ANY;
const FIXNUM: Type = Type::FIXNUM;
const PAIR: Type = Type::PAIR;
const VECTOR: Type = Type::VECTOR;
const STRING: Type = Type::STRING;
const BYTEVECTOR: Type = Type::BYTEVECTOR;

const PRIMITIVES: &[Primitive] = &[
    predicate("not", Type::FALSE),
    predicate("pair?", PAIR),
    predicate("null?", Type::NULL),
    predicate("symbol?", Type::SYMBOL),
    predicate("string?", STRING),
    predicate("char?", Type::CHAR),
    predicate("vector?", VECTOR),
    predicate("bytevector?", BYTEVECTOR),
    predicate("procedure?", Type::PROCEDURE),
    predicate("boolean?", Type::BOOLEAN),
    predicate("eof-object?", Type::EOF),
    predicate("number?", Type::NUMBER),
    predicate("real?", Type::REAL),
    predicate("exact-integer?", Type::EXACT_INTEGER),
    predicate("port?", Type::PORT),
    predicate("%fixnum?", FIXNUM),
    predicate("%flonum?", Type::FLONUM),
    predicate("%bignum?", Type::BIGNUM),
    predicate("%ratio?", Type::RATIO),
    predicate("%complex?", Type::COMPLEX),
    predicate("%inexact-complex?", Type::INEXACT_COMPLEX),
    predicate("%immediate?", Type::IMMEDIATE),
    predicate("%values?", Type::VALUES),
    row("eq?", &[ANY, ANY], Action::Test(Test::Eq)),
    row("eqv?", &[ANY, ANY], Action::Test(Test::Eqv)),
    row("%eof-object", &[], Action::Eof),
    op("cons", &[ANY, ANY], Op::Cons),
    op("car", &[PAIR], Op::Car),
    op("cdr", &[PAIR], Op::Cdr),
    op("set-car!", &[PAIR, ANY], Op::SetCar),
    op("set-cdr!", &[PAIR, ANY], Op::SetCdr),
    op("vector-length", &[VECTOR], Op::Length),
    row("vector-ref", &[VECTOR, FIXNUM], Action::Indexed(Op::VectorRef)),
    row("vector-set!", &[VECTOR, FIXNUM, ANY], Action::Indexed(Op::VectorSet)),
    op("%make-vector", &[FIXNUM, ANY], Op::MakeVector),
    op("%vector-move!", &[VECTOR, FIXNUM, VECTOR, FIXNUM, FIXNUM], Op::VectorMove),
    op("%vector-fill!", &[VECTOR, ANY, FIXNUM, FIXNUM], Op::VectorFill),
    op("%subvector", &[VECTOR, FIXNUM, FIXNUM], Op::Subvector),
    op("string-length", &[STRING], Op::Length),
    row("string-ref", &[STRING, FIXNUM], Action::Indexed(Op::StringRef)),
    row("string-set!", &[STRING, FIXNUM, Type::CHAR], Action::Indexed(Op::StringSet)),
    op("bytevector-length", &[BYTEVECTOR], Op::Length),
    row("bytevector-u8-ref", &[BYTEVECTOR, FIXNUM], Action::Indexed(Op::BytevectorRef)),
    row("bytevector-u8-set!", &[BYTEVECTOR, FIXNUM, FIXNUM], Action::Indexed(Op::BytevectorSet)),
    op("char->integer", &[Type::CHAR], Op::CharToFixnum),
    op("integer->char", &[FIXNUM], Op::FixnumToChar),
    op("quotient", &[ANY, ANY], Op::Generic(Arithmetic::Quotient)),
    op("remainder", &[ANY, ANY], Op::Generic(Arithmetic::Remainder)),
    op("modulo", &[ANY, ANY], Op::Generic(Arithmetic::Modulo)),
    on_fixnums("%fx-and", FixnumOp::And),
    on_fixnums("%fx-or", FixnumOp::Or),
    on_fixnums("%fx-xor", FixnumOp::Xor),
    on_fixnums("%fx-shift-left", FixnumOp::ShiftLeft),
    on_fixnums("%fx-shift-right", FixnumOp::ShiftRight),
    on_fixnums("%fx-wrap+", FixnumOp::Add),
    on_fixnums("%fx-wrap-", FixnumOp::Subtract),
    on_fixnums("%fx-wrap*", FixnumOp::Multiply),
    op("%fx-count-ones", &[FIXNUM], Op::CountOnes),
    op("%fx-bit-length", &[FIXNUM], Op::BitLength),
    op("%fx-trailing-zeros", &[FIXNUM], Op::TrailingZeros),
    op("%immediate-bits", &[Type::IMMEDIATE], Op::ImmediateBits),
    op("%fixnum->flonum", &[FIXNUM], Op::FixnumToFlonum),
    op("%flonum->fixnum", &[Type::FLONUM], Op::FlonumToFixnum),
    op("%flonums->complex", &[Type::FLONUM, Type::FLONUM], Op::Complex),
    op("%inexact-real-part", &[Type::INEXACT_COMPLEX], Op::RealPart),
    op("%inexact-imaginary-part", &[Type::INEXACT_COMPLEX], Op::ImaginaryPart),
    on_flonum("%fl-sqrt", FlonumOp::Sqrt),
    on_flonum("%fl-abs", FlonumOp::Abs),
    on_flonum("%fl-negate", FlonumOp::Negate),
    on_flonum("%fl-floor", FlonumOp::Floor),
    on_flonum("%fl-ceiling", FlonumOp::Ceiling),
    on_flonum("%fl-truncate", FlonumOp::Truncate),
    on_flonum("%fl-round", FlonumOp::Round),
    op("%fl-copy-sign", &[Type::FLONUM, Type::FLONUM], Op::Flonum(FlonumOp::CopySign)),
    op("%vector->values", &[VECTOR], Op::VectorToValues),
    op("%values->vector", &[Type::VALUES], Op::ValuesToVector),
    row("%apply", &[Type::PROCEDURE, ANY], Action::Call(Callee::Apply)),
    row("%resume", &[Type::CONTINUATION, ANY], Action::Call(Callee::Resume)),
    row("%call-with-continuation", &[], Action::Capture),
    row("%fail", &[], Action::Fail),
    row("%call-runtime", &[], Action::CallRuntime),
    row("%call-foreign", &[], Action::CallForeign),
];
