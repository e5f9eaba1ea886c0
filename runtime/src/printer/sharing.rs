//! Finds the pairs and vectors that need datum labels.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::is_container;
use crate::value::Value;

/// The objects to label, each with its number once it has been printed.
pub type Labelled = FxHashMap<Value, Option<i64>>;

/// Whether printing `root` without labels would never end. It takes as long as that printing up to
/// the cycle, and needs no table.
///
/// A walk that never ends descends for ever, and by the same child from the same object each time, so
/// its path repeats. Brent's method finds that: each object is compared with its ancestor at the
/// last depth that was a power of two.
pub fn has_cycle(root: Value) -> bool {
    let mut ancestors = [Value::FALSE; usize::BITS as usize];
    let mut pending = Vec::new();
    let (mut object, mut depth) = (root, 1_usize);
    loop {
        if depth > 1 && ancestors[(depth - 1).ilog2() as usize] == object {
            return true;
        }
        if depth.is_power_of_two() {
            ancestors[depth.ilog2() as usize] = object;
        }
        depth += 1;
        let mut first = None;
        let mut visit = |child: Value| {
            if is_container(child) {
                pending.extend(first.replace(child).map(|later| (later, depth)));
            }
        };
        match object.as_pair() {
            Some((car, cdr)) => [cdr, car].into_iter().for_each(visit),
            None => object.as_vector().unwrap_or_default().iter().rev().for_each(|&child| visit(child)),
        }
        match first.map(|child| (child, depth)).or_else(|| pending.pop()) {
            Some(next) => (object, depth) = next,
            None => return false,
        }
    }
}

/// The objects that contain themselves where the printer first meets them; with `all_shared`, every
/// object that it meets twice.
pub fn find_labelled(root: Value, all_shared: bool) -> Labelled {
    enum Step {
        Enter(Value),
        Leave(Value),
    }
    let mut labelled = Labelled::default();
    let mut is_open = FxHashMap::default();
    let mut steps = vec![Step::Enter(root)];
    while let Some(step) = steps.pop() {
        match step {
            Step::Leave(object) => drop(is_open.insert(object, false)),
            Step::Enter(object) if is_container(object) => match is_open.entry(object) {
                Entry::Occupied(entry) if *entry.get() => drop(labelled.insert(object, None)),
                Entry::Occupied(_) => {}
                Entry::Vacant(entry) => {
                    entry.insert(true);
                    steps.extend((!all_shared).then_some(Step::Leave(object)));
                    if let Some((car, cdr)) = object.as_pair() {
                        steps.extend([Step::Enter(cdr), Step::Enter(car)]);
                    }
                    steps.extend(
                        object.as_vector().unwrap_or_default().iter().rev().copied().map(Step::Enter),
                    );
                }
            },
            Step::Enter(_) => {}
        }
    }
    labelled
}
