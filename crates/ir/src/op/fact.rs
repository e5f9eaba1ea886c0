//! The facts that unchecked operations rely on.

use serde::{Deserialize, Serialize};

use crate::{Func, Type};

/// Something that is true of a few operands. Variables are never assigned, and the type and the length of
/// an object never change, so a fact that holds at one place holds wherever that place dominates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Fact {
    /// `(value)` has the type.
    Type(Type),
    /// `(object, index)`: the object has an element at the index.
    Index,
    /// `(index, length)`: the index is from 0 to below the length.
    Below,
    /// `(vector, start, end)`: 0 <= start <= end <= the vector's length.
    Slice,
    /// `(vector, at, start, end)`: the vector has `end - start` elements from `at` on.
    Room,
    /// `(fixnum)` is from 0 to 255.
    Byte,
    /// `(fixnum)` is a Unicode scalar value.
    Scalar,
    /// `(fixnum)` is not zero.
    Divisor,
    /// `(integer)` is from 0 to below 2^64.
    Word,
    /// `(vector)` holds tagged values.
    Tagged,
    /// `(vector)` holds bare doubles.
    Doubles,
    /// `(procedure)` is a closure that [`crate::Op::Closure`] has made for this function.
    Closure(Func),
    /// `(procedure)` has an [`crate::Entry::Exact`] entry that takes this many arguments.
    Exact(u32),
}

impl Fact {
    /// The facts that [`Fact::name`] identifies, since they refer to nothing else.
    pub const NAMED: [Fact; 10] = [
        Fact::Index,
        Fact::Below,
        Fact::Slice,
        Fact::Room,
        Fact::Byte,
        Fact::Scalar,
        Fact::Divisor,
        Fact::Word,
        Fact::Tagged,
        Fact::Doubles,
    ];

    /// The name in dumps of the proof that states it.
    pub fn name(self) -> &'static str {
        match self {
            Fact::Type(_) => "known",
            Fact::Index => "known-index",
            Fact::Below => "known-below",
            Fact::Slice => "known-slice",
            Fact::Room => "known-room",
            Fact::Byte => "known-byte",
            Fact::Scalar => "known-scalar",
            Fact::Divisor => "known-divisor",
            Fact::Word => "known-word",
            Fact::Tagged => "known-tagged",
            Fact::Doubles => "known-doubles",
            Fact::Closure(_) => "known-closure",
            Fact::Exact(_) => "known-exact",
        }
    }

    /// How many operands it is about.
    pub const fn operands(self) -> usize {
        match self {
            Fact::Type(_) | Fact::Byte | Fact::Scalar | Fact::Divisor | Fact::Closure(_) | Fact::Exact(_) => {
                1
            }
            Fact::Word | Fact::Tagged | Fact::Doubles => 1,
            Fact::Index | Fact::Below => 2,
            Fact::Slice => 3,
            Fact::Room => 4,
        }
    }
}
