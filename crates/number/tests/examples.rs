//! Numerals and operations at the edges of the tower, with their right values.

use tailwater_number::{Complex, Error, Number, parse};

fn number(text: &str) -> Number {
    parse(text, 10).expect("a numeral with a value").expect("a numeral")
}

fn check(table: &[(&str, &str)], operation: impl Fn(&Number) -> Number) {
    for (operand, expected) in table {
        assert_eq!(operation(&number(operand)).to_string(), *expected, "for {operand}");
    }
}

fn check_near(found: Number, expected: &str) {
    let error = Complex::from(&found.subtract(&number(expected))).magnitude();
    assert!(error <= 1e-13 * Complex::from(&found).magnitude(), "{found} is not near {expected}");
}

#[test]
fn numerals_print_in_their_plainest_form() {
    let table = [
        ("+007", "7"),
        ("-6/4", "-3/2"),
        ("#x-Ff/a", "-51/2"),
        ("#E#b1.1", "3/2"),
        ("#x.8", "0.5"),
        ("#e1.25e-1", "1/8"),
        ("#e0e999999999999999999999", "0"),
        ("#i1/3", "0.3333333333333333"),
        ("#i-1/0", "-inf.0"),
        ("#i-0", "-0.0"),
        ("1.", "1.0"),
        ("-.0", "-0.0"),
        ("1D2", "100.0"),
        ("1e20", "100000000000000000000.0"),
        ("1e21", "1.0e21"),
        ("1e-7", "0.0000001"),
        ("-1.5e-8", "-1.5e-8"),
        ("-1.2345678901234566e-7", "-0.00000012345678901234566"),
        ("4.9e-324", "5.0e-324"),
        ("1e999999999999999999999", "+inf.0"),
        ("1e-999999999999999999999", "0.0"),
        ("-NaN.0", "+nan.0"),
        ("+I", "+i"),
        ("0-1i", "-i"),
        ("2+0i", "2"),
        ("2+0.i", "2.0+0.0i"),
        ("1e1+1e+1i", "10.0+10.0i"),
        ("1/2-3/4i", "1/2-3/4i"),
        ("+inf.0-inf.0i", "+inf.0-inf.0i"),
        ("+inf.0i", "0.0+inf.0i"),
        ("3@0", "3"),
        ("#e1.5+2.5i", "3/2+5/2i"),
    ];
    check(&table, Number::clone);
}

#[test]
fn other_text_is_not_a_number() {
    let texts = "+ - . ... +. 1e 1e+ e1 1/ /2 1/-2 1/2.0 1/2e3 1.2.3 #b2 #x #e #e#i1 #x#x1 # #é 12a --1 i 1i 1+ \
                 1+2 +ii 1@ @1 1@2i inf.0 +inf.00 +inf 1_000 1/0x ١ 1é +é";
    for text in texts.split(' ').chain(["", "1 ", " 1"]) {
        assert_eq!(parse(text, 10), Ok(None), "for {text}");
    }
}

#[test]
fn numerals_without_a_value_say_why() {
    assert_eq!(parse("1/0", 10), Err(Error::DivisionByZero));
    assert_eq!(parse("#e+inf.0", 10), Err(Error::NotFinite));
    assert_eq!(parse("#e1e999999999", 10), Err(Error::TooLarge));
    assert_eq!(parse("#e1e-999999999", 10), Err(Error::TooLarge));
}

#[test]
fn a_long_run_of_zeros_cancels_a_large_exponent() {
    assert_eq!(number(&format!("0.{}25e100001", "0".repeat(100_000))), Number::from(2.5));
}

#[test]
fn conversion_rounds_ties_to_even() {
    let table = [
        ("9007199254740993", "9007199254740992.0"),
        ("9007199254740995", "9007199254740996.0"),
        ("18014398509481987/2", "9007199254740994.0"),
        ("#e2.4703282292062327e-324", "0.0"),
        ("#e2.4703282292062328e-324", "5.0e-324"),
        ("#e-1e-400", "-0.0"),
        ("#e1.7976931348623158e308", "1.7976931348623157e308"),
        ("#e1.7976931348623159e308", "+inf.0"),
    ];
    check(&table, Number::to_inexact);
}

#[test]
fn square_roots_are_exact_where_they_can_be() {
    let table = [
        ("0", "0"),
        ("9/4", "3/2"),
        ("-4", "+2i"),
        ("-7+24i", "3+4i"),
        ("-7-24i", "3-4i"),
        ("+2i", "1+i"),
        ("2", "1.4142135623730951"),
        ("#e1e401", "3.1622776601683794e200"),
        ("-0.0", "-0.0"),
        ("-4.0", "0.0+2.0i"),
        ("-1.0-0.0i", "0.0+1.0i"),
    ];
    check(&table, Number::sqrt);
}

#[test]
fn powers() {
    let table = [
        ("0", "0", Ok("1")),
        ("0.0", "0", Ok("1.0")),
        ("0", "1.0", Ok("0.0")),
        ("0", "1+i", Ok("0")),
        ("-2/3", "-3", Ok("-27/8")),
        ("8/27", "2/3", Ok("4/9")),
        ("-4", "1/2", Ok("+2i")),
        ("1+i", "4", Ok("-4")),
        ("-1", "#e1e30", Ok("1")),
        ("+i", "1000000000000000000000000000003", Ok("-i")),
        ("-1.0", "9007199254740993", Ok("-1.0")),
        ("-2", "3.0", Ok("-8.0")),
        ("0", "-1", Err(Error::DivisionByZero)),
        ("7", "#e1e12", Err(Error::TooLarge)),
        ("1/7", "#e-1e400", Err(Error::TooLarge)),
        ("1+i", "#e1e12", Err(Error::TooLarge)),
    ];
    for (base, exponent, expected) in table {
        let power = number(base).expt(&number(exponent), 1 << 30).map(|power| power.to_string());
        assert_eq!(power, expected.map(String::from), "for {base} to the {exponent}");
    }
}

#[test]
fn functions_leave_the_real_line_on_the_side_that_the_report_says() {
    check_near(number("2").asin(), "1.5707963267948966-1.3169578969248166i");
    check_near(number("-2").asin(), "-1.5707963267948966+1.3169578969248166i");
    check_near(number("2").acos(), "+1.3169578969248166i");
    check_near(number("-1").log(), "+3.141592653589793i");
    check_near(number("+2i").atan(), "1.5707963267948966+0.5493061443340549i");
    check_near(number("-8").expt(&number("1/3"), 64).unwrap(), "1+1.7320508075688772i");
}

#[test]
fn functions_accept_exact_numbers_beyond_the_range_of_flonums() {
    check_near(number("#e1e400").log(), "921.0340371976183");
    check_near(number("#e1e-400").log(), "-921.0340371976183");
    check_near(number("#e1e400").expt(&number("0.01"), 64).unwrap(), "10000");
    check_near(number("#e1e400").parts().0.atan2(number("#e2e400").parts().0).into(), "0.4636476090008061");
}
