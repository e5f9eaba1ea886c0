//! Why an operation, or a well-formed numeral, has no value.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    DivisionByZero,
    /// An exact result would be too large to hold.
    TooLarge,
    /// An infinity or a NaN was to be made exact.
    NotFinite,
}

impl Error {
    pub const fn message(self) -> &'static str {
        match self {
            Error::DivisionByZero => "division by zero",
            Error::TooLarge => "the exact number is too large",
            Error::NotFinite => "an infinity or NaN has no exact value",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.message())
    }
}

impl std::error::Error for Error {}
