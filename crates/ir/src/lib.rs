//! ANF and CPS, their conversions, and the table of primitives.
