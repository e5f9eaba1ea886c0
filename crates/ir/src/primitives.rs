//! The Scheme names that lowering knows: those of `(%primitive NAME)`, most of which come from the table
//! of operations, and the standard procedures whose calls are open-coded.

use std::sync::LazyLock;

use crate::{Arithmetic, Author, Callee, Comparison, Op, Takes, Test, Type};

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
    /// The operation, once its other preconditions are checked too.
    Op(Op),
    Call(Callee),
    Eof,
    /// These four take a literal as their first argument, and any number of others.
    Capture,
    Fail {
        is_type_error: bool,
    },
    CallRuntime,
    CallForeign,
}

pub(crate) fn find(name: &str) -> Option<&'static Primitive> {
    static OPERATIONS: LazyLock<Vec<Primitive>> = LazyLock::new(|| {
        let primitive = |&op: &Op| match (op.row().primitive, op.row().takes) {
            (Some(name), Takes::Each(params)) => Some(row(name, params, Action::Op(op))),
            _ => None,
        };
        Op::NAMED.iter().filter_map(primitive).collect()
    });
    OTHERS.iter().chain(OPERATIONS.iter()).find(|primitive| primitive.name == name)
}

/// What stands for a call of a standard procedure that takes any number of arguments.
#[derive(Clone, Copy)]
pub(crate) enum OpenCoding {
    /// The operation, from left to right.
    Fold(Arithmetic),
    Compare(Comparison),
    /// The comparison, with its operands swapped.
    CompareSwapped(Comparison),
    /// The operation, on all the arguments.
    Gather(Op),
    List,
    Identity,
    Apply,
    CallWithValues,
}

pub(crate) fn find_open_coding(name: &str, arguments: usize) -> Option<OpenCoding> {
    Some(match (name, arguments) {
        ("+", 2..) => OpenCoding::Fold(Arithmetic::Add),
        ("-", 2..) => OpenCoding::Fold(Arithmetic::Subtract),
        ("*", 2..) => OpenCoding::Fold(Arithmetic::Multiply),
        ("/", 2..) => OpenCoding::Fold(Arithmetic::Divide),
        ("=", 2) => OpenCoding::Compare(Comparison::Equal),
        ("<", 2) => OpenCoding::Compare(Comparison::Less),
        ("<=", 2) => OpenCoding::Compare(Comparison::LessOrEqual),
        (">", 2) => OpenCoding::CompareSwapped(Comparison::Less),
        (">=", 2) => OpenCoding::CompareSwapped(Comparison::LessOrEqual),
        ("list", _) => OpenCoding::List,
        ("vector", _) => OpenCoding::Gather(Op::Vector),
        ("values", 1) => OpenCoding::Identity,
        ("values", _) => OpenCoding::Gather(Op::Values),
        ("apply", 2..) => OpenCoding::Apply,
        ("call-with-values", 2) => OpenCoding::CallWithValues,
        _ => return None,
    })
}

const fn row(name: &'static str, params: &'static [Type], action: Action) -> Primitive {
    Primitive { name, params, action }
}

const fn length(name: &'static str, params: &'static [Type]) -> Primitive {
    row(name, params, Action::Op(Op::Length))
}

const fn predicate(name: &'static str, ty: Type) -> Primitive {
    row(name, &[ANY], Action::Test(Test::Is(ty, Author::Program)))
}

const ANY: Type = Type::ANY;

/// The primitives that are tests or calls, or that share an operation.
const OTHERS: &[Primitive] = &[
    predicate("not", Type::FALSE),
    predicate("pair?", Type::PAIR),
    predicate("null?", Type::NULL),
    predicate("symbol?", Type::SYMBOL),
    predicate("string?", Type::STRING),
    predicate("char?", Type::CHAR),
    predicate("vector?", Type::VECTOR),
    predicate("bytevector?", Type::BYTEVECTOR),
    predicate("procedure?", Type::PROCEDURE),
    predicate("boolean?", Type::BOOLEAN),
    predicate("eof-object?", Type::EOF),
    predicate("number?", Type::NUMBER),
    predicate("real?", Type::REAL),
    predicate("exact-integer?", Type::EXACT_INTEGER),
    predicate("port?", Type::PORT),
    predicate("%fixnum?", Type::FIXNUM),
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
    length("vector-length", &[Type::VECTOR]),
    length("string-length", &[Type::STRING]),
    length("bytevector-length", &[Type::BYTEVECTOR]),
    row("%apply", &[Type::PROCEDURE, ANY], Action::Call(Callee::Apply)),
    row("%resume", &[Type::CONTINUATION, ANY], Action::Call(Callee::Resume)),
    row("%call-with-continuation", &[], Action::Capture),
    row("%fail", &[], Action::Fail { is_type_error: false }),
    row("%fail-type", &[], Action::Fail { is_type_error: true }),
    row("%call-runtime", &[], Action::CallRuntime),
    row("%call-foreign", &[], Action::CallForeign),
];
