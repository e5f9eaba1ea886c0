//! The runtime's part of `(tailwater ffi)`: `errno` and conversions here, and callbacks below.

pub mod callbacks;
pub(crate) mod entries;
pub(crate) mod loans;

use std::ffi::{CStr, c_char, c_int};

use crate::global::Global;
use crate::text::utf8;
use crate::value::Value;
use crate::{allocate, exit};

/// C's `errno` is kept here while Scheme runs, since the runtime's own calls of the system change it.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Errno {
    pub location: *mut c_int,
    pub kept: c_int,
}

pub static ERRNO: Global<Errno> = Global::new(Errno { location: std::ptr::null_mut(), kept: 0 });

pub fn initialize() {
    /// C may end the program with its own `exit`.
    extern "C" fn flush() {
        exit::flush();
    }
    // SAFETY: Neither function has a precondition.
    unsafe {
        ERRNO.set(Errno { location: libc::__errno_location(), kept: 0 });
        libc::atexit(flush);
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_foreign_errno() -> Value {
    Value::fixnum(ERRNO.get().kept.into())
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_set_foreign_errno(number: Value) {
    ERRNO.set(Errno { kept: number.fixnum_value() as c_int, ..ERRNO.get() });
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_foreign_integer(word: u64, is_signed: u64) -> Value {
    let is_negative = is_signed != 0 && word.cast_signed() < 0;
    allocate::integer(is_negative, &[if is_negative { word.wrapping_neg() } else { word }])
}

/// Bytes that are not UTF-8 become U+FFFD.
///
/// # Safety
/// The address is zero, or that of a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tw_foreign_string(address: u64) -> Value {
    let text = address as *const c_char;
    if text.is_null() {
        return Value::FALSE;
    }
    // SAFETY: The program has declared that this is a C string.
    allocate::string_from_str(&unsafe { CStr::from_ptr(text) }.to_string_lossy())
}

/// # Safety
/// As for [`tw_foreign_string`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tw_foreign_string_at(address: Value) -> Value {
    // SAFETY: The program has declared that a C string is there.
    unsafe { tw_foreign_string(address.index_value() as _) }
}

/// A bytevector that holds the string as C would, or `#f` if C would see only a part of it.
#[unsafe(no_mangle)]
pub extern "C" fn tw_foreign_encode(string: Value) -> Value {
    static BUFFER: Global<Vec<u8>> = Global::new(Vec::new());
    // SAFETY: Nothing else holds the buffer.
    let bytes = unsafe { BUFFER.borrow() };
    bytes.clear();
    utf8::encode(string.as_string().unwrap_or_default(), bytes);
    if bytes.contains(&0) {
        return Value::FALSE;
    }
    bytes.push(0);
    allocate::bytevector_from(bytes)
}
