//! Sets of small numbers, as the two lattices of the bit-vector frameworks.

use smallvec::SmallVec;

use crate::monotone::Lattice;

/// What holds on some path: sets, joined by union.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Bits {
    /// The last is never zero.
    words: SmallVec<[u64; 2]>,
}

impl Bits {
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn contains(&self, number: usize) -> bool {
        self.words.get(number / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    pub fn insert(&mut self, number: usize) {
        self.words.resize(self.words.len().max(number / 64 + 1), 0);
        self.words[number / 64] |= 1 << (number % 64);
    }

    pub fn remove(&mut self, number: usize) {
        if let Some(word) = self.words.get_mut(number / 64) {
            *word &= !(1 << (number % 64));
            self.trim();
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.words.iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| 64 * index + rest.trailing_zeros() as usize)
        })
    }

    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        *self = self.iter().filter(|&number| keep(number)).collect();
    }

    pub fn add_all(&mut self, other: &Bits) {
        self.words.resize(self.words.len().max(other.words.len()), 0);
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word |= other);
    }

    fn intersection(&self, other: &Bits) -> Bits {
        let mut common = Bits { words: self.words.iter().zip(&other.words).map(|(a, b)| a & b).collect() };
        common.trim();
        common
    }

    fn trim(&mut self) {
        while self.words.last() == Some(&0) {
            self.words.pop();
        }
    }
}

impl FromIterator<usize> for Bits {
    fn from_iter<Numbers: IntoIterator<Item = usize>>(numbers: Numbers) -> Bits {
        let mut bits = Bits::default();
        numbers.into_iter().for_each(|number| bits.insert(number));
        bits
    }
}

impl Lattice for Bits {
    fn join(&self, other: &Bits) -> Bits {
        let mut union = self.clone();
        union.add_all(other);
        union
    }
}

/// What holds on every path: sets, joined by intersection. There is none until some path is seen.
pub(crate) type Must = Option<Bits>;

impl Lattice for Must {
    fn join(&self, other: &Must) -> Must {
        self.iter().chain(other).cloned().reduce(|left, right| left.intersection(&right))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_sets_are_equal_however_they_were_made() {
        let mut shrunk = Bits::from_iter([3, 200]);
        shrunk.remove(200);
        assert_eq!(shrunk, Bits::from_iter([3]));
        let common = Some(Bits::from_iter([3, 70])).join(&Some(Bits::from_iter([3, 71])));
        assert_eq!(common, Some(shrunk));
    }

    #[test]
    fn members_come_in_order() {
        let union = Bits::from_iter([0, 130]).join(&Bits::from_iter([63, 64]));
        assert_eq!(union.iter().collect::<Vec<_>>(), [0, 63, 64, 130]);
    }
}
