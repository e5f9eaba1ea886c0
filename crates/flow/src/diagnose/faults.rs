//! Decides, in one context, whether an operation is sure to fail and whether a call is.

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_ir::{Atom, Callee, Func, Op, Type, with_stack};

use super::Fault;
use super::shapes::describe_offender;
use crate::constraints::{Call, Class, Constraint, Label};
use crate::solve::{Instance, Node, Point, Solver};

/// A value that makes an operation fail.
pub type Offender = (Node, Type);

pub struct Faults<'a> {
    solver: &'a Solver<'a>,
    targets: FxHashMap<Point, Vec<Instance>>,
    /// For an instance that has been looked at: a point that fails, if every path ends in one.
    doomed: SecondaryMap<Instance, Option<Option<Point>>>,
}

impl<'a> Faults<'a> {
    pub fn new(solver: &'a Solver<'a>) -> Faults<'a> {
        let mut targets: FxHashMap<Point, Vec<Instance>> = FxHashMap::default();
        for &(point, instance) in solver.trace.iter().flat_map(|trace| &trace.calls) {
            targets.entry(point).or_default().push(instance);
        }
        Faults { solver, targets, doomed: SecondaryMap::new() }
    }

    /// Whether the operation itself fails on all that it is given.
    pub fn fails_itself(&self, point: Point) -> bool {
        let solver = self.solver;
        let value = |slot| solver.value(point.instance, slot);
        let fixnum = |slot| solver.only_atom(value(slot)).and_then(Atom::as_fixnum);
        match *solver.constraint(point) {
            Constraint::Require { value: slot, expected, .. } => {
                !value(slot).ty.is_empty() && !value(slot).ty.meets(expected)
            }
            Constraint::Fail(..) => true,
            Constraint::Index([index, length]) => fixnum(index)
                .is_some_and(|index| index < 0 || fixnum(length).is_some_and(|length| index >= length)),
            Constraint::Compute { op: Op::Generic(arithmetic), args, .. } => {
                arithmetic.divides() && fixnum(args[1]) == Some(0)
            }
            Constraint::Call(ref call) => {
                let mut closures = closures(solver, point, call).peekable();
                closures.peek().is_some()
                    && closures.all(|func| func.is_some_and(|func| rejects(solver, call, func)))
            }
            _ => false,
        }
    }

    /// The next point on the way to the fault, if this one is sure to lead to a fault: itself, or a
    /// point of a procedure that it calls.
    pub fn cause(&mut self, point: Point) -> Option<Point> {
        if self.fails_itself(point) {
            return Some(point);
        }
        let call = self.solver.call_at(point)?;
        if closures(self.solver, point, call).any(|func| func.is_none()) {
            return None;
        }
        let mut cause = None;
        for target in self.targets.get(&point)?.clone() {
            cause = cause.or(Some(self.doom(target)?));
        }
        cause
    }

    /// A recursion that is in progress counts as a way out, so a loop is never taken for a fault.
    fn doom(&mut self, instance: Instance) -> Option<Point> {
        if let Some(known) = self.doomed[instance] {
            return known;
        }
        self.doomed[instance] = Some(None);
        let doom = with_stack(|| self.follow_paths(instance));
        self.doomed[instance] = Some(doom);
        doom
    }

    fn follow_paths(&mut self, instance: Instance) -> Option<Point> {
        let solver = self.solver;
        let template = solver.template(instance);
        let (mut pending, mut seen) = (vec![Label::new(0)], FxHashSet::default());
        let mut last_fault: Option<Point> = None;
        while let Some(label) = pending.pop() {
            if !solver.is_entered(instance, label) || !seen.insert(label.index()) {
                continue;
            }
            for index in template.labels[label].. {
                let point = Point { instance, index };
                if self.cause(point).is_some() {
                    // An earlier one may lie on a way out that the arguments only might take.
                    last_fault = last_fault.filter(|last| last.index > index).or(Some(point));
                    break;
                }
                match solver.constraint(point) {
                    Constraint::Leave => return None,
                    Constraint::Call(call)
                        if call.results == template.results
                            || solver.value(instance, call.results[0]).ty.is_empty() =>
                    {
                        return None;
                    }
                    Constraint::Goto(next) => pending.push(*next),
                    Constraint::Decide { labels, .. } => pending.extend(labels.iter().flatten()),
                    Constraint::Wait(slot) if solver.value(instance, *slot).ty.is_empty() => break,
                    Constraint::Stop => break,
                    _ => {}
                }
            }
        }
        last_fault
    }
}

/// The first clause of each closure that a call may be given, with none for those that have escaped.
pub fn closures<'a>(
    solver: &'a Solver,
    point: Point,
    call: &Call,
) -> impl Iterator<Item = Option<Func>> + use<'a> {
    let sources = solver.nodes[solver.node(point.instance, call.closure)].sources.iter();
    let objects = &solver.objects;
    sources
        .filter(|source| source.class == Class::CLOSURE)
        .map(|source| Some(objects[source.object].closure?.0))
}

fn rejects(solver: &Solver, call: &Call, func: Func) -> bool {
    call.callee == Callee::Generic && solver.clause_for(func, call.callee, call.args.len()).is_none()
}

/// The value that may make an operation fail, if some can.
pub fn offender(solver: &Solver, point: Point) -> Option<Offender> {
    let whole = |slot| Some((solver.node(point.instance, slot), solver.value(point.instance, slot).ty));
    let (node, ty) = match *solver.constraint(point) {
        Constraint::Require { value, expected, .. } => whole(value).map(|(node, ty)| (node, ty - expected)),
        Constraint::Fail(_, ref irritants) => whole(*irritants.first()?),
        Constraint::Index([index, _]) | Constraint::Compute { args: [_, index], .. } => whole(index),
        Constraint::Call(ref call) => {
            closures(solver, point, call).flatten().find(|&func| rejects(solver, call, func))?;
            whole(call.closure)
        }
        _ => None,
    }?;
    (!ty.is_empty()).then_some((node, ty))
}

/// What goes wrong at a point that may fail by itself.
pub fn describe_fault(solver: &Solver, point: Point) -> Fault {
    let node = |slot| solver.node(point.instance, slot);
    let fixnum = |slot| solver.only_atom(solver.value(point.instance, slot)).and_then(Atom::as_fixnum);
    match *solver.constraint(point) {
        Constraint::Require { value, expected, .. } => {
            Fault::WrongType { expected, found: describe_offender(solver, node(value), !expected) }
        }
        Constraint::Fail(message, ref irritants) => Fault::Other {
            message: solver.tables.names[message].to_owned(),
            irritants: irritants
                .iter()
                .map(|&slot| describe_offender(solver, node(slot), Type::ANY))
                .collect(),
        },
        Constraint::Index([index, length]) => Fault::OutOfRange {
            index: fixnum(index).expect("only a constant index is reported"),
            length: fixnum(length),
        },
        Constraint::Call(ref call) => {
            let first = closures(solver, point, call).flatten().find(|&func| rejects(solver, call, func));
            let first = first.expect("a call fails by itself only for its count");
            let clauses = solver.clauses(first).map(|func| &solver.functions[func]);
            Fault::WrongCount {
                procedure: solver.tables.names[solver.functions[first].name].to_owned(),
                definition: solver.functions[first].span,
                accepted: clauses.map(|function| (function.required(), function.rest)).collect(),
                given: call.args.len(),
            }
        }
        _ => Fault::DivisionByZero,
    }
}
