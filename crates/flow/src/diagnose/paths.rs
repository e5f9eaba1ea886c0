//! Finds a shortest way by which a value gets to a node, by searching the solver's edges backwards.

use std::collections::VecDeque;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;
use tailwater_ir::{Name, Type};
use tailwater_syntax::Span;

use super::Step;
use super::faults::Offender;
use crate::solve::{Node, Solver};

/// A search gives up after this many nodes.
const MAX_VISITS: usize = 20_000;

pub struct Paths<'a> {
    solver: &'a Solver<'a>,
    /// Most programs have no findings, so it is made on first use.
    graph: Option<Graph>,
}

#[derive(Default)]
pub(super) struct Graph {
    pub incoming: SecondaryMap<Node, Vec<(Node, Span)>>,
    pub seeds: FxHashMap<Node, Vec<(Type, Span)>>,
    roles: SecondaryMap<Node, Role>,
}

#[derive(Clone, Copy, Default)]
enum Role {
    #[default]
    Field,
    Variable(Name),
    Temporary,
}

impl<'a> Paths<'a> {
    pub fn new(solver: &'a Solver<'a>) -> Paths<'a> {
        Paths { solver, graph: None }
    }

    pub fn to(&mut self, (end, ty): Offender) -> Vec<Step> {
        let solver = self.solver;
        let graph = self.graph.get_or_insert_with(|| Graph::new(solver));
        // One kind is followed all the way, and `#f` is the likeliest to be the mistake.
        let kind = if ty.meets(Type::FALSE) { Type::FALSE } else { ty.kinds().next().unwrap_or_default() };
        let mut onward = FxHashMap::from_iter([(end, None)]);
        let mut pending = VecDeque::from([end]);
        while let Some(node) = pending.pop_front().filter(|_| onward.len() < MAX_VISITS) {
            if let Some(&(_, origin)) =
                graph.seeds.get(&node).and_then(|seeds| seeds.iter().find(|seed| seed.0.meets(kind)))
            {
                let edges = std::iter::successors(onward[&node], |(next, _)| onward[next]);
                return graph.steps(solver, [(node, origin)].into_iter().chain(edges));
            }
            for &(source, span) in
                graph.incoming[node].iter().filter(|edge| solver.nodes[edge.0].value.ty.meets(kind))
            {
                onward.entry(source).or_insert_with(|| {
                    pending.push_back(source);
                    Some((node, span))
                });
            }
        }
        Vec::new()
    }
}

impl Graph {
    pub fn new(solver: &Solver) -> Graph {
        let mut graph = Graph::default();
        let trace = solver.trace.as_ref().expect("a diagnosis is traced");
        trace.edges.iter().for_each(|&(from, to, span)| graph.incoming[to].push((from, span)));
        trace
            .seeds
            .iter()
            .for_each(|&(node, ty, span)| graph.seeds.entry(node).or_default().push((ty, span)));
        for instance in solver.instances.keys() {
            for &slot in &solver.template(instance).slots {
                let data = solver.constraints.slots[slot].var.map(|var| solver.tables.vars[var]);
                let name = data.filter(|data| data.span.is_user()).and_then(|data| data.name);
                graph.roles[solver.node(instance, slot)] = name.map_or(Role::Temporary, Role::Variable);
            }
        }
        for &(slot, global) in &solver.constraints.globals {
            graph.roles[Node::new(slot.index())] = Role::Variable(solver.tables.globals[global].name);
        }
        graph
    }

    /// Keeps the origin, and the places in the user's code where the value gets a name or is stored.
    fn steps(&self, solver: &Solver, edges: impl Iterator<Item = (Node, Span)>) -> Vec<Step> {
        let mut steps: Vec<Step> = Vec::new();
        for (node, span) in edges.filter(|edge| edge.1.is_user()) {
            let name = match self.roles[node] {
                Role::Variable(name) => Some(solver.tables.names[name].to_owned()),
                Role::Temporary if !steps.is_empty() => continue,
                _ => None,
            };
            match steps.last_mut() {
                Some(last) if last.span == span => last.name = last.name.take().or(name),
                _ => steps.push(Step { span, name }),
            }
        }
        steps
    }
}
