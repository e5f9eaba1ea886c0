//! `equal?`, which ends on cycles and takes time nearly linear in the size of its arguments.
//!
//! Long stretches of plain comparison alternate with short ones that record which objects have been
//! taken as equal, in a union-find forest, and skip those that already have (Adams and Dybvig,
//! *Efficient Nondestructive Equality Checking for Trees and Graphs*). Each recorded step either
//! merges two classes or skips, so the comparison ends. Small data never leave the first stretch.
//!
//! Once there have been more plain steps than the heap has objects, some must have been repeated, and
//! every later step is recorded. So a tree pays for almost no recording, and a graph for one pass more.

use rustc_hash::FxHashMap;

use crate::value::Value;
use crate::{heap, numbers, text};

/// The depth below which a comparison is put off, not made by recursion.
const RECURSION_LIMIT: u32 = 256;
const PLAIN_STEPS: i32 = 2000;
const RECORDED_STEPS: i32 = 4;
/// A skip shows that there is sharing, and so that recording is worth its cost.
const RECORDED_STEPS_AFTER_SKIP: i32 = 200;
const SMALLEST_OBJECT_BYTES: usize = 16;

#[unsafe(no_mangle)]
pub extern "C" fn tw_equal(a: Value, b: Value) -> Value {
    if a.tag() != b.tag() {
        return Value::FALSE;
    }
    if !a.is_pair() && !a.is_vector() {
        return Value::boolean(a == b || are_equal_atoms(a, b));
    }
    let mut comparison = Comparison { plain_steps: PLAIN_STEPS, slow: None };
    let mut equal = comparison.compare(a, b, 0);
    while equal && let Some((a, b)) = comparison.slow.as_mut().and_then(|slow| slow.postponed.pop()) {
        equal = comparison.compare(a, b, 0);
    }
    Value::boolean(equal)
}

struct Comparison {
    plain_steps: i32,
    slow: Option<Box<SlowState>>,
}

#[derive(Default)]
struct SlowState {
    recorded_steps: i32,
    plain_stretches: usize,
    /// Each object's parent in the forest. A root has none.
    parents: FxHashMap<Value, Value>,
    postponed: Vec<(Value, Value)>,
}

impl Comparison {
    /// False if `a` and `b` differ anywhere but in the parts that this postpones.
    fn compare(&mut self, mut a: Value, mut b: Value, depth: u32) -> bool {
        while a != b {
            if let (Some((a_car, a_cdr)), Some((b_car, b_cdr))) = (a.as_pair(), b.as_pair()) {
                if self.can_skip(a, b, 1) {
                    return true;
                }
                (a, b) = if a_car == b_car {
                    (a_cdr, b_cdr)
                } else if a_cdr == b_cdr {
                    (a_car, b_car)
                } else if self.descend(a_car, b_car, depth) {
                    (a_cdr, b_cdr)
                } else {
                    return false;
                };
            } else if let (Some(left), Some(right)) = (a.as_vector(), b.as_vector()) {
                return left.len() == right.len()
                    && (self.can_skip(a, b, 1 + (left.len() / 8).min(PLAIN_STEPS as usize) as i32)
                        || self.compare_elements(left, right, depth));
            } else {
                return are_equal_atoms(a, b);
            }
        }
        true
    }

    /// Runs of identical elements are passed over with vector instructions.
    #[inline(never)]
    fn compare_elements(&mut self, left: &[Value], right: &[Value], depth: u32) -> bool {
        left.chunks(16).zip(right.chunks(16)).all(|(left, right)| {
            let pairs = || left.iter().zip(right);
            pairs().fold(0, |differences, (a, b)| differences | (a.bits() ^ b.bits())) == 0
                || pairs().all(|(&a, &b)| a == b || self.descend(a, b, depth))
        })
    }

    #[inline(always)]
    fn descend(&mut self, a: Value, b: Value, depth: u32) -> bool {
        if !a.is_pointer() {
            return false;
        }
        if depth < RECURSION_LIMIT {
            return self.compare(a, b, depth + 1);
        }
        self.postpone(a, b);
        true
    }

    #[cold]
    fn postpone(&mut self, a: Value, b: Value) {
        self.slow.get_or_insert_default().postponed.push((a, b));
    }

    #[inline(always)]
    fn can_skip(&mut self, a: Value, b: Value, cost: i32) -> bool {
        self.plain_steps -= cost;
        self.plain_steps < 0 && self.record(a, b)
    }

    /// Takes `a` and `b` as equal from now on, and says whether they already were.
    #[cold]
    fn record(&mut self, a: Value, b: Value) -> bool {
        let slow = self.slow.get_or_insert_default();
        self.plain_steps = 0;
        let (a, b) = (slow.root(a), slow.root(b));
        if a == b {
            slow.recorded_steps = RECORDED_STEPS_AFTER_SKIP;
            return true;
        }
        slow.parents.insert(a, b);
        slow.recorded_steps -= 1;
        if slow.recorded_steps < 0 {
            slow.plain_stretches += 1;
            if slow.plain_stretches * PLAIN_STEPS as usize <= heap::occupied_bytes() / SMALLEST_OBJECT_BYTES {
                (slow.recorded_steps, self.plain_steps) = (RECORDED_STEPS, PLAIN_STEPS);
            } else {
                slow.recorded_steps = RECORDED_STEPS_AFTER_SKIP;
            }
        }
        false
    }
}

impl SlowState {
    /// Halves the path on the way, which keeps the trees shallow.
    fn root(&mut self, mut object: Value) -> Value {
        while let Some(&parent) = self.parents.get(&object) {
            let Some(&grandparent) = self.parents.get(&parent) else { return parent };
            self.parents.insert(object, grandparent);
            object = grandparent;
        }
        object
    }
}

/// For two objects that are not identical, and not both pairs or both vectors.
#[inline]
fn are_equal_atoms(a: Value, b: Value) -> bool {
    if let Some(characters) = a.as_string() {
        b.as_string().is_some_and(|others| text::are_equal(characters, others))
    } else if let Some(bytes) = a.as_bytevector() {
        b.as_bytevector() == Some(bytes)
    } else if let Some(doubles) = a.as_doubles() {
        has_elements(b, doubles)
    } else if let Some(doubles) = b.as_doubles() {
        has_elements(a, doubles)
    } else {
        a.is_pointer() && numbers::is_eqv(a, b)
    }
}

/// Whether the value is a vector, of any kind, of just these flonums.
fn has_elements(value: Value, doubles: &[f64]) -> bool {
    let wanted = doubles.iter().map(|x| Some(x.to_bits()));
    match (value.as_doubles(), value.as_vector()) {
        (Some(others), _) => wanted.eq(others.iter().map(|x| Some(x.to_bits()))),
        (_, Some(elements)) => {
            wanted.eq(elements.iter().map(|element| element.as_flonum().map(f64::to_bits)))
        }
        (None, None) => false,
    }
}
