//! Analyses of ANF and CPS programs.
