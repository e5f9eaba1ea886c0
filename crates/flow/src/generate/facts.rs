//! Narrowing: what tests, checks and calls prove about the types of variables.
//!
//! A value that is tested far from where it is computed, as the result of `and`, `or`, `not` or a
//! predicate is, carries the facts that hold when it is true and those that hold when it is false.

use serde::{Deserialize, Serialize};
use tailwater_ir::{Atom, Function, Type, Var};

use super::{Form, Generator};
use crate::constraints::{Constraint, Slot};

/// No list of facts is longer than this, which keeps the walk linear.
const MAX_FACTS: usize = 12;
/// How many times one fact may lead to others.
const MAX_INFERENCES: usize = 3;

/// There is no list if the situation cannot arise.
#[derive(Clone)]
pub struct Facts(Option<Vec<(Var, Type)>>);

impl Facts {
    fn add(&mut self, var: Var, ty: Type) {
        let Some(facts) = &mut self.0 else { return };
        if let Some(fact) = facts.iter_mut().find(|fact| fact.0 == var) {
            fact.1 &= ty;
        } else if facts.len() < MAX_FACTS && ty != Type::ANY {
            facts.push((var, ty));
        }
    }

    /// Makes these the facts of both situations at once.
    fn meet(&mut self, other: &Facts) {
        match &other.0 {
            Some(facts) => facts.iter().for_each(|&(var, ty)| self.add(var, ty)),
            None => self.0 = None,
        }
    }

    /// Makes these the facts of either situation.
    fn join(&mut self, other: &Facts) {
        match (&mut self.0, &other.0) {
            (Some(facts), Some(others)) => facts.retain_mut(|(var, ty)| {
                *ty |= others.iter().find(|other| other.0 == *var).map_or(Type::ANY, |other| other.1);
                *ty != Type::ANY
            }),
            (None, _) => *self = other.clone(),
            (_, None) => {}
        }
    }

    fn says_nothing(&self) -> bool {
        self.0.as_ref().is_some_and(Vec::is_empty)
    }
}

/// The facts that hold if some value is true, and those that hold if it is false.
#[derive(Clone)]
pub struct Outcomes([Facts; 2]);

impl Outcomes {
    pub const IMPOSSIBLE: Outcomes = Outcomes([Facts(None), Facts(None)]);
    pub const UNKNOWN: Outcomes = Outcomes([Facts(Some(Vec::new())), Facts(Some(Vec::new()))]);

    pub fn join(&mut self, other: &Outcomes) {
        self.0.iter_mut().zip(&other.0).for_each(|(facts, others)| facts.join(others));
    }
}

/// The transfer function of one clause: what its returning true, and false, says of its arguments, and
/// what effect it has on the way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClauseTransfer {
    required: usize,
    rest: bool,
    /// Each fact is about the argument at an index. There is no list if the clause cannot so return.
    proves: [Option<Vec<(usize, Type)>>; 2],
    /// Whether a pair, a record or a variable may change before it returns.
    writes: bool,
}

impl ClauseTransfer {
    pub(super) fn new<Body>(function: &Function<Body>, returns: Outcomes, writes: bool) -> ClauseTransfer {
        let required = function.required();
        let indexed =
            |(param, ty)| Some((function.params[..required].iter().position(|&other| other == param)?, ty));
        let proves = returns.0.map(|facts| Some(facts.0?.into_iter().filter_map(indexed).collect()));
        ClauseTransfer { required, rest: function.rest, proves, writes }
    }

    /// The writes of a call that never returns are seen only where a continuation was captured, and that counts
    /// as a write itself.
    pub(super) fn writes(&self) -> bool {
        self.writes && self.proves.iter().any(Option::is_some)
    }

    pub(crate) fn types(&self) -> impl Iterator<Item = Type> {
        self.proves.iter().flatten().flatten().map(|fact| fact.1)
    }

    pub(crate) fn types_mut(&mut self) -> impl Iterator<Item = &mut Type> {
        self.proves.iter_mut().flatten().flatten().map(|fact| &mut fact.1)
    }

    pub(super) fn accepts(&self, count: usize) -> bool {
        count == self.required || (self.rest && count > self.required)
    }

    pub(super) fn apply(&self, args: &[Atom]) -> Outcomes {
        Outcomes(self.proves.each_ref().map(|facts| {
            let mut renamed = Facts(facts.as_ref().map(|_| Vec::new()));
            for &(index, ty) in facts.iter().flatten() {
                if let Some(&Atom::Var(var)) = args.get(index) {
                    renamed.add(var, ty);
                }
            }
            renamed
        }))
    }
}

impl<Body: Form> Generator<'_, Body> {
    /// From here on the operand has this type, and control gets here only if it can.
    pub(super) fn narrow(&mut self, atom: Atom, ty: Type) {
        self.narrow_within(atom, ty, MAX_INFERENCES);
    }

    fn narrow_within(&mut self, atom: Atom, ty: Type, inferences: usize) {
        let before = self.evident_type(atom);
        let after = before & ty.observable();
        if after == before {
            return;
        }
        let view = self.temporary(after);
        self.flow(atom, view);
        self.emit(Constraint::Wait(view));
        let Atom::Var(var) = atom else { return };
        self.output.slots[view].name = self.program.tables.vars[var].name;
        self.replace_view(var, view);
        let outcome = usize::from(after == Type::FALSE);
        if inferences > 0
            && is_decided(after)
            && !is_decided(before)
            && let Some(outcomes) = self.implications.get(&var)
        {
            self.assume_facts(outcomes.0[outcome].clone(), inferences - 1);
        }
    }

    pub(super) fn replace_view(&mut self, var: Var, view: Slot) {
        self.trail.push((var, std::mem::replace(&mut self.vars[var].narrowed, view.into())));
    }

    fn assume_facts(&mut self, facts: Facts, inferences: usize) {
        match facts.0 {
            Some(facts) => {
                for (var, ty) in facts {
                    self.memory.recall_load(var);
                    self.narrow_within(var.into(), ty, inferences);
                }
            }
            None => self.emit(Constraint::Stop),
        }
    }

    /// Control has come here in one of these two ways, and `value` will say which.
    pub(super) fn assume_outcomes(&mut self, outcomes: Outcomes, value: Option<Var>) {
        let mut either = outcomes.0[0].clone();
        either.join(&outcomes.0[1]);
        self.assume_facts(either, MAX_INFERENCES);
        if let Some(var) = value
            && !outcomes.0.iter().all(Facts::says_nothing)
        {
            self.implications.insert(var, outcomes);
        }
    }

    /// What the truth of an operand would say.
    pub(super) fn outcomes_of(&mut self, value: Atom) -> Outcomes {
        let implied = value.var().and_then(|var| self.implications.get(&var));
        let mut outcomes = implied.cloned().unwrap_or(Outcomes::UNKNOWN);
        let ty = self.evident_type(value);
        for (facts, truth) in outcomes.0.iter_mut().zip([Type::TRUTHY, Type::FALSE]) {
            if !ty.meets(truth) {
                facts.0 = None;
            } else if let Atom::Var(var) = value {
                facts.add(var, truth);
            }
        }
        outcomes
    }

    /// Adds to both outcomes what has been proved since the trail had this length.
    pub(super) fn add_recent_facts(&mut self, outcomes: &mut Outcomes, since: usize) {
        let recent = &self.trail[since..];
        let (oldest, others) = recent.split_at(recent.len().min(MAX_FACTS / 2));
        let vars: Vec<Var> =
            oldest.iter().chain(others.iter().rev().take(MAX_FACTS)).map(|entry| entry.0).collect();
        self.add_types_of(outcomes, &vars);
    }

    fn add_types_of(&mut self, outcomes: &mut Outcomes, vars: &[Var]) {
        let mut proved = Facts(Some(Vec::new()));
        vars.iter().for_each(|&var| proved.add(var, self.evident_type(var.into())));
        outcomes.0.iter_mut().for_each(|facts| facts.meet(&proved));
    }

    /// The function returns here, with a value that has these outcomes.
    pub(super) fn note_return(&mut self, mut outcomes: Outcomes) {
        let params = &self.program.functions[self.frame.func].params;
        let params = &params[..params.len().min(MAX_FACTS)];
        for facts in outcomes.0.iter_mut().filter_map(|facts| facts.0.as_mut()) {
            facts.retain(|fact| params.contains(&fact.0));
        }
        self.add_types_of(&mut outcomes, params);
        self.frame.returns.join(&outcomes);
    }
}

/// Whether all values of the type agree as the test of an `if`.
fn is_decided(ty: Type) -> bool {
    ty == Type::FALSE || !ty.meets(Type::FALSE)
}
