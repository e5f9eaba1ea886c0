//! Finds where in the user's source the program is.

use rustc_hash::FxHashMap;
use tailwater_abi::image::NO_POSITION;

use crate::stack::frames::FrameRecord;
use crate::stack::{call_sites, continuation};
use crate::value::Value;
use crate::{allocate, image};

/// A place in the user's source.
pub struct SourcePosition {
    pub file: &'static str,
    pub line: u32,
    pub column: u32,
    /// Empty outside any named procedure.
    pub procedure: &'static str,
    /// Empty if the line is very long.
    pub source_line: &'static str,
}

/// The index, as a fixnum, of the position of the nearest call in user code, or `#f`.
///
/// Scheme calls this as `tw_source_position`, whose assembly supplies the frame pointer that Rust
/// does not keep.
///
/// # Safety
/// `innermost` must be the record of that call.
pub unsafe extern "C" fn nearest_position(innermost: *mut FrameRecord) -> Value {
    // SAFETY: The caller vouches for the record.
    unsafe { positions_of_calls(innermost) }.next().map_or(Value::FALSE, |index| Value::fixnum(index.into()))
}

/// The positions of the calls in user code that are in progress, from the newest, inlined or not.
///
/// # Safety
/// `innermost` must be the record of a call from generated code that has not returned.
pub unsafe fn positions_of_calls(innermost: *mut FrameRecord) -> impl Iterator<Item = u32> {
    // SAFETY: The caller vouches for the record.
    let sites = unsafe { continuation::return_addresses(innermost) }.filter_map(call_sites::find);
    let known = |index: u32| (index != NO_POSITION).then_some(index);
    sites.flat_map(move |site| {
        std::iter::successors(known(site.position), move |&inner| {
            known(image::positions()[inner as usize].inlined_at)
        })
    })
}

pub fn position(index: u32) -> Option<SourcePosition> {
    let position = image::positions().get(index as usize)?;
    Some(SourcePosition {
        file: image::text(position.file),
        line: position.line,
        column: position.column,
        procedure: image::text(position.procedure),
        source_line: image::text(position.source_line),
    })
}

/// The file of a position that `tw_source_position` gave.
#[unsafe(no_mangle)]
pub extern "C" fn tw_position_file(index: Value) -> Value {
    allocate::string_from_str(position(index.index_value() as u32).map_or("", |position| position.file))
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_position_line(index: Value) -> Value {
    Value::fixnum(position(index.index_value() as u32).map_or(0, |position| position.line.into()))
}

/// The first index of each place. Inlining gives one place several, which differ in their callers.
pub fn first_indices() -> Vec<u32> {
    let mut firsts = FxHashMap::default();
    let indexed = image::positions().iter().zip(0..);
    indexed
        .map(|(place, index)| *firsts.entry((place.file.start, place.line, place.column)).or_insert(index))
        .collect()
}
