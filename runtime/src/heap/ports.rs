//! Drops the Rust state of ports that can no longer be reached.

use std::any::Any;

use super::{is_young, spaces::heap};
use crate::global::Global;
use crate::value::Value;

/// A port is two words of the heap but far more of `malloc`'s, so it uses up this much of the nursery.
const NURSERY_BYTES_PER_PORT: usize = 512;

struct Port {
    object: u64,
    state: Box<dyn Any>,
}

struct Ports {
    young: Vec<Port>,
    old: Vec<Port>,
}

static PORTS: Global<Ports> = Global::new(Ports { young: Vec::new(), old: Vec::new() });

fn ports() -> &'static mut Ports {
    // SAFETY: No function here holds the lists while it drops a port, which could come back here.
    unsafe { PORTS.borrow() }
}

pub fn register_port(port: Value, state: Box<dyn Any>) {
    let list = if is_young(port.bits() as usize) { &mut ports().young } else { &mut ports().old };
    list.push(Port { object: port.bits(), state });
    heap().skip_nursery_bytes(NURSERY_BYTES_PER_PORT);
}

/// Visits the state of every port made from a `T` that has not been dropped yet.
pub fn for_each_port<T: 'static>(visit: impl FnMut(&mut T)) {
    let Ports { young, old } = ports();
    old.iter_mut().chain(young).filter_map(|port| port.state.downcast_mut()).for_each(visit);
}

/// `new_place` gives a port's value after the collection, or nothing if it is dead.
pub fn sweep_young(new_place: impl Fn(u64) -> Option<u64>) {
    let Ports { young, old } = ports();
    let dead = extract_dead(young, new_place);
    old.extend(young.extract_if(.., |port| !is_young(port.object as usize)));
    drop(dead);
}

/// As [`sweep_young`], for the ports of both generations.
pub fn sweep_all(new_place: impl Fn(u64) -> Option<u64>) {
    drop([extract_dead(&mut ports().old, &new_place), extract_dead(&mut ports().young, &new_place)]);
}

fn extract_dead(list: &mut Vec<Port>, new_place: impl Fn(u64) -> Option<u64>) -> Vec<Port> {
    list.extract_if(.., |port| new_place(port.object).map(|object| port.object = object).is_none()).collect()
}
