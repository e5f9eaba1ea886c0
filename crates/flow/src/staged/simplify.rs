//! Turns the constraints of a fragment into its rules.
//!
//! A constraint whose slot is an alias leaves no rule, and a run that only one other leads to is joined to it.

use cranelift_entity::{EntityRef, SecondaryMap};
use tailwater_ir::{Callee, Func, Op, Type, anf};

use super::operands::{Operand, Operands, written_slot};
use super::rules::*;
use crate::constraints::{self, Constraint, Constraints, Label, Part, Slot, Template};

pub fn simplify(code: &anf::Program, constraints: &Constraints) -> Rules {
    let operands = Operands::new(&code.tables, constraints);
    let mut simplifier = Simplifier { constraints, operands, rules: Rules::default(), is_users: false };
    for (func, _) in code.live_functions() {
        simplifier.clause(func, &constraints.templates[func]);
    }
    let Simplifier { operands: Operands { node_count, shared, masks, .. }, rules, .. } = simplifier;
    Rules { node_count, shared, masks, ..rules }
}

struct Simplifier<'a> {
    constraints: &'a Constraints,
    operands: Operands<'a>,
    rules: Rules,
    /// Whether the constraint in hand comes from the user's code.
    is_users: bool,
}

impl Simplifier<'_> {
    fn here(&self) -> Position {
        self.rules.code.len() as Position
    }

    fn clause(&mut self, func: Func, template: &Template) {
        let (start, result) = (self.here(), self.operands.resolve(template.results[0]).node);
        let is_nested = template.is_nested;
        let mut clause =
            Clause { func, code: start..start, result, is_nested, conts: Vec::new(), checks: Vec::new() };
        let (first_decision, first_hazard) = (self.rules.decisions.len(), self.rules.hazards.len());
        template.params.iter().for_each(|&param| self.note_variable(param));

        let mut runs: Vec<(u32, Label)> =
            template.labels.iter().map(|(label, &start)| (start, label)).collect();
        runs.retain(|run| (run.0 as usize) < template.code.len());
        runs.sort_unstable_by_key(|run| run.0);
        let mut entries = SecondaryMap::<Label, u32>::new();
        for constraint in &template.code {
            if let Constraint::Goto(label) = *constraint {
                entries[label] += 1;
            }
        }
        // Until the last run is done, a rule holds the label that it goes to.
        let mut starts = SecondaryMap::<Label, Position>::new();
        let mut first_conts = SecondaryMap::<Label, Option<usize>>::new();
        for (number, &(first, label)) in runs.iter().enumerate() {
            let next = runs.get(number + 1);
            let mut range = first as usize..next.map_or(template.code.len(), |next| next.0 as usize);
            if let [.., Constraint::Goto(to), Constraint::Stop] = template.code[range.clone()]
                && next.is_some_and(|next| next.1 == to && entries[to] == 1)
            {
                range.end -= 2;
            }
            starts[label] = self.here();
            first_conts[label] = self.run(template, label, range, &mut clause);
        }
        let start_of = |label: u32| starts[Label::from_u32(label)];
        for rule in &mut self.rules.code[start as usize..] {
            if let Rule::Fork(label) = rule {
                *label = start_of(*label);
            }
        }
        for decision in &mut self.rules.decisions[first_decision..] {
            decision.arms = decision.arms.map(start_of);
        }
        for (position, hazard) in &mut self.rules.hazards[first_hazard..] {
            if let Hazard::Failure(label) = hazard {
                *label = first_conts[Label::from_u32(*label)].map_or(*position, |cont| clause.conts[cont]);
            }
        }
        clause.code.end = self.here();
        self.rules.clauses.push(clause);
    }

    /// Gives the continuation that the run starts, if there is one.
    fn run(
        &mut self,
        template: &Template,
        label: Label,
        range: std::ops::Range<usize>,
        clause: &mut Clause,
    ) -> Option<usize> {
        let (mut first_cont, mut follows_operation) = (None, false);
        for index in range {
            let constraint = &template.code[index];
            let previous = index.checked_sub(1).map(|index| &template.code[index]);
            self.is_users = template.sites[index].span.is_user();
            follows_operation |= matches!(constraint, Constraint::Require { .. } | Constraint::Call(_));
            match *constraint {
                Constraint::Reach(cont) => {
                    clause.conts.resize(clause.conts.len().max(cont.index() + 1), 0);
                    clause.conts[cont.index()] = self.here();
                    first_cont.get_or_insert(cont.index());
                }
                Constraint::Require { value, expected, place } => {
                    let rejected = self.operands.resolve(value).masked(!expected);
                    if self.report(rejected) {
                        let position = self.here() - 1;
                        clause.checks.extend(place.map(|(cont, index)| (cont.as_u32(), index, position)));
                    }
                }
                Constraint::Wait(view) if follows_operation => {
                    if let Some(&Constraint::Flow(value, _)) = previous {
                        self.add_hazard(|this| Hazard::Mismatch(this.term(value), this.term(view)));
                    }
                }
                Constraint::Fail(_, ref irritants) => {
                    // The arm that goes on has the label before that of the arm that fails.
                    self.add_hazard(|_| Hazard::Failure(label.as_u32().saturating_sub(1)));
                    for &irritant in irritants {
                        let irritant = self.operands.resolve(irritant);
                        self.report(irritant);
                    }
                }
                Constraint::Leave => {
                    let returns =
                        matches!(previous, Some(&Constraint::Flow(_, to)) if to == template.results[0]);
                    self.rules.code.extend((!returns).then_some(Rule::Leave));
                }
                _ => self.constraint(constraint),
            }
        }
        first_cont
    }

    fn constraint(&mut self, constraint: &Constraint) {
        match *constraint {
            Constraint::Wait(slot) => {
                let term = self.term(slot);
                self.rules.code.push(Rule::Wait(term));
            }
            Constraint::Goto(label) => self.rules.code.push(Rule::Fork(label.as_u32())),
            Constraint::Stop => self.rules.code.push(Rule::Stop),
            Constraint::Index(args) => self.add_hazard(|this| Hazard::Index(args.map(|arg| this.term(arg)))),
            Constraint::Compute { op, args, result } => {
                let (args, result) = (args.map(|arg| self.term(arg)), self.operands.resolve(result).node);
                if matches!(op, Op::Generic(arithmetic) if arithmetic.divides()) {
                    self.add_hazard(|_| Hazard::Divisor(args[1]));
                }
                self.rules.code.push(Rule::Compute(self.rules.computations.len() as u32));
                self.rules.computations.push(Computation { op, args, result });
            }
            Constraint::Decide { test, args, labels } => {
                let arms = labels.map(|label| label.expect("ANF has no switches").as_u32());
                let args = args.map(|arg| self.term(arg));
                self.rules.code.push(Rule::Decide(self.rules.decisions.len() as u32));
                self.rules.decisions.push(Decision { test, args, arms });
            }
            Constraint::Datum(..) => {
                for part in [Part::CAR, Part::CDR, Part::ELEMENT, Part::VECTOR_LENGTH] {
                    let ty = if part == Part::VECTOR_LENGTH { Type::FIXNUM } else { Type::DATUM };
                    let (datum, content) =
                        (self.operands.anything(ty), self.operands.shared(Shared::Content(part)));
                    self.flow(datum, content.node);
                }
            }
            Constraint::Allocate { class, ref fields, result } => {
                for &(field, value) in fields {
                    self.fill(result, Shared::Content(Part { class, field }), value);
                }
            }
            Constraint::Store { part, object, value } => {
                self.fill(object, Shared::Content(part), value);
                self.fill(object, Shared::Stored(part), value);
            }
            Constraint::Call(ref call) => self.call(call),
            _ => {}
        }
        if let Some(slot) = written_slot(constraint) {
            let target = self.operands.resolve(slot);
            if !self.operands.is_alias(slot)
                && let Some(source) = self.operands.source(constraint)
            {
                self.flow(source.masked(target.ty), target.node);
            }
            self.note_variable(slot);
        }
    }

    fn call(&mut self, call: &constraints::Call) {
        let (procedure, result) =
            (self.operands.resolve(call.closure).closure, self.operands.resolve(call.results[0]).node);
        let mut args: Vec<Operand> = call.args.iter().map(|&arg| self.operands.resolve(arg)).collect();
        match call.callee {
            Callee::Capture(_) => {
                args[0] = self.operands.anything(Type::CONTINUATION);
                let resumed = self.operands.shared(Shared::Content(Part::RESUMED));
                self.flow(resumed, result);
            }
            Callee::Apply => {
                // The error for an improper list shows the list or its end.
                let tails = self.operands.shared(Shared::Content(Part::CDR));
                args.drain(..).chain([tails]).for_each(|list| _ = self.report(list));
            }
            _ => {}
        }
        let first = self.rules.args.len() as u32;
        for arg in args {
            let term = self.release(arg);
            self.rules.args.push(term);
        }
        let args = (call.callee != Callee::Apply).then_some(first..self.rules.args.len() as u32);
        let index = self.rules.calls.len() as u32;
        if procedure.is_some() {
            self.add_hazard(|_| Hazard::Call(index));
        }
        self.rules.code.push(Rule::Call(index));
        self.rules.calls.push(Call { procedure, args, result });
    }

    fn term(&mut self, slot: Slot) -> Term {
        let operand = self.operands.resolve(slot);
        self.operands.term(operand)
    }

    /// The term for an operand that is passed on, after which a closure is no longer known.
    fn release(&mut self, operand: Operand) -> Term {
        self.rules
            .code
            .extend(operand.closure.filter(|_| operand.ty.meets(Type::PROCEDURE)).map(Rule::Escape));
        self.operands.term(operand)
    }

    /// Says whether that needs a rule, which is then the last.
    fn flow(&mut self, from: Operand, to: Local) -> bool {
        let is_needed = !from.ty.is_empty() && from.node != to;
        if is_needed {
            let term = self.release(from);
            self.rules.code.push(Rule::Flow(term, to));
        }
        is_needed
    }

    fn fill(&mut self, object: Slot, field: Shared, value: Slot) {
        let (value, field) = (self.operands.resolve(value), self.operands.field(object, field));
        self.flow(value, field.node);
    }

    fn report(&mut self, irritant: Operand) -> bool {
        let irritants = self.operands.shared(Shared::Irritants);
        self.flow(irritant, irritants.node)
    }

    fn note_variable(&mut self, slot: Slot) {
        if let Some(var) = self.constraints.slots[slot].var {
            let fact = Binding(var, self.term(slot), self.here());
            self.rules.vars.push(fact);
        }
    }

    fn add_hazard(&mut self, hazard: impl FnOnce(&mut Self) -> Hazard) {
        if self.is_users {
            let hazard = (self.here(), hazard(self));
            self.rules.hazards.push(hazard);
        }
    }
}
