//! Writes numerals that read back as the same number, flonums with the fewest digits that do.

use std::fmt::{self, Write};

use crate::exactness::{LEAST_EXPONENT, decompose};
use crate::{Number, Real, UBig};

impl Number {
    /// The numeral, without a prefix, in a radix from 2 to 36.
    pub fn to_string_in_radix(&self, radix: u32) -> String {
        let mut text = String::new();
        write_number(&mut text, self, radix).expect("writing to a string cannot fail");
        text
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_number(formatter, self, 10)
    }
}

impl fmt::Display for Real {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_real(formatter, self, 10)
    }
}

fn write_number(out: &mut dyn Write, number: &Number, radix: u32) -> fmt::Result {
    let (real, imaginary) = number.parts();
    if imaginary.is_exact_zero() {
        return write_real(out, real, radix);
    }
    if !real.is_exact_zero() {
        write_real(out, real, radix)?;
    }
    let mut text = String::new();
    write_real(&mut text, imaginary, radix)?;
    match text.as_str() {
        "1" => out.write_str("+i"),
        "-1" => out.write_str("-i"),
        signed if signed.starts_with(['+', '-']) => write!(out, "{signed}i"),
        unsigned => write!(out, "+{unsigned}i"),
    }
}

fn write_real(out: &mut dyn Write, real: &Real, radix: u32) -> fmt::Result {
    let base = radix as u8;
    match real {
        Real::Integer(n) => write!(out, "{}", n.in_radix(base)),
        Real::Ratio(r) => write!(out, "{}/{}", r.numerator().in_radix(base), r.denominator().in_radix(base)),
        Real::Flonum(x) if radix == 10 || !x.is_finite() || *x == 0.0 => {
            out.write_str(FlonumText::new(*x).as_str())
        }
        Real::Flonum(x) => {
            let (digits, point) = shortest_digits(*x, radix);
            out.write_str(if *x < 0.0 { "-" } else { "" })?;
            write_positional(out, &digits, point)
        }
    }
}

/// A flonum's decimal numeral, made without allocating.
#[derive(Default)]
pub struct FlonumText {
    bytes: [u8; 32],
    length: usize,
}

impl FlonumText {
    pub fn new(x: f64) -> FlonumText {
        let mut text = FlonumText::default();
        let written = if x.is_nan() {
            text.write_str("+nan.0")
        } else if x.is_infinite() {
            text.write_str(if x > 0.0 { "+inf.0" } else { "-inf.0" })
        } else if x != 0.0 && !(1e-7..1e21).contains(&x.abs()) {
            text.write_scientific(x)
        } else if x.trunc() == x {
            write!(text, "{x}.0")
        } else {
            write!(text, "{x}")
        };
        written.expect("the longest numeral has 26 characters");
        text
    }

    /// The report asks for a point even after a lone digit (R7RS section 6.2.7).
    fn write_scientific(&mut self, x: f64) -> fmt::Result {
        let mut plain = FlonumText::default();
        write!(plain, "{x:e}")?;
        match plain.as_str().split_once('e') {
            Some((digit, exponent)) if !digit.contains('.') => write!(self, "{digit}.0e{exponent}"),
            _ => self.write_str(plain.as_str()),
        }
    }

    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..self.length]).expect("only whole strings are written")
    }
}

impl Write for FlonumText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let end = self.length + text.len();
        self.bytes.get_mut(self.length..end).ok_or(fmt::Error)?.copy_from_slice(text.as_bytes());
        self.length = end;
        Ok(())
    }
}

/// Writes `digits` with the point `point` places after their start.
fn write_positional(out: &mut dyn Write, digits: &str, point: i64) -> fmt::Result {
    let places = point.unsigned_abs() as usize;
    if point <= 0 {
        write!(out, "0.{}{digits}", "0".repeat(places))
    } else if places >= digits.len() {
        write!(out, "{digits:0<places$}.0")
    } else {
        write!(out, "{}.{}", &digits[..places], &digits[places..])
    }
}

/// The fewest digits that identify the magnitude of a finite, non-zero `x`, and where the point goes
/// (Steele and White, *How to Print Floating-Point Numbers Accurately*).
fn shortest_digits(x: f64, radix: u32) -> (String, i64) {
    let (significand, exponent) = decompose(x);
    let (up, down) = (exponent.max(0) as usize, (-exponent).max(0) as usize);
    // `x` is `rest / scale`; `above` and `below` are half the gaps to its neighbours, on that scale.
    let mut rest = UBig::from(significand) << (up + 2);
    let mut scale = UBig::ONE << (down + 2);
    let mut above = UBig::ONE << (up + 1);
    let gap_below_is_narrow = significand == 1 << 52 && exponent > LEAST_EXPONENT;
    let mut below = if gap_below_is_narrow { &above >> 1 } else { above.clone() };
    let mut point = 0;
    while &rest + &above > scale {
        scale *= radix;
        point += 1;
    }
    let mut digits = String::new();
    loop {
        rest *= radix;
        above *= radix;
        below *= radix;
        let digit = u32::try_from(&rest / &scale).expect("a digit");
        rest %= &scale;
        let (may_stop, may_round_up) = (rest < below, &rest + &above > scale);
        let digit = digit + u32::from(may_round_up && (!may_stop || &rest << 1 >= scale));
        if digit == 0 && digits.is_empty() {
            point -= 1;
        } else {
            digits.push(char::from_digit(digit, radix).expect("a digit"));
        }
        if may_stop || may_round_up {
            return (digits, point);
        }
    }
}
