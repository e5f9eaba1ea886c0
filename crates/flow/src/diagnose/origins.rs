//! For each expression and variable of the user's, the nearest others that its values come from.
//!
//! This is the solver's graph with the standard library and the insides of objects left out, and with
//! all contexts joined. Following it step by step leads to where a value is made.

use std::collections::{BTreeMap, VecDeque};

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_ir::Type;
use tailwater_syntax::Span;

use super::paths::Graph;
use crate::solve::{Node, Solver};

/// The search from one place stops at whichever of these it passes first, so the whole is linear.
const MAX_EDGES: usize = 400;
const MAX_ORIGINS: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub struct Origin {
    pub span: Span,
    /// The kinds of value that come this way.
    pub ty: Type,
    /// Whether they are made there, and not only passed on.
    pub is_made: bool,
}

pub fn origins(solver: &Solver) -> BTreeMap<Span, Vec<Origin>> {
    let mut places = SecondaryMap::<Node, Option<Span>>::new();
    let mut nodes: BTreeMap<Span, Vec<Node>> = BTreeMap::new();
    for instance in solver.instances.keys() {
        // An expression may have several temporaries, of which the last holds its value.
        let mut results = FxHashMap::default();
        for &slot in &solver.template(instance).slots {
            let span = solver.constraints.slots[slot].var.map(|var| solver.tables.vars[var].span);
            if let Some(span) = span.filter(|span| span.is_user()) {
                places[solver.node(instance, slot)] = Some(span);
                results.insert(span, solver.node(instance, slot));
            }
        }
        results.into_iter().for_each(|(span, node)| nodes.entry(span).or_default().push(node));
    }
    for &(slot, global) in &solver.constraints.globals {
        let (node, span) = (Node::new(slot.index()), solver.tables.globals[global].span);
        if span.is_user() {
            places[node] = Some(span);
            nodes.entry(span).or_default().push(node);
        }
    }
    for (span, node) in super::shapes::tail_call_results(solver).filter(|(span, _)| span.is_user()) {
        nodes.entry(span).or_default().push(node);
    }
    let search = Search { solver, graph: Graph::new(solver), places };
    nodes.into_iter().map(|(span, nodes)| (span, search.backwards(span, &nodes))).collect()
}

struct Search<'a> {
    solver: &'a Solver<'a>,
    graph: Graph,
    places: SecondaryMap<Node, Option<Span>>,
}

impl Search<'_> {
    fn backwards(&self, place: Span, ends: &[Node]) -> Vec<Origin> {
        let type_of = |node: Node| self.solver.nodes[node].value.ty;
        let mut found: BTreeMap<(Span, bool), Type> = BTreeMap::new();
        let mut seen: FxHashSet<Node> = ends.iter().copied().collect();
        // With each node go the kinds that can get from it to the end, and the user's code that it was last in.
        let mut pending: VecDeque<_> = ends.iter().map(|&node| (node, type_of(node), place)).collect();
        let mut edges_left = MAX_EDGES;
        while let Some((node, wanted, latest)) = pending.pop_front().filter(|_| found.len() < MAX_ORIGINS) {
            for &(ty, span) in
                self.graph.seeds.get(&node).into_iter().flatten().filter(|seed| seed.0.meets(wanted))
            {
                *found.entry((span.user_or(latest), true)).or_default() |= ty & wanted;
            }
            for &(source, span) in self.graph.incoming[node].iter().take(edges_left) {
                edges_left -= 1;
                let passing = wanted & type_of(source);
                match self.places[source].filter(|&other| other != place) {
                    _ if passing.is_empty() => {}
                    Some(other) => *found.entry((other, false)).or_default() |= passing,
                    None if seen.insert(source) => pending.push_back((source, passing, span.user_or(latest))),
                    None => {}
                }
            }
        }
        found
            .into_iter()
            .take(MAX_ORIGINS)
            .map(|((span, is_made), ty)| Origin { span, ty, is_made })
            .collect()
    }
}
