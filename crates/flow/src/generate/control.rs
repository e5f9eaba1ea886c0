//! The constraints of branches, jumps, calls and returns.

use tailwater_ir::{Atom, Callee, Name, Test, Type, Var};

use super::facts::{ClauseTransfer, Outcomes};
use super::{Form, Generator};
use crate::constraints::{Call, Constraint, Label, Part};

/// What holds on all the ways into a continuation that have been walked.
pub struct Join {
    outcomes: Outcomes,
    barrier: u32,
}

impl Default for Join {
    fn default() -> Join {
        Join { outcomes: Outcomes::IMPOSSIBLE, barrier: 0 }
    }
}

impl<Body: Form> Generator<'_, Body> {
    pub(super) fn goto(&mut self, labels: &[Label]) {
        labels.iter().for_each(|&label| self.emit(Constraint::Goto(label)));
        self.emit(Constraint::Stop);
    }

    pub(super) fn branch(&mut self, test: Test, args: &[Atom], labels: [Label; 2]) {
        if let Test::Is(..) | Test::Flonum(_) | Test::Word(_) = test {
            return self.goto(&labels);
        }
        if let Test::Generic(comparison) = test {
            args.iter().for_each(|&arg| self.require(arg, comparison.domain(), None));
        }
        let args = [self.slot(args[0]), self.slot(args[1])];
        self.emit(Constraint::Decide { test, args, labels: labels.map(Some) });
        self.emit(Constraint::Stop);
    }

    /// Starts the arm of a branch that has this outcome.
    pub(super) fn assume(&mut self, test: Test, args: &[Atom], outcome: bool) {
        match test {
            Test::Is(..) => self.narrow(args[0], test.proves(outcome, Type::ANY)),
            Test::Eq | Test::Eqv => {
                for (this, other) in [(args[0], args[1]), (args[1], args[0])] {
                    let other_type = self.evident_type(other);
                    self.narrow(this, test.proves(outcome, other_type));
                    if let (Atom::Var(var), Atom::Word(_), true) = (this, other, outcome) {
                        let constant = self.slot(other);
                        self.replace_view(var, constant);
                    }
                }
            }
            _ => {}
        }
    }

    /// `since` is the length that the trail had at the end of the block that dominates the target.
    pub(super) fn jump(&mut self, join: &mut Join, since: usize, params: &[Var], args: &[Atom]) {
        for (&param, &arg) in params.iter().zip(args) {
            let slot = self.binding(param);
            self.flow(arg, slot);
        }
        let mut outcomes = if let [value] = *args { self.outcomes_of(value) } else { Outcomes::UNKNOWN };
        self.add_recent_facts(&mut outcomes, since);
        join.outcomes.join(&outcomes);
        join.barrier = join.barrier.max(self.memory.barrier);
    }

    /// Starts a continuation that is reached by jumps. There is no `Join` if some are still to be walked.
    pub(super) fn arrive(&mut self, join: Option<Join>, params: &[Var]) {
        for &param in params {
            self.bind(param, Type::ANY);
        }
        let Some(join) = join else { return self.memory.forget() };
        self.memory.barrier = join.barrier;
        self.assume_outcomes(join.outcomes, if let [param] = *params { Some(param) } else { None });
    }

    /// With `params` for its results, the constraints that follow wait for the call to return.
    pub(super) fn call(&mut self, callee: Callee, operands: &[Atom], params: Option<&[Var]>) {
        let (operator, args) = (operands[0], &operands[1..]);
        let evident = match operator {
            Atom::Closure(func) => Some(func),
            _ => operator.var().and_then(|var| self.vars[var].closure.expand()),
        };
        let results = match params {
            None => self.frame.template.results.clone(),
            Some([]) => vec![self.temporary(Type::ANY)],
            Some(params) => params.iter().map(|&param| self.bind(param, Type::ANY)).collect(),
        };
        let first_result = results[0];
        let closure = self.slot(operator);
        if callee == Callee::Resume {
            self.store(Part::RESUMED, operator, args[0]);
            return self.leave();
        }
        let slots = args.iter().map(|&arg| self.slot(arg)).collect();
        let call = Call { callee, closure, operator: operator.var(), evident, args: slots, results };
        self.emit(Constraint::Call(Box::new(call)));

        let clause = match callee {
            Callee::Direct(func) => Some(func),
            Callee::Generic | Callee::Exact => {
                evident.and_then(|first| self.program.clause_for(first, args.len()))
            }
            _ => None,
        };
        let transfer = match (self.holes, operator) {
            (Some(holes), Atom::Closure(first)) if let Some(clauses) = holes.get(&first) => {
                clauses.iter().find(|clause| callee == Callee::Generic && clause.accepts(args.len()))
            }
            // The order within a cycle depends on what else is in the fragment, and the result must not.
            (Some(_), Atom::Closure(first)) if self.cycles[first] == self.cycles[self.frame.func] => None,
            _ => clause.and_then(|func| self.output.transfers.get(&func)),
        };
        let outcomes = transfer.map_or(Outcomes::UNKNOWN, |transfer| transfer.apply(args));
        // Only the staged analysis relies on effects. The optimizer's has passes that reuse loads for it.
        if self.holes.is_none() || transfer.is_none_or(ClauseTransfer::writes) {
            self.memory.forget();
            self.frame.writes |= clause != Some(self.frame.func);
        }
        match params {
            None => {
                self.note_return(outcomes);
                self.emit(Constraint::Stop);
            }
            Some(params) => {
                self.emit(Constraint::Wait(first_result));
                self.assume_outcomes(outcomes, if let [param] = *params { Some(param) } else { None });
            }
        }
    }

    pub(super) fn return_values(&mut self, values: &[Atom]) {
        let values = if values.is_empty() { &[Atom::UNSPECIFIED] } else { values };
        for (index, &value) in values.iter().enumerate() {
            self.flow(value, self.frame.template.results[index]);
        }
        let outcomes = if let [value] = *values { self.outcomes_of(value) } else { Outcomes::UNKNOWN };
        self.note_return(outcomes);
        self.leave();
    }

    pub(super) fn leave(&mut self) {
        self.emit(Constraint::Leave);
        self.emit(Constraint::Stop);
    }

    pub(super) fn fail(&mut self, message: Name, irritants: &[Atom]) {
        let irritants = irritants.iter().map(|&irritant| self.slot(irritant)).collect();
        self.emit(Constraint::Fail(message, irritants));
        self.emit(Constraint::Stop);
    }
}
