//! Finite and cofinite sets of record types, in the high bits of a [`crate::Type`].
//!
//! | Top two bits | The bits below them |
//! | --- | --- |
//! | `00` | A bit for each of the first [`INLINE_RECORDS`] record types. No later one is a member. |
//! | `01` | The number of any other finite set: that of its only member, or its place in a table. |
//! | `10`, `11` | Every bit is inverted: the set is the complement of one of the above. |
//!
//! Each set has one encoding, so equal sets are equal words. The table belongs to the process and only
//! grows. Places in it depend on the timing of threads, so nothing may order, hash or store by them.

use std::hash::BuildHasher;
use std::ops::Not;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard};

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::Record;

/// The bits below this one are left to the other kinds of value.
pub const FIRST_BIT: u32 = 23;
const INLINE_RECORDS: u32 = 62 - FIRST_BIT;
const NUMBERED: u64 = 1 << 62;
/// The smaller numbers are those of the sets with one member.
const FIRST_IN_TABLE: u64 = 1 << 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct RecordSet(u64);

/// A finite set, with a bit for each record type. Its last word is not zero.
type Words = SmallVec<[u64; 8]>;

#[derive(Default)]
struct Table {
    sets: Vec<Arc<[u64]>>,
    places: FxHashMap<Arc<[u64]>, u64>,
}

fn table() -> MutexGuard<'static, Table> {
    static TABLE: LazyLock<Mutex<Table>> = LazyLock::new(Mutex::default);
    TABLE.lock().expect("nothing panics while it holds the table")
}

impl RecordSet {
    pub const NONE: RecordSet = RecordSet(0);
    pub const ALL: RecordSet = RecordSet(u64::MAX << FIRST_BIT);

    #[inline]
    pub const fn from_bits(bits: u64) -> RecordSet {
        RecordSet(bits & Self::ALL.0)
    }

    #[inline]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline]
    pub fn single(record: Record) -> RecordSet {
        match record.as_u32() {
            index @ ..INLINE_RECORDS => RecordSet(1 << (FIRST_BIT + index)),
            index => RecordSet(NUMBERED | u64::from(index) << FIRST_BIT),
        }
    }

    #[inline]
    pub const fn is_inline(self) -> bool {
        (self.0 ^ (self.0 << 1)) as i64 >= 0
    }

    #[inline]
    pub fn is_cofinite(self) -> bool {
        (self.0 as i64) < 0
    }

    /// Whether the bitwise `and` and `or` of the two encodings are their intersection and union. With a
    /// constant for either, the compiler folds this to `true`.
    #[inline]
    pub const fn is_bitwise_with(self, other: RecordSet) -> bool {
        (self.is_inline() & other.is_inline()) || self.is_none_or_all() || other.is_none_or_all()
    }

    #[inline]
    const fn is_none_or_all(self) -> bool {
        self.0 == Self::NONE.0 || self.0 == Self::ALL.0
    }

    /// The set or its complement, whichever is finite.
    fn finite(self) -> RecordSet {
        if self.is_cofinite() { !self } else { self }
    }

    /// The index of the only member, if there is just one and it has no bit of its own.
    fn only_member(self) -> Option<u64> {
        Some((self.0 ^ NUMBERED) >> FIRST_BIT).filter(|&number| number < FIRST_IN_TABLE)
    }

    /// Reads the members of a finite set, or the record types that a cofinite one lacks.
    fn with_words<T>(self, read: impl FnOnce(&[u64]) -> T) -> T {
        let finite = self.finite();
        let payload = (finite.0 & !NUMBERED) >> FIRST_BIT;
        if finite.is_inline() {
            read(&[payload][..usize::from(payload != 0)])
        } else if let Some(place) = payload.checked_sub(FIRST_IN_TABLE) {
            read(&table().sets[place as usize])
        } else {
            let mut words = Words::from_elem(0, payload as usize / 64);
            words.push(1 << (payload % 64));
            read(&words)
        }
    }

    fn from_words(mut words: Words) -> RecordSet {
        words.truncate(words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
        match words[..] {
            [] => RecordSet::NONE,
            [word] if word >> INLINE_RECORDS == 0 => RecordSet(word << FIRST_BIT),
            [ref before @ .., last] if last.is_power_of_two() && before.iter().all(|&word| word == 0) => {
                RecordSet::single(Record::from_u32(64 * before.len() as u32 + last.trailing_zeros()))
            }
            _ => {
                let Table { sets, places } = &mut *table();
                let place = places.get(&words[..]).copied().unwrap_or_else(|| {
                    let (set, place) = (Arc::<[u64]>::from(&words[..]), sets.len() as u64);
                    sets.push(set.clone());
                    places.insert(set, place);
                    place
                });
                RecordSet(NUMBERED | (FIRST_IN_TABLE + place) << FIRST_BIT)
            }
        }
    }

    fn contains(self, index: u64) -> bool {
        let has_bit =
            |words: &[u64]| words.get(index as usize / 64).is_some_and(|word| word >> (index % 64) & 1 == 1);
        let is_listed =
            self.finite().only_member().map_or_else(|| self.with_words(has_bit), |only| only == index);
        is_listed != self.is_cofinite()
    }

    #[cold]
    pub fn intersection(self, other: RecordSet) -> RecordSet {
        if self == other {
            return self;
        } else if self == !other {
            return RecordSet::NONE;
        }
        for (one, another) in [(self, other), (other, self)] {
            if let Some(index) = one.only_member() {
                return if another.contains(index) { one } else { RecordSet::NONE };
            } else if (!one).only_member().is_some_and(|index| !another.contains(index)) {
                return another;
            }
        }
        let fill = |is_cofinite: bool| if is_cofinite { u64::MAX } else { 0 };
        let (own_fill, other_fill) = (fill(self.is_cofinite()), fill(other.is_cofinite()));
        let mut words = self.with_words(Words::from_slice);
        other.with_words(|others| {
            words.resize(words.len().max(others.len()), 0);
            for (word, other) in words.iter_mut().zip(others.iter().chain(std::iter::repeat(&0))) {
                *word = ((*word ^ own_fill) & (other ^ other_fill)) ^ (own_fill & other_fill);
            }
        });
        let listed = RecordSet::from_words(words);
        if self.is_cofinite() && other.is_cofinite() { !listed } else { listed }
    }

    /// The members of a finite set, or the record types that a cofinite one lacks, in order.
    pub fn listed(self) -> impl Iterator<Item = Record> {
        self.with_words(Words::from_slice).into_iter().zip(0..).flat_map(|(mut word, index): (u64, u32)| {
            std::iter::from_fn(move || {
                let bit = (word != 0).then(|| word.trailing_zeros())?;
                word &= word - 1;
                Some(Record::from_u32(64 * index + bit))
            })
        })
    }

    pub fn listed_count(self) -> usize {
        self.with_words(|words| words.iter().map(|word| word.count_ones() as usize).sum())
    }

    /// Bits that depend only on the members, for hashing.
    #[inline]
    pub fn fingerprint(self) -> u64 {
        if self.is_inline() || self.finite().only_member().is_some() {
            return self.0;
        }
        self.with_words(|words| FxBuildHasher.hash_one((words, self.is_cofinite())))
    }
}

impl Not for RecordSet {
    type Output = RecordSet;

    #[inline]
    fn not(self) -> RecordSet {
        RecordSet::from_bits(!self.0)
    }
}

impl FromIterator<Record> for RecordSet {
    fn from_iter<I: IntoIterator<Item = Record>>(records: I) -> RecordSet {
        let mut words = Words::new();
        for index in records.into_iter().map(|record| record.as_u32() as usize) {
            words.resize(words.len().max(index / 64 + 1), 0);
            words[index / 64] |= 1 << (index % 64);
        }
        RecordSet::from_words(words)
    }
}
