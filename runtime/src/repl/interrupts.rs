//! Ctrl-C: a flag for evaluated code to find, and a deadline for code that never looks.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{checkpoint, set_handler};
use crate::value::Value;

const PATIENCE_SECONDS: u32 = 1;

static IS_PENDING: AtomicBool = AtomicBool::new(false);

#[unsafe(no_mangle)]
pub extern "C" fn tw_catch_interrupts() {
    set_handler(libc::SIGALRM, on_deadline);
    set_handler(libc::SIGINT, on_interrupt);
}

/// Whether there has been an interrupt since the last call.
#[unsafe(no_mangle)]
pub extern "C" fn tw_take_interrupt() -> Value {
    let is_pending = IS_PENDING.load(Ordering::Relaxed);
    if is_pending {
        IS_PENDING.store(false, Ordering::Relaxed);
    }
    Value::boolean(is_pending)
}

extern "C" fn on_interrupt(_signal: c_int) {
    if !IS_PENDING.swap(true, Ordering::Relaxed) {
        // SAFETY: The call takes no pointer.
        unsafe { libc::alarm(PATIENCE_SECONDS) };
    }
}

extern "C" fn on_deadline(_signal: c_int) {
    if IS_PENDING.swap(false, Ordering::Relaxed) {
        checkpoint::go_back();
    }
}
