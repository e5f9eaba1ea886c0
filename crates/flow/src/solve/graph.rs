//! Nodes, the values that they hold, and propagation along edges.

use cranelift_entity::entity_impl;
use cranelift_entity::packed_option::PackedOption;
use smallvec::SmallVec;
use tailwater_ir::{Atom, Type};

use super::{ObjectId, Point, Solver, Source};
use crate::constraints::Part;
use crate::value::Value;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(u32);
entity_impl!(Node, "node");

pub struct NodeData {
    pub value: Value,
    /// No other value may enter it.
    pub(super) mask: Type,
    /// In order.
    pub sources: SmallVec<[Source; 2]>,
    /// Those of `sources` that its watchers have not seen.
    pub(super) unseen: SmallVec<[Source; 2]>,
    watchers: SmallVec<[Watcher; 1]>,
    is_queued: bool,
    has_woken: bool,
    /// Whether it has overflowed in some class.
    pub(super) is_saturated: bool,
    /// How many pools lie between it and the program's own nodes.
    pub(super) depth: u8,
    /// The pool whose `cdr` it is.
    pub(super) tail_of: PackedOption<ObjectId>,
}

impl NodeData {
    pub(super) fn new(mask: Type) -> NodeData {
        NodeData {
            value: Value::default(),
            mask,
            sources: SmallVec::new(),
            unseen: SmallVec::new(),
            watchers: SmallVec::new(),
            is_queued: false,
            has_woken: false,
            is_saturated: false,
            depth: 0,
            tail_of: None.into(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Watcher {
    Edge(Node),
    /// The node includes the `car` of each pair, or with `true` the `cdr`.
    Load(bool, Node),
    /// The constraint applies to each creation site.
    Each(Point),
    /// The constraint is worked out again at each change.
    Again(Point),
    /// The run goes on from here once there is a value.
    Wake(Point),
}

impl Solver<'_> {
    pub(super) fn add_node(&mut self, mask: Type) -> Node {
        self.nodes.push(NodeData::new(mask))
    }

    pub(super) fn enqueue(&mut self, node: Node) {
        if !std::mem::replace(&mut self.nodes[node].is_queued, true) {
            self.changed.push_back(node);
        }
    }

    fn join(&mut self, node: Node, value: Value) {
        let data = &mut self.nodes[node];
        if data.value.widen(value, data.mask) {
            self.enqueue(node);
        }
    }

    /// Adds a value that is made here.
    pub(super) fn add_value(&mut self, node: Node, value: Value) {
        if let Some(trace) = &mut self.trace
            && !value.ty.within(self.nodes[node].value.ty)
        {
            trace.seeds.push((node, value.ty, self.span));
        }
        self.join(node, value);
    }

    pub(super) fn add_type(&mut self, node: Node, ty: Type) {
        self.add_value(node, Value::any_of(ty));
    }

    /// Adds a constant, but not its creation site.
    pub(super) fn add_constant(&mut self, node: Node, atom: Atom) {
        let value = self.constants.value(self.tables, atom, self.nodes[node].value);
        self.add_value(node, value);
    }

    pub fn only_atom(&self, value: Value) -> Option<Atom> {
        self.constants.only_atom(value)
    }

    pub(super) fn add_edge(&mut self, from: Node, to: Node) {
        if from == to || matches!(self.nodes[from].watchers.last(), Some(&Watcher::Edge(last)) if last == to)
        {
            return;
        }
        if let Some(trace) = &mut self.trace {
            trace.edges.push((from, to, self.span));
        }
        self.nodes[from].watchers.push(Watcher::Edge(to));
        self.join(to, self.nodes[from].value);
        for index in 0..self.nodes[from].sources.len() {
            self.add_source(to, self.nodes[from].sources[index]);
        }
    }

    /// Adds a watcher, and shows it the creation sites that the others have seen.
    pub(super) fn watch(&mut self, node: Node, watcher: Watcher) {
        let data = &mut self.nodes[node];
        data.watchers.push(watcher);
        if let Watcher::Load(..) | Watcher::Each(_) = watcher {
            let seen = data.sources.iter().filter(|source| !data.unseen.contains(source));
            let seen: SmallVec<[Source; 8]> = seen.copied().collect();
            self.notify(watcher, &seen);
        }
    }

    pub(super) fn propagate(&mut self, node: Node) {
        let data = &mut self.nodes[node];
        data.is_queued = false;
        let (value, sources) = (data.value, std::mem::take(&mut data.unseen));
        let is_first = !value.ty.is_empty() && !std::mem::replace(&mut data.has_woken, true);
        for index in 0..data.watchers.len() {
            match self.nodes[node].watchers[index] {
                Watcher::Edge(to) => {
                    self.join(to, value);
                    sources.iter().for_each(|&source| self.add_source(to, source));
                }
                Watcher::Wake(point) if is_first => self.runnable.push_back(point),
                Watcher::Wake(_) => {}
                Watcher::Again(point) => self.evaluate(point),
                watcher => self.notify(watcher, &sources),
            }
        }
    }

    fn notify(&mut self, watcher: Watcher, sources: &[Source]) {
        for &source in sources {
            match watcher {
                Watcher::Load(is_cdr, to) => {
                    self.load(source, if is_cdr { Part::CDR } else { Part::CAR }, to)
                }
                Watcher::Each(point) => self.apply(point, source),
                _ => unreachable!("the other watchers do not look at creation sites"),
            }
        }
    }
}
