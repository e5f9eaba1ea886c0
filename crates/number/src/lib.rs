//! Scheme's numeric tower: parsing, printing and arithmetic.

mod arithmetic;
mod compare;
mod complex;
mod error;
mod exactness;
mod parse;
mod power;
mod print;
mod transcendental;

pub use complex::Complex;
use dashu_base::BitTest;
pub use dashu_base::Sign;
pub use dashu_int::{IBig, UBig};
pub use dashu_ratio::RBig;
pub use error::Error;
pub use exactness::fraction_to_f64;
pub use parse::{MAX_EXACT_EXPONENT, parse};
pub use print::FlonumText;

/// `==` compares structure, as tests want; it is neither Scheme's `=` nor its `eqv?`.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Real(Real),
    /// Both parts are flonums, or both are exact and the imaginary one is not zero.
    Complex(Box<(Real, Real)>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Real {
    Integer(IBig),
    /// The denominator is above 1.
    Ratio(RBig),
    Flonum(f64),
}

impl Number {
    /// The number with these parts. If one is inexact both become so, but an exact zero imaginary
    /// part gives a real.
    pub fn rectangular(real: Real, imaginary: Real) -> Number {
        if imaginary.is_exact_zero() {
            Number::Real(real)
        } else if real.is_exact() && imaginary.is_exact() {
            Number::Complex(Box::new((real, imaginary)))
        } else {
            Number::inexact_complex(real.to_f64(), imaginary.to_f64())
        }
    }

    pub fn polar(magnitude: Real, angle: Real) -> Number {
        if angle.is_exact_zero() || magnitude.is_exact_zero() {
            return Number::Real(magnitude);
        }
        let (magnitude, angle) = (magnitude.to_f64(), angle.to_f64());
        Number::inexact_complex(magnitude * angle.cos(), magnitude * angle.sin())
    }

    pub fn inexact_complex(real: f64, imaginary: f64) -> Number {
        Number::Complex(Box::new((Real::Flonum(real), Real::Flonum(imaginary))))
    }

    /// The real and imaginary parts.
    pub fn parts(&self) -> (&Real, &Real) {
        static ZERO: Real = Real::Integer(IBig::ZERO);
        match self {
            Number::Real(real) => (real, &ZERO),
            Number::Complex(parts) => (&parts.0, &parts.1),
        }
    }

    pub fn is_exact(&self) -> bool {
        self.parts().0.is_exact()
    }

    /// About how many bytes its digits take.
    pub fn size_in_bytes(&self) -> usize {
        let size = |real: &Real| match real {
            Real::Integer(n) => n.bit_len() / 8,
            Real::Ratio(ratio) => (ratio.numerator().bit_len() + ratio.denominator().bit_len()) / 8,
            Real::Flonum(_) => 8,
        };
        size(self.parts().0) + size(self.parts().1)
    }

    pub fn is_exact_zero(&self) -> bool {
        matches!(self, Number::Real(real) if real.is_exact_zero())
    }
}

impl Real {
    pub fn is_exact(&self) -> bool {
        !matches!(self, Real::Flonum(_))
    }

    pub fn is_exact_zero(&self) -> bool {
        matches!(self, Real::Integer(n) if n.is_zero())
    }
}

impl From<RBig> for Real {
    fn from(ratio: RBig) -> Real {
        if ratio.is_int() { Real::Integer(ratio.into_parts().0) } else { Real::Ratio(ratio) }
    }
}

impl From<i64> for Real {
    fn from(n: i64) -> Real {
        Real::Integer(n.into())
    }
}

impl From<Real> for Number {
    fn from(real: Real) -> Number {
        Number::Real(real)
    }
}

impl From<IBig> for Number {
    fn from(n: IBig) -> Number {
        Number::Real(Real::Integer(n))
    }
}

impl From<i64> for Number {
    fn from(n: i64) -> Number {
        Number::Real(n.into())
    }
}

impl From<f64> for Number {
    fn from(x: f64) -> Number {
        Number::Real(Real::Flonum(x))
    }
}
