//! Escape analysis: which objects do not outlive the procedure that makes them.
//!
//! One that is only ever taken apart in that procedure can live in registers ([`local`]). One that is
//! also handed down to callees, none of which keeps it, can live in the procedure's frame, which is its
//! region ([`regions`]).

mod crossings;
mod local;
mod regions;

pub use local::{LocalObjects, Slot};
pub use regions::find_frame_objects;
