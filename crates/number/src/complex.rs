//! Inexact complex arithmetic on bare doubles. The branch cuts honour the sign of zero (Kahan,
//! *Branch Cuts for Complex Elementary Functions*).

use std::f64::consts::LN_2;
use std::ops::{Div, Mul};

use crate::Number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Complex {
    pub real: f64,
    pub imaginary: f64,
}

impl Complex {
    pub const fn new(real: f64, imaginary: f64) -> Complex {
        Complex { real, imaginary }
    }

    pub fn magnitude(self) -> f64 {
        self.real.hypot(self.imaginary)
    }

    pub fn angle(self) -> f64 {
        self.imaginary.atan2(self.real)
    }

    #[inline]
    pub fn scale(self, factor: f64) -> Complex {
        Complex::new(self.real * factor, self.imaginary * factor)
    }

    fn conjugate(self) -> Complex {
        Complex::new(self.real, -self.imaginary)
    }

    pub(crate) fn sqrt(self) -> Complex {
        let Complex { real: x, imaginary: y } = self;
        let size = x.abs().max(y.abs());
        if y.is_infinite() {
            return Complex::new(f64::INFINITY, y);
        } else if x == 0.0 && y == 0.0 {
            return Complex::new(0.0, y);
        }
        // An even power of two keeps the sum below from overflowing or losing bits.
        let unit = match size {
            1e300.. => 2.0,
            ..1e-300 => 2f64.powi(-64),
            _ => 1.0,
        };
        let scaled = self.scale(1.0 / (unit * unit));
        let larger = ((scaled.real.abs() + scaled.magnitude()) / 2.0).sqrt() * unit;
        let smaller = y.abs() / (2.0 * larger);
        if x >= 0.0 {
            Complex::new(larger, smaller.copysign(y))
        } else {
            Complex::new(smaller, larger.copysign(y))
        }
    }

    pub(crate) fn exp(self) -> Complex {
        if self.imaginary == 0.0 {
            return Complex::new(self.real.exp(), self.imaginary);
        }
        Complex::new(self.imaginary.cos(), self.imaginary.sin()).scale(self.real.exp())
    }

    pub(crate) fn log(self) -> Complex {
        let (x, y) = (self.real.abs(), self.imaginary.abs());
        let (larger, smaller) = if x > y { (x, y) } else { (y, x) };
        let real = match larger {
            0.5..2.0 => ((larger - 1.0) * (larger + 1.0) + smaller * smaller).ln_1p() / 2.0,
            1e300.. => self.scale(0.5).magnitude().ln() + LN_2,
            _ => self.magnitude().ln(),
        };
        Complex::new(real, self.angle())
    }

    pub(crate) fn sin(self) -> Complex {
        let Complex { real: x, imaginary: y } = self;
        Complex::new(x.sin() * y.cosh(), x.cos() * y.sinh())
    }

    pub(crate) fn cos(self) -> Complex {
        let Complex { real: x, imaginary: y } = self;
        Complex::new(x.cos() * y.cosh(), -x.sin() * y.sinh())
    }

    pub(crate) fn tan(self) -> Complex {
        // Beyond this the result is `+i` or `-i` to full precision, and the squares would overflow.
        let (x, y) = (self.real, self.imaginary.clamp(-350.0, 350.0));
        let denominator = x.cos() * x.cos() + y.sinh() * y.sinh();
        Complex::new(x.sin() * x.cos() / denominator, y.sinh() * y.cosh() / denominator)
    }

    pub(crate) fn asin(self) -> Complex {
        let (below, above) = self.roots_around_one();
        Complex::new(self.real.atan2((below * above).real), (below.conjugate() * above).imaginary.asinh())
    }

    pub(crate) fn acos(self) -> Complex {
        let (below, above) = self.roots_around_one();
        Complex::new(2.0 * below.real.atan2(above.real), (above.conjugate() * below).imaginary.asinh())
    }

    /// The square roots of `1 - z` and `1 + z`.
    fn roots_around_one(self) -> (Complex, Complex) {
        let Complex { real: x, imaginary: y } = self;
        (Complex::new(1.0 - x, -y).sqrt(), Complex::new(1.0 + x, y).sqrt())
    }

    pub(crate) fn atan(self) -> Complex {
        let (x, y) = (self.real, self.imaginary.abs());
        let real = x.atan2(((1.0 - y) * (1.0 + y) - x * x) / 2.0) / 2.0;
        let imaginary = (4.0 * (y / (x * x + (1.0 - y) * (1.0 - y)))).ln_1p() / 4.0;
        Complex::new(real, imaginary.copysign(self.imaginary))
    }
}

impl Mul for Complex {
    type Output = Complex;

    #[inline]
    fn mul(self, other: Complex) -> Complex {
        Complex::new(
            self.real * other.real - self.imaginary * other.imaginary,
            self.real * other.imaginary + self.imaginary * other.real,
        )
    }
}

impl Div for Complex {
    type Output = Complex;

    /// Smith's method, which squares nothing and so seldom overflows.
    #[inline]
    fn div(self, divisor: Complex) -> Complex {
        let (a, b, c, d) = (self.real, self.imaginary, divisor.real, divisor.imaginary);
        if d == 0.0 {
            Complex::new(a / c, b / c)
        } else if c.abs() >= d.abs() {
            let ratio = d / c;
            let denominator = c + d * ratio;
            Complex::new((a + b * ratio) / denominator, (b - a * ratio) / denominator)
        } else {
            let ratio = c / d;
            let denominator = c * ratio + d;
            Complex::new((a * ratio + b) / denominator, (b * ratio - a) / denominator)
        }
    }
}

impl From<Complex> for Number {
    fn from(z: Complex) -> Number {
        Number::inexact_complex(z.real, z.imaginary)
    }
}

impl From<&Number> for Complex {
    fn from(number: &Number) -> Complex {
        let (real, imaginary) = number.parts();
        Complex::new(real.to_f64(), imaginary.to_f64())
    }
}
