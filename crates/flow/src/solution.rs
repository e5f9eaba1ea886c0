//! What the analysis has found, joined over all contexts.

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_ir::cps::Cont;
use tailwater_ir::{Atom, Func, Type, Var};

use crate::constraints::{Class, Constraint};
use crate::solve::Solver;
use crate::value::Value;
use crate::vectors::VectorSites;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flow {
    types: SecondaryMap<Var, Type>,
    constants: FxHashMap<Var, Atom>,
    procedures: FxHashMap<Var, Procedures>,
    /// Whether the analysis does not tell one procedure from another.
    has_types_alone: bool,
    escaping: FxHashSet<Func>,
    pub(crate) vectors: VectorSites,
    reached: SecondaryMap<Func, Vec<bool>>,
    fallible_checks: FxHashSet<(Func, Cont, u32)>,
    losses: Vec<(&'static str, Option<Func>)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Procedures {
    known: Vec<Func>,
    has_unknown: bool,
}

impl Flow {
    /// What a variable may hold where it is bound: nothing, if it never is.
    pub fn type_of(&self, var: Var) -> Type {
        self.types[var]
    }

    /// The only value that a variable can hold, if that is a constant.
    pub fn constant(&self, var: Var) -> Option<Atom> {
        self.constants.get(&var).copied()
    }

    /// The first clauses of the closures that an operand may be, in order, unless some have escaped.
    pub fn procedures(&self, atom: Atom) -> Option<Vec<Func>> {
        match (atom, atom.var().and_then(|var| self.procedures.get(&var))) {
            (Atom::Closure(func), _) => Some(vec![func]),
            (_, Some(procedures)) => (!procedures.has_unknown).then(|| procedures.known.clone()),
            _ => (!self.has_types_alone).then(Vec::new),
        }
    }

    /// Whether a closure with this clause may be called from where [`Flow::procedures`] has no answer.
    pub fn escapes(&self, func: Func) -> bool {
        self.has_types_alone || self.escaping.contains(&func)
    }

    /// Whether control may get to the start of a continuation.
    pub fn is_reached(&self, func: Func, cont: Cont) -> bool {
        self.reached[func].get(cont.index()).is_some_and(|&reached| reached)
    }

    /// Whether the [`tailwater_ir::Op::Check`] at this index of a continuation may fail. This knows
    /// more than the type of its operand: the tests and the calls on the way to it.
    pub fn check_may_fail(&self, func: Func, cont: Cont, index: usize) -> bool {
        self.fallible_checks.contains(&(func, cont, index as u32))
    }

    /// What budgets have cost, and in which function, if not in all.
    pub fn losses(&self) -> &[(&'static str, Option<Func>)] {
        &self.losses
    }

    /// The solution without the procedures, for a client that leaves calls as they are.
    pub(crate) fn of_types_alone(solver: &Solver) -> Flow {
        Flow::read(solver, true)
    }

    pub(crate) fn new(solver: &Solver) -> Flow {
        Flow::read(solver, false)
    }

    fn read(solver: &Solver, has_types_alone: bool) -> Flow {
        let (reached, losses) = (solver.reached.clone(), solver.losses());
        let mut flow = Flow { reached, losses, has_types_alone, ..Flow::default() };
        flow.read_variables(solver);
        flow.read_constraints(solver);
        if !has_types_alone {
            flow.vectors = VectorSites::read(solver);
        }
        flow
    }

    fn read_variables(&mut self, solver: &Solver) {
        let mut values: SecondaryMap<Var, Value> = SecondaryMap::with_capacity(solver.tables.vars.len());
        for instance in solver.instances.keys() {
            for &slot in &solver.template(instance).slots {
                let Some(var) = solver.constraints.slots[slot].var else { continue };
                let node = &solver.nodes[solver.node(instance, slot)];
                values[var].join(node.value);
                if node.value.ty.meets(Type::PROCEDURE) && !self.has_types_alone {
                    let procedures = self.procedures.entry(var).or_default();
                    for source in node.sources.iter().take_while(|source| source.class == Class::CLOSURE) {
                        match solver.objects[source.object].closure {
                            Some((func, _)) => procedures.known.push(func),
                            None => procedures.has_unknown = true,
                        }
                    }
                }
            }
        }
        for (var, value) in values.iter().filter(|(_, value)| !value.ty.is_empty()) {
            self.types[var] = value.ty;
            self.constants.extend(solver.only_atom(*value).map(|atom| (var, atom)));
        }
        for procedures in self.procedures.values_mut() {
            procedures.known.sort_unstable();
            procedures.known.dedup();
        }
    }

    fn read_constraints(&mut self, solver: &Solver) {
        let mut unknown_operators = FxHashSet::default();
        for (instance, data) in solver.instances.iter() {
            for point in solver.installed(instance) {
                match solver.constraint(point) {
                    &Constraint::Require { value, expected, place: Some((cont, index)) }
                        if !solver.nodes[solver.node(instance, value)].value.ty.within(expected) =>
                    {
                        self.fallible_checks.insert((data.func, cont, index));
                    }
                    Constraint::Call(call) if call.callee.known().is_none() => {
                        let is_unknown =
                            |var: &Var| self.procedures.get(var).is_some_and(|found| found.has_unknown);
                        unknown_operators.extend(call.operator.filter(is_unknown));
                    }
                    _ => {}
                }
            }
        }
        if unknown_operators.is_empty() {
            return;
        }
        let pooled =
            solver.closures.escaped.iter().filter_map(|source| solver.objects[source.object].closure);
        let beside = unknown_operators.iter().flat_map(|var| self.procedures[var].known.iter().copied());
        self.escaping =
            pooled.map(|(func, _)| func).chain(beside).flat_map(|func| solver.clauses(func)).collect();
    }
}
