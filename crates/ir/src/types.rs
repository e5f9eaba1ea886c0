//! Types: sets of kinds of value.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not, Sub};

use serde::{Deserialize, Serialize};

use crate::Record;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "StoredType", into = "StoredType")]
// Aligned as a `u128`, it would make every statement a sixth larger.
#[repr(C, packed(8))]
pub struct Type(u128);

/// Most types have few kinds or lack few, and a small number is stored in few bytes.
#[derive(Serialize, Deserialize)]
enum StoredType {
    Only(u128),
    AllBut(u128),
}

impl From<Type> for StoredType {
    fn from(ty: Type) -> StoredType {
        if ty.meets(Type::OTHER_RECORD) { StoredType::AllBut(!ty.0) } else { StoredType::Only(ty.0) }
    }
}

impl From<StoredType> for Type {
    fn from(stored: StoredType) -> Type {
        match stored {
            StoredType::Only(kinds) => Type(kinds),
            StoredType::AllBut(kinds) => Type(!kinds),
        }
    }
}

impl Type {
    /// No value: code that holds one does not run.
    pub const NONE: Type = Type(0);
    pub const ANY: Type = Type(u128::MAX);

    pub const FIXNUM: Type = Type(1);
    /// A flonum that the program computes. No test tells it from [`Type::FLONUM_READ`]: the two are
    /// apart only to say where flonums are likely.
    pub const FLONUM_MADE: Type = Type(1 << 1);
    /// A flonum that is possible only because the input may hold one.
    pub const FLONUM_READ: Type = Type(1 << 2);
    pub const BIGNUM: Type = Type(1 << 3);
    pub const RATIO: Type = Type(1 << 4);
    /// A complex number with flonum parts, that the program sets out to make.
    pub const COMPLEX_MADE: Type = Type(1 << 5);
    pub const PAIR: Type = Type(1 << 6);
    pub const NULL: Type = Type(1 << 7);
    pub const TRUE: Type = Type(1 << 8);
    pub const FALSE: Type = Type(1 << 9);
    pub const CHAR: Type = Type(1 << 10);
    pub const SYMBOL: Type = Type(1 << 11);
    pub const STRING: Type = Type(1 << 12);
    pub const VECTOR: Type = Type(1 << 13);
    pub const BYTEVECTOR: Type = Type(1 << 14);
    pub const PROCEDURE: Type = Type(1 << 15);
    pub const EOF: Type = Type(1 << 16);
    pub const UNSPECIFIED: Type = Type(1 << 17);
    pub const PORT: Type = Type(1 << 18);
    /// What `values` returns for any number of values but one.
    pub const VALUES: Type = Type(1 << 19);
    /// A raw continuation, which the standard library wraps in a procedure.
    pub const CONTINUATION: Type = Type(1 << 20);
    pub const EXACT_COMPLEX: Type = Type(1 << 21);
    /// Like [`Type::COMPLEX_MADE`], and no test tells them apart, but possible only because the input may
    /// hold one or a function such as `sqrt` may leave the real line.
    pub const COMPLEX_POSSIBLE: Type = Type(1 << 22);
    /// Every record whose type's index is at least [`Type::DISTINCT_RECORDS`].
    pub const OTHER_RECORD: Type = Type(1 << 127);

    const FIRST_RECORD_BIT: u32 = 23;
    /// This many record types have a kind to themselves.
    pub const DISTINCT_RECORDS: u32 = 127 - Self::FIRST_RECORD_BIT;

    pub const RECORD: Type = Type(u128::MAX << Self::FIRST_RECORD_BIT);
    pub const FLONUM: Type = Self::FLONUM_MADE.union(Self::FLONUM_READ);
    pub const INEXACT_COMPLEX: Type = Self::COMPLEX_MADE.union(Self::COMPLEX_POSSIBLE);
    pub const COMPLEX: Type = Self::INEXACT_COMPLEX.union(Self::EXACT_COMPLEX);
    pub const BOOLEAN: Type = Self::TRUE.union(Self::FALSE);
    pub const TRUTHY: Type = Type(!Self::FALSE.0);
    pub const EXACT_INTEGER: Type = Self::FIXNUM.union(Self::BIGNUM);
    pub const EXACT_REAL: Type = Self::EXACT_INTEGER.union(Self::RATIO);
    pub const REAL: Type = Self::EXACT_REAL.union(Self::FLONUM);
    pub const NUMBER: Type = Self::REAL.union(Self::COMPLEX);
    /// Kinds that have one value each.
    pub const SINGLETON: Type = Self::BOOLEAN.union(Self::NULL).union(Self::EOF).union(Self::UNSPECIFIED);
    /// Values that are never pointers.
    pub const IMMEDIATE: Type = Self::SINGLETON.union(Self::FIXNUM).union(Self::CHAR).union(Self::SYMBOL);
    /// What `read` may return.
    pub const DATUM: Type = Type(
        (Self::NUMBER.0
            | Self::IMMEDIATE.0
            | Self::PAIR.0
            | Self::STRING.0
            | Self::VECTOR.0
            | Self::BYTEVECTOR.0)
            & !(Self::FLONUM_MADE.0 | Self::COMPLEX_MADE.0),
    );

    pub fn record(record: Record) -> Type {
        Type(1 << (Self::FIRST_RECORD_BIT + record.as_u32().min(Self::DISTINCT_RECORDS)))
    }

    /// The record types here that have a kind to themselves.
    pub fn records(self) -> impl Iterator<Item = Record> {
        (self & (Self::RECORD - Self::OTHER_RECORD))
            .kinds()
            .map(|kind| Record::from_u32(kind.0.trailing_zeros() - Self::FIRST_RECORD_BIT))
    }

    #[inline]
    pub const fn union(self, other: Type) -> Type {
        Type(self.0 | other.0)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether every value of this type has the other.
    #[inline]
    pub fn within(self, other: Type) -> bool {
        self.0 & !other.0 == 0
    }

    /// Whether some value has both types.
    #[inline]
    pub fn meets(self, other: Type) -> bool {
        self.0 & other.0 != 0
    }

    /// This type with the guesses about inexact numbers forgotten, which is what a test can see of it.
    #[inline]
    pub fn observable(self) -> Type {
        self.widen(Self::FLONUM).widen(Self::INEXACT_COMPLEX)
    }

    /// What a value has if it has both types. The other's guesses, where it has them, win.
    #[inline]
    pub fn refine(self, other: Type) -> Type {
        let forget = |ty: Type, class: Type| if class.within(other) { ty } else { ty.widen(class) };
        forget(forget(self, Self::FLONUM), Self::INEXACT_COMPLEX) & other
    }

    /// Adds all of `class` if this has any of it.
    #[inline]
    fn widen(self, class: Type) -> Type {
        if self.meets(class) { self | class } else { self }
    }

    pub fn kinds(self) -> impl Iterator<Item = Type> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let lowest = rest & rest.wrapping_neg();
            rest ^= lowest;
            (lowest != 0).then_some(Type(lowest))
        })
    }

    pub fn named(name: &str) -> Option<Type> {
        NAMES.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }

    /// The names of its parts, but for records, using the widest names that fit.
    pub fn names(self) -> Vec<&'static str> {
        let mut rest = self.observable();
        let mut names = Vec::new();
        for (ty, name) in NAMES {
            if ty.within(rest) {
                names.push(name);
                rest = rest - ty;
            }
        }
        names
    }
}

/// Wider types come before their parts.
const NAMES: [(Type, &str); 26] = [
    (Type::NUMBER, "number"),
    (Type::REAL, "real"),
    (Type::EXACT_INTEGER, "exact-integer"),
    (Type::FIXNUM, "fixnum"),
    (Type::FLONUM, "flonum"),
    (Type::BIGNUM, "bignum"),
    (Type::RATIO, "ratio"),
    (Type::COMPLEX, "complex"),
    (Type::INEXACT_COMPLEX, "inexact-complex"),
    (Type::EXACT_COMPLEX, "exact-complex"),
    (Type::PAIR, "pair"),
    (Type::NULL, "null"),
    (Type::BOOLEAN, "boolean"),
    (Type::TRUE, "#t"),
    (Type::FALSE, "#f"),
    (Type::CHAR, "char"),
    (Type::SYMBOL, "symbol"),
    (Type::STRING, "string"),
    (Type::VECTOR, "vector"),
    (Type::BYTEVECTOR, "bytevector"),
    (Type::PROCEDURE, "procedure"),
    (Type::EOF, "eof"),
    (Type::UNSPECIFIED, "unspecified"),
    (Type::PORT, "port"),
    (Type::VALUES, "values"),
    (Type::CONTINUATION, "continuation"),
];

impl BitOr for Type {
    type Output = Type;

    #[inline]
    fn bitor(self, other: Type) -> Type {
        self.union(other)
    }
}

impl BitAnd for Type {
    type Output = Type;

    #[inline]
    fn bitand(self, other: Type) -> Type {
        Type(self.0 & other.0)
    }
}

impl Sub for Type {
    type Output = Type;

    #[inline]
    fn sub(self, other: Type) -> Type {
        Type(self.0 & !other.0)
    }
}

impl Not for Type {
    type Output = Type;

    #[inline]
    fn not(self) -> Type {
        Type(!self.0)
    }
}

impl BitOrAssign for Type {
    #[inline]
    fn bitor_assign(&mut self, other: Type) {
        self.0 |= other.0;
    }
}

impl BitAndAssign for Type {
    #[inline]
    fn bitand_assign(&mut self, other: Type) {
        self.0 &= other.0;
    }
}
