//! Reads the tables that the compiler wrote about the program, and its command line.

use std::ffi::{CStr, c_char};
use std::slice;

use tailwater_abi::image::{Position, Table, Text};

use crate::global::Global;

static COMMAND_LINE: Global<&[*const c_char]> = Global::new(&[]);

#[cfg(not(test))]
#[inline(always)]
pub fn program() -> &'static tailwater_abi::image::Program {
    unsafe extern "C" {
        safe static tw_program: tailwater_abi::image::Program;
    }
    &tw_program
}

#[cfg(test)]
pub use crate::testing::program;

/// # Safety
/// `table` must be one of the program's, with elements of type `T`.
#[inline(always)]
pub unsafe fn elements<T>(table: Table) -> &'static [T] {
    // SAFETY: The compiler wrote this many elements there.
    if table.length == 0 {
        &[]
    } else {
        unsafe { slice::from_raw_parts(table.address as _, table.length as usize) }
    }
}

pub fn text(range: Text) -> &'static str {
    // SAFETY: The table holds UTF-8, and the compiler's ranges are whole strings.
    unsafe {
        str::from_utf8_unchecked(&elements(program().text)[range.start as usize..][..range.length as usize])
    }
}

pub fn symbol_names() -> &'static [Text] {
    // SAFETY: This is the table's element type.
    unsafe { elements(program().symbols) }
}

pub fn positions() -> &'static [Position] {
    // SAFETY: This is the table's element type.
    unsafe { elements(program().positions) }
}

pub fn record_type_name(type_index: u32) -> &'static str {
    // SAFETY: This is the table's element type.
    let names = unsafe { elements::<Text>(program().record_names) };
    names.get(type_index as usize).map_or("record", |&name| text(name))
}

/// The program's name, then its arguments.
pub fn command_line() -> impl Iterator<Item = &'static [u8]> {
    // SAFETY: These are `main`'s arguments, which last as long as the process.
    COMMAND_LINE.get().iter().map(|&argument| unsafe { CStr::from_ptr(argument) }.to_bytes())
}

/// # Safety
/// These must be `main`'s arguments.
pub unsafe fn set_command_line(arguments: &'static [*const c_char]) {
    COMMAND_LINE.set(arguments);
}
