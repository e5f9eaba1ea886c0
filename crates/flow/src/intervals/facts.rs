//! What is known at one point of a function: a range for each variable, and bounds on differences.
//!
//! Both speak of a value's *measure*, which is a fixnum itself, or the length of a vector, string or
//! bytevector. So "this index is below the length of that vector" is a bound between two variables.
//! Differences are proved on demand, as by Bodík, Gupta and Sarkar, *ABCD* (PLDI 2000).

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;
use tailwater_core::Literal;
use tailwater_ir::{Atom, Comparison, Tables, Type, Var};

use super::interval::Interval;
use crate::monotone::Lattice;

pub(super) const SIZED: Type = Type::VECTOR.union(Type::STRING).union(Type::BYTEVECTOR);
pub(super) const MEASURED: Type = SIZED.union(Type::FIXNUM);

/// A proof looks at no more variables than this, and at this many of the latest bounds of each.
const SEARCH_WIDTH: usize = 16;
/// Looser bounds between variables are not worth keeping.
const MAX_OFFSET: i64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Value {
    pub ty: Type,
    /// Holds the measure, if the value has one.
    pub range: Interval,
}

impl Value {
    pub fn new(ty: Type, range: Interval) -> Value {
        let range = match (ty.meets(Type::FIXNUM), ty.meets(SIZED)) {
            (true, _) => range,
            (false, true) => range.meet(Interval::LENGTHS),
            (false, false) => Interval::EMPTY,
        };
        Value { ty: if range.is_empty() { ty - MEASURED } else { ty }, range }
    }

    pub fn of_type(ty: Type) -> Value {
        Value::new(ty.observable(), Interval::FIXNUMS)
    }

    pub fn fixnum(range: Interval) -> Value {
        Value::new(Type::FIXNUM, range)
    }

    pub fn restricted(self, ty: Type) -> Value {
        Value::new(self.ty & ty.observable(), self.range)
    }

    pub fn is_fixnum(self) -> bool {
        self.ty == Type::FIXNUM
    }

    pub fn is_measured(self) -> bool {
        self.ty.within(MEASURED) && !self.ty.is_empty()
    }
}

impl Default for Value {
    fn default() -> Value {
        Value::of_type(Type::NONE)
    }
}

impl Lattice for Value {
    fn join(&self, other: &Value) -> Value {
        Value::new(self.ty | other.ty, self.range.hull(other.range))
    }

    fn widen(&self, larger: Value) -> Value {
        Value::new(larger.ty, self.range.widen(larger.range))
    }
}

enum Undo {
    Value(Var, Option<Value>),
    Bound(Var),
}

pub(super) struct Facts<'a> {
    tables: &'a Tables,
    values: SecondaryMap<Var, Option<Value>>,
    /// `(y, c)` under `x` says that both have measures, and that `x <= y + c`.
    bounds: SecondaryMap<Var, Vec<(Var, i64)>>,
    trail: Vec<Undo>,
}

impl<'a> Facts<'a> {
    pub fn new(tables: &'a Tables) -> Facts<'a> {
        Facts { tables, values: SecondaryMap::new(), bounds: SecondaryMap::new(), trail: Vec::new() }
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn forget_since(&mut self, mark: usize) {
        for undo in self.trail.drain(mark..).rev() {
            match undo {
                Undo::Value(var, value) => self.values[var] = value,
                Undo::Bound(var) => _ = self.bounds[var].pop(),
            }
        }
    }

    pub fn value(&self, atom: Atom) -> Value {
        let range = match atom {
            Atom::Var(var) => match self.values[var] {
                Some(value) => return value,
                None => None,
            },
            Atom::Literal(literal) => match &self.tables.literals[literal] {
                Literal::Vector(elements) => Some(elements.len() as i64),
                Literal::Bytevector(bytes) => Some(bytes.len() as i64),
                Literal::String(text) => Some(text.chars().count() as i64),
                _ => None,
            },
            _ => atom.as_fixnum(),
        };
        Value::new(self.tables.type_of(atom).observable(), range.map_or(Interval::FIXNUMS, Interval::point))
    }

    pub fn range(&self, atom: Atom) -> Interval {
        self.value(atom).range
    }

    pub fn set(&mut self, var: Var, value: Value) {
        self.trail.push(Undo::Value(var, self.values[var].replace(value)));
    }

    /// Narrows what is known of an atom, and says whether some value is left.
    fn refine(&mut self, atom: Atom, narrow: impl FnOnce(Value) -> Value) -> bool {
        let old = self.value(atom);
        let new = narrow(old);
        if let Some(var) = atom.var().filter(|_| new != old) {
            self.set(var, new);
        }
        !new.ty.is_empty()
    }

    pub fn assume_type(&mut self, atom: Atom, ty: Type) -> bool {
        self.refine(atom, |value| value.restricted(ty))
    }

    /// Learns a range for the atom's measure, should it have one.
    pub fn assume_range(&mut self, atom: Atom, range: Interval) -> bool {
        self.refine(atom, |value| Value::new(value.ty, value.range.meet(range)))
    }

    /// Learns that `left <= right + offset` if both have measures, and says whether that can be.
    pub fn assume_at_most(&mut self, left: Atom, right: Atom, offset: i64) -> bool {
        let (lesser, greater) = (self.value(left), self.value(right));
        if let (Atom::Var(left), Atom::Var(right)) = (left, right)
            && lesser.is_measured()
            && greater.is_measured()
            && offset.abs() <= MAX_OFFSET
        {
            self.bounds[left].push((right, offset));
            self.trail.push(Undo::Bound(left));
        }
        let below = Interval::new(i64::MIN, greater.range.high + offset);
        let above = Interval::new(lesser.range.low - offset, i64::MAX);
        (!greater.is_measured() || self.assume_range(left, below))
            && (!lesser.is_measured() || self.assume_range(right, above))
    }

    pub fn assume_equal(&mut self, left: Atom, right: Atom) -> bool {
        self.assume_at_most(left, right, 0) && self.assume_at_most(right, left, 0)
    }

    /// Learns the outcome of a comparison, of which it says nothing unless both operands are fixnums.
    pub fn assume_outcome(&mut self, comparison: Comparison, left: Atom, right: Atom, outcome: bool) -> bool {
        let at_most = |this: &mut Self, left, right, offset: i64| {
            this.excess(right, left).is_none_or(|excess| excess >= -offset)
                && this.assume_at_most(left, right, offset)
        };
        match (comparison, outcome) {
            (Comparison::Less, true) => at_most(self, left, right, -1),
            (Comparison::Less, false) => at_most(self, right, left, 0),
            (Comparison::LessOrEqual, true) => at_most(self, left, right, 0),
            (Comparison::LessOrEqual, false) => at_most(self, right, left, -1),
            (Comparison::Equal, true) => at_most(self, left, right, 0) && at_most(self, right, left, 0),
            (Comparison::Equal, false) => [(left, right), (right, left)].into_iter().all(|(left, right)| {
                let other = self.value(right);
                match other.range.only_value() {
                    Some(point) if other.is_fixnum() => {
                        self.refine(left, |value| Value::new(value.ty, value.range.without(point)))
                    }
                    _ => self.excess(left, right) != Some(0) || at_most(self, left, right, -1),
                }
            }),
        }
    }

    /// A number that `left - right` does not exceed, if both have measures.
    pub fn excess(&self, left: Atom, right: Atom) -> Option<i64> {
        let (greater, lesser) = (self.value(left), self.value(right));
        if !greater.is_measured() || !lesser.is_measured() {
            return None;
        }
        let mut best = greater.range.high - lesser.range.low;
        let mut reached: SmallVec<[(Var, i64); SEARCH_WIDTH]> =
            left.var().map(|var| (var, 0)).into_iter().collect();
        let mut next = 0;
        while let Some(&(var, distance)) = reached.get(next) {
            next += 1;
            let rest = if right == var.into() { 0 } else { self.range(var.into()).high - lesser.range.low };
            best = best.min(distance + rest);
            for &(bound, offset) in self.bounds[var].iter().rev().take(SEARCH_WIDTH) {
                let distance = distance + offset;
                if right == bound.into() {
                    best = best.min(distance);
                } else if reached.len() < SEARCH_WIDTH
                    && !reached.iter().any(|&(known, shorter)| known == bound && shorter <= distance)
                {
                    reached.push((bound, distance));
                }
            }
        }
        Some(best)
    }
}
