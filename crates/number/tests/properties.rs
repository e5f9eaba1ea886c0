//! Laws that hold across the tower, on seeded random numbers.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tailwater_number::{Complex, IBig, Number, RBig, Real, Sign, parse};

fn integer() -> impl Strategy<Value = IBig> {
    let word = prop_oneof![any::<u64>(), 0..4u64, Just(u64::MAX), (0..64).prop_map(|bit| 1u64 << bit)];
    (any::<bool>(), prop::collection::vec(word, 0..4))
        .prop_map(|(negative, words)| IBig::from_sign_words(Sign::from(negative), &words))
}

fn exact_real() -> impl Strategy<Value = Real> {
    let ratio = (integer(), integer().prop_filter("a denominator", |n| !n.is_zero()))
        .prop_map(|(numerator, denominator)| RBig::from_parts_signed(numerator, denominator).into());
    prop_oneof![integer().prop_map(Real::Integer), ratio]
}

fn exact() -> impl Strategy<Value = Number> {
    let complex = (exact_real(), exact_real()).prop_map(|(a, b)| Number::rectangular(a, b));
    prop_oneof![exact_real().prop_map(Number::Real), complex]
}

fn finite() -> impl Strategy<Value = f64> {
    let bits = prop_oneof![any::<u64>(), 0..1u64 << 53, (0..4096u64).prop_map(|high| high << 52)];
    prop_oneof![bits.prop_map(f64::from_bits).prop_filter("finite", |x| x.is_finite()), -1e3..1e3]
}

fn any_number() -> impl Strategy<Value = Number> {
    let complex = (finite(), finite()).prop_map(|(a, b)| Number::inexact_complex(a, b));
    prop_oneof![exact(), finite().prop_map(Number::from), complex]
}

fn is_near(a: &Number, b: &Number) -> bool {
    Complex::from(&a.subtract(b)).magnitude() < 1e-9
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn numerals_read_back(number in any_number(), radix in 2..=18u32) {
        for radix in [radix, 10] {
            let text = number.to_string_in_radix(radix);
            prop_assert!(parse(&text, radix).unwrap().unwrap().is_eqv(&number), "{text}");
        }
    }

    #[test]
    fn what_parses_prints_and_parses_again(text in "(#[eixb])?[-+0-9./ei@]{0,7}") {
        if let Ok(Some(number)) = parse(&text, 10) {
            let printed = number.to_string();
            prop_assert_eq!(parse(&printed, 10).unwrap().unwrap().to_string(), printed);
        }
    }

    #[test]
    fn exact_numbers_form_a_field(a in exact(), b in exact(), c in exact()) {
        prop_assert_eq!(a.add(&b).add(&c), a.add(&c.add(&b)));
        prop_assert_eq!(a.multiply(&b.add(&c)), b.multiply(&a).add(&c.multiply(&a)));
        prop_assert_eq!(&a.subtract(&b).add(&b), &a);
        if !b.is_exact_zero() {
            prop_assert_eq!(a.divide(&b).unwrap().multiply(&b), a);
        }
    }

    #[test]
    fn exact_operations_round_as_the_hardware_does(x in finite(), y in finite()) {
        let (a, b) = (Real::Flonum(x).to_exact().unwrap(), Real::Flonum(y).to_exact().unwrap());
        prop_assert_eq!(a.to_f64(), x);
        prop_assert_eq!((&a + &b).to_f64(), x + y);
        prop_assert_eq!((&a * &b).to_f64(), x * y);
        prop_assert_eq!(a.compare(&Real::Flonum(y)), x.partial_cmp(&y));
        prop_assert_eq!(Number::Real(a.abs()).sqrt().to_inexact(), Number::from(x.abs().sqrt()));
        if y != 0.0 {
            prop_assert_eq!(a.divide(&b).unwrap().to_f64(), x / y);
        }
    }

    #[test]
    fn the_root_of_an_exact_square_is_exact(a in exact()) {
        let root = a.multiply(&a).sqrt();
        prop_assert!(root == a || root.add(&a).is_exact_zero());
        prop_assert!(!root.parts().0.is_negative());
    }

    #[test]
    fn exponents_add(a in exact(), m in -4..5i64, n in -4..5i64) {
        prop_assume!(!a.is_exact_zero());
        let power = |count: i64| a.expt(&count.into(), 1 << 20).unwrap();
        prop_assert_eq!(power(m).multiply(&power(n)), power(m + n));
    }

    #[test]
    fn functions_undo_their_inverses(x in -9.0..9.0, y in -9.0..9.0) {
        for z in [Number::inexact_complex(x, y), Number::from(x)] {
            prop_assert!(is_near(&z.log().exp(), &z));
            prop_assert!(is_near(&z.asin().sin(), &z));
            prop_assert!(is_near(&z.acos().cos(), &z));
            prop_assert!(is_near(&z.atan().tan(), &z));
            prop_assert!(is_near(&z.sqrt().multiply(&z.sqrt()), &z));
        }
    }
}
