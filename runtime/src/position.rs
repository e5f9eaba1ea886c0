//! Finds where in the user's source the program is.

use crate::image;

/// A place in the user's source.
pub struct SourcePosition {
    pub file: &'static str,
    pub line: u32,
    pub column: u32,
}

/// The index of the position of the nearest call in user code on the stack.
pub fn nearest_position() -> Option<u32> {
    None
}

pub fn position(index: u32) -> Option<SourcePosition> {
    let position = image::positions().get(index as usize)?;
    Some(SourcePosition { file: image::text(position.file), line: position.line, column: position.column })
}
