//! Intervals of fixnums, and arithmetic on them.

use tailwater_abi::value::{FIXNUM_MAX, FIXNUM_MIN};
use tailwater_ir::FixnumOp;

/// No vector, string or bytevector is this long, since it would not fit in the address space.
const LENGTH_LIMIT: i64 = 1 << 48;
/// A count starts no further from zero than this.
const COUNT_START: i64 = 1 << 50;
/// To get from there to here by steps of one, each waiting for the last, takes a processor years.
const COUNT_LIMIT: i64 = (1 << 59) - 1;
/// Widening moves a bound out to the next of these, or of their negations.
const THRESHOLDS: [i64; 4] = [0, 1, 1 << 29, LENGTH_LIMIT];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Interval {
    pub low: i64,
    pub high: i64,
    /// Whether each value is a count: one reached from a small number by adding or subtracting ones.
    is_count: bool,
}

impl Interval {
    pub const EMPTY: Interval = Interval { low: FIXNUM_MAX, high: FIXNUM_MIN, is_count: true };
    pub const FIXNUMS: Interval = Interval { low: FIXNUM_MIN, high: FIXNUM_MAX, is_count: false };
    pub const LENGTHS: Interval = Interval { low: 0, high: LENGTH_LIMIT, is_count: true };

    /// The fixnums from `low` to `high`.
    pub fn new(low: i64, high: i64) -> Interval {
        Interval::normal(low, high, false)
    }

    pub fn point(value: i64) -> Interval {
        Interval::new(value, value)
    }

    fn normal(low: i64, high: i64, is_count: bool) -> Interval {
        let (least, most) = if is_count { (-COUNT_LIMIT, COUNT_LIMIT) } else { (FIXNUM_MIN, FIXNUM_MAX) };
        let (low, high) = (low.max(least), high.min(most));
        let is_count = is_count || (-COUNT_START <= low && high <= COUNT_START);
        if low > high { Interval::EMPTY } else { Interval { low, high, is_count } }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn only_value(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn within(self, low: i64, high: i64) -> bool {
        low <= self.low && self.high <= high
    }

    pub fn contains(self, value: i64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval::normal(self.low.min(other.low), self.high.max(other.high), self.is_count && other.is_count)
    }

    pub fn meet(self, other: Interval) -> Interval {
        Interval::normal(self.low.max(other.low), self.high.min(other.high), self.is_count || other.is_count)
    }

    pub fn without(self, value: i64) -> Interval {
        let (low, high) =
            (self.low + i64::from(self.low == value), self.high - i64::from(self.high == value));
        Interval::normal(low, high, self.is_count)
    }

    pub fn widen(self, larger: Interval) -> Interval {
        if self.is_empty() {
            return larger;
        }
        let outwards =
            |bound: i64| THRESHOLDS.into_iter().find(|&threshold| threshold >= bound).unwrap_or(i64::MAX);
        let low = if larger.low < self.low { -outwards(-larger.low) } else { larger.low };
        let high = if larger.high > self.high { outwards(larger.high) } else { larger.high };
        Interval::normal(low, high, larger.is_count)
    }

    /// The true results that are fixnums, and whether all are. Division by zero has no result.
    pub fn apply(self, op: FixnumOp, right: Interval) -> (Interval, bool) {
        if self.is_empty() || right.is_empty() {
            return (Interval::EMPTY, true);
        }
        let (low, high) = self.bounds(op, right);
        let steps = |count: Interval, step: Interval| count.is_count && step.within(-1, 1);
        let is_count =
            matches!(op, FixnumOp::Add | FixnumOp::Subtract) && (steps(self, right) || steps(right, self));
        let [least, most] = [low, high].map(|bound| bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        (Interval::normal(least, most, is_count), FIXNUM_MIN <= least && most <= FIXNUM_MAX)
    }

    fn bounds(self, op: FixnumOp, right: Interval) -> (i128, i128) {
        let [a, b, c, d] = [self.low, self.high, right.low, right.high].map(i128::from);
        let corners = |apply: fn(i128, i128) -> i128, c, d| {
            let results = [apply(a, c), apply(a, d), apply(b, c), apply(b, d)];
            results.into_iter().fold((i128::MAX, i128::MIN), |(low, high), x| (low.min(x), high.max(x)))
        };
        // Every operand lies from the negation of this up to just below it.
        let power = || ((b.max(d).max(!a).max(!c) + 1) as u128).next_power_of_two() as i128;
        let (least_count, most_count) = if right.within(0, 63) { (c, d) } else { (0, 63) };
        match op {
            FixnumOp::Add => (a + c, b + d),
            FixnumOp::Subtract => (a - d, b - c),
            FixnumOp::Multiply => corners(|x, y| x * y, c, d),
            FixnumOp::Quotient if c >= 0 && d > 0 => corners(|x, y| x / y, c.max(1), d),
            FixnumOp::Quotient => (-b.max(-a), b.max(-a)),
            FixnumOp::Remainder => {
                let most = (d.max(-c) - 1).max(0);
                (a.clamp(-most, 0), b.clamp(0, most))
            }
            FixnumOp::Modulo if a >= 0 && c >= 0 => (0, b.min(d - 1).max(0)),
            FixnumOp::Modulo => ((c + 1).min(0), (d - 1).max(0)),
            FixnumOp::And if a >= 0 && c >= 0 => (0, b.min(d)),
            FixnumOp::And if a >= 0 => (0, b),
            FixnumOp::And if c >= 0 => (0, d),
            FixnumOp::Or | FixnumOp::Xor if a >= 0 && c >= 0 => (0, power() - 1),
            FixnumOp::And | FixnumOp::Or | FixnumOp::Xor => (-power(), power() - 1),
            FixnumOp::ShiftLeft => corners(|x, y| x << y, least_count, most_count),
            FixnumOp::ShiftRight => corners(|x, y| x >> y, least_count, most_count),
        }
    }
}

#[cfg(test)]
mod tests {
    use FixnumOp::*;

    use super::*;

    fn exact(op: FixnumOp, x: i128, y: i128) -> Option<i128> {
        Some(match op {
            Add => x + y,
            Subtract => x - y,
            Multiply => x * y,
            Quotient => x.checked_div(y)?,
            Remainder => x.checked_rem(y)?,
            Modulo => (x.checked_rem(y)? + y) % y,
            And => x & y,
            Or => x | y,
            Xor => x ^ y,
            ShiftLeft => x << (y & 63),
            ShiftRight => x >> (y & 63),
        })
    }

    #[test]
    fn every_result_lies_in_the_computed_interval() {
        let points =
            [FIXNUM_MIN, -COUNT_LIMIT, -9, -2, -1, 0, 1, 2, 7, 60, COUNT_START, COUNT_LIMIT, FIXNUM_MAX];
        let ranges: Vec<&[i64]> = (1..=points.len()).flat_map(|size| points.windows(size)).collect();
        let interval = |range: &[i64]| Interval::new(range[0], range[range.len() - 1]);
        for op in [Add, Subtract, Multiply, Quotient, Remainder, Modulo, And, Or, Xor, ShiftLeft, ShiftRight]
        {
            for (left, right) in ranges.iter().flat_map(|left| ranges.iter().map(move |right| (left, right)))
            {
                let (results, all_fit) = interval(left).apply(op, interval(right));
                for (&x, &y) in left.iter().flat_map(|x| right.iter().map(move |y| (x, y))) {
                    let Some(result) = exact(op, x.into(), y.into()) else { continue };
                    let fits = (FIXNUM_MIN.into()..=FIXNUM_MAX.into()).contains(&result);
                    assert!(if fits { results.contains(result as i64) } else { !all_fit }, "{op:?} {x} {y}");
                }
            }
        }
    }

    #[test]
    fn only_steps_of_one_keep_a_count() {
        let counts = Interval::LENGTHS.widen(Interval::new(0, LENGTH_LIMIT + 1));
        assert_eq!(counts.apply(Add, Interval::point(1)).0.high, COUNT_LIMIT);
        assert_eq!(counts.apply(Add, Interval::point(2)).0.high, COUNT_LIMIT + 2);
        assert!(!Interval::FIXNUMS.apply(Add, Interval::point(1)).1);
    }
}
