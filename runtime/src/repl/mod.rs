//! What keeps the process of `tailwater repl` alive, whatever a form does.
//!
//! Evaluated code looks for an interrupt whenever it enters a procedure. For all that it cannot survive
//! in this way (a compiled loop, an exhausted stack or heap) there is a checkpoint to go back to.

pub(crate) mod checkpoint;
pub(crate) mod interrupts;
pub(crate) mod messages;

use std::ffi::c_int;

/// No evaluation may outlive its session.
fn end_with_parent() {
    // SAFETY: The call takes no pointer.
    unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL) };
}

fn set_handler(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: Our handlers use only atomics and the calls that are allowed in a handler.
    unsafe { libc::signal(signal, handler as *const () as usize) };
}

/// Does not return in a process that has handed its session over.
#[unsafe(no_mangle)]
pub extern "C" fn tw_start_repl() {
    checkpoint::start();
    end_with_parent();
}
