//! Numbers on the heap.
//!
//! The common cases work on heap objects in place. The rest convert their operands to
//! [`tailwater_number::Number`], which is also what the tests compare every shortcut with.

pub(crate) mod arithmetic;
pub(crate) mod bitwise;
pub(crate) mod compare;
mod convert;
pub(crate) mod division;
pub(crate) mod flonum;
pub(crate) mod functions;
mod integer;
mod limbs;
pub(crate) mod random;
mod ratio;
#[cfg(test)]
mod tests;
pub(crate) mod text;

pub use compare::is_eqv;
pub use convert::{from_number, to_number};

use crate::allocate;

/// The size in bits beyond which a product, power or shift is refused. It leaves room under the heap
/// limit for the working space of a large multiplication, which is several times its result.
fn max_exact_bits() -> u64 {
    const WORKING_COPIES: usize = 8;
    let mut bits = 1 << 32;
    while bits > ALWAYS_ALLOWED_BITS && !allocate::fits(bits as usize / 8 * WORKING_COPIES) {
        bits /= 2;
    }
    bits
}

/// Results up to this size need not ask [`max_exact_bits`].
const ALWAYS_ALLOWED_BITS: u64 = 1 << 20;

fn is_allowed_size(bits: u64) -> bool {
    bits <= ALWAYS_ALLOWED_BITS || bits <= max_exact_bits()
}
