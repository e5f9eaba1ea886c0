//! File descriptors: system calls that are retried until they are done or truly fail.

use std::borrow::Cow;
use std::ffi::c_int;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::fd::IntoRawFd;

use super::Failure;
use crate::global::Global;

/// Whether some write found that nothing reads its pipe any more.
static PIPE_BROKEN: Global<bool> = Global::new(false);

pub struct Descriptor {
    number: c_int,
    /// What messages call it.
    name: Cow<'static, str>,
    /// The standard descriptors stay open, so that no file takes their numbers.
    owned: bool,
    /// Whether reading may wait for someone else, as from a terminal or a pipe.
    may_wait: bool,
}

impl Descriptor {
    pub fn standard(number: c_int) -> Self {
        let name = ["standard input", "standard output", "standard error"][number as usize];
        Self { number, name: name.into(), owned: false, may_wait: true }
    }

    pub fn from_file(file: File, name: String, may_wait: bool) -> Self {
        Self { number: file.into_raw_fd(), name: name.into(), owned: true, may_wait }
    }

    pub fn number(&self) -> c_int {
        self.number
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_standard_error(&self) -> bool {
        !self.owned && self.number == libc::STDERR_FILENO
    }

    pub fn is_terminal(&self) -> bool {
        // SAFETY: The call takes no pointer.
        self.may_wait && unsafe { libc::isatty(self.number) } == 1
    }

    /// Whether a read would return at once.
    pub fn is_ready(&self) -> bool {
        poll(self.number, libc::POLLIN, 0)
    }

    /// Appends what one read gives, within the spare capacity of `buffer`. Zero means the end.
    pub fn read(&self, buffer: &mut Vec<u8>) -> Result<usize, Failure> {
        if self.may_wait {
            super::flush_standard_output();
        }
        let spare = buffer.spare_capacity_mut();
        // SAFETY: The range is the vector's own spare capacity.
        let read = || unsafe { libc::read(self.number, spare.as_mut_ptr().cast(), spare.len()) };
        let count = retry(self.number, libc::POLLIN, read)
            .map_err(|error| Failure::file("read", &self.name, &error))?;
        // SAFETY: The system has written that many bytes.
        unsafe { buffer.set_len(buffer.len() + count) };
        Ok(count)
    }

    /// Writes and removes the contents of `buffer`. After a failure it holds what was not written.
    pub fn drain(&self, buffer: &mut Vec<u8>) -> Result<(), Failure> {
        match write_all(self.number, buffer) {
            Ok(()) => buffer.clear(),
            Err((_, error)) if error.kind() == ErrorKind::BrokenPipe => {
                buffer.clear();
                PIPE_BROKEN.set(true);
            }
            Err((written, error)) => {
                buffer.drain(..written);
                return Err(Failure::file("write to", &self.name, &error));
            }
        }
        Ok(())
    }

    /// Closing is never retried, because Linux frees the number even when it reports an error.
    pub fn close(self) -> Result<(), Failure> {
        // A network file system reports a failed write at any close of the file, so closing a copy of a
        // standard descriptor finds that out.
        // SAFETY: The call takes no pointer.
        let number = if self.owned { self.number } else { unsafe { libc::dup(self.number) } };
        // SAFETY: The descriptor is ours, and `self` is consumed.
        if number < 0 || unsafe { libc::close(number) } == 0 {
            return Ok(());
        }
        match io::Error::last_os_error() {
            error if error.kind() == ErrorKind::Interrupted => Ok(()),
            error => Err(Failure::file("close", &self.name, &error)),
        }
    }
}

/// A failure comes with the count of bytes that were written before it.
pub fn write_all(number: c_int, bytes: &[u8]) -> Result<(), (usize, io::Error)> {
    let mut written = 0;
    while written < bytes.len() {
        let rest = &bytes[written..];
        // SAFETY: The range is that of a slice.
        match retry(number, libc::POLLOUT, || unsafe {
            libc::write(number, rest.as_ptr().cast(), rest.len())
        }) {
            Ok(0) => return Err((written, ErrorKind::WriteZero.into())),
            Ok(count) => written += count,
            Err(error) => return Err((written, error)),
        }
    }
    Ok(())
}

/// Repeats a call that a signal interrupted, or that found a non-blocking descriptor not ready.
fn retry(number: c_int, event: i16, mut call: impl FnMut() -> isize) -> io::Result<usize> {
    loop {
        if let Ok(count) = usize::try_from(call()) {
            return Ok(count);
        }
        let error = io::Error::last_os_error();
        match error.kind() {
            ErrorKind::Interrupted => {}
            ErrorKind::WouldBlock => drop(poll(number, event, -1)),
            _ => return Err(error),
        }
    }
}

fn poll(number: c_int, events: i16, milliseconds: c_int) -> bool {
    let mut request = libc::pollfd { fd: number, events, revents: 0 };
    // SAFETY: The pointer is to one request.
    unsafe { libc::poll(&mut request, 1, milliseconds) > 0 }
}

/// A closed pipe or `ulimit -f` would end the program by a signal, before its other ports were flushed.
pub fn ignore_signals_of_failed_writes() {
    static DONE: Global<bool> = Global::new(false);
    if !DONE.get() {
        DONE.set(true);
        for signal in [libc::SIGPIPE, libc::SIGXFSZ] {
            // SAFETY: Ignoring a signal runs no handler.
            unsafe { libc::signal(signal, libc::SIG_IGN) };
        }
    }
}

pub fn is_pipe_broken() -> bool {
    PIPE_BROKEN.get()
}

/// Ends the program as the signal would have, which shells take as a quiet end.
pub fn end_for_broken_pipe() -> ! {
    // SAFETY: These calls take no pointer, and the last is for when the signal is blocked.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        libc::raise(libc::SIGPIPE);
        libc::_exit(128 + libc::SIGPIPE)
    }
}
