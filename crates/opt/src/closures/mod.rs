//! Closure conversion, with flat closures.
//!
//! Leaves: no free variables. A function that captures nothing, found by an optimistic fixpoint, has
//!         one static closure. One that is only called directly takes a few free variables as extra
//!         parameters and has no closure.
//! Source: Ashley, 7.1 (closure elimination); Johnsson, *Lambda Lifting*.

mod loads;

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_abi::memory::REGISTER_ARGUMENTS;
use tailwater_flow::calls::{Census, closures_in, closures_made, known_callee, live_funcs, value_operands};
use tailwater_ir::cps::{Block, Program, Stage};
use tailwater_ir::{Atom, Entry, Func, Op, Site, Statement, Var};

use crate::edit::proofs::Restater;
use crate::edit::retiring::retire_unreachable;

#[derive(Clone, Copy)]
pub(crate) struct Choices {
    pub eliminate: bool,
    pub lift: bool,
}

pub(crate) fn convert_closures(program: &mut Program, choices: Choices) {
    retire_unreachable(program);
    let census = Census::take(program);
    // A nested function will no longer see the proofs around it.
    let mut restater = Restater::default();
    for func in live_funcs(program).into_iter().filter(|&func| !census.is_nested[func]) {
        if closures_made(&program.functions[func].body).next().is_some() {
            restater.localize_within(program, Stage::Open, func, |func| census.is_nested[func]);
        }
    }
    let mut plan = Plan::new(program, &census, choices);
    plan.find_captures();
    while plan.stop_lifting_wide_functions(program) {
        plan.find_captures();
    }
    for &closure in &plan.closures {
        program.tables.vars[closure].closure_of = census.function_of[closure];
    }
    for func in live_funcs(program) {
        plan.convert(program, func);
    }
    retire_unreachable(program);
}

/// It knows each closure by the variable that it is bound to.
struct Plan<'a> {
    census: &'a Census,
    choices: Choices,
    closures: Vec<Var>,
    closure_of: SecondaryMap<Func, Option<Var>>,
    /// The closure whose function binds a variable.
    binder: SecondaryMap<Var, Option<Var>>,
    /// The variables that a closure's functions use or make closures for, not counting nested ones.
    mentions: FxHashMap<Var, BTreeSet<Var>>,
    lifted: FxHashSet<Var>,
    captures: FxHashMap<Var, BTreeSet<Var>>,
}

impl<'a> Plan<'a> {
    fn new(program: &Program, census: &'a Census, choices: Choices) -> Plan<'a> {
        let mut plan = Plan {
            census,
            choices,
            closures: Vec::new(),
            closure_of: SecondaryMap::new(),
            binder: SecondaryMap::new(),
            mentions: FxHashMap::default(),
            lifted: FxHashSet::default(),
            captures: FxHashMap::default(),
        };
        let blocks = || program.live_functions().flat_map(|(_, function)| function.body.values());
        let used_as_value: FxHashSet<Var> = blocks().flat_map(value_operands).filter_map(Atom::var).collect();
        for (first, closure) in blocks().flat_map(closures_in) {
            plan.closures.push(closure);
            if choices.lift && !used_as_value.contains(&closure) {
                plan.lifted.insert(closure);
            }
            let mentions = plan.mentions.entry(closure).or_default();
            for func in program.clauses(first) {
                let function = &program.functions[func];
                plan.closure_of[func] = Some(closure);
                let bound = function
                    .body
                    .values()
                    .flat_map(Block::definitions)
                    .chain(function.params.iter().copied());
                bound.for_each(|var| plan.binder[var] = Some(closure));
                mentions.extend(function.body.values().flat_map(Block::operands).filter_map(Atom::var));
                mentions.extend(closures_made(&function.body).map(|(_, var)| var));
            }
        }
        plan
    }

    fn is_static(&self, closure: Var) -> bool {
        self.choices.eliminate && self.captures.get(&closure).is_some_and(BTreeSet::is_empty)
    }

    fn find_captures(&mut self) {
        let mut dependents: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
        self.captures = self.closures.iter().map(|&closure| (closure, BTreeSet::new())).collect();
        let mut pending = self.closures.clone();
        let mut is_pending: FxHashSet<Var> = pending.iter().copied().collect();
        while let Some(closure) = pending.pop() {
            is_pending.remove(&closure);
            // A lifted function stands for what it captures, and so does a closure that is made here.
            let mut found = BTreeSet::new();
            let mut unseen: Vec<Var> = self.mentions[&closure].iter().copied().collect();
            let mut seen = FxHashSet::from_iter([closure]);
            while let Some(var) = unseen.pop() {
                if !seen.insert(var) {
                    continue;
                }
                let is_local = self.binder[var] == Some(closure);
                if let Some(captures) = self.captures.get(&var) {
                    let readers = dependents.entry(var).or_default();
                    if readers.last() != Some(&closure) {
                        readers.push(closure);
                    }
                    if is_local || self.lifted.contains(&var) {
                        unseen.extend(captures);
                        continue;
                    }
                }
                if !is_local && !self.is_static(var) {
                    found.insert(var);
                }
            }
            if self.captures[&closure].len() != found.len() {
                self.captures.insert(closure, found);
                let readers = dependents.remove(&closure).unwrap_or_default();
                pending.extend(readers.into_iter().filter(|&reader| is_pending.insert(reader)));
            }
        }
    }

    /// A closure is cheaper than arguments that do not fit in registers.
    fn stop_lifting_wide_functions(&mut self, program: &Program) -> bool {
        let before = self.lifted.len();
        self.lifted.retain(|closure| {
            let (captured, first) = (self.captures[closure].len(), self.census.function_of[*closure]);
            let mut clauses = program.clauses(first.expect("it is a closure"));
            captured <= 1
                || clauses.all(|func| program.functions[func].params.len() + captured <= REGISTER_ARGUMENTS)
        });
        self.lifted.len() < before
    }

    fn convert(&self, program: &mut Program, func: Func) {
        let (function, tables) = (&mut program.functions[func], &mut program.tables);
        let is_allocated = |closure| !self.lifted.contains(&closure) && !self.is_static(closure);
        let captured = |closure| self.captures[&closure].iter().map(|&var| Atom::Var(var));
        for block in function.body.values_mut() {
            block.statements.retain_mut(|statement| match (statement.op, statement.result) {
                (Op::Closure(_), Some(closure)) => {
                    statement.args = captured(closure).collect();
                    is_allocated(closure)
                }
                // The variable of a closure that is not made is left only as the operand of direct calls.
                (Op::Known(_), _) => {
                    !statement.args.iter().filter_map(|arg| arg.var()).any(|var| self.lifted.contains(&var))
                }
                _ => true,
            });
            if let Some(callee) = known_callee(&block.exit)
                && let Some(closure) = self.closure_of[callee].filter(|&closure| !is_allocated(closure))
            {
                block.exit.args[0] = Atom::UNSPECIFIED;
                block.exit.args.extend(captured(closure));
            }
        }

        let mut renamed: FxHashMap<Var, Var> = FxHashMap::default();
        let mut loads = Vec::new();
        if let Some(closure) = self.closure_of[func] {
            let inner: Vec<Var> = self.captures[&closure].iter().map(|&var| tables.duplicate(var)).collect();
            renamed.extend(self.captures[&closure].iter().copied().zip(inner.iter().copied()));
            if self.lifted.contains(&closure) {
                function.params.extend(inner);
                (function.rest, function.alternate, function.entry) = (false, None, Entry::Unused);
            } else if is_allocated(closure) {
                let own = *function.closure.insert(tables.duplicate(closure));
                renamed.insert(closure, own);
                let first = self.census.function_of[closure].expect("it is a closure");
                let site = Site::new(function.span, function.name);
                loads.extend(inner.into_iter().zip(0..).map(|(var, index)| Statement {
                    result: Some(var),
                    op: Op::Captured(first, index),
                    args: smallvec::smallvec![own.into()],
                    site,
                }));
            }
        }
        for atom in function.body.values_mut().flat_map(Block::operands_mut) {
            let Atom::Var(var) = *atom else { continue };
            match self.census.function_of[var].filter(|_| self.is_static(var)) {
                Some(first) => *atom = Atom::Closure(first),
                None => *atom = renamed.get(&var).copied().unwrap_or(var).into(),
            }
        }
        if let Some(closure) = function.closure {
            loads::place_loads(&mut function.body, tables, closure, loads);
        }
    }
}
