//! The printer, `read` and `equal?` against each other and against plain definitions, on random graphs.

use rustc_hash::FxHashSet;

use super::*;
use crate::equal::tw_equal;
use crate::ports::{tw_open_input_string, tw_read};
use crate::testing::with_heap;
use crate::{allocate, symbols};

impl Sink for Vec<u8> {
    type Error = ();

    fn buffer(&mut self) -> &mut Vec<u8> {
        self
    }

    fn relieve(&mut self) -> Result<(), ()> {
        Ok(())
    }
}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    /// Pairs and vectors that point at each other, and at small integers below `leaves`.
    fn graph(&mut self, size: usize, leaves: usize) -> Value {
        let nodes: Vec<Value> = (0..size)
            .map(|_| match self.below(4) {
                0 => allocate::vector(self.below(4), Value::NULL),
                _ => allocate::pair(Value::NULL, Value::NULL),
            })
            .collect();
        let mut child = || match self.below(5) {
            0 | 1 => Value::index(self.below(leaves)),
            _ => nodes[self.below(size)],
        };
        for &node in &nodes {
            match node.as_vector().map(<[Value]>::len) {
                Some(length) => (0..length).for_each(|index| node.vector_set(index, child())),
                None => {
                    node.set_car(child());
                    node.set_cdr(child());
                }
            }
        }
        nodes[0]
    }
}

fn text(object: Value, labels: Labels) -> String {
    let mut bytes = Vec::new();
    print(object, Style::Write, labels, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn parse(text: &str) -> Value {
    tw_read(tw_open_input_string(allocate::string_from_str(text)))
}

fn children(object: Value) -> Vec<Value> {
    object.as_pair().map_or_else(|| object.as_vector().unwrap_or_default().to_vec(), |(a, b)| vec![a, b])
}

/// Two graphs are equal if no path leads to a difference.
fn unfold_alike(a: Value, b: Value, assumed: &mut FxHashSet<(Value, Value)>) -> bool {
    if !a.is_pointer() || a.tag() != b.tag() {
        return a == b;
    }
    let (left, right) = (children(a), children(b));
    !assumed.insert((a, b))
        || left.len() == right.len() && left.into_iter().zip(right).all(|(a, b)| unfold_alike(a, b, assumed))
}

#[test]
fn graphs_read_back_as_they_were_written() {
    with_heap(|| {
        let mut random = Random(1);
        let mut cyclic = 0;
        for round in 0..3000 {
            let graph = random.graph(1 + round % 14, 3);
            assert_eq!(sharing::has_cycle(graph), !sharing::find_labelled(graph, false).is_empty());
            cyclic += usize::from(sharing::has_cycle(graph));
            let shared = text(graph, Labels::Shared);
            assert_eq!(text(parse(&shared), Labels::Shared), shared);
            let copy = parse(&text(graph, Labels::Cycles));
            assert!(unfold_alike(graph, copy, &mut FxHashSet::default()), "{shared}");
            assert_eq!(tw_equal(graph, copy), Value::TRUE, "{shared}");
        }
        assert!((300..2700).contains(&cyclic));
    });
}

#[test]
fn equal_agrees_with_unfolding() {
    with_heap(|| {
        let mut random = Random(2);
        let mut alike = 0;
        for round in 0..5000 {
            let (a, b) = (random.graph(1 + round % 3, 1), random.graph(1 + round % 4, 1));
            let expected = unfold_alike(a, b, &mut FxHashSet::default());
            alike += usize::from(expected);
            assert_eq!(tw_equal(a, b), Value::boolean(expected));
        }
        assert!(alike > 100);
    });
}

#[test]
fn every_character_reads_back_alone_in_a_string_and_in_a_symbol() {
    with_heap(|| {
        for character in ('\0'..='\u{3100}').chain(['\u{FEFF}', '\u{FF08}', '\u{10FFFF}']) {
            let objects = [
                Value::character(character),
                allocate::string_from_chars(&[character, character]),
                symbols::intern(&format!("{character}")),
                symbols::intern(&format!("+{character}")),
                symbols::intern(&format!("{character}1")),
            ];
            let list = allocate::list(&objects);
            let written = text(list, Labels::None);
            assert_eq!(tw_equal(parse(&written), list), Value::TRUE, "{written}");
        }
    });
}
