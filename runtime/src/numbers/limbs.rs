//! Schoolbook arithmetic on magnitudes: slices of words, the low one first.

use std::cmp::Ordering;

/// Neither has a leading zero.
#[inline]
pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// `out = long + short`, where `out` is as long as `long`. Returns the carry.
#[inline]
pub fn add(out: &mut [u64], long: &[u64], short: &[u64]) -> bool {
    ripple(out, long, short, add_with_carry)
}

/// `out = long - short`, where `out` is as long as `long`. Returns the borrow.
#[inline]
pub fn subtract(out: &mut [u64], long: &[u64], short: &[u64]) -> bool {
    ripple(out, long, short, subtract_with_borrow)
}

/// The intrinsic, unlike the portable form, reliably becomes a chain of `adc` instructions.
#[inline(always)]
fn add_with_carry(a: u64, b: u64, carry: bool) -> (u64, bool) {
    #[cfg(target_arch = "x86_64")]
    {
        let mut sum = 0;
        let carry = std::arch::x86_64::_addcarry_u64(carry.into(), a, b, &mut sum);
        (sum, carry != 0)
    }
    #[cfg(not(target_arch = "x86_64"))]
    a.carrying_add(b, carry)
}

#[inline(always)]
fn subtract_with_borrow(a: u64, b: u64, borrow: bool) -> (u64, bool) {
    #[cfg(target_arch = "x86_64")]
    {
        let mut difference = 0;
        let borrow = std::arch::x86_64::_subborrow_u64(borrow.into(), a, b, &mut difference);
        (difference, borrow != 0)
    }
    #[cfg(not(target_arch = "x86_64"))]
    a.borrowing_sub(b, borrow)
}

#[inline(always)]
fn ripple(
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    let (out, out_high) = out.split_at_mut(short.len());
    let (long, long_high) = long.split_at(short.len());
    // Within a block the carry stays in the processor's flag.
    let (out_blocks, out_rest) = out.as_chunks_mut::<8>();
    let ((long_blocks, long_rest), (short_blocks, short_rest)) =
        (long.as_chunks::<8>(), short.as_chunks::<8>());
    let mut carry = false;
    for ((out, a), b) in out_blocks.iter_mut().zip(long_blocks).zip(short_blocks) {
        for index in 0..8 {
            (out[index], carry) = step(a[index], b[index], carry);
        }
    }
    for ((out, &a), &b) in out_rest.iter_mut().zip(long_rest).zip(short_rest) {
        (*out, carry) = step(a, b, carry);
    }
    for (index, &a) in long_high.iter().enumerate() {
        if !carry && long_high.len() - index > 4 {
            out_high[index..].copy_from_slice(&long_high[index..]);
            break;
        }
        (out_high[index], carry) = step(a, 0, carry);
    }
    carry
}

/// `out = long * short`, where `out` is as long as both together and `short` is not empty.
#[inline]
pub fn multiply(out: &mut [u64], long: &[u64], short: &[u64]) {
    let mut carry = 0;
    for (out, &word) in out.iter_mut().zip(long) {
        (*out, carry) = word.carrying_mul(short[0], carry);
    }
    out[long.len()] = carry;
    for (row, &factor) in short.iter().enumerate().skip(1) {
        out[row + long.len()] = add_multiple(&mut out[row..], long, factor);
    }
}

/// Adds `words * factor` to as many words of `sum`, and returns the word that is carried out.
#[inline(always)]
fn add_multiple(sum: &mut [u64], words: &[u64], factor: u64) -> u64 {
    let mut carry = 0;
    for (sum, &word) in sum.iter_mut().zip(words) {
        // The carry comes in last, so that only one addition waits for it.
        let (low, high) = word.carrying_mul(factor, *sum);
        let overflowed;
        (*sum, overflowed) = low.overflowing_add(carry);
        carry = high + u64::from(overflowed);
    }
    carry
}

/// As [`add_multiple`], but subtracts.
#[inline(always)]
fn subtract_multiple(difference: &mut [u64], words: &[u64], factor: u64) -> u64 {
    let mut borrow = 0;
    for (difference, &word) in difference.iter_mut().zip(words) {
        let (low, high) = word.carrying_mul(factor, !*difference);
        let (complement, overflowed) = low.overflowing_add(borrow);
        *difference = !complement;
        borrow = high + u64::from(overflowed);
    }
    borrow
}

/// Divides by a word that is not zero. Gives each word of the quotient, from the top, with its index
/// to `emit`, and returns the remainder.
#[inline(always)]
pub fn divide_by_word(dividend: &[u64], divisor: u64, mut emit: impl FnMut(usize, u64)) -> u64 {
    let word = |index: usize| dividend.get(index).copied().unwrap_or(0);
    if dividend.len() <= 2 {
        let whole = join(word(1), word(0));
        let quotient = whole / u128::from(divisor);
        (0..dividend.len()).rev().for_each(|index| emit(index, (quotient >> (64 * index)) as u64));
        return word(0).wrapping_sub((quotient as u64).wrapping_mul(divisor));
    }
    if divisor.is_power_of_two() {
        let shift = divisor.trailing_zeros();
        for index in (0..dividend.len()).rev() {
            emit(index, (join(word(index + 1), word(index)) >> shift) as u64);
        }
        return word(0) & (divisor - 1);
    }
    let shift = divisor.leading_zeros();
    let reciprocal = Reciprocal::new(divisor << shift);
    let mut remainder = shifted_word(dividend, dividend.len(), shift);
    for index in (0..dividend.len()).rev() {
        let quotient;
        (quotient, remainder) = reciprocal.divide(remainder, shifted_word(dividend, index, shift));
        emit(index, quotient);
    }
    remainder >> shift
}

/// The remainder by a word that is not zero.
#[inline]
pub fn remainder_by_word(dividend: &[u64], divisor: u64) -> u64 {
    if divisor.is_power_of_two() {
        return dividend.first().map_or(0, |low| low & (divisor - 1));
    }
    if dividend.len() < 8 || divisor >= 1 << 62 {
        return divide_by_word(dividend, divisor, |_, _| ());
    }
    // With no quotient wanted, each step need only keep a congruent number within two words.
    let wide = u128::from(divisor);
    let once = (join(1, 0) % wide) as u64;
    let twice = (join(once, 0) % wide) as u64;
    let folded = dividend.iter().rev().fold(0u128, |sum, &word| {
        u128::from(sum as u64) * u128::from(once) + u128::from(word) + (sum >> 64) * u128::from(twice)
    });
    (folded % wide) as u64
}

/// Long division (Knuth, *The Art of Computer Programming*, algorithm 4.3.1 D). `work` starts as the
/// dividend with one extra zero word, and ends as the remainder. The divisor has two words or more.
///
/// Only the words that each estimate reads are normalized, so neither operand is copied or shifted.
#[inline(always)]
pub fn divide(work: &mut [u64], divisor: &[u64], mut emit: impl FnMut(usize, u64)) {
    let length = divisor.len();
    let shift = divisor[length - 1].leading_zeros();
    let (first, second) =
        (shifted_word(divisor, length - 1, shift), shifted_word(divisor, length - 2, shift));
    let reciprocal = Reciprocal::new(first);
    for index in (0..work.len() - length).rev() {
        let [top, middle, bottom] = [0, 1, 2].map(|down| shifted_word(work, index + length - down, shift));
        let (mut estimate, mut rest) = if top < first {
            let (estimate, rest) = reciprocal.divide(top, middle);
            (estimate, Some(rest))
        } else {
            (u64::MAX, middle.checked_add(first))
        };
        while let Some(high) = rest
            && u128::from(estimate) * u128::from(second) > join(high, bottom)
        {
            estimate -= 1;
            rest = high.checked_add(first);
        }
        if subtract_multiple(&mut work[index..], divisor, estimate) > work[index + length] {
            estimate -= 1;
            add_multiple(&mut work[index..], divisor, 1);
        }
        work[index + length] = 0;
        emit(index, estimate);
    }
}

/// Word `index` of `words << shift`.
#[inline(always)]
pub fn shifted_word(words: &[u64], index: usize, shift: u32) -> u64 {
    let word = |index: usize| words.get(index).copied().unwrap_or(0);
    (join(word(index), word(index.wrapping_sub(1))) << (shift % 64) >> 64) as u64
}

#[inline(always)]
fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// Divides by multiplying (Möller and Granlund, *Improved Division by Invariant Integers*).
struct Reciprocal {
    divisor: u64,
    inverse: u64,
}

impl Reciprocal {
    /// The divisor's top bit is set.
    #[inline(always)]
    fn new(divisor: u64) -> Self {
        Self { divisor, inverse: (join(!divisor, u64::MAX) / u128::from(divisor)) as u64 }
    }

    /// The quotient and remainder of two words, the higher of which is below the divisor.
    #[inline(always)]
    fn divide(&self, high: u64, low: u64) -> (u64, u64) {
        let product = (u128::from(self.inverse) * u128::from(high)).wrapping_add(join(high, low));
        let quotient = ((product >> 64) as u64).wrapping_add(1);
        let remainder = low.wrapping_sub(quotient.wrapping_mul(self.divisor));
        let too_large = remainder > product as u64;
        let quotient = quotient.wrapping_sub(too_large.into());
        let remainder =
            std::hint::select_unpredictable(too_large, remainder.wrapping_add(self.divisor), remainder);
        if remainder >= self.divisor {
            std::hint::cold_path();
            return (quotient + 1, remainder - self.divisor);
        }
        (quotient, remainder)
    }
}

/// Stein's binary algorithm, after one division that evens out the sizes.
pub fn gcd(a: u64, b: u64) -> u64 {
    let (mut a, larger) = (a.min(b), a.max(b));
    if a <= 1 {
        return if a == 0 { larger } else { 1 };
    }
    let mut b = larger % a;
    if b == 0 {
        return a;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    b >>= b.trailing_zeros();
    while a != b {
        (a, b) = (a.min(b), a.abs_diff(b) >> a.wrapping_sub(b).trailing_zeros());
    }
    a << twos
}
