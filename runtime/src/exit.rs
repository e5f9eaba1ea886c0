//! The one way out of a program.

use std::io::Write;

use crate::global::Global;

/// The status of an uncaught error, and of an exhausted heap or stack.
pub const ERROR_STATUS: i32 = 70;

static FLUSH_HOOK: Global<Option<fn() -> bool>> = Global::new(None);

static RESCUE_HOOK: Global<Option<fn(std::fmt::Arguments<'_>)>> = Global::new(None);

/// Names a function that is offered the message of a fatal error, and returns only if it cannot deal with it.
pub fn set_rescue_hook(hook: fn(std::fmt::Arguments<'_>)) {
    RESCUE_HOOK.set(Some(hook));
}

/// Names the function that flushes every open port as the program ends, however it ends. It
/// reports its own failures and then returns false, which turns status 0 into [`ERROR_STATUS`].
/// It must not touch the Scheme heap, which may be in mid-collection.
pub fn set_flush_hook(hook: fn() -> bool) {
    FLUSH_HOOK.set(Some(hook));
}

/// Flushes output, writes the statistics that the environment asks for, and ends the process.
pub fn exit(status: i32) -> ! {
    let flushed = flush() & crate::statistics::report();
    // SAFETY: Ending the process is always allowed.
    unsafe { libc::exit(if status == 0 && !flushed { ERROR_STATUS } else { status }) }
}

/// Flushes output, prints `error: message` on standard error, and exits with [`ERROR_STATUS`].
#[cold]
pub fn fatal(message: std::fmt::Arguments<'_>) -> ! {
    flush();
    if let Some(rescue) = RESCUE_HOOK.get() {
        rescue(message);
    }
    // There is nowhere left to report a failure to write this.
    let _ = writeln!(std::io::stderr(), "error: {message}");
    exit(ERROR_STATUS)
}

/// Runs the flush hook, at most once in the life of the process.
pub fn flush() -> bool {
    let hook = FLUSH_HOOK.get();
    FLUSH_HOOK.set(None);
    hook.is_none_or(|hook| hook())
}
