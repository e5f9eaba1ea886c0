//! Reads numerals: the syntax of R7RS section 7.1.1, with the exponent markers `s`, `f`, `d` and `l` of
//! R5RS, and a point in any radix.

use crate::exactness::quotient_to_f64;
use crate::{Error, IBig, Number, RBig, Real, UBig};

/// The largest power of ten that an exact numeral such as `#e1e400` may ask for.
pub const MAX_EXACT_EXPONENT: u64 = 1_000_000;

/// The number that `text` spells, or `None` if it is not a numeral. `radix`, from 2 to 36, applies
/// unless the text has a prefix. A numeral with no value, like `1/0` or `#e1e999999999`, is an error.
pub fn parse(text: &str, radix: u32) -> Result<Option<Number>, Error> {
    let Some((body, radix, exact)) = split_prefixes(text, radix) else { return Ok(None) };
    let Some(shape) = (Scanner { rest: body, radix }).complex() else { return Ok(None) };
    let value = |numeral: Numeral| numeral.value(radix, exact);
    Ok(Some(match shape {
        Shape::Real(real) => Number::Real(value(real)?),
        Shape::Rectangular(real, imaginary) => Number::rectangular(value(real)?, value(imaginary)?),
        Shape::Polar(magnitude, angle) => {
            let number = Number::polar(value(magnitude)?, value(angle)?);
            if exact == Some(true) { number.to_exact()? } else { number }
        }
    }))
}

/// The text after the prefixes, the radix, and whether a prefix asks for an exact number.
fn split_prefixes(mut text: &str, default_radix: u32) -> Option<(&str, u32, Option<bool>)> {
    let (mut radix, mut exact) = (None, None);
    while let [b'#', letter, ..] = text.as_bytes() {
        match letter.to_ascii_lowercase() {
            b'e' if exact.is_none() => exact = Some(true),
            b'i' if exact.is_none() => exact = Some(false),
            b'b' if radix.is_none() => radix = Some(2),
            b'o' if radix.is_none() => radix = Some(8),
            b'd' if radix.is_none() => radix = Some(10),
            b'x' if radix.is_none() => radix = Some(16),
            _ => return None,
        }
        text = &text[2..];
    }
    let radix = radix.unwrap_or(default_radix);
    (2..=36).contains(&radix).then_some((text, radix, exact))
}

enum Shape<'a> {
    Real(Numeral<'a>),
    Rectangular(Numeral<'a>, Numeral<'a>),
    Polar(Numeral<'a>, Numeral<'a>),
}

/// A real numeral. It is evaluated only once the whole text is known to be a number, so that a
/// symbol like `1/0x` is no error.
#[derive(Clone, Copy)]
struct Numeral<'a> {
    negative: bool,
    magnitude: Magnitude<'a>,
}

#[derive(Clone, Copy)]
enum Magnitude<'a> {
    Integer(&'a str),
    Ratio(&'a str, &'a str),
    Positional { whole: &'a str, fraction: &'a str, exponent: i64 },
    Infinity,
    NotANumber,
}

#[derive(Clone, Copy)]
struct Scanner<'a> {
    rest: &'a str,
    radix: u32,
}

impl<'a> Scanner<'a> {
    fn complex(mut self) -> Option<Shape<'a>> {
        let start = self;
        if let Some(first) = self.real() {
            if self.rest.is_empty() {
                return Some(Shape::Real(first));
            }
            if self.take("@") {
                let angle = self.real()?;
                return self.rest.is_empty().then_some(Shape::Polar(first, angle));
            }
            if let Some(imaginary) = self.imaginary() {
                return Some(Shape::Rectangular(first, imaginary));
            }
        }
        let zero = Numeral { negative: false, magnitude: Magnitude::Integer("0") };
        Some(Shape::Rectangular(zero, start.imaginary()?))
    }

    /// A signed imaginary part that ends the text.
    fn imaginary(mut self) -> Option<Numeral<'a>> {
        self.rest = self.rest.strip_suffix(['i', 'I']).filter(|rest| rest.starts_with(['+', '-']))?;
        if self.rest.len() == 1 {
            return Some(Numeral { negative: self.rest == "-", magnitude: Magnitude::Integer("1") });
        }
        self.real().filter(|_| self.rest.is_empty())
    }

    fn real(&mut self) -> Option<Numeral<'a>> {
        let negative = self.take("-");
        let signed = negative || self.take("+");
        let magnitude = if signed && self.take("inf.0") {
            Magnitude::Infinity
        } else if signed && self.take("nan.0") {
            Magnitude::NotANumber
        } else {
            self.magnitude()?
        };
        Some(Numeral { negative, magnitude })
    }

    fn magnitude(&mut self) -> Option<Magnitude<'a>> {
        let whole = self.digits();
        if !whole.is_empty() && self.take("/") {
            let denominator = self.digits();
            return (!denominator.is_empty()).then_some(Magnitude::Ratio(whole, denominator));
        }
        let has_point = self.take(".");
        let fraction = self.digits();
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        if self.radix == 10 && ["e", "s", "f", "d", "l"].iter().any(|marker| self.take(marker)) {
            return Some(Magnitude::Positional { whole, fraction, exponent: self.exponent()? });
        }
        Some(if has_point {
            Magnitude::Positional { whole, fraction, exponent: 0 }
        } else {
            Magnitude::Integer(whole)
        })
    }

    /// Saturates far beyond the length of any text, where the exact figure no longer matters.
    fn exponent(&mut self) -> Option<i64> {
        let negative = !self.take("+") && self.take("-");
        let digits = self.digits();
        let size = digits.bytes().fold(0, |size, digit| (size * 10 + i64::from(digit - b'0')).min(1 << 50));
        (!digits.is_empty()).then_some(if negative { -size } else { size })
    }

    fn digits(&mut self) -> &'a str {
        let length = self.rest.bytes().take_while(|&byte| char::from(byte).is_digit(self.radix)).count();
        let digits;
        (digits, self.rest) = self.rest.split_at(length);
        digits
    }

    fn take(&mut self, word: &str) -> bool {
        let found = self.rest.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        if found {
            self.rest = &self.rest[word.len()..];
        }
        found
    }
}

impl Numeral<'_> {
    fn value(self, radix: u32, exact: Option<bool>) -> Result<Real, Error> {
        let looks_exact = matches!(self.magnitude, Magnitude::Integer(_) | Magnitude::Ratio(..));
        if !exact.unwrap_or(looks_exact) {
            let x = self.magnitude.to_f64(radix)?;
            return Ok(Real::Flonum(if self.negative && !x.is_nan() { -x } else { x }));
        }
        let (numerator, denominator) = self.magnitude.to_fraction(radix)?;
        let numerator = if self.negative { -IBig::from(numerator) } else { IBig::from(numerator) };
        if denominator.is_zero() {
            Err(Error::DivisionByZero)
        } else if denominator.is_one() {
            Ok(Real::Integer(numerator))
        } else {
            Ok(RBig::from_parts(numerator, denominator).into())
        }
    }
}

impl Magnitude<'_> {
    fn to_f64(self, radix: u32) -> Result<f64, Error> {
        Ok(match self {
            Magnitude::Infinity => f64::INFINITY,
            Magnitude::NotANumber => f64::NAN,
            Magnitude::Positional { whole, fraction, exponent } if radix == 10 => {
                // With the point before the first significant digit, a huge exponent cannot be
                // cancelled by a huge run of digits, which the standard parser would misjudge.
                let digits = [whole, fraction].concat();
                let significant = digits.trim_start_matches('0');
                let exponent = exponent + significant.len() as i64 - fraction.len() as i64;
                format!("0.{significant}e{}", exponent.clamp(-999, 999)).parse().expect("a decimal numeral")
            }
            _ => match self.to_fraction(radix)? {
                (numerator, denominator) if denominator.is_zero() => numerator.to_f64().value() / 0.0,
                (numerator, denominator) => quotient_to_f64(&numerator, &denominator),
            },
        })
    }

    fn to_fraction(self, radix: u32) -> Result<(UBig, UBig), Error> {
        let natural = |digits: &str| UBig::from_str_radix(digits, radix).expect("digits of this radix");
        match self {
            Magnitude::Integer(digits) => Ok((natural(digits), UBig::ONE)),
            Magnitude::Ratio(numerator, denominator) => Ok((natural(numerator), natural(denominator))),
            Magnitude::Positional { whole, fraction, exponent } => {
                let significand = natural(&[whole, fraction].concat());
                if significand.is_zero() {
                    return Ok((significand, UBig::ONE));
                }
                if exponent.unsigned_abs() > MAX_EXACT_EXPONENT {
                    return Err(Error::TooLarge);
                }
                let exponent = exponent - fraction.len() as i64;
                let scale = UBig::from(radix).pow(exponent.unsigned_abs() as usize);
                Ok(if exponent >= 0 { (significand * scale, UBig::ONE) } else { (significand, scale) })
            }
            Magnitude::Infinity | Magnitude::NotANumber => Err(Error::NotFinite),
        }
    }
}
