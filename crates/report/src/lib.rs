//! What the inspecting commands show. This crate formats results; it measures nothing and does no I/O.

mod check;
mod comparison;
mod explain;
mod explorer;
mod facts;
mod flow_dump;
mod graphs;
mod inventory;
mod unused;

pub use check::{failure_warnings, json_lines, signature_lines};
pub use comparison::{Build, Comparison, PlaceCounts};
pub use explain::{explain_position, explain_procedures};
pub use explorer::{Exploration, ExploredLevel};
pub use facts::{ANALYSES, Analysis, Remark};
pub use flow_dump::flow_dump;
pub use graphs::Graphs;
pub use unused::unused_warnings;
