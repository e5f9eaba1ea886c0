//! The creation sites of quoted data.
//!
//! The first few pairs and vectors of a literal have a site each. After those, a list shares one site
//! with its tail and one with all its elements, so a literal of any size has few. Each literal has one
//! site however it is reached, since literals may share structure and programs may change them.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use tailwater_core::{Literal, LiteralId};
use tailwater_ir::Atom;

use super::{Node, Solver, Source};
use crate::constraints::{Class, Part};

const DISTINCT_SITES: usize = 7;
/// How many levels of nesting are told apart after that.
const DISTINCT_LEVELS: usize = 4;

/// The sites of the literal that is being entered.
#[derive(Default)]
struct Layout {
    distinct: usize,
    /// The site for the objects of one class that are in a field.
    summaries: FxHashMap<(Node, Class), Source>,
    deepest: FxHashMap<Class, Source>,
    pending: VecDeque<(LiteralId, Source, usize)>,
}

impl Solver<'_> {
    pub(super) fn add_atom(&mut self, node: Node, atom: Atom) {
        match atom {
            Atom::Closure(func) => {
                self.add_constant(node, atom);
                let source = self.closure(func, None);
                self.insert_source(node, source);
            }
            Atom::Literal(literal) => self.add_literal(node, literal),
            _ => self.add_constant(node, atom),
        }
    }

    fn add_literal(&mut self, node: Node, root: LiteralId) {
        let tables = self.tables;
        let mut layout = Layout::default();
        self.add_part(&mut layout, node, root, 0, None);
        while let Some((literal, source, level)) = layout.pending.pop_front() {
            let content = |part: Part| self.content(source.object, part.field);
            match &tables.literals[literal] {
                Literal::Pair(first, rest) => {
                    let (car, cdr) = (content(Part::CAR), content(Part::CDR));
                    self.add_part(&mut layout, cdr, *rest, level, Some(source));
                    self.add_part(&mut layout, car, *first, level + 1, None);
                }
                Literal::Vector(elements) => {
                    let (length, node) = (content(Part::VECTOR_LENGTH), content(Part::ELEMENT));
                    self.add_constant(length, Atom::fixnum(elements.len() as i64));
                    elements
                        .iter()
                        .for_each(|&element| self.add_part(&mut layout, node, element, level + 1, None));
                }
                _ => unreachable!("only pairs and vectors have sites"),
            }
        }
    }

    /// `head` is the site of the pair whose `cdr` this is.
    fn add_part(
        &mut self,
        layout: &mut Layout,
        node: Node,
        literal: LiteralId,
        level: usize,
        head: Option<Source>,
    ) {
        let value = self.constants.literal_value(self.tables, literal, self.nodes[node].value);
        self.add_value(node, value);
        let class = match self.tables.literals[literal] {
            Literal::Pair(..) => Class::PAIR,
            Literal::Vector(_) => Class::VECTOR,
            _ => return,
        };
        if let Some(object) = self.literal_objects[literal.0 as usize] {
            return self.add_source(node, Source { class, object });
        }
        layout.distinct += 1;
        let source = match head {
            _ if layout.distinct <= DISTINCT_SITES => self.add_object(class),
            Some(head) if class == Class::PAIR => head,
            _ if level > DISTINCT_LEVELS || head.is_some() => {
                *layout.deepest.entry(class).or_insert_with(|| self.add_object(class))
            }
            _ => *layout.summaries.entry((node, class)).or_insert_with(|| self.add_object(class)),
        };
        self.literal_objects[literal.0 as usize] = Some(source.object);
        layout.pending.push_back((literal, source, level));
        self.add_source(node, source);
    }
}
