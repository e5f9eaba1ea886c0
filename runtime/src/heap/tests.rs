//! Builds and mutates random graphs on the heap, and compares them with a model after collections.
//! Also counts the collections that the policy runs.

use std::collections::HashMap;
use std::rc::Rc;

use tailwater_abi::memory::ALLOCATION_LIMIT;

use super::policy::Policy;
use super::roots::Roots;
use super::{LARGEST_SMALL_WORDS, heap, remembered, request_full_collection, verify};
use crate::stack::continuation::{CAPTURED, Captured};
use crate::stack::frames::FrameRecord;
use crate::statistics::{STATISTICS, collection_counts};
use crate::testing::{GLOBALS, with_heap};
use crate::value::Value;
use crate::{allocate, assembly, symbols};

#[derive(Clone, Copy)]
enum Expected {
    Integer(i64),
    Text(usize),
    Symbol(usize),
    /// A pair or a vector, by its index in the model.
    Node(usize),
}

fn globals() -> &'static mut [Value] {
    // SAFETY: `with_heap` has mapped the globals, and each slice is used at once.
    unsafe { std::slice::from_raw_parts_mut(GLOBALS.address as _, GLOBALS.length as usize) }
}

fn collect() {
    let mut record = FrameRecord { caller: 0, return_address: assembly::barrier_address() };
    CAPTURED.set(Captured { base: &raw const record as usize + size_of::<FrameRecord>(), continuation: 0 });
    // SAFETY: The stack has no frames, and the tests keep their values in the globals.
    unsafe {
        super::collect(&raw mut record, None);
        verify::verify(heap(), Roots::new(&raw mut record, None));
    }
}

fn assert_matches(roots: &[Expected], nodes: &[Vec<Expected>]) {
    let mut pending: Vec<_> = globals().iter().copied().zip(roots.iter().copied()).collect();
    let mut places = HashMap::new();
    while let Some((value, expected)) = pending.pop() {
        match expected {
            Expected::Integer(n) => assert_eq!(value.as_fixnum(), Some(n)),
            Expected::Text(n) => assert_eq!(String::from_iter(value.as_string().unwrap()), n.to_string()),
            Expected::Symbol(n) => assert_eq!(symbols::name(value), n.to_string()),
            Expected::Node(index) => {
                if let Some(place) = places.insert(index, value) {
                    assert_eq!(place, value, "one object has become two");
                    continue;
                }
                let pair = value.as_pair().map(|(car, cdr)| vec![car, cdr]);
                let fields = pair.unwrap_or_else(|| value.as_vector().unwrap().to_vec());
                assert_eq!(fields.len(), nodes[index].len());
                pending.extend(fields.into_iter().zip(nodes[index].iter().copied()));
            }
        }
    }
}

#[test]
fn random_graphs_keep_their_shape_through_minor_and_major_collections() {
    let mut state = 1_u64;
    let mut random = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    };
    with_heap(|| {
        globals().fill(Value::fixnum(0));
        let mut roots = vec![Expected::Integer(0); globals().len()];
        let mut nodes: Vec<Vec<Expected>> = Vec::new();
        for step in 0..200_000 {
            let [target, first, second] = [(); 3].map(|()| random(roots.len()));
            let mut node = |fields| {
                nodes.push(fields);
                Expected::Node(nodes.len() - 1)
            };
            (globals()[target], roots[target]) = match random(20) {
                0 => (allocate::string_from_str(&step.to_string()), Expected::Text(step)),
                1 => (symbols::intern(&step.to_string()), Expected::Symbol(step)),
                2..=9 => (
                    allocate::pair(globals()[first], globals()[second]),
                    node(vec![roots[first], roots[second]]),
                ),
                10..=12 => {
                    let length =
                        if random(1000) == 0 { LARGEST_SMALL_WORDS + random(999) } else { random(70) };
                    (allocate::vector(length, globals()[first]), node(vec![roots[first]; length]))
                }
                _ => {
                    if let Expected::Node(index) = roots[first]
                        && !nodes[index].is_empty()
                    {
                        let (object, field) = (globals()[first], random(nodes[index].len()));
                        nodes[index][field] = roots[second];
                        match (object.is_pair(), field) {
                            (true, 0) => object.set_car(globals()[second]),
                            (true, _) => object.set_cdr(globals()[second]),
                            (false, _) => object.vector_set(field, globals()[second]),
                        }
                    }
                    continue;
                }
            };
            if random(8) == 0 && step % 16 == 0 {
                if random(8) == 0 {
                    request_full_collection();
                }
                collect();
                if random(16) == 0 {
                    assert_matches(&roots, &nodes);
                }
            }
        }
        assert_matches(&roots, &nodes);
        globals().fill(Value::FALSE);
    });
}

#[test]
fn a_port_is_dropped_once_it_is_unreachable_and_not_before() {
    with_heap(|| {
        let state = Rc::new(());
        globals()[0] = allocate::port(Rc::clone(&state));
        allocate::port(Rc::clone(&state));
        for _ in 0..3 {
            collect();
            assert_eq!(Rc::strong_count(&state), 2);
        }
        globals()[0] = Value::FALSE;
        request_full_collection();
        collect();
        assert_eq!(Rc::strong_count(&state), 1);
    });
}

const MEGABYTE: usize = 1 << 20;
/// The length of a vector of 320 KB.
const LARGE_LENGTH: usize = 40 << 10;

/// Runs `test` on an empty heap that has this limit, and empties the heap afterwards.
fn with_empty_heap(limit: usize, test: impl FnOnce()) {
    let reset = |limit| {
        globals().fill(Value::FALSE);
        collect_fully();
        heap().policy = Policy::new(None);
        heap().limit = limit;
        heap().set_major_threshold(0, None);
        heap().start_nursery();
    };
    with_heap(|| {
        let usual_limit = heap().limit;
        reset(limit);
        test();
        reset(usual_limit);
    });
}

fn collect_fully() {
    request_full_collection();
    collect();
}

fn compactions() -> u64 {
    // SAFETY: No collection is running.
    unsafe { STATISTICS.borrow() }.compactions
}

/// Puts a vector of bytevectors that take about `bytes` in a global, and makes them all old.
fn make_old_data(global: usize, bytes: usize) {
    const PART_BYTES: usize = 64 << 10;
    globals()[global] = allocate::vector(bytes / PART_BYTES, Value::FALSE);
    for index in 0..bytes / PART_BYTES {
        let part = allocate::bytevector(PART_BYTES - 8, 0).0;
        globals()[global].vector_set(index, part);
    }
    collect();
    collect();
}

#[test]
fn old_objects_move_only_once_enough_of_them_are_dead() {
    with_empty_heap(256 * MEGABYTE, || {
        for (global, bytes) in [MEGABYTE / 4, MEGABYTE / 2, 8 * MEGABYTE].into_iter().enumerate() {
            make_old_data(global, bytes);
        }
        let (count, place, bytes) = (compactions(), globals()[2], heap().old.len());
        globals()[0] = Value::FALSE;
        collect_fully();
        assert_eq!((compactions(), globals()[2], heap().old.len()), (count, place, bytes));
        assert_eq!(heap().dead_old_bytes / 1024, 256);
        globals()[1] = Value::FALSE;
        collect_fully();
        assert_eq!((compactions(), heap().dead_old_bytes), (count + 1, 0));
        assert_eq!(heap().old.len() / 1024, 8 * 1024 + 1);
    });
}

#[test]
fn without_compaction_only_the_slots_of_live_objects_stay_remembered() {
    with_empty_heap(256 * MEGABYTE, || {
        for (global, length) in [1, 1, LARGE_LENGTH, LARGE_LENGTH, LARGE_LENGTH].into_iter().enumerate() {
            globals()[global] = allocate::vector(length, Value::FALSE);
        }
        make_old_data(5, MEGABYTE);
        let slots = [0, 1, 2, 3, 4].map(|global| {
            let last = globals()[global].as_vector().unwrap().len() - 1;
            globals()[global].vector_set(last, allocate::pair(Value::TRUE, Value::NULL));
            globals()[global].address().wrapping_add(1 + last)
        });
        let count = compactions();
        (globals()[0], globals()[3]) = (Value::FALSE, Value::FALSE);
        collect_fully();
        assert_eq!(compactions(), count);
        assert_eq!(slots.map(remembered::contains), [false, true, true, false, true]);
    });
}

#[test]
fn without_compaction_dead_ports_are_still_dropped() {
    with_empty_heap(256 * MEGABYTE, || {
        let state = Rc::new(());
        globals()[0] = allocate::port(Rc::clone(&state));
        globals()[1] = allocate::port(Rc::clone(&state));
        make_old_data(2, MEGABYTE);
        let count = compactions();
        globals()[0] = Value::FALSE;
        collect_fully();
        assert_eq!((compactions(), Rc::strong_count(&state)), (count, 2));
    });
}

#[test]
fn near_the_limit_steady_data_gets_more_headroom_than_growing_data() {
    with_empty_heap(32 * MEGABYTE, || {
        let headroom = || (heap().major_threshold - heap().live_bytes()) / MEGABYTE;
        make_old_data(0, 31 * MEGABYTE);
        collect_fully();
        assert_eq!(headroom(), 4);
        let before = collection_counts().1;
        for _ in 0..128 {
            make_old_data(1, MEGABYTE / 2);
        }
        // An eighth of the limit at a time would take 16.
        let expected = if heap().overdraft_bytes > 0 { 4..=5 } else { 14..=16 };
        assert!(expected.contains(&(collection_counts().1 - before)));
    });
}

/// Makes a large vector in a global, and then collects if generated code would.
fn make_large_vector(global: usize, length: usize, number: i64) {
    let fill = allocate::pair(Value::fixnum(number), Value::NULL);
    globals()[global] = allocate::vector(length, fill);
    if super::allocation_pointer() >= ALLOCATION_LIMIT as usize {
        collect();
    }
}

fn number_in(vector: Value) -> Option<i64> {
    vector.as_vector()?.last()?.as_pair()?.0.as_fixnum()
}

#[test]
fn short_lived_large_objects_need_no_major_collection() {
    // The second length does not fit in the slack after the nursery.
    for (length, count) in [(LARGE_LENGTH, 100), (5 * LARGE_LENGTH, 20)] {
        with_empty_heap(512 * MEGABYTE, || {
            make_old_data(0, 56 * MEGABYTE);
            // The first nursery is too small to hold two.
            make_large_vector(1, length, 0);
            collect();
            let (majors, bytes) = (collection_counts().1, heap().tenured_bytes());
            for number in 0..count {
                let allocated = super::allocated_bytes();
                make_large_vector(1, length, number);
                assert_eq!(super::allocated_bytes() - allocated, 8 * (length + 3));
                assert_eq!(number_in(globals()[1]), Some(number));
            }
            assert_eq!((collection_counts().1, heap().tenured_bytes()), (majors, bytes));
        });
    }
}

#[test]
fn large_objects_that_last_mostly_skip_the_nursery() {
    with_empty_heap(256 * MEGABYTE, || {
        make_old_data(0, 16 * MEGABYTE);
        (1..64).for_each(|global| make_large_vector(global, LARGE_LENGTH, global as i64));
        assert!((30..63).contains(&heap().large.objects.len()));
        globals()[0] = Value::FALSE;
        collect_fully();
        assert!((1..64).all(|global| number_in(globals()[global]) == Some(global as i64)));
    });
}

#[test]
fn an_immovable_object_never_starts_young() {
    with_empty_heap(256 * MEGABYTE, || {
        make_old_data(0, 16 * MEGABYTE);
        assert!(super::is_immovable(super::allocate_immovable(LARGE_LENGTH) as usize));
        assert!(super::is_young(super::allocate(LARGE_LENGTH) as usize));
    });
}
