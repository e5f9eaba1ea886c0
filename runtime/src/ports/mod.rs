//! Ports: what one is, and the routines that open, close and describe it.
//!
//! A routine that fails records a [`Failure`] and returns `#f`; its Scheme wrapper raises the error.

mod descriptor;
pub(crate) mod failure;
pub(crate) mod files;
mod input;
mod output;
pub(crate) mod read;
pub(crate) mod reading;
#[cfg(test)]
mod tests;
mod utf16;
pub(crate) mod writing;

use std::mem::offset_of;
use std::ptr;

pub use failure::Failure;
use input::Input;
use output::Output;
pub(crate) use read::HeapBuilder;
pub use read::tw_read;
use tailwater_abi::port::{INPUT_WINDOW, OUTPUT_WINDOW};

use crate::global::Global;
use crate::text::utf8;
use crate::value::Value;
use crate::{allocate, exit, heap};

// The Scheme predicates on ports test these bits.
const INPUT: u8 = 1;
const OUTPUT: u8 = 2;
const TEXTUAL: u8 = 4;
const BINARY: u8 = 8;
const OPEN: u8 = 16;

/// Standard output, which is flushed before the program waits for input or writes an error.
static STANDARD_OUTPUT: Global<*mut Output> = Global::new(ptr::null_mut());
/// Whether output was lost where no error could be raised.
static OUTPUT_LOST: Global<bool> = Global::new(false);

/// Every port has both halves. The one that it does not use is empty, so the fast paths fall
/// through to the checks without testing the direction themselves.
#[repr(C)]
pub struct Port {
    input: Input,
    output: Output,
    flags: u8,
}

const _: () = assert!(offset_of!(Port, input.window) == INPUT_WINDOW);
const _: () = assert!(offset_of!(Port, output.window) == OUTPUT_WINDOW);

impl Port {
    fn for_input(input: Input, kinds: u8) -> Value {
        allocate::port(Port { input, output: Output::default(), flags: INPUT | OPEN | kinds })
    }

    fn for_output(output: Output, kinds: u8) -> Value {
        if !output.is_in_memory() {
            exit::set_flush_hook(flush_all);
            descriptor::ignore_signals_of_failed_writes();
        }
        allocate::port(Port { input: Input::default(), output, flags: OUTPUT | OPEN | kinds })
    }

    /// The state of a value that generated code has checked to be a port.
    #[inline(always)]
    fn of(port: Value) -> &'static mut Port {
        debug_assert!(port.is_port());
        // SAFETY: Every port is made from a `Port`, and a routine works on one port at a time.
        unsafe { port.port_mut() }
    }

    #[inline]
    fn require(&self, wanted: u8) -> Result<(), Failure> {
        let missing = (wanted | OPEN) & !self.flags;
        if missing == 0 { Ok(()) } else { Err(unsuitable(missing)) }
    }

    #[inline]
    fn text_input(&mut self) -> Result<&mut Input, Failure> {
        self.require(INPUT | TEXTUAL)?;
        self.input.begin_text()?;
        Ok(&mut self.input)
    }

    #[inline]
    fn binary_input(&mut self) -> Result<&mut Input, Failure> {
        self.require(INPUT | BINARY)?;
        self.input.begin_binary();
        Ok(&mut self.input)
    }

    /// Runs one output operation of the kind `TEXTUAL` or `BINARY`, and gives the routine's result.
    #[inline]
    fn write_with(&mut self, kind: u8, operation: impl FnOnce(&mut Output) -> Result<(), Failure>) -> Value {
        Failure::status(self.require(OUTPUT | kind).and_then(|()| {
            self.output.begin();
            operation(&mut self.output)?;
            self.output.finish(kind == TEXTUAL)
        }))
    }

    fn close(&mut self) -> Result<(), Failure> {
        self.flags &= !OPEN;
        self.input.close();
        self.output.close()
    }
}

impl Drop for Port {
    fn drop(&mut self) {
        if ptr::eq(STANDARD_OUTPUT.get(), &raw const self.output) {
            STANDARD_OUTPUT.set(ptr::null_mut());
        }
        report_loss(self.close());
    }
}

#[cold]
fn unsuitable(missing: u8) -> Failure {
    let complaints = [
        (INPUT, "expected an input port, got an output port"),
        (OUTPUT, "expected an output port, got an input port"),
        (TEXTUAL, "expected a textual port, got a binary port"),
        (BINARY, "expected a binary port, got a textual port"),
    ];
    let complaint = complaints.iter().find(|(bit, _)| missing & bit != 0);
    Failure::usage(complaint.map_or("the port is closed", |(_, text)| text))
}

fn report_loss(result: Result<(), Failure>) {
    if let Err(failure) = result {
        write_standard_error(format!("error: {}\n", failure.message()).as_bytes());
        OUTPUT_LOST.set(true);
    }
}

/// Writes a message of the runtime's own, after whatever the program has written.
pub fn write_standard_error(bytes: &[u8]) {
    // There is nowhere left to report a failure to write this.
    let _ = descriptor::write_all(libc::STDERR_FILENO, bytes);
}

/// Closes every port, so that a failure that only `close` reports is not missed.
fn flush_all() -> bool {
    allocate::for_each_port(|port: &mut Port| report_loss(port.output.close()));
    !OUTPUT_LOST.get()
}

/// A failure leaves the bytes in the buffer, and is reported by the next flush.
pub fn flush_standard_output() {
    // SAFETY: The pointer is cleared before its port is freed. Callers work on some other port.
    if let Some(output) = unsafe { STANDARD_OUTPUT.get().as_mut() } {
        output.flush_if_possible();
    }
}

/// As [`flush_standard_output`], for every port.
pub fn flush_open_ports() {
    allocate::for_each_port(|port: &mut Port| port.output.flush_if_possible());
}

/// How `write` shows a port.
pub fn describe(port: Value) -> &'static str {
    // SAFETY: As in `Port::of`. This reads one field, which the printer's own port is not changing.
    let flags = unsafe { (*(*port.address().add(1) as *const Port)).flags };
    if flags & INPUT != 0 { "#<input-port>" } else { "#<output-port>" }
}

/// The standard ports carry both text and bytes, as the descriptors behind them do.
#[unsafe(no_mangle)]
pub extern "C" fn tw_standard_port(number: Value) -> Value {
    let descriptor = descriptor::Descriptor::standard(number.fixnum_value() as i32);
    if descriptor.number() == libc::STDIN_FILENO {
        return Port::for_input(Input::from_descriptor(descriptor), TEXTUAL | BINARY);
    }
    let is_standard_output = descriptor.number() == libc::STDOUT_FILENO;
    let port = Port::for_output(Output::to_descriptor(descriptor), TEXTUAL | BINARY);
    if is_standard_output {
        STANDARD_OUTPUT.set(&raw mut Port::of(port).output);
    }
    port
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_port_flags(port: Value) -> Value {
    Value::fixnum(Port::of(port).flags.into())
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_close_port(port: Value) -> Value {
    let result = Port::of(port).close();
    end_if_pipe_broken();
    Failure::status(result)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_open_input_string(text: Value) -> Value {
    let characters = text.as_string().unwrap_or_default();
    let mut bytes = Vec::with_capacity(characters.len());
    utf8::encode(characters, &mut bytes);
    Port::for_input(Input::from_bytes(bytes), TEXTUAL)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_open_input_bytevector(bytes: Value) -> Value {
    Port::for_input(Input::from_bytes(bytes.as_bytevector().unwrap_or_default().to_vec()), BINARY)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_open_output_string() -> Value {
    Port::for_output(Output::default(), TEXTUAL)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_open_output_bytevector() -> Value {
    Port::for_output(Output::default(), BINARY)
}

fn accumulated(port: Value, kind: u8) -> Option<&'static [u8]> {
    let port = Port::of(port);
    (port.flags & (OUTPUT | kind) == OUTPUT | kind && port.output.is_in_memory())
        .then(|| port.output.contents())
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_get_output_string(port: Value) -> Value {
    accumulated(port, TEXTUAL).and_then(|bytes| utf8::decode(bytes).ok()).unwrap_or(Value::FALSE)
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_get_output_bytevector(port: Value) -> Value {
    accumulated(port, BINARY).map_or(Value::FALSE, allocate::bytevector_from)
}

/// Makes room for `extra` more bytes, within the heap limit, since a port's buffer is the program's data.
#[cold]
fn grow(buffer: &mut Vec<u8>, extra: usize) {
    let before = buffer.capacity();
    let wanted = buffer.len() + extra.max(buffer.len());
    if !allocate::fits(wanted) || buffer.try_reserve_exact(wanted - buffer.len()).is_err() {
        exit::fatal(format_args!("out of memory: a port's buffer needs {wanted} bytes"));
    }
    count_memory(buffer.capacity() - before);
}

/// The collector already charges each port for a small buffer, and counting it again would bring
/// on full collections for ports that die young.
fn count_memory(bytes: usize) {
    if bytes > 256 {
        heap::add_external_bytes(bytes);
    }
}

/// Once nothing reads a pipe there is no point in going on, but the other ports are still flushed.
fn end_if_pipe_broken() {
    if descriptor::is_pipe_broken() {
        flush_all();
        descriptor::end_for_broken_pipe();
    }
}
