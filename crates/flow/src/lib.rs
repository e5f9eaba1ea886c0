//! Analyses of ANF and CPS programs. They change nothing.

mod binding_times;
mod bits;
pub mod calls;
mod constraints;
pub mod dataflow;
mod diagnose;
mod effects;
mod endless_loops;
mod escape;
mod fills;
mod generate;
pub mod induction;
mod intervals;
mod monotone;
mod options;
mod solution;
mod solve;
pub mod staged;
mod survey;
mod union_find;
mod value;
mod vectors;
pub mod words;

use tailwater_ir::{Program, anf, cps};

pub use binding_times::BindingTimes;
pub use diagnose::{
    Diagnosis, Fault, Finding, Likelihood, Observation, Origin, Questions, Signature, Step, diagnose,
};
pub use effects::{Effects, place_written};
pub use endless_loops::carried_by_endless_loops;
pub use escape::{LocalObjects, Slot, find_frame_objects};
pub use fills::find_unread_fills;
pub use intervals::{RangeFinding, Ranges, analyse_ranges};
pub use options::{Context, Options};
pub use solution::Flow;
pub use survey::Survey;
pub use union_find::UnionFind;
pub use vectors::{VectorClass, VectorClasses};

/// Finds what each variable may hold and which code may run, before or after closure conversion.
pub fn analyse(program: &cps::Program, options: &Options) -> Flow {
    analyse_form(program, options)
}

/// The solution is also that of the program's CPS, whose continuations it speaks of.
pub fn analyse_anf(program: &anf::Program, options: &Options) -> Flow {
    analyse_form(program, options)
}

fn analyse_form<Body: generate::Form>(program: &Program<Body>, options: &Options) -> Flow {
    Flow::new(&solve::solve(program, &generate::generate(program, false), options, false))
}
