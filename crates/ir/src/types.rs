//! Types: sets of kinds of value. Each record type is a kind, and there may be any number of them.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not, Sub};

use serde::{Deserialize, Serialize};

use crate::Record;
use crate::record_set::RecordSet;

/// A bit for each built-in kind and, above those, a finite or cofinite set of record types.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredType", into = "StoredType")]
pub struct Type(u64);

/// Most types have few kinds or lack few, and a small number is stored in few bytes.
#[derive(Serialize, Deserialize)]
enum StoredType {
    Only(u64),
    AllBut(u64),
    /// The type with no records or with all, and the record types for which the opposite holds.
    Except(u64, Vec<Record>),
}

impl From<Type> for StoredType {
    fn from(ty: Type) -> StoredType {
        match (ty.record_set().is_inline(), ty.has_unlisted_records()) {
            (true, false) => StoredType::Only(ty.0),
            (true, true) => StoredType::AllBut(!ty.0),
            (false, _) => StoredType::Except(ty.with_listed_records([]).0, ty.listed_records().collect()),
        }
    }
}

impl From<StoredType> for Type {
    #[inline]
    fn from(stored: StoredType) -> Type {
        match stored {
            StoredType::Only(kinds) => Type(kinds),
            StoredType::AllBut(kinds) => Type(!kinds),
            StoredType::Except(kinds, listed) => Type(kinds).with_listed_records(listed),
        }
    }
}

impl Hash for Type {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.built_in_kinds() ^ self.record_set().fingerprint());
    }
}

/// An order for sorting, which is not that of inclusion.
impl Ord for Type {
    fn cmp(&self, other: &Type) -> Ordering {
        (self.has_unlisted_records().cmp(&other.has_unlisted_records()))
            .then_with(|| self.listed_records().cmp(other.listed_records()))
            .then(self.built_in_kinds().cmp(&other.built_in_kinds()))
    }
}

impl PartialOrd for Type {
    fn partial_cmp(&self, other: &Type) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (kinds, listed) = (self.built_in_kinds(), self.listed_records().collect::<Vec<_>>());
        let records = if self.has_unlisted_records() { "records but" } else { "records" };
        write!(formatter, "Type({kinds:#x}, {records} {listed:?})")
    }
}

impl Type {
    /// No value: code that holds one does not run.
    pub const NONE: Type = Type(0);
    pub const ANY: Type = Type(u64::MAX);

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

    /// The records of every type.
    pub const RECORD: Type = Type(RecordSet::ALL.bits());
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
    /// Values that the collector need not see. It frees the symbols that nothing holds.
    pub const UNTRACED: Type = Self::SINGLETON.union(Self::FIXNUM).union(Self::CHAR);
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

    #[inline]
    pub fn record(record: Record) -> Type {
        Type(RecordSet::single(record).bits())
    }

    #[inline]
    const fn record_set(self) -> RecordSet {
        RecordSet::from_bits(self.0)
    }

    #[inline]
    const fn built_in_kinds(self) -> u64 {
        self.0 & !Self::RECORD.0
    }

    /// Whether its record types are all but [`Type::listed_records`], and not just those.
    #[inline]
    pub fn has_unlisted_records(self) -> bool {
        self.record_set().is_cofinite()
    }

    /// The record types that it has or, if it [has the unlisted ones](Type::has_unlisted_records), that it lacks.
    pub fn listed_records(self) -> impl Iterator<Item = Record> {
        self.record_set().listed()
    }

    /// This type with another list in place of [`Type::listed_records`].
    pub fn with_listed_records(self, listed: impl IntoIterator<Item = Record>) -> Type {
        let listed: RecordSet = listed.into_iter().collect();
        Type(self.built_in_kinds() | if self.has_unlisted_records() { !listed } else { listed }.bits())
    }

    /// Its record types in order, if they are finitely many, and otherwise none.
    pub fn records(self) -> impl Iterator<Item = Record> {
        if self.has_unlisted_records() { Type::NONE } else { self }.listed_records()
    }

    /// Whether [`Type::records`] gives more than `limit`, which must be 64 at least.
    #[inline]
    pub fn has_more_records_than(self, limit: usize) -> bool {
        let records = self.record_set();
        !records.is_inline() && !records.is_cofinite() && records.listed_count() > limit
    }

    /// `|` for constants. One of the two must have no record types, or all.
    #[inline]
    pub const fn union(self, other: Type) -> Type {
        assert!(self.record_set().is_bitwise_with(other.record_set()), "only `|` unites sets of records");
        Type(self.0 | other.0)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether every value of this type has the other.
    #[inline]
    pub fn within(self, other: Type) -> bool {
        (self - other).is_empty()
    }

    /// Whether some value has both types.
    #[inline]
    pub fn meets(self, other: Type) -> bool {
        !(self & other).is_empty()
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

    /// `&` for sets of record types that are not bit sets.
    #[cold]
    fn intersection(self, other: Type) -> Type {
        Type((self.built_in_kinds() & other.0) | self.record_set().intersection(other.record_set()).bits())
    }

    /// Adds all of `class` if this has any of it.
    #[inline]
    fn widen(self, class: Type) -> Type {
        if self.meets(class) { self | class } else { self }
    }

    /// Splits it into single kinds. The record types of a type that has the unlisted ones stay together.
    pub fn kinds(self) -> impl Iterator<Item = Type> {
        let mut rest = self.built_in_kinds();
        let built_in = std::iter::from_fn(move || {
            let lowest = rest & rest.wrapping_neg();
            rest ^= lowest;
            (lowest != 0).then_some(Type(lowest))
        });
        let unlisted = self.has_unlisted_records().then_some(self & Type::RECORD);
        built_in.chain(self.records().map(Type::record)).chain(unlisted)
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
        if self.record_set().is_bitwise_with(other.record_set()) {
            return Type(self.0 | other.0);
        }
        !(!self).intersection(!other)
    }
}

impl BitAnd for Type {
    type Output = Type;

    #[inline]
    fn bitand(self, other: Type) -> Type {
        if self.record_set().is_bitwise_with(other.record_set()) {
            return Type(self.0 & other.0);
        }
        self.intersection(other)
    }
}

impl Sub for Type {
    type Output = Type;

    #[inline]
    fn sub(self, other: Type) -> Type {
        self & !other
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
        *self = *self | other;
    }
}

impl BitAndAssign for Type {
    #[inline]
    fn bitand_assign(&mut self, other: Type) {
        *self = *self & other;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Record types on both sides of each boundary of the encoding. The last is never listed.
    const RECORDS: [u32; 8] = [0, 38, 39, 63, 64, 700, 701, 9999];
    const OTHERS: u32 = 1 << 7;
    const PAIRS: u32 = 1 << 8;

    /// The model of a type has a bit for each of [`RECORDS`], and one for pairs.
    fn from_model(model: u32) -> Type {
        let base = if model & OTHERS == 0 { Type::NONE } else { Type::RECORD };
        let listed = (0..7).filter(|bit| model >> bit & 1 != model >> 7 & 1);
        let records = base.with_listed_records(listed.map(|bit| Record::from_u32(RECORDS[bit])));
        if model & PAIRS == 0 { records } else { records | Type::PAIR }
    }

    #[test]
    fn the_operations_are_those_of_sets() {
        let types: Vec<Type> = (0..2 * PAIRS).map(from_model).collect();
        for (a, &first) in types.iter().enumerate() {
            for (bit, &index) in RECORDS.iter().enumerate() {
                assert_eq!(first.meets(Type::record(Record::from_u32(index))), a >> bit & 1 == 1);
            }
            assert_eq!(!first & (Type::PAIR | Type::RECORD), types[a ^ (types.len() - 1)]);
            assert_eq!(first.kinds().fold(Type::NONE, BitOr::bitor), first);
            assert_eq!(Type::from(StoredType::from(first)), first);
            for (b, &second) in types.iter().enumerate() {
                assert_eq!(first | second, types[a | b]);
                assert_eq!(first & second, types[a & b]);
                assert_eq!(first - second, types[a & !b]);
                assert_eq!((first == second, first.within(second)), (a == b, a & !b == 0));
            }
        }
    }
}
