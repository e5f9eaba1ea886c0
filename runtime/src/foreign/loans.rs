//! Lends bytevectors to a call that may call back, and so may outlast a collection.
//!
//! One that never moves is lent as it is. C gets a copy of any other, and the library brings the two
//! into agreement whenever control passes between C and Scheme.

use std::ptr;

use super::callbacks;
use crate::heap;
use crate::value::Value;

fn extent(bytevector: Value) -> (*mut u8, usize) {
    (bytevector.address().wrapping_add(1).cast(), bytevector.as_bytevector().map_or(0, <[u8]>::len))
}

/// The address at which the call that is being prepared will find the bytes.
#[unsafe(no_mangle)]
pub extern "C" fn tw_foreign_lend(bytevector: Value) -> Value {
    let (bytes, length) = extent(bytevector);
    if heap::is_immovable(bytevector.address() as usize) {
        return Value::index(bytes as usize);
    }
    let loan = Value::index(callbacks::reserve_for_call(length));
    // SAFETY: There is room for the bytes there.
    unsafe { tw_foreign_reconcile(bytevector, loan, Value::TRUE) };
    loan
}

/// Copies towards C or towards Scheme. The loan must be this bytevector's, and its call not given up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tw_foreign_reconcile(bytevector: Value, loan: Value, is_towards_c: Value) {
    let ((bytes, length), loan) = (extent(bytevector), loan.index_value() as *mut u8);
    if bytes != loan {
        let (from, to) = if is_towards_c.is_true() { (bytes, loan) } else { (loan, bytes) };
        // SAFETY: Both have this length, and only one is in the heap.
        unsafe { ptr::copy_nonoverlapping(from, to, length) }
    }
}
