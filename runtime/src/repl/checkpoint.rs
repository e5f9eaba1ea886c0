//! A copy of the process from just before the form being evaluated, which can take the session over.
//!
//! The copy is a child that sleeps. If it has to take over, this process gives up its memory and only
//! waits for it, so the session keeps one process id and one exit status.

use std::ffi::CStr;
use std::fmt::Arguments;
use std::ptr;
use std::sync::atomic::{AtomicI32, Ordering};

use super::end_with_parent;
use crate::value::Value;
use crate::{exit, image, ports};

const WAKE: libc::c_int = libc::SIGUSR1;
/// The zeroth argument of a process that has handed its session over.
const WAITER: &CStr = c"tailwater-repl-waiter";

/// The process id of the copy, or zero.
static COPY: AtomicI32 = AtomicI32::new(0);

pub fn start() {
    if image::command_line().next() == Some(WAITER.to_bytes()) {
        let mut status = 0;
        // SAFETY: The pointer is to a local. The only child is the copy, and there is nothing to flush.
        unsafe {
            libc::wait(&mut status);
            libc::_exit(if libc::WIFEXITED(status) {
                libc::WEXITSTATUS(status)
            } else {
                128 + libc::WTERMSIG(status)
            });
        }
    }
    exit::set_rescue_hook(rescue);
}

/// The lines after the first would give places in the loop itself.
fn rescue(message: Arguments<'_>) {
    if COPY.load(Ordering::Relaxed) != 0 {
        let message = message.to_string();
        ports::write_standard_error(
            format!("error: {}\n", message.lines().next().unwrap_or_default()).as_bytes(),
        );
        go_back();
    }
}

/// Returns `#f`, and perhaps later `#t` in the copy. If the system refuses, there is no checkpoint.
#[unsafe(no_mangle)]
pub extern "C" fn tw_take_checkpoint() -> Value {
    // Otherwise both processes would write what is buffered.
    ports::flush_open_ports();
    // SAFETY: The program has one thread, and the pointers are to locals.
    unsafe {
        let mut signals = std::mem::zeroed();
        libc::sigemptyset(&mut signals);
        libc::sigaddset(&mut signals, WAKE);
        libc::sigprocmask(libc::SIG_BLOCK, &signals, ptr::null_mut());
        let (original, copy) = (libc::getpid(), libc::fork());
        if copy == 0 {
            end_with_parent();
            if libc::getppid() != original {
                libc::_exit(0);
            }
            libc::sigwait(&signals, &mut 0);
        }
        COPY.store(copy.max(0), Ordering::Relaxed);
        Value::boolean(copy == 0)
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_drop_checkpoint() {
    let copy = COPY.swap(0, Ordering::Relaxed);
    if copy != 0 {
        // SAFETY: The process is our own child, and the status is not asked for.
        unsafe {
            libc::kill(copy, libc::SIGKILL);
            libc::waitpid(copy, ptr::null_mut(), 0);
        }
    }
}

/// Returns only if there is no checkpoint. A signal's handler may call it.
pub fn go_back() {
    let copy = COPY.swap(0, Ordering::Relaxed);
    if copy != 0 {
        // SAFETY: The process is our own child, and the arguments are strings that end with a null pointer.
        unsafe {
            libc::signal(libc::SIGINT, libc::SIG_IGN);
            libc::signal(libc::SIGALRM, libc::SIG_IGN);
            libc::kill(copy, WAKE);
            libc::execv(c"/proc/self/exe".as_ptr(), [WAITER.as_ptr(), ptr::null()].as_ptr());
            libc::_exit(exit::ERROR_STATUS);
        }
    }
}
