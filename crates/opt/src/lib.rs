//! Rewrites of CPS programs.
