//! Scheme's numeric tower: parsing, printing and arithmetic.

pub use dashu_int::{IBig, UBig};
pub use dashu_ratio::RBig;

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
