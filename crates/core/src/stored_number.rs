//! How a number is serialized. A flonum keeps its bits, which the text of a NaN would not.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tailwater_number::{Number, Real};

#[derive(Serialize, Deserialize)]
enum Part {
    Small(i64),
    Flonum(f64),
    /// The numeral of a bignum or a ratio.
    Exact(String),
}

impl Part {
    fn new(real: &Real) -> Part {
        match real {
            Real::Flonum(value) => Part::Flonum(*value),
            Real::Integer(value) if let Ok(small) = i64::try_from(value) => Part::Small(small),
            _ => Part::Exact(Number::Real(real.clone()).to_string()),
        }
    }

    fn into_real<E: Error>(self) -> Result<Real, E> {
        match self {
            Part::Small(value) => Ok(Real::Integer(value.into())),
            Part::Flonum(value) => Ok(Real::Flonum(value)),
            Part::Exact(numeral) => match tailwater_number::parse(&numeral, 10) {
                Ok(Some(Number::Real(real))) => Ok(real),
                _ => Err(E::custom("expected the numeral of a real number")),
            },
        }
    }
}

pub fn serialize<S: Serializer>(number: &Number, serializer: S) -> Result<S::Ok, S::Error> {
    let parts = match number {
        Number::Real(real) => (Part::new(real), None),
        Number::Complex(parts) => (Part::new(&parts.0), Some(Part::new(&parts.1))),
    };
    parts.serialize(serializer)
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Number, D::Error> {
    let (real, imaginary) = <(Part, Option<Part>)>::deserialize(deserializer)?;
    Ok(match imaginary {
        None => Number::Real(real.into_real()?),
        Some(imaginary) => Number::Complex(Box::new((real.into_real()?, imaginary.into_real()?))),
    })
}
