//! Looks in a solution for signs of an expression of the user's that always fails. A build that sees none
//! can do without the diagnosis, which costs many times as much as the solution.

use cranelift_entity::SecondaryMap;
use tailwater_ir::{Atom, Func, Type, with_stack};

use super::rules::{Call, Hazard, Rule, Shared};
use super::solve::{Plugged, Solver};
use crate::value::Value;

/// Like a diagnosis, this goes on to call the procedures that nothing calls, which spoils the solution.
pub fn suspects_fault(solver: &mut Solver) -> bool {
    has_fault(solver) || (call_with_anything(solver) && has_fault(solver))
}

/// Says whether there was any such procedure.
fn call_with_anything(solver: &mut Solver) -> bool {
    let program = solver.program;
    let is_uncalled = |func| {
        solver.clauses[func].is_some_and(|(index, clause)| {
            !clause.is_nested && !solver.fragments[index].is_reached[clause.code.start as usize]
        })
    };
    let uncalled: Vec<_> = program
        .live_functions()
        .filter(|&(func, function)| function.span.is_user() && is_uncalled(func))
        .collect();
    if uncalled.is_empty() {
        return false;
    }
    let anything = (solver.shared_node(Shared::Anything), &Type::ANY);
    let fields = solver.shared.iter().filter(|(key, _)| matches!(key, Shared::Content(_)));
    for field in fields.map(|(_, &node)| node).collect::<Vec<_>>() {
        solver.join(field, Value::any_of(Type::ANY));
    }
    for (func, function) in uncalled {
        solver.enter(func, &vec![anything; function.params.len()]);
    }
    solver.finish();
    true
}

fn has_fault(solver: &Solver) -> bool {
    let mut search = Search { solver, has_way_out: SecondaryMap::new() };
    solver.fragments.iter().any(|fragment| {
        let mut reached =
            fragment.rules.hazards.iter().filter(|hazard| fragment.is_reached[hazard.0 as usize]);
        reached.any(|(_, hazard)| search.is_fault(fragment, hazard))
    })
}

struct Search<'a> {
    solver: &'a Solver<'a>,
    /// For each clause that never returns and has been looked at, whether it may end without a fault.
    has_way_out: SecondaryMap<Func, Option<bool>>,
}

impl Search<'_> {
    fn is_fault(&mut self, fragment: &Plugged, hazard: &Hazard) -> bool {
        let solver = self.solver;
        let is_empty = |term| solver.value(fragment, term).ty.is_empty();
        let fixnum =
            |term| solver.constants.only_atom(solver.value(fragment, term)).and_then(Atom::as_fixnum);
        match *hazard {
            Hazard::Mismatch(value, accepted) => !is_empty(value) && is_empty(accepted),
            Hazard::Index([index, length]) => fixnum(index)
                .is_some_and(|index| index < 0 || fixnum(length).is_some_and(|length| index >= length)),
            Hazard::Divisor(divisor) => fixnum(divisor) == Some(0),
            Hazard::Call(number) => {
                self.ending(fragment, &fragment.rules.calls[number as usize]) == Ending::Fault
            }
            Hazard::Failure(onward) => !fragment.is_reached[onward as usize],
        }
    }

    fn ending(&mut self, fragment: &Plugged, call: &Call) -> Ending {
        let solver = self.solver;
        let (Some(first), Some(args)) = (call.procedure, &call.args) else {
            let has_value = !solver.values[fragment.node(call.result) as usize].ty.is_empty();
            return if has_value { Ending::Return } else { Ending::Elsewhere };
        };
        let Some(func) = solver.program.clause_for(fragment.placement.func(first), args.len()) else {
            return Ending::Fault;
        };
        let (index, clause) = solver.clauses[func].expect("every function has rules");
        let callee = &solver.fragments[index];
        if !solver.values[callee.node(clause.result) as usize].ty.is_empty() {
            return Ending::Return;
        }
        if self.has_way_out[func].is_none() {
            // A recursion that is in progress counts as a way out, so a loop is never taken for a fault.
            self.has_way_out[func] = Some(true);
            let mut reached = clause.code.clone().filter(|&position| callee.is_reached[position as usize]);
            self.has_way_out[func] =
                Some(reached.any(|position| match callee.rules.code[position as usize] {
                    Rule::Call(number) => {
                        with_stack(|| self.ending(callee, &callee.rules.calls[number as usize]))
                            == Ending::Elsewhere
                    }
                    rule => matches!(rule, Rule::Leave),
                }));
        }
        if self.has_way_out[func] == Some(true) { Ending::Elsewhere } else { Ending::Fault }
    }
}

#[derive(PartialEq)]
enum Ending {
    Return,
    /// It raises an error of the program's own, goes to a continuation, exits or loops.
    Elsewhere,
    Fault,
}
