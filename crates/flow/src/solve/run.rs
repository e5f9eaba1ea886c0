//! Installs the constraints of a run, and applies them as values arrive.

use cranelift_entity::EntityRef;
use tailwater_ir::Type;

use super::graph::Watcher;
use super::{Instance, Node, Point, Solver, Source};
use crate::constraints::{Constraint, Label, Part};
use crate::value::{computed, literal_length};

impl Solver<'_> {
    pub(super) fn goto(&mut self, instance: Instance, label: Label) {
        let entered = &mut self.entered[self.instances[instance].first_label + label.index()];
        if !std::mem::replace(entered, true) {
            self.runnable.push_back(Point { instance, index: self.template(instance).labels[label] });
        }
    }

    /// Makes a constraint the one in hand.
    fn focus(&mut self, point: Point) {
        if self.trace.is_some() {
            self.span = self.site(point).span;
        }
    }

    pub(super) fn run(&mut self, mut point: Point) {
        let instance = point.instance;
        loop {
            self.focus(point);
            let next = Point { instance, index: point.index + 1 };
            let node = |slot| self.node(instance, slot);
            match *self.constraint(point) {
                Constraint::Flow(from, to) => self.add_edge(node(from), node(to)),
                Constraint::Seed(slot, ty) => self.add_type(node(slot), ty),
                Constraint::Datum(slot, ty) => self.add_datum(node(slot), ty),
                Constraint::Wait(slot) if self.nodes[node(slot)].value.ty.is_empty() => {
                    return self.watch(node(slot), Watcher::Wake(next));
                }
                Constraint::Wait(_) | Constraint::Index(_) | Constraint::Leave => {}
                Constraint::Goto(label) => self.goto(instance, label),
                Constraint::Stop => return,
                Constraint::Reach(cont) => {
                    let reached = &mut self.reached[self.instances[instance].func];
                    reached.resize(reached.len().max(cont.index() + 1), false);
                    reached[cont.index()] = true;
                }
                Constraint::Require { value, expected, .. } => self.reject(node(value), expected),
                Constraint::Fail(_, ref irritants) => {
                    irritants
                        .iter()
                        .for_each(|&slot| self.add_edge(self.node(instance, slot), self.irritants));
                }
                Constraint::Compute { args, .. } | Constraint::Decide { args, .. } => {
                    args.map(node).into_iter().for_each(|arg| self.watch(arg, Watcher::Again(point)));
                    self.evaluate(point);
                }
                Constraint::Allocate { class, ref fields, result } => {
                    let source = self.add_object(class);
                    for &(field, slot) in fields {
                        self.add_edge(self.node(instance, slot), self.content(source.object, field));
                    }
                    self.place(self.node(instance, result), source);
                }
                Constraint::Load { object, .. }
                | Constraint::LoadStored { object, .. }
                | Constraint::Store { object, .. } => self.watch(node(object), Watcher::Each(point)),
                Constraint::Length { object, .. } => {
                    let object = node(object);
                    self.watch(object, Watcher::Each(point));
                    self.watch(object, Watcher::Again(point));
                    self.evaluate(point);
                }
                Constraint::Closure { func, result } => {
                    let result = node(result);
                    let source = self.closure(func, Some(instance));
                    self.place(result, source);
                }
                Constraint::Call(ref call) => self.install_call(point, call),
            }
            point = next;
        }
    }

    /// Sends the values that fail a check to the handlers.
    fn reject(&mut self, node: Node, expected: Type) {
        let rejected = self.rejections.get(&expected).copied().unwrap_or_else(|| {
            let rejected = self.add_node(!expected);
            self.add_edge(rejected, self.irritants);
            self.rejections.insert(expected, rejected);
            rejected
        });
        self.add_edge(node, rejected);
    }

    /// Applies a constraint to one creation site of its object.
    pub(super) fn apply(&mut self, point: Point, source: Source) {
        self.focus(point);
        let node = |slot| self.node(point.instance, slot);
        match *self.constraint(point) {
            Constraint::Load { part, result, .. } => self.load(source, part, node(result)),
            Constraint::LoadStored { part, result, .. } => {
                let result = node(result);
                let Some(source) = self.site_of_class(source, part.class) else { return };
                let (_, stored) = self.store_nodes(source.object, part.field);
                self.add_edge(stored, result);
            }
            Constraint::Store { part, value, .. } => {
                let value = node(value);
                let Some(source) = self.site_of_class(source, part.class) else { return };
                let (input, _) = self.store_nodes(source.object, part.field);
                self.add_edge(value, input);
            }
            Constraint::Length { result, .. } => {
                let result = node(result);
                self.load(source, Part::VECTOR_LENGTH, result);
                self.load(source, Part::VALUES_LENGTH, result);
            }
            Constraint::Call(ref call) => self.call_source(point, call, source),
            _ => {}
        }
    }

    /// Works out a constraint that depends on the kinds and constants of its operands.
    pub(super) fn evaluate(&mut self, point: Point) {
        self.focus(point);
        let node = |slot| self.node(point.instance, slot);
        let value = |slot| self.nodes[node(slot)].value;
        match *self.constraint(point) {
            Constraint::Compute { op, args, result } => {
                self.add_value(node(result), computed(self.tables, &self.constants, op, args.map(value)));
            }
            Constraint::Decide { test, args, labels } => {
                let possible = self.constants.outcomes(test, args.map(value));
                for label in labels
                    .into_iter()
                    .zip(possible)
                    .filter_map(|(label, possible)| label.filter(|_| possible))
                {
                    self.goto(point.instance, label);
                }
            }
            Constraint::Length { object, result }
                if value(object).ty.meets(Type::STRING | Type::BYTEVECTOR) =>
            {
                match self.only_atom(value(object)).and_then(|atom| literal_length(self.tables, atom)) {
                    Some(length) => self.add_constant(node(result), length),
                    None => self.add_type(node(result), Type::FIXNUM),
                }
            }
            Constraint::Call(ref call) => self.call_again(point, call),
            _ => {}
        }
    }
}
