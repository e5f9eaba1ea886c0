//! Has the code generator make in the frame each object that escape analysis finds can live there.
//!
//! Needs: the program as it goes to the code generator, since any change could let one escape.

use tailwater_flow::{Effects, find_frame_objects};
use tailwater_ir::cps::Program;

use crate::audit::Auditor;

pub(crate) fn place_objects_in_frames(
    program: &mut Program,
    effects: &Effects,
    auditor: Option<&mut Auditor>,
) {
    program.tables.frame_objects = find_frame_objects(program, effects);
    auditor.into_iter().for_each(|auditor| auditor.assert_no_escapes(program));
}
