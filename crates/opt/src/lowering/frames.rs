//! Has the code generator make in the frame each object that escape analysis finds can live there.
//!
//! Needs: the program as it goes to the code generator, since any change could let one escape.

use tailwater_flow::{Effects, find_frame_objects};
use tailwater_ir::cps::Program;

pub(crate) fn place_objects_in_frames(program: &mut Program, effects: &Effects) {
    program.tables.frame_objects = find_frame_objects(program, effects);
}
