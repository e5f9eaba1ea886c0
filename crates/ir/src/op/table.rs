//! The table of operations. A row says all that the compiler knows of one, but for its machine code.

use serde::{Deserialize, Serialize};

use super::row::Keeps::{self, Fields, Operand, Stored};
use super::row::Length::{FirstOperand, OperandCount};
use super::row::{Gives, Row, Takes, row};
use super::{Effect, Fact, Place};
use crate::{Aggregate, Func, Global, Record, Rep, Routine, Type};

const ANY: Type = Type::ANY;
const BYTEVECTOR: Type = Type::BYTEVECTOR;
const CHAR: Type = Type::CHAR;
const COMPLEX: Type = Type::INEXACT_COMPLEX;
const FIXNUM: Type = Type::FIXNUM;
const FLONUM: Type = Type::FLONUM;
const INTEGER: Type = Type::EXACT_INTEGER;
const PAIR: Type = Type::PAIR;
const STRING: Type = Type::STRING;
const VALUES: Type = Type::VALUES;
const VECTOR: Type = Type::VECTOR;
const SIZED: Type = VECTOR.union(STRING).union(BYTEVECTOR).union(VALUES);

const INDEX: (Fact, &[usize]) = (Fact::Index, &[0, 1]);
const TAGGED: (Fact, &[usize]) = (Fact::Tagged, &[0]);
const DOUBLES: (Fact, &[usize]) = (Fact::Doubles, &[0]);
const DIVISOR: (Fact, &[usize]) = (Fact::Divisor, &[1]);

/// Declares [`Op`] and its families from their rows, so that no operation can lack one.
macro_rules! operations {
    (
        $($(#[$doc:meta])* $plain:ident => $plain_row:expr;)*
        @with_data
        $($(#[$data_doc:meta])* $with_data:ident($($field:ident: $type:ty),+) => $data_row:expr;)*
        $(
            @family $(#[$family_doc:meta])* $family:ident($members:ident)
            $($(#[$member_doc:meta])* $member:ident => $member_row:expr;)*
        )*
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum Op {
            $($(#[$doc])* $plain,)*
            $($(#[$data_doc])* $with_data($($type),+),)*
            $($(#[$family_doc])* $family($members),)*
        }

        $(
            $(#[$family_doc])*
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
            pub enum $members {
                $($(#[$member_doc])* $member,)*
            }
        )*

        impl Op {
            /// The operations that the name in their row identifies, since they refer to nothing else.
            pub const NAMED: &[Op] = &[$(Op::$plain,)* $($(Op::$family($members::$member),)*)*];

            /// Each caller uses a column or two, and inlining drops the rest.
            #[inline(always)]
            pub(crate) fn row(self) -> Row {
                match self {
                    $(Op::$plain => const { $plain_row },)*
                    $(Op::$with_data($($field),+) => $data_row,)*
                    $($(Op::$family($members::$member) => const { $member_row },)*)*
                }
            }
        }
    };
}

operations! {
    /// `(index, length)`: fails unless the index is from 0 to below the length.
    CheckIndex => row("check-index", &[FIXNUM, FIXNUM]).checks(Fact::Below);
    CheckByte => row("check-byte", &[FIXNUM]).checks(Fact::Byte);
    CheckScalar => row("check-scalar", &[FIXNUM]).checks(Fact::Scalar);

    Cons => row("cons", &[ANY, ANY]).makes(PAIR).keeps(Fields(Aggregate::Pair)).primitive("cons");
    Car => row("car", &[PAIR]).reads(Place::Car, ANY).primitive("car");
    Cdr => row("cdr", &[PAIR]).reads(Place::Cdr, ANY).primitive("cdr");
    SetCar => row("set-car!", &[PAIR, ANY]).writes(Place::Car).keeps(Stored(Op::Car)).primitive("set-car!");
    SetCdr => row("set-cdr!", &[PAIR, ANY]).writes(Place::Cdr).keeps(Stored(Op::Cdr)).primitive("set-cdr!");

    /// `(element ...)`.
    Vector => row("vector", &[]).takes(Takes::Many).makes(VECTOR).keeps(Fields(Aggregate::Vector))
        .of_length(OperandCount);
    /// `(length, fill)`.
    MakeVector => row("make-vector", &[FIXNUM, ANY]).makes(VECTOR).of_length(FirstOperand).calls()
        .primitive("%make-vector");
    /// `(length)`: a vector none of whose elements is read before it is written.
    MakeBlankVector => row("make-blank-vector", &[FIXNUM]).makes(VECTOR).of_length(FirstOperand).calls();
    /// `(length, fill)`: a vector that is never given a pointer or a symbol, so the collector does not read it.
    MakeImmediateVector => row("make-immediate-vector", &[FIXNUM, Type::UNTRACED]).makes(VECTOR)
        .of_length(FirstOperand).calls();
    /// `(vector, start, end)`. The copy holds its elements in the same way.
    Subvector => row("subvector", &[VECTOR, FIXNUM, FIXNUM]).needs(&[(Fact::Slice, &[0, 1, 2])])
        .makes(VECTOR).calls().primitive("%subvector");
    Length => row("length", &[SIZED]).gives(FIXNUM);
    VectorRef => row("vector-ref", &[VECTOR, FIXNUM]).needs(&[INDEX, TAGGED])
        .reads(Place::Element, ANY).primitive("vector-ref");
    VectorSet => row("vector-set!", &[VECTOR, FIXNUM, ANY]).needs(&[INDEX, TAGGED])
        .writes(Place::Element).keeps(Stored(Op::VectorRef)).primitive("vector-set!");
    /// `(to, at, from, start, end)`.
    VectorMove => row("vector-move!", &[VECTOR, FIXNUM, VECTOR, FIXNUM, FIXNUM])
        .needs(&[(Fact::Slice, &[2, 3, 4]), (Fact::Room, &[0, 1, 3, 4]), TAGGED, (Fact::Tagged, &[2])])
        .writes(Place::Element).calls().primitive("%vector-move!");
    /// `(vector, fill, start, end)`.
    VectorFill => row("vector-fill!", &[VECTOR, ANY, FIXNUM, FIXNUM])
        .needs(&[(Fact::Slice, &[0, 2, 3]), TAGGED])
        .writes(Place::Element).calls().primitive("%vector-fill!");

    /// This and the next five are as for other vectors, but for one that holds bare doubles.
    FlonumVector => row("flonum-vector", &[]).takes(Takes::Flonums).on_doubles().makes(VECTOR)
        .of_length(OperandCount);
    MakeFlonumVector => row("make-flonum-vector", &[FIXNUM, FLONUM]).bare_from(1, Rep::Double).makes(VECTOR)
        .of_length(FirstOperand).calls();
    FlonumVectorRef => row("flonum-vector-ref", &[VECTOR, FIXNUM]).needs(&[INDEX, DOUBLES])
        .reads(Place::Double, FLONUM).as_double();
    FlonumVectorSet => row("flonum-vector-set!", &[VECTOR, FIXNUM, FLONUM]).bare_from(2, Rep::Double)
        .needs(&[INDEX, DOUBLES]).writes(Place::Double).keeps(Stored(Op::FlonumVectorRef));
    FlonumVectorMove => row("flonum-vector-move!", &[VECTOR, FIXNUM, VECTOR, FIXNUM, FIXNUM])
        .needs(&[(Fact::Slice, &[2, 3, 4]), (Fact::Room, &[0, 1, 3, 4]), DOUBLES, (Fact::Doubles, &[2])])
        .writes(Place::Double).calls();
    FlonumVectorFill => row("flonum-vector-fill!", &[VECTOR, FLONUM, FIXNUM, FIXNUM])
        .needs(&[(Fact::Slice, &[0, 2, 3]), DOUBLES]).writes(Place::Double).calls();

    /// `(length, fill)`.
    MakeString => row("make-string", &[FIXNUM, CHAR]).makes(STRING).of_length(FirstOperand).calls()
        .primitive("%make-string");
    MakeBytevector => row("make-bytevector", &[FIXNUM, FIXNUM]).makes(BYTEVECTOR).of_length(FirstOperand).calls()
        .primitive("%make-bytevector");
    StringRef => row("string-ref", &[STRING, FIXNUM]).needs(&[INDEX])
        .reads(Place::Text, CHAR).primitive("string-ref");
    StringSet => row("string-set!", &[STRING, FIXNUM, CHAR]).needs(&[INDEX])
        .writes(Place::Text).keeps(Stored(Op::StringRef)).primitive("string-set!");
    BytevectorRef => row("bytevector-ref", &[BYTEVECTOR, FIXNUM]).needs(&[INDEX])
        .reads(Place::Text, FIXNUM).primitive("bytevector-u8-ref");
    BytevectorSet => row("bytevector-set!", &[BYTEVECTOR, FIXNUM, FIXNUM]).needs(&[INDEX, (Fact::Byte, &[2])])
        .writes(Place::Text).keeps(Stored(Op::BytevectorRef)).primitive("bytevector-u8-set!");

    /// `(value ...)`, but not just one.
    Values => row("values", &[]).takes(Takes::ManyButOne).makes(VALUES).keeps(Fields(Aggregate::Values))
        .of_length(OperandCount);
    VectorToValues => row("vector->values", &[VECTOR]).needs(&[TAGGED]).makes(VALUES).calls()
        .primitive("%vector->values");
    ValuesToVector => row("values->vector", &[VALUES]).makes(VECTOR).calls().primitive("%values->vector");

    FixnumToFlonum => row("fixnum->flonum", &[FIXNUM]).gives(Type::FLONUM_MADE).as_double()
        .primitive("%fixnum->flonum");
    /// Truncates. The result is an arbitrary fixnum if the flonum is out of range.
    FlonumToFixnum => row("flonum->fixnum", &[FLONUM]).on_doubles().gives(FIXNUM).primitive("%flonum->fixnum");
    /// `(real, imaginary)`: an inexact complex number.
    Complex => row("complex", &[FLONUM, FLONUM]).gives(Type::COMPLEX_MADE).allocates()
        .keeps(Fields(Aggregate::Complex)).primitive("%flonums->complex");
    RealPart => row("real-part", &[COMPLEX]).gives(Type::FLONUM_MADE).primitive("%inexact-real-part");
    ImaginaryPart => row("imaginary-part", &[COMPLEX]).gives(Type::FLONUM_MADE)
        .primitive("%inexact-imaginary-part");
    /// `(a, b, c)`: the fixnum that has the low bits of `a * b + c`.
    WrappingMultiplyAdd => row("fx-wrap*+", &[FIXNUM, FIXNUM, FIXNUM]).gives(FIXNUM).primitive("%fx-wrap*+");
    /// How many bits of a fixnum that is not negative are ones.
    CountOnes => row("count-ones", &[FIXNUM]).gives(FIXNUM).primitive("%fx-count-ones");
    /// How many bits a fixnum that is not negative needs.
    BitLength => row("bit-length", &[FIXNUM]).gives(FIXNUM).primitive("%fx-bit-length");
    /// The index of the lowest one in a fixnum that is not zero.
    TrailingZeros => row("trailing-zeros", &[FIXNUM]).gives(FIXNUM).primitive("%fx-trailing-zeros");
    /// A fixnum for hashing, from the bits above the tag. A fixnum gives itself.
    ImmediateBits => row("immediate-bits", &[Type::IMMEDIATE]).gives(FIXNUM).primitive("%immediate-bits");
    CharToFixnum => row("char->fixnum", &[CHAR]).gives(FIXNUM).keeps(Operand(Op::FixnumToChar))
        .primitive("char->integer");
    FixnumToChar => row("fixnum->char", &[FIXNUM]).needs(&[(Fact::Scalar, &[0])]).gives(CHAR)
        .keeps(Operand(Op::CharToFixnum)).primitive("integer->char");
    TagFlonum => row("tag-flonum", &[FLONUM]).on_doubles().computes(Gives::Same(FLONUM)).allocates()
        .keeps(Operand(Op::UntagFlonum));
    UntagFlonum => row("untag-flonum", &[FLONUM]).computes(Gives::Same(FLONUM)).as_double()
        .keeps(Operand(Op::TagFlonum));
    TagWord => row("tag-word", &[INTEGER]).bare_from(0, Rep::Word).computes(Gives::Same(INTEGER)).allocates()
        .keeps(Operand(Op::LowWord));
    TagSmallWord => row("tag-small-word", &[FIXNUM]).bare_from(0, Rep::Word).gives(FIXNUM)
        .keeps(Operand(Op::LowWord));
    UntagWord => row("untag-word", &[INTEGER]).needs(&[(Fact::Word, &[0])]).computes(Gives::Same(INTEGER))
        .as_word().keeps(Operand(Op::TagWord));
    /// The low 64 bits of any exact integer.
    LowWord => row("low-word", &[INTEGER]).gives(INTEGER).as_word();

    /// Starts a loop whose turns may run several at a time; see [`crate::cps::LaneLoop`]. It does nothing itself.
    InLanes => row("in-lanes", &[]);

    @with_data
    /// Fails unless its operand has the type.
    Check(ty: Type) => row("check", &[ANY]).checks(Fact::Type(ty));
    /// A proof: states a fact that holds at this place. It has no code, and no pass may move it up.
    Known(fact: Fact) => row("known", &[ANY; 4][..fact.operands()]).states(fact);
    /// `(field ...)`.
    Record(record: Record) => row("make", &[]).takes(Takes::Fields(record)).makes(Type::record(record))
        .keeps(Fields(Aggregate::Record(record)));
    Field(record: Record, index: u32) => row("field", &[]).takes(Takes::Record(record))
        .reads(Place::Field(record, index), ANY).computes(Gives::Field(record, index));
    SetField(record: Record, index: u32) => row("set-field!", &[]).takes(Takes::RecordAndField(record, index))
        .writes(Place::Field(record, index)).keeps(Stored(Op::Field(record, index)));
    GlobalRef(global: Global) => row("global", &[]).reads(Place::Global(global), ANY)
        .computes(Gives::Global(global));
    GlobalSet(global: Global) => row("set-global!", &[]).takes(Takes::Global(global))
        .writes(Place::Global(global))
        .keeps(Stored(Op::GlobalRef(global)));
    ValuesRef(index: u32) => row("values-ref", &[]).takes(Takes::ValuesLongerThan(index)).gives(ANY);
    /// A new closure. Closure conversion gives it its captured values as operands. A run of these
    /// statements is one recursive group: each may use the results of all.
    Closure(func: Func) => row("make-closure", &[]).takes(Takes::Captured(func)).makes(Type::PROCEDURE)
        .keeps(Keeps::Captured(func));
    /// `(closure)`: a captured value. The function is the one that its `Closure` names.
    Captured(func: Func, index: u32) => row("captured", &[]).takes(Takes::ClosureOf(func))
        .computes(Gives::Captured(func, index));
    /// The routine's own signature gives the effect.
    Runtime(routine: Routine) => row("runtime", &[]).takes(Takes::Parameters(routine))
        .computes(Gives::Result(routine)).calls();

    @family
    /// Arithmetic that takes any two values, and fails on the wrong ones. In every family, a shift takes its
    /// count modulo 64.
    Generic(Arithmetic)
    Add => generic("+", Arithmetic::Add);
    Subtract => generic("-", Arithmetic::Subtract);
    Multiply => generic("*", Arithmetic::Multiply);
    Divide => generic("/", Arithmetic::Divide);
    Quotient => generic("quotient", Arithmetic::Quotient).primitive("quotient");
    Remainder => generic("remainder", Arithmetic::Remainder).primitive("remainder");
    Modulo => generic("modulo", Arithmetic::Modulo).primitive("modulo");
    And => generic("and", Arithmetic::And).primitive("%and");
    Or => generic("or", Arithmetic::Or).primitive("%or");
    Xor => generic("xor", Arithmetic::Xor).primitive("%xor");
    ShiftLeft => generic("shift-left", Arithmetic::ShiftLeft).primitive("%shift-left");
    ShiftRight => generic("shift-right", Arithmetic::ShiftRight).primitive("%shift-right");

    @family
    /// Arithmetic on fixnums whose true result is one. If it were not, it would be arbitrary.
    Fixnum(FixnumOp)
    Add => on_fixnums("fx+").primitive("%fx+");
    Subtract => on_fixnums("fx-");
    Multiply => on_fixnums("fx*");
    Quotient => on_fixnums("fx-quotient").needs(&[DIVISOR]);
    Remainder => on_fixnums("fx-remainder").needs(&[DIVISOR]);
    Modulo => on_fixnums("fx-modulo").needs(&[DIVISOR]);
    And => on_fixnums("fx-and").primitive("%fx-and");
    Or => on_fixnums("fx-or").primitive("%fx-or");
    Xor => on_fixnums("fx-xor").primitive("%fx-xor");
    ShiftLeft => on_fixnums("fx-shift-left").primitive("%fx-shift-left");
    ShiftRight => on_fixnums("fx-shift-right").primitive("%fx-shift-right");

    @family
    /// Unsigned arithmetic on the low 64 bits of any exact integers. The result is from 0 to below 2^64.
    Word(WordOp)
    /// `(integer)`: just those bits.
    Low => on_words("w-low", &[INTEGER]);
    Add => on_words("w+", &[INTEGER, INTEGER]);
    Subtract => on_words("w-", &[INTEGER, INTEGER]);
    Multiply => on_words("w*", &[INTEGER, INTEGER]);
    Quotient => on_words("w-quotient", &[INTEGER, FIXNUM]).divides_word();
    Remainder => on_words("w-remainder", &[INTEGER, FIXNUM]).divides_word();
    And => on_words("w-and", &[INTEGER, INTEGER]);
    Or => on_words("w-or", &[INTEGER, INTEGER]);
    Xor => on_words("w-xor", &[INTEGER, INTEGER]);
    ShiftLeft => on_words("w-shift-left", &[INTEGER, INTEGER]);
    ShiftRight => on_words("w-shift-right", &[INTEGER, INTEGER]);
    RotateLeft => on_words("w-rotate-left", &[INTEGER, INTEGER]);
    /// Rotates the low 32 bits, and clears the others.
    RotateLeft32 => on_words("w32-rotate-left", &[INTEGER, INTEGER]);

    @family
    /// Arithmetic on flonums.
    Flonum(FlonumOp)
    Add => on_flonums("fl+", &[FLONUM, FLONUM]);
    Subtract => on_flonums("fl-", &[FLONUM, FLONUM]);
    Multiply => on_flonums("fl*", &[FLONUM, FLONUM]);
    Divide => on_flonums("fl/", &[FLONUM, FLONUM]);
    CopySign => on_flonums("fl-copy-sign", &[FLONUM, FLONUM]).primitive("%fl-copy-sign");
    Sqrt => on_flonums("fl-sqrt", &[FLONUM]).primitive("%fl-sqrt");
    Abs => on_flonums("fl-abs", &[FLONUM]).primitive("%fl-abs");
    Negate => on_flonums("fl-negate", &[FLONUM]).primitive("%fl-negate");
    Floor => on_flonums("fl-floor", &[FLONUM]).primitive("%fl-floor");
    Ceiling => on_flonums("fl-ceiling", &[FLONUM]).primitive("%fl-ceiling");
    Truncate => on_flonums("fl-truncate", &[FLONUM]).primitive("%fl-truncate");
    Round => on_flonums("fl-round", &[FLONUM]).primitive("%fl-round");
}

const fn generic(name: &'static str, arithmetic: Arithmetic) -> Row {
    let row = row(name, &[ANY, ANY]).computes(Gives::Arithmetic(arithmetic)).allocates();
    Row { effect: Effect::Checks, proves: Some(Fact::Type(arithmetic.domain())), ..row }
}

const fn on_fixnums(name: &'static str) -> Row {
    row(name, &[FIXNUM, FIXNUM]).gives(FIXNUM)
}

const fn on_words(name: &'static str, operands: &'static [Type]) -> Row {
    row(name, operands).bare_from(0, Rep::Word).gives(INTEGER).as_word()
}

const fn on_flonums(name: &'static str, operands: &'static [Type]) -> Row {
    row(name, operands).on_doubles().computes(Gives::NewFlonum).as_double()
}
