//! The command line, the environment, the clocks, and `exit`.

use std::env;
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::sync::OnceLock;
use std::time::{Instant, SystemTime, UNIX_EPOCH};

use crate::text::utf8::to_string;
use crate::value::Value;
use crate::{allocate, exit, image};

/// The system's strings are bytes, so each part that is not UTF-8 becomes U+FFFD.
fn system_string(bytes: &[u8]) -> Value {
    allocate::string_from_str(&String::from_utf8_lossy(bytes))
}

/// Gives `#f` past the last one.
#[unsafe(no_mangle)]
pub extern "C" fn tw_command_line_argument(index: Value) -> Value {
    static ARGUMENTS: OnceLock<Vec<&[u8]>> = OnceLock::new();
    let arguments = ARGUMENTS.get_or_init(|| image::command_line().collect());
    arguments.get(index.index_value()).copied().map_or(Value::FALSE, system_string)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_environment_variable(name: Value) -> Value {
    env::var_os(to_string(name)).map_or(Value::FALSE, |value| system_string(value.as_bytes()))
}

/// The name or the value of a variable, by its place in the environment; `#f` past the last one.
#[unsafe(no_mangle)]
pub extern "C" fn tw_environment_entry(index: Value, wants_value: Value) -> Value {
    static ENTRIES: OnceLock<Vec<(OsString, OsString)>> = OnceLock::new();
    match ENTRIES.get_or_init(|| env::vars_os().collect()).get(index.index_value()) {
        Some((name, value)) => system_string(if wants_value.is_true() { value } else { name }.as_bytes()),
        None => Value::FALSE,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_current_second() -> f64 {
    match SystemTime::now().duration_since(UNIX_EPOCH) {
        Ok(elapsed) => elapsed.as_secs_f64(),
        Err(early) => -early.duration().as_secs_f64(),
    }
}

/// Nanoseconds since the first call, which a fixnum holds for 36 years.
#[unsafe(no_mangle)]
pub extern "C" fn tw_current_jiffy() -> Value {
    static START: OnceLock<Instant> = OnceLock::new();
    Value::fixnum(START.get_or_init(Instant::now).elapsed().as_nanos() as i64)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_exit_program(status: Value) -> ! {
    exit::exit(status.fixnum_value() as i32)
}
