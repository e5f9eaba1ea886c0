//! The symbol table: the program's own symbols, then those made at run time.
//!
//! A symbol is an index, so the collector cannot move it; a full collection marks the run-time
//! symbols that it meets, and the indices of the others are used again.

use std::collections::HashMap;

use rustc_hash::FxBuildHasher;

use crate::global::Global;
use crate::value::Value;
use crate::{heap, image};

struct SymbolTable {
    /// Filled at the first call of [`intern`], so that other programs do not pay for it.
    indices: HashMap<&'static str, u32, FxBuildHasher>,
    made: Vec<MadeSymbol>,
    free: Vec<u32>,
}

struct MadeSymbol {
    name: Option<Box<str>>,
    marked: bool,
}

static TABLE: Global<SymbolTable> = Global::new(SymbolTable {
    indices: HashMap::with_hasher(FxBuildHasher),
    made: Vec::new(),
    free: Vec::new(),
});

/// The last short name that was looked up at each slot, which saves hashing and comparing by loops.
static RECENT: Global<[(ShortName, Value); RECENT_SLOTS]> = Global::new([NOT_RECENT; RECENT_SLOTS]);
const RECENT_SLOTS: usize = 1024;
const NOT_RECENT: (ShortName, Value) = (ShortName { length: 0, words: [0; 2] }, Value::fixnum(0));

/// A name of 1 to 16 bytes, as its start and its end, which may overlap.
#[derive(Clone, Copy, PartialEq)]
struct ShortName {
    length: usize,
    words: [u64; 2],
}

impl ShortName {
    #[inline(always)]
    fn of(bytes: &[u8]) -> Option<Self> {
        let length = bytes.len();
        let words = match length {
            1..4 => [u64::from(bytes[0]) << 8 | u64::from(bytes[length / 2]), bytes[length - 1].into()],
            4..8 => [bytes.first_chunk()?, bytes.last_chunk()?].map(|&end| u32::from_le_bytes(end).into()),
            8..=16 => [bytes.first_chunk()?, bytes.last_chunk()?].map(|&end| u64::from_le_bytes(end)),
            _ => return None,
        };
        Some(Self { length, words })
    }

    #[inline(always)]
    fn slot(&self) -> usize {
        let mixed = (self.words[0] ^ self.words[1].rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (mixed >> (u64::BITS - RECENT_SLOTS.ilog2())) as usize
    }
}

/// About what a symbol costs besides the bytes of its name.
const BYTES_PER_SYMBOL: usize = 80;

/// The symbol with this name. A routine that calls this counts as one that allocates.
#[inline]
pub fn intern(name: &str) -> Value {
    let Some(key) = ShortName::of(name.as_bytes()) else { return intern_in_table(name) };
    // SAFETY: `intern_in_table` does not use the cache.
    let entry = &mut unsafe { RECENT.borrow() }[key.slot()];
    if entry.0 != key {
        *entry = (key, intern_in_table(name));
    }
    entry.1
}

fn intern_in_table(name: &str) -> Value {
    // SAFETY: No function of this module calls another while it holds the table.
    let table = unsafe { TABLE.borrow() };
    let own = image::symbol_names();
    if table.indices.is_empty() {
        table.indices.extend(own.iter().map(|&name| image::text(name)).zip(0..));
    }
    if let Some(&index) = table.indices.get(name) {
        return Value::symbol(index);
    }
    let slot = table.free.pop().unwrap_or_else(|| {
        table.made.push(MadeSymbol { name: None, marked: false });
        table.made.len() as u32 - 1
    });
    let stored: *const str = &**table.made[slot as usize].name.insert(name.into());
    let index = own.len() as u32 + slot;
    // SAFETY: The box never moves its text, and `sweep` removes this key before it frees the box.
    table.indices.insert(unsafe { &*stored }, index);
    heap::add_external_bytes(name.len() + BYTES_PER_SYMBOL);
    Value::symbol(index)
}

/// The name of a symbol, good until the current routine returns to generated code.
#[inline(always)]
pub fn name(symbol: Value) -> &'static str {
    let index = symbol.as_symbol().expect("only a symbol has a name") as usize;
    let own = image::symbol_names();
    match own.get(index) {
        Some(&name) => image::text(name),
        // SAFETY: No function of this module calls another while it holds the table.
        None => unsafe { TABLE.borrow() }.made[index - own.len()]
            .name
            .as_deref()
            .expect("the symbol was collected"),
    }
}

/// Keeps the symbol of this index, which is not one of the program's own, through the next [`sweep`].
pub fn mark(index: usize) {
    // SAFETY: No function of this module calls another while it holds the table.
    if let Some(symbol) = unsafe { TABLE.borrow() }.made.get_mut(index - image::symbol_names().len()) {
        symbol.marked = true;
    }
}

/// Frees the run-time symbols that were not marked, and returns the bytes that the others take.
pub fn sweep() -> usize {
    // SAFETY: No function of this module calls another while it holds the table.
    let table = unsafe { TABLE.borrow() };
    if !table.made.is_empty() {
        RECENT.set([NOT_RECENT; RECENT_SLOTS]);
    }
    let mut bytes = 0;
    for (symbol, slot) in table.made.iter_mut().zip(0..) {
        if std::mem::take(&mut symbol.marked) {
            bytes += symbol.name.as_ref().map_or(0, |name| name.len() + BYTES_PER_SYMBOL);
        } else if let Some(name) = symbol.name.take() {
            table.indices.remove(&*name);
            table.free.push(slot);
        }
    }
    bytes
}
