//! Checks the invariants of ANF and CPS. This file has those that the two forms share:
//!
//! - A variable is bound once, and used only in its scope.
//! - Before closure conversion a function's closure is made in at most one place, whose scope its body
//!   sees. Afterwards no function has a free variable.
//! - Operations, tests and calls have the right numbers of operands and results.
//! - Live code names only live functions.
//!
//! CPS must also obey the rules of [`crate::typing`].

mod anf;
mod cps;
#[cfg(test)]
mod tests;
mod types;

use cranelift_entity::{EntitySet, SecondaryMap};

pub use anf::verify_anf;
pub use cps::verify_cps;
pub use types::verify_types;

use crate::cps::Cont;
use crate::{Atom, Callee, Entry, Func, Op, Program, Rep, Statement, Test, Type, Var, VarData, with_stack};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Before closure conversion.
    Open,
    Closed,
    /// Each variable has its representation, and every conversion is a statement.
    Represented,
    /// Ready for code generation: no jump is needless.
    Final,
}

impl Stage {
    pub const ALL: [Stage; 4] = [Stage::Open, Stage::Closed, Stage::Represented, Stage::Final];

    pub fn name(self) -> &'static str {
        ["open", "closed", "represented", "final"][self as usize]
    }
}

/// A broken invariant.
#[derive(Debug, PartialEq)]
pub struct Fault {
    /// It names the function and the continuation too.
    pub message: String,
    pub func: Option<Func>,
    /// In CPS, the continuation and the position of the statement in it. The exit follows the last one.
    pub place: Option<(Cont, usize)>,
}

impl std::fmt::Display for Fault {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.message)
    }
}

type Outcome = Result<(), String>;

macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        match $condition {
            true => {}
            false => return Err(format!($($message)+)),
        }
    };
}
use require;

/// What the verifier needs of a form of body.
trait Form: Sized {
    fn closures_made(&self) -> Vec<Func>;
    fn verify(&self, verifier: &mut Verifier<'_, Self>, func: Func) -> Outcome;
}

struct Verifier<'a, Body> {
    program: &'a Program<Body>,
    stage: Stage,
    bound: EntitySet<Var>,
    in_scope: SecondaryMap<Var, bool>,
    scope: Vec<Var>,
    verified: EntitySet<Func>,
    /// What is being checked.
    func: Option<Func>,
    place: Option<(Cont, usize)>,
}

fn verify<Body: Form>(program: &Program<Body>, stage: Stage) -> Result<(), Fault> {
    let mut verifier = Verifier {
        program,
        stage,
        bound: EntitySet::new(),
        in_scope: SecondaryMap::new(),
        scope: Vec::new(),
        verified: EntitySet::new(),
        func: None,
        place: None,
    };
    verifier.program().map_err(|message| Fault { message, func: verifier.func, place: verifier.place })
}

impl<Body: Form> Verifier<'_, Body> {
    fn program(&mut self) -> Outcome {
        let program = self.program;
        program.roots().into_iter().try_for_each(|root| self.reference(root))?;
        let mut nested = EntitySet::new();
        if self.stage == Stage::Open {
            for func in program.live_functions().flat_map(|(_, function)| function.body.closures_made()) {
                for clause in program.clauses(func) {
                    self.func = Some(clause);
                    require!(nested.insert(clause), "the closure of {} is made twice", self.describe(clause));
                }
            }
        }
        for (func, _) in program.live_functions().filter(|&(func, _)| !nested.contains(func)) {
            self.function(func)?;
        }
        self.func =
            program.live_functions().map(|(func, _)| func).find(|&func| !self.verified.contains(func));
        self.func.map_or(Ok(()), |func| {
            Err(format!("the closure of {} is made only inside it", self.describe(func)))
        })
    }

    fn describe(&self, func: Func) -> String {
        format!("{} ({func})", &self.program.tables.names[self.program.functions[func].name])
    }

    fn describe_variable(&self, var: Var) -> String {
        let tables = &self.program.tables;
        tables.vars[var].name.map_or(var.to_string(), |name| format!("{} ({var})", &tables.names[name]))
    }

    fn reference(&self, func: Func) -> Outcome {
        require!(self.program.functions[func].live, "{} is named but not live", self.describe(func));
        Ok(())
    }

    fn bind(&mut self, var: Var) -> Outcome {
        require!(self.bound.insert(var), "{} is bound twice", self.describe_variable(var));
        let VarData { rep, ty, .. } = self.program.tables.vars[var];
        require!(
            rep != Rep::Fixnum || (ty.within(Type::FIXNUM) && self.stage == Stage::Final),
            "{} cannot be held as a bare fixnum",
            self.describe_variable(var)
        );
        self.in_scope[var] = true;
        self.scope.push(var);
        Ok(())
    }

    /// Ends the scope of all but the first `kept` variables.
    fn leave_scope(&mut self, kept: usize) {
        self.scope.drain(kept..).for_each(|var| self.in_scope[var] = false);
    }

    fn operands(&self, args: &[Atom]) -> Outcome {
        for &arg in args {
            match arg {
                Atom::Var(var) => {
                    require!(self.in_scope[var], "{} is not in scope", self.describe_variable(var));
                }
                Atom::Closure(func) => self.reference(func)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Checks, if representations have been chosen, that each atom has the one for its position.
    fn held_as(&self, atoms: impl IntoIterator<Item = Atom>, expected: impl Fn(usize) -> Rep) -> Outcome {
        if self.stage < Stage::Represented {
            return Ok(());
        }
        for (index, atom) in atoms.into_iter().enumerate() {
            let expected = expected(index);
            let found = match atom {
                Atom::Var(var) => self.program.tables.vars[var].rep,
                _ if self.program.tables.type_of(atom).within(expected.domain()) => expected,
                _ => Rep::Tagged,
            };
            let is_value = |rep| matches!(rep, Rep::Tagged | Rep::Fixnum);
            require!(
                found == expected || (is_value(found) && is_value(expected)),
                "{atom:?} is {found:?} where {expected:?} is needed"
            );
        }
        Ok(())
    }

    fn function(&mut self, func: Func) -> Outcome {
        self.verified.insert(func);
        let (kept, outer) = (self.scope.len(), (self.func.replace(func), self.place.take()));
        with_stack(|| self.signature_and_body(func))
            .map_err(|message| format!("in {}: {message}", self.describe(func)))?;
        self.leave_scope(kept);
        (self.func, self.place) = outer;
        Ok(())
    }

    fn signature_and_body(&mut self, func: Func) -> Outcome {
        let function = &self.program.functions[func];
        function.alternate.into_iter().try_for_each(|next| self.reference(next))?;
        require!(!function.rest || !function.params.is_empty(), "there is no rest parameter");
        let is_root = self.program.roots().contains(&func);
        if is_root || function.entry != Entry::Unused {
            require!(function.results == [Rep::Tagged], "unknown callers expect one tagged result");
        }
        if is_root || function.entry == Entry::Generic {
            self.held_as(function.params.iter().map(|&param| param.into()), |_| Rep::Tagged)?;
        }
        let mut passed = function
            .params
            .iter()
            .map(|&param| self.program.tables.vars[param].rep)
            .chain(function.results.iter().copied());
        require!(passed.all(|rep| rep != Rep::Fixnum), "a bare fixnum is passed between functions");
        function.closure.iter().chain(&function.params).try_for_each(|&var| self.bind(var))?;
        function.body.verify(self, func)
    }

    /// Checks consecutive statements, among which a run of closures is one recursive group.
    fn statements(&mut self, statements: &[&Statement]) -> Outcome {
        let is_closure = |statement: &Statement| statement.closure_made().is_some();
        for group in statements.chunk_by(|left, right| is_closure(left) && is_closure(right)) {
            if !is_closure(group[0]) {
                self.statement(group[0])?;
            }
            group.iter().filter_map(|statement| statement.result).try_for_each(|var| self.bind(var))?;
            for statement in group {
                let Some(func) = statement.closure_made() else { continue };
                self.reference(func)?;
                self.statement(statement)?;
                if self.stage == Stage::Open {
                    require!(statement.args.is_empty(), "a closure has operands before closure conversion");
                    self.program.clauses(func).try_for_each(|clause| self.function(clause))?;
                }
            }
            self.place.iter_mut().for_each(|(_, position)| *position += group.len());
        }
        Ok(())
    }

    fn statement(&self, statement: &Statement) -> Outcome {
        let (Statement { result, op, args, .. }, tables) = (statement, &self.program.tables);
        require!(op.accepts(tables, args.len()), "{op:?} has {} operands", args.len());
        require!(result.is_some() == op.has_result(tables), "{op:?} has the wrong number of results");
        if let Op::Field(record, index) | Op::SetField(record, index) = *op {
            require!((index as usize) < tables.records[record].fields.len(), "{op:?} names no field");
        }
        self.operands(args)
            .and_then(|()| {
                self.held_as(statement.uses().iter().copied(), |index| op.operand_rep(tables, index))
            })
            .and_then(|()| self.held_as(result.map(Atom::Var), |_| op.result_rep(tables)))
            .map_err(|message| format!("{op:?}: {message}"))
    }

    fn test(&self, test: Test, args: &[Atom]) -> Outcome {
        let count = if matches!(test, Test::Is(..)) { 1 } else { 2 };
        require!(args.len() == count, "{test:?} has {} operands", args.len());
        self.held_as(args.iter().copied(), |_| test.operand_rep())
    }

    /// Gives the representations of the call's results.
    fn call(&self, callee: Callee, args: &[Atom]) -> Result<&[Rep], String> {
        require!(!args.is_empty(), "a call has no closure");
        let Some(func) = callee.known() else {
            let takes_two = matches!(callee, Callee::Apply | Callee::Resume);
            require!(!takes_two || args.len() == 2, "{callee:?} has {} operands", args.len());
            return self.held_as(args.iter().copied(), |_| Rep::Tagged).map(|()| &[Rep::Tagged][..]);
        };
        self.reference(func)?;
        let (function, count) = (&self.program.functions[func], args.len() - 1);
        require!(count == function.params.len(), "{} is called with {count} arguments", self.describe(func));
        let vars = &self.program.tables.vars;
        let rep = |index: usize| if index == 0 { Rep::Tagged } else { vars[function.params[index - 1]].rep };
        self.held_as(args.iter().copied(), rep)?;
        Ok(&function.results)
    }

    fn failure(&self, args: &[Atom]) -> Outcome {
        require!(args.len() < self.program.faults.len(), "a failure has {} irritants", args.len());
        self.held_as(args.iter().copied(), |_| Rep::Tagged)
    }
}
