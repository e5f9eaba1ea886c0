//! The last passes, which make a program ready for the code generator.

mod conversions;
pub(crate) mod frames;
pub(crate) mod jumps;
pub(crate) mod positions;
pub(crate) mod representations;
pub(crate) mod safepoints;
pub(crate) mod split;
pub(crate) mod switches;
pub(crate) mod untag;
pub(crate) mod vectorize;
