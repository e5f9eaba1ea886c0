//! Hygienic macros and libraries.
