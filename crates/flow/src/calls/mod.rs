//! The call graph: who calls each function, and which functions can be entered only by those calls.

mod census;
mod private_functions;
mod returning;

pub use census::*;
pub use private_functions::{private_functions, summarize_results};
pub use returning::Returning;
