//! The set-constraint solver (Flanagan and Felleisen), with difference propagation (Damian, chapter 5).
//!
//! Lattice: a value is a set of kinds, one constant or many, and a set of creation sites. A node only
//! grows, and passes on only the sites that are new since it was last taken from the queue.
//! Cost: no node holds more than a fixed number of sites of one class (see `pools`), and contexts and
//! pools have budgets in proportion to the program, so the work is linear while the dial is set.

mod beyond;
mod calls;
mod contexts;
mod graph;
mod literals;
mod objects;
mod pools;
mod run;

use std::collections::VecDeque;

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;
use tailwater_ir::{Func, Function, Program, Site, Tables, Type};
use tailwater_syntax::Span;

use crate::Options;
use crate::constraints::{Constraint, Constraints, Label, Slot, Template};
use crate::value::{Constants, Value, usual_irritants};
pub use graph::{Node, NodeData};
pub use objects::{Object, ObjectId, Source};

/// One function in one context.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Instance(u32);
entity_impl!(Instance, "instance");

pub struct InstanceData {
    pub func: Func,
    /// The instance that made its closure, unless that one has the slots' own nodes.
    pub parent: PackedOption<Instance>,
    /// Its first node. With none, the node of each slot has the slot's number.
    base: Option<u32>,
    /// Where its labels start in [`Solver::entered`].
    first_label: usize,
    /// The call that it was made for, if it has a context.
    pub caller: Option<Point>,
}

/// A constraint of an instance.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Point {
    pub instance: Instance,
    pub index: u32,
}

/// How each value got where it is.
#[derive(Default)]
pub struct Trace {
    pub edges: Vec<(Node, Node, Span)>,
    pub seeds: Vec<(Node, Type, Span)>,
    pub calls: Vec<(Point, Instance)>,
}

pub struct Solver<'a> {
    pub tables: &'a Tables,
    pub functions: PrimaryMap<Func, Function<()>>,
    pub constraints: &'a Constraints,
    options: Options,
    pub nodes: PrimaryMap<Node, NodeData>,
    pub objects: PrimaryMap<ObjectId, Object>,
    pub instances: PrimaryMap<Instance, InstanceData>,
    pub reached: SecondaryMap<Func, Vec<bool>>,
    pub trace: Option<Trace>,
    entered: Vec<bool>,
    fields: Vec<objects::Field>,
    constants: Constants,
    /// The site of each literal pair and vector that has been reached.
    pub literal_objects: Vec<Option<ObjectId>>,
    /// What the handlers of failed checks can see.
    irritants: Node,
    /// For each type that a check expects, the way to `irritants` for the other values.
    rejections: FxHashMap<Type, Node>,
    pools: pools::Pools,
    pub closures: calls::Closures,
    contexts: contexts::Contexts,
    changed: VecDeque<Node>,
    runnable: VecDeque<Point>,
    /// The source of the constraint in hand.
    span: Span,
}

/// With `traced`, the solver keeps what it needs to say how a value got somewhere.
pub fn solve<'a, Body>(
    program: &'a Program<Body>,
    constraints: &'a Constraints,
    options: &Options,
    traced: bool,
) -> Solver<'a> {
    let mut nodes: PrimaryMap<Node, NodeData> = PrimaryMap::with_capacity(constraints.slots.len() * 2);
    nodes.extend(constraints.slots.values().map(|slot| NodeData::new(slot.ty)));
    let irritants = nodes.push(NodeData::new(Type::ANY));
    let size = constraints.templates.values().map(|template| template.code.len()).sum();
    let mut objects = PrimaryMap::new();
    let mut solver = Solver {
        tables: &program.tables,
        functions: program.functions.values().map(|function| function.with_body(())).collect(),
        constraints,
        options: *options,
        nodes,
        closures: calls::Closures::new(&mut objects),
        objects,
        instances: PrimaryMap::new(),
        reached: SecondaryMap::new(),
        trace: traced.then(Trace::default),
        entered: Vec::new(),
        fields: Vec::new(),
        constants: Constants::default(),
        literal_objects: vec![None; program.tables.literals.iter().len()],
        irritants,
        rejections: FxHashMap::default(),
        pools: pools::Pools::new(size),
        contexts: contexts::Contexts::new(size, traced),
        changed: VecDeque::new(),
        runnable: VecDeque::new(),
        span: Span::NONE,
    };
    for &(slot, atom) in &constraints.constants {
        solver.add_atom(Node::new(slot.index()), atom);
    }
    solver.start_roots(program);
    solver.finish();
    solver
}

impl<'a> Solver<'a> {
    fn start_roots<Body>(&mut self, program: &Program<Body>) {
        self.add_type(self.irritants, usual_irritants());
        for func in program.roots() {
            let instance = self.shared_instance(func, None);
            for (index, &param) in self.template(instance).params.iter().enumerate() {
                let param = self.node(instance, param);
                if index == 0 {
                    self.add_type(param, Type::STRING)
                } else {
                    self.add_edge(self.irritants, param)
                }
            }
        }
    }

    fn finish(&mut self) {
        loop {
            if let Some(point) = self.runnable.pop_front() {
                self.run(point);
            } else if let Some((pool, member)) = self.pools.unlinked.pop() {
                self.link_member(pool, member);
            } else if let Some(node) = self.changed.pop_front() {
                self.propagate(node);
            } else {
                return;
            }
        }
    }

    pub fn template(&self, instance: Instance) -> &'a Template {
        &self.constraints.templates[self.instances[instance].func]
    }

    pub fn constraint(&self, point: Point) -> &'a Constraint {
        &self.template(point.instance).code[point.index as usize]
    }

    /// The node of a slot as an instance sees it.
    pub fn node(&self, instance: Instance, slot: Slot) -> Node {
        let mut data = &self.instances[instance];
        while let Some(base) = data.base
            && let Some((owner, index)) = self.constraints.slots[slot].owner
        {
            if owner == data.func {
                return Node::from_u32(base + index);
            }
            let Some(parent) = data.parent.expand() else { break };
            data = &self.instances[parent];
        }
        Node::new(slot.index())
    }

    pub fn is_entered(&self, instance: Instance, label: Label) -> bool {
        self.entered[self.instances[instance].first_label + label.index()]
    }

    pub fn value(&self, instance: Instance, slot: Slot) -> Value {
        self.nodes[self.node(instance, slot)].value
    }

    pub fn site(&self, point: Point) -> Site {
        self.template(point.instance).sites[point.index as usize]
    }

    /// The constraints of an instance that were installed.
    pub fn installed(&self, instance: Instance) -> impl Iterator<Item = Point> {
        let template = self.template(instance);
        let entered = &self.entered[self.instances[instance].first_label..];
        let starts = template.labels.values().zip(entered).filter(|(_, entered)| **entered);
        starts.flat_map(move |(&start, _)| {
            (start..).map(move |index| Point { instance, index }).take_while(move |point| {
                match template.code[point.index as usize] {
                    Constraint::Stop => false,
                    Constraint::Wait(slot) => !self.value(instance, slot).ty.is_empty(),
                    _ => true,
                }
            })
        })
    }
}
