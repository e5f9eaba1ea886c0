//! The Scheme stack: one large mapping, committed as it is touched, above a guard.
//!
//! Rust routines run on it too. The frames in use end at [`continuation::Captured::base`]; older
//! ones are on the heap.

pub mod call_sites;
pub mod continuation;
pub mod frames;

use std::ffi::{c_int, c_void};

use crate::global::Global;
use crate::pages::{self, HUGE_PAGE_BYTES, PAGE_BYTES};
use crate::{backtrace, exit};

/// Larger than any frame that is made without probes, so that none steps over it.
const GUARD_BYTES: usize = 1 << 20;
const SIGNAL_STACK_BYTES: usize = 1 << 18;
/// Most programs stay within this depth, and should not pay for clearing a huge page.
const SHALLOW_BYTES: usize = 1 << 18;

/// The address of the guard, and the size of the stack above it.
static EXTENT: Global<(usize, usize)> = Global::new((0, 0));

/// Makes a stack of `limit` bytes, or less if the system refuses, and returns its highest address.
pub fn initialize(limit: usize) -> usize {
    let table_bytes = |bytes: usize| (frames::watermark_table_bytes(bytes)).next_multiple_of(PAGE_BYTES);
    let extra_bytes = SIGNAL_STACK_BYTES + GUARD_BYTES + HUGE_PAGE_BYTES;
    let (signal_stack, bytes) =
        pages::reserve_up_to(0, limit, |bytes| extra_bytes + bytes + table_bytes(bytes));
    let bytes = bytes / PAGE_BYTES * PAGE_BYTES;
    let guard = (signal_stack + SIGNAL_STACK_BYTES).next_multiple_of(PAGE_BYTES);
    let bottom = guard + GUARD_BYTES;
    let top = bottom + bytes;
    EXTENT.set((guard, bytes));
    pages::prefer_huge_pages(bottom..top - SHALLOW_BYTES);
    frames::set_watermark_table(top, bottom);
    continuation::initialize(top);
    // SAFETY: The guard and the signal stack are unused parts of the mapping just made.
    unsafe {
        libc::mprotect(guard as _, GUARD_BYTES, libc::PROT_NONE);
        let stack = libc::stack_t { ss_sp: signal_stack as _, ss_flags: 0, ss_size: SIGNAL_STACK_BYTES };
        libc::sigaltstack(&stack, std::ptr::null_mut());
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_memory_fault as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_RESETHAND;
        libc::sigaction(libc::SIGSEGV, &action, std::ptr::null_mut());
    }
    top
}

/// Whether a value is an object that generated code has made in a frame.
pub fn is_in_frame(value: u64) -> bool {
    let (guard, bytes) = EXTENT.get();
    value & 1 == 1 && (guard..guard + GUARD_BYTES + bytes).contains(&(value as usize))
}

/// A fault outside the guard happens again when this returns, and then ends the process.
extern "C" fn on_memory_fault(_signal: c_int, information: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: The kernel passes a description of the fault.
    let address = unsafe { (*information).si_addr() } as usize;
    let (guard, bytes) = EXTENT.get();
    if (guard..guard + GUARD_BYTES).contains(&address) {
        // SAFETY: The kernel passes the registers, and generated code always has a frame pointer.
        let place = unsafe {
            let (instruction, frame_pointer) = interrupted_registers(&*context.cast());
            let record = if call_sites::is_generated_code(instruction) {
                Some(frame_pointer)
            } else {
                find_frame_record(guard + GUARD_BYTES..guard + GUARD_BYTES + bytes)
            };
            record.map(|record| backtrace::describe_recursion(record as _))
        };
        exit::fatal(format_args!(
            "stack exhausted: the recursion needs more than {} (TAILWATER_STACK_LIMIT sets the limit){}",
            crate::statistics::Bytes(bytes),
            place.unwrap_or_default()
        ));
    }
    exit::flush();
}

/// The deepest frame record of generated code on a full stack. The runtime keeps no frame pointer, so this looks
/// for the start of a long chain of records that return to generated code.
///
/// # Safety
/// The whole stack must be readable.
unsafe fn find_frame_record(stack: std::ops::Range<usize>) -> Option<usize> {
    const CANDIDATES: usize = 1 << 13;
    const CHAIN: usize = 32;
    let follow = |&record: &usize| {
        // SAFETY: The record is aligned, and both of its words are in the stack.
        let [next, address] = unsafe { *(record as *const [usize; 2]) };
        let is_record = next.is_multiple_of(16) && (record + 16..stack.end - 16).contains(&next);
        (is_record && call_sites::is_generated_code(address)).then_some(next)
    };
    let mut starts = (stack.start..stack.end - 16).step_by(16).take(CANDIDATES);
    starts.find(|&start| std::iter::successors(Some(start), follow).nth(CHAIN).is_some())
}

/// The program counter and the frame pointer.
fn interrupted_registers(context: &libc::ucontext_t) -> (usize, usize) {
    let machine = &context.uc_mcontext;
    #[cfg(target_arch = "x86_64")]
    return (machine.gregs[libc::REG_RIP as usize] as usize, machine.gregs[libc::REG_RBP as usize] as usize);
    #[cfg(target_arch = "aarch64")]
    return (machine.pc as usize, machine.regs[29] as usize);
}
