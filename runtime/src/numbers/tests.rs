//! Compares the routines that work in place with the plain arithmetic of `tailwater_number`.

use std::cmp::Ordering;

use dashu_base::Gcd;
use tailwater_number::{IBig, Number, RBig, Real};

use super::arithmetic::{tw_add, tw_divide, tw_multiply, tw_subtract};
use super::bitwise::{tw_arithmetic_shift, tw_bitwise_and, tw_bitwise_or, tw_bitwise_xor};
use super::compare::{tw_less, tw_less_or_equal, tw_number_equal};
use super::division::{tw_modulo, tw_quotient, tw_remainder};
use super::functions::{tw_expt, tw_gcd, tw_real_to_double};
use super::text::{tw_number_to_string, tw_string_to_number};
use super::{from_number, is_eqv, to_number};
use crate::failure::last_failure;
use crate::testing::with_heap;
use crate::value::Value;

/// A seeded source of numbers, most of them at some edge.
struct Generator(u64);

impl Generator {
    fn next(&mut self) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        self.0
    }

    fn word(&mut self) -> u64 {
        match self.next() % 8 {
            0 => self.next() % 3,
            1 => u64::MAX - self.next() % 2,
            2 => 1 << (self.next() % 64),
            3 => (1 << [53, 60, 63][self.next() as usize % 3]) - 1 + self.next() % 3,
            4 => self.next() >> (self.next() % 64),
            _ => self.next(),
        }
    }

    fn integer(&mut self, max_words: u64) -> IBig {
        let length =
            if self.next().is_multiple_of(2) { 1 + self.next() % 3 } else { self.next() % max_words };
        let words: Vec<u64> = (0..length).map(|_| self.word()).collect();
        IBig::from_sign_words(self.next().is_multiple_of(2).into(), &words)
    }

    fn real(&mut self) -> Real {
        match self.next() % 8 {
            0 => Real::Flonum([0.0, -0.0, 0.5, f64::INFINITY, f64::NAN, 1e300][self.next() as usize % 6]),
            1 => Real::Flonum(self.integer(2).to_f64().value()),
            2 => RBig::from_parts(self.integer(2), self.word().max(1).into()).into(),
            3 => RBig::from_parts((self.next() % 20).into(), (1 + self.next() % 12).into()).into(),
            4 => RBig::from_parts((self.next() as i32).into(), (self.next() >> 33).max(1).into()).into(),
            5 => Real::from(self.word() as i64 >> 3),
            _ => Real::Integer(self.integer(2)),
        }
    }

    fn number(&mut self) -> Number {
        if self.next().is_multiple_of(4) {
            Number::rectangular(self.real(), self.real())
        } else {
            self.real().into()
        }
    }
}

/// Also demands the normal form, as a bignum that should be a fixnum is not `eqv?` to it.
#[track_caller]
fn check(found: Value, expected: impl Into<Number>) {
    let expected = expected.into();
    let text = expected.to_string();
    assert_eq!(to_number(found).map(|number| number.to_string()).as_ref(), Some(&text));
    assert!(text.contains("nan") || is_eqv(found, from_number(&expected)), "{text} is not in normal form");
}

#[test]
fn integer_routines_agree_with_dashu() {
    let mut generator = Generator(1);
    with_heap(|| {
        for round in 0..20_000 {
            let max_words = if round % 40 == 0 { 100 } else { 12 };
            let (mut x, y) = (generator.integer(max_words), generator.integer(max_words));
            if round % 3 == 0 {
                // A near multiple makes long division correct its estimates.
                x = x * &y - generator.next() % 2;
            }
            let (a, b) = (from_number(&x.clone().into()), from_number(&y.clone().into()));
            check(tw_add(a, b), &x + &y);
            check(tw_subtract(a, b), &x - &y);
            check(tw_multiply(a, b), &x * &y);
            check(tw_bitwise_and(a, b), &x & &y);
            check(tw_bitwise_or(a, b), &x | &y);
            check(tw_bitwise_xor(a, b), &x ^ &y);
            let count = generator.next() as usize % 140;
            check(tw_arithmetic_shift(a, Value::index(count)), &x << count);
            check(tw_arithmetic_shift(a, Value::fixnum(-(count as i64))), &x >> count);
            assert_eq!(tw_real_to_double(a), x.to_f64().value());
            assert_eq!(tw_less(a, b), Value::boolean(x < y));
            if !y.is_zero() {
                check(tw_quotient(a, b), &x / &y);
                check(tw_remainder(a, b), &x % &y);
                check(tw_modulo(a, b), (&x % &y + &y) % &y);
                check(tw_gcd(a, b), IBig::from((&x).gcd(&y)));
            }
        }
    });
}

#[test]
fn generic_routines_agree_with_the_tower() {
    let mut generator = Generator(2);
    with_heap(|| {
        for round in 0..20_000 {
            let x = generator.number();
            let y = if round % 8 == 0 { x.to_inexact() } else { generator.number() };
            let (a, b) = (from_number(&x), from_number(&y));
            check(tw_add(a, b), x.add(&y));
            check(tw_subtract(a, b), x.subtract(&y));
            check(tw_multiply(a, b), x.multiply(&y));
            match x.divide(&y) {
                Ok(quotient) => check(tw_divide(a, b), quotient),
                Err(_) => assert_eq!(tw_divide(a, b), Value::FAILED),
            }
            assert_eq!(tw_number_equal(a, b), Value::boolean(x.equals(&y)), "{x} = {y}");
            assert_eq!(is_eqv(a, b), x.is_eqv(&y));
            if let (Number::Real(x), Number::Real(y)) = (&x, &y) {
                assert_eq!(tw_less(a, b), Value::boolean(x.compare(y).is_some_and(Ordering::is_lt)));
                assert_eq!(tw_less_or_equal(a, b), Value::boolean(x.compare(y).is_some_and(Ordering::is_le)));
            }
            let radix = Value::fixnum([2, 10, 16][round % 3]);
            check(tw_string_to_number(tw_number_to_string(a, radix), radix), x);
        }
    });
}

#[test]
fn failures_name_the_culprit() {
    with_heap(|| {
        let (one, half) = (Value::fixnum(1), from_number(&0.5.into()));
        let failure = |result: Value| (result == Value::FAILED).then(last_failure);
        assert_eq!(failure(tw_add(half, Value::NULL)), Some(("expected a number, got", Value::NULL)));
        assert_eq!(failure(tw_less(Value::TRUE, one)), Some(("expected a real number, got", Value::TRUE)));
        assert_eq!(failure(tw_modulo(one, half)), Some(("expected an integer, got", half)));
        assert_eq!(
            failure(tw_quotient(one, from_number(&0.0.into()))).map(|(_, culprit)| culprit),
            Some(one)
        );
    });
}

#[test]
fn huge_results_are_refused() {
    with_heap(|| {
        let trillion = Value::fixnum(1_000_000_000_000);
        assert_eq!(tw_expt(Value::fixnum(7), trillion), Value::FALSE);
        assert_eq!(tw_arithmetic_shift(Value::fixnum(1), trillion), Value::FALSE);
    });
}
