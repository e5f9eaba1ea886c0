//! The routines that open, test for and delete files.

use std::fs::{self, File};
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;

use super::descriptor::Descriptor;
use super::input::Input;
use super::output::Output;
use super::{BINARY, Failure, Port, TEXTUAL};
use crate::allocate;
use crate::text::utf8::to_string;
use crate::value::Value;

/// Gives a port, or `#f` for a failure, or `#t` to be called again after a collection.
#[unsafe(no_mangle)]
pub extern "C" fn tw_open_file(path: Value, for_output: Value, binary: Value, may_retry: Value) -> Value {
    let path = to_string(path);
    let kind = if binary.is_true() { BINARY } else { TEXTUAL };
    match open(&path, for_output.is_true()) {
        Ok(descriptor) if for_output.is_true() => Port::for_output(Output::to_descriptor(descriptor), kind),
        Ok(descriptor) => Port::for_input(Input::from_descriptor(descriptor), kind),
        Err(error)
            if may_retry.is_true() && matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE)) =>
        {
            allocate::request_full_collection();
            Value::TRUE
        }
        Err(error) => Failure::file("open", &quoted(&path), &error).record(),
    }
}

fn open(path: &str, for_output: bool) -> io::Result<Descriptor> {
    let mut file = if for_output { File::create(path) } else { File::open(path) }?;
    // If the program was started with a standard descriptor closed, that port must not come to use this file.
    if file.as_raw_fd() <= libc::STDERR_FILENO {
        // The copy's number is never one of those three.
        file = file.try_clone()?;
    }
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return Err(io::Error::from_raw_os_error(libc::EISDIR));
    }
    Ok(Descriptor::from_file(file, quoted(path), !metadata.is_file()))
}

fn quoted(path: &str) -> String {
    format!("\"{path}\"")
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_file_exists(path: Value) -> Value {
    Value::boolean(Path::new(&to_string(path)).exists())
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_delete_file(path: Value) -> Value {
    let path = to_string(path);
    Failure::status(fs::remove_file(&path).map_err(|error| Failure::file("delete", &quoted(&path), &error)))
}
