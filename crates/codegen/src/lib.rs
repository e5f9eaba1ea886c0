//! CPS to an object file, through Cranelift.
