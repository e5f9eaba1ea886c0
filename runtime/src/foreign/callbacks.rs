//! Lets C call back, without the runtime ever calling Scheme.
//!
//! In a program that has callbacks, C runs on a stack of its own, as a coroutine. When it calls back it
//! is suspended, and the routine that started or resumed it returns. The library then calls the
//! procedure like any other, and resumes C with the result. So the Scheme stack never holds a frame of
//! C's, and the collector, continuations and the compiler's analyses need to know nothing of callbacks.
//!
//! A callback that leaves by a continuation leaves C suspended. Its frames are given up when a call
//! that is not inside that callback needs the stack, or an outer callback returns.

use std::ops::Range;

use super::{ERRNO, Errno, entries};
use crate::assembly::foreign::{INTEGER_REGISTERS, tw_switch_stacks};
use crate::global::Global;
use crate::pages::{self, PAGE_BYTES};
use crate::value::Value;
use crate::{allocate, exit};

/// For C's stack, and as much again for loans.
const STACK_BYTES: usize = 64 << 20;
/// However deeply calls are nested, each starts with this much stack.
const LEAST_ROOM_BYTES: usize = 1 << 20;

/// What the assembly shares.
#[repr(C)]
pub struct Stacks {
    /// Where Scheme waits while C runs.
    pub scheme_pointer: usize,
    /// Where the call that is being prepared will start.
    pub c_pointer: usize,
    /// What the call that has just ended left in the integer and the floating-point result register.
    pub results: [u64; 2],
}

pub static STACKS: Global<Stacks> = Global::new(Stacks { scheme_pointer: 0, c_pointer: 0, results: [0; 2] });

/// The arguments of a callback, as `tw_callback_entry` lays them out. Those that C passed on the stack follow.
#[repr(C)]
pub struct Arguments {
    doubles: [u64; 8],
    integers: [u64; INTEGER_REGISTERS],
    frame_record: [u64; 2],
}

struct Callbacks {
    stack: Range<usize>,
    /// Holds the copies that calls are lent. They are not on the stack, where Valgrind would take them for dead.
    loans: Range<usize>,
    /// Where the next copy goes.
    next_loan: usize,
    /// From the outermost, whose serial number is the least.
    suspended: Vec<Suspension>,
    last_serial: i64,
    /// Whether C last stopped to call back, and not because it had returned.
    is_waiting: bool,
    result: u64,
}

struct Suspension {
    serial: i64,
    entry: usize,
    stack_pointer: usize,
    next_loan: usize,
    arguments: *const Arguments,
    /// How many integers, doubles and words of the stack have been read.
    read: [usize; 3],
}

static CALLBACKS: Global<Callbacks> = Global::new(Callbacks {
    stack: 0..0,
    loans: 0..0,
    next_loan: 0,
    suspended: Vec::new(),
    last_serial: 0,
    is_waiting: false,
    result: 0,
});

fn callbacks() -> &'static mut Callbacks {
    // SAFETY: Each routine takes this once, and none holds it while the other stack runs.
    unsafe { CALLBACKS.borrow() }
}

impl Callbacks {
    /// Gives up the calls made inside the callback of this number, and any made since it was left.
    fn abandon_after(&mut self, serial: i64) {
        while self.suspended.pop_if(|newest| newest.serial > serial).is_some() {}
    }

    fn newest(&mut self) -> &mut Suspension {
        self.suspended.last_mut().expect("C is waiting for a callback")
    }
}

/// Runs before the user's code, in a program that makes callbacks.
#[unsafe(no_mangle)]
pub extern "C" fn tw_enable_callbacks() {
    let (guard, bytes) = pages::reserve_up_to(0, STACK_BYTES, |bytes| PAGE_BYTES + 2 * bytes);
    // SAFETY: This is the start of the mapping just made.
    unsafe { libc::mprotect(guard as _, PAGE_BYTES, libc::PROT_NONE) };
    let (callbacks, top) = (callbacks(), guard + PAGE_BYTES + bytes);
    (callbacks.stack, callbacks.loans) = (guard + PAGE_BYTES..top, top..top + bytes);
    allocate::fix_long_bytevectors();
}

/// Prepares for a call inside the callback of this serial number, which is 0 outside any.
#[unsafe(no_mangle)]
pub extern "C" fn tw_foreign_open(serial: Value) {
    let callbacks = callbacks();
    callbacks.abandon_after(serial.fixnum_value());
    callbacks.is_waiting = false;
    let newest = callbacks.suspended.last();
    callbacks.next_loan = newest.map_or(callbacks.loans.start, |newest| newest.next_loan);
    let top = newest.map_or(callbacks.stack.end, |newest| newest.stack_pointer);
    require_room(top >= callbacks.stack.start + LEAST_ROOM_BYTES);
    // SAFETY: The reference lasts only for this statement.
    unsafe { STACKS.borrow() }.c_pointer = top & !15;
}

/// Memory that lasts until the call that is being prepared is over.
pub(super) fn reserve_for_call(bytes: usize) -> usize {
    let callbacks = callbacks();
    let start = callbacks.next_loan;
    callbacks.next_loan += bytes.next_multiple_of(16);
    require_room(callbacks.next_loan <= callbacks.loans.end);
    start
}

fn require_room(has_room: bool) {
    if !has_room {
        exit::fatal(format_args!("stack exhausted: foreign calls and callbacks are nested too deeply"));
    }
}

/// What every callback does, as far as C can tell. The result is for either kind of register.
///
/// # Safety
/// `entry` must be the code that C called, and `arguments` what it passed.
pub unsafe extern "C" fn suspend(entry: usize, arguments: *const Arguments) -> u64 {
    let state = callbacks();
    if !state.stack.contains(&(arguments as usize)) {
        exit::fatal(format_args!("C called a callback from another thread, or outside any foreign call"));
    }
    let location = ERRNO.get().location;
    // SAFETY: This is the program's own thread, and Scheme waits at the stack pointer that it left. The
    // list cannot move before the switch has stored into it.
    unsafe {
        ERRNO.set(Errno { location, kept: *location });
        state.last_serial += 1;
        state.is_waiting = true;
        let (serial, entry) = (state.last_serial, entries::index_at(entry));
        state.suspended.push(Suspension {
            serial,
            entry,
            stack_pointer: 0,
            next_loan: state.next_loan,
            arguments,
            read: [0; 3],
        });
        tw_switch_stacks(&raw mut state.newest().stack_pointer, STACKS.borrow().scheme_pointer);
        *location = ERRNO.get().kept;
    }
    callbacks().result
}

/// The serial number of the callback that C waits for, or `#f` if it has returned.
#[unsafe(no_mangle)]
pub extern "C" fn tw_foreign_waiting() -> Value {
    let callbacks = callbacks();
    if callbacks.is_waiting { Value::fixnum(callbacks.last_serial) } else { Value::FALSE }
}

/// The address of the result of the call that has just ended.
#[unsafe(no_mangle)]
pub extern "C" fn tw_foreign_result(is_floating: Value) -> Value {
    // SAFETY: The reference lasts only for this statement.
    Value::index(&raw const unsafe { STACKS.borrow() }.results[usize::from(is_floating.is_true())] as usize)
}

/// The index of the entry that C has just called.
#[unsafe(no_mangle)]
pub extern "C" fn tw_callback_index() -> Value {
    Value::index(callbacks().newest().entry)
}

/// The address of its next argument.
#[unsafe(no_mangle)]
pub extern "C" fn tw_callback_argument(is_floating: Value) -> Value {
    let Suspension { arguments, read: [integers, doubles, words], .. } = callbacks().newest();
    // SAFETY: The arguments lie in a frame that is suspended.
    let passed = unsafe { &**arguments };
    let (registers, count) =
        if is_floating.is_true() { (&passed.doubles[..], doubles) } else { (&passed.integers[..], integers) };
    let (first, count) = if *count < registers.len() {
        (registers.as_ptr() as usize, count)
    } else {
        (arguments.wrapping_add(1) as usize, words)
    };
    *count += 1;
    Value::index(first + 8 * (*count - 1))
}

/// The address at which a callback leaves its result.
#[unsafe(no_mangle)]
pub extern "C" fn tw_callback_result() -> Value {
    Value::index(&raw mut callbacks().result as usize)
}

/// Whether C still waits for the callback of this serial number. If so, that is now the newest.
#[unsafe(no_mangle)]
pub extern "C" fn tw_callback_reclaim(serial: Value) -> Value {
    let (callbacks, serial) = (callbacks(), serial.fixnum_value());
    let is_waiting = callbacks.suspended.iter().rev().any(|suspension| suspension.serial == serial);
    if is_waiting {
        callbacks.abandon_after(serial);
    }
    Value::boolean(is_waiting)
}

/// Returns from the newest callback, and runs C until it returns or calls back again.
#[unsafe(no_mangle)]
pub extern "C" fn tw_foreign_resume() {
    let callbacks = callbacks();
    let stack_pointer = callbacks.newest().stack_pointer;
    callbacks.suspended.pop();
    callbacks.is_waiting = false;
    // SAFETY: C's frames are as it left them, since every later call has started below them.
    unsafe { tw_switch_stacks(&raw mut STACKS.borrow().scheme_pointer, stack_pointer) }
}
