//! The control-flow graph of one body: order, predecessors and dominators.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::{Body, Cont, Edges};

/// It describes only the continuations that can be reached.
pub struct Graph {
    /// Reverse postorder, with the first way out of a branch before the second.
    pub order: Vec<Cont>,
    pub predecessors: Edges,
    /// The continuations that each immediately dominates, in order.
    pub children: Edges,
    position: Vec<u32>,
    dominator: Vec<Cont>,
    /// A dominator further up, with the depth of the continuation, as in Myers's skew-binary lists.
    /// They make the way up a long chain logarithmic.
    shortcut: Vec<(Cont, u32)>,
}

impl Graph {
    /// Dominators are found as by Cooper, Harvey and Kennedy, *A Simple, Fast Dominance Algorithm*.
    pub fn new(body: &Body) -> Graph {
        let successors = &Edges::successors(body);
        let order = successors.reverse_postorder();
        let edges = order.iter().flat_map(|&cont| successors[cont].iter().map(move |&next| (next, cont)));
        let mut graph = Graph {
            order: Vec::new(),
            predecessors: Edges::group(body.len(), edges),
            children: Edges::default(),
            position: vec![u32::MAX; body.len()],
            dominator: vec![Cont::ENTRY; body.len()],
            shortcut: vec![(Cont::ENTRY, 0); body.len()],
        };
        for (position, &cont) in order.iter().enumerate() {
            graph.position[cont.index()] = position as u32;
        }
        let mut first_round = true;
        loop {
            let mut changed = false;
            for &cont in &order[1..] {
                let sources = graph.predecessors[cont].iter().rev().copied();
                let dominator = sources
                    .filter(|&source| !first_round || !graph.is_backward(source, cont))
                    .reduce(|left, right| graph.common_dominator(left, right))
                    .expect("a continuation follows one of its predecessors");
                changed |= std::mem::replace(&mut graph.dominator[cont.index()], dominator) != dominator;
                graph.shortcut[cont.index()] = graph.shortcut_below(dominator);
            }
            let is_natural = |&cont: &Cont| {
                graph.predecessors[cont]
                    .iter()
                    .all(|&from| !graph.is_backward(from, cont) || graph.dominates(cont, from))
            };
            if if first_round { order.iter().all(is_natural) } else { !changed } {
                break;
            }
            first_round = false;
        }
        let tree = order[1..].iter().map(|&cont| (graph.dominator(cont), cont));
        graph.children = Edges::group(body.len(), tree);
        graph.order = order;
        graph
    }

    fn shortcut_below(&self, dominator: Cont) -> (Cont, u32) {
        let (near, depth) = self.shortcut[dominator.index()];
        let (far, near_depth) = self.shortcut[near.index()];
        let spans_match = depth - near_depth == near_depth - self.shortcut[far.index()].1;
        (if spans_match { far } else { dominator }, depth + 1)
    }

    /// A strict dominator of `cont`: the immediate one, or one that is not before `limit`.
    fn step_up(&self, cont: Cont, limit: Cont) -> Cont {
        let far = self.shortcut[cont.index()].0;
        if self.is_backward(far, limit) { far } else { self.dominator(cont) }
    }

    #[inline]
    pub fn is_reachable(&self, cont: Cont) -> bool {
        self.position[cont.index()] != u32::MAX
    }

    /// The immediate dominator; that of the entry is the entry.
    #[inline]
    pub fn dominator(&self, cont: Cont) -> Cont {
        self.dominator[cont.index()]
    }

    pub fn common_dominator(&self, mut left: Cont, mut right: Cont) -> Cont {
        while left != right {
            if self.is_backward(left, right) {
                left = self.step_up(left, right);
            } else {
                right = self.step_up(right, left);
            }
        }
        left
    }

    pub fn dominates(&self, upper: Cont, mut lower: Cont) -> bool {
        while !self.is_backward(upper, lower) {
            lower = self.step_up(lower, upper);
        }
        upper == lower
    }

    /// Whether an edge between these goes back in the order. Every cycle has such an edge.
    #[inline]
    pub fn is_backward(&self, from: Cont, to: Cont) -> bool {
        self.position[from.index()] >= self.position[to.index()]
    }

    #[inline]
    pub fn is_loop_header(&self, cont: Cont) -> bool {
        self.predecessors[cont].iter().any(|&source| self.is_backward(source, cont))
    }

    /// The header, then every continuation after it in the order that leads to one of its backward
    /// edges without passing through it.
    pub fn loop_members(&self, header: Cont) -> Vec<Cont> {
        let mut members = vec![header];
        let mut seen = rustc_hash::FxHashSet::from_iter([header]);
        let mut next = 0;
        while let Some(&cont) = members.get(next) {
            next += 1;
            let sources = self.predecessors[cont].iter().copied();
            members.extend(sources.filter(|&source| self.is_backward(source, header) && seen.insert(source)));
        }
        members
    }

    /// These continuations in reverse postorder.
    pub fn in_order(&self, conts: &[Cont]) -> Vec<Cont> {
        let mut ordered = conts.to_vec();
        ordered.sort_unstable_by_key(|cont| self.position[cont.index()]);
        ordered
    }

    /// How many loops each continuation is in.
    pub fn loop_depths(&self) -> SecondaryMap<Cont, u32> {
        let mut depths = SecondaryMap::new();
        for &header in self.order.iter().filter(|&&cont| self.is_loop_header(cont)) {
            for member in self.loop_members(header) {
                depths[member] += 1;
            }
        }
        depths
    }
}
