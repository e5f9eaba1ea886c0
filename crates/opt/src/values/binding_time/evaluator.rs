//! An interpreter of CPS over constants. It has no heap, and gives up at whatever it cannot be sure of.

use rustc_hash::FxHashMap;
use tailwater_flow::Survey;
use tailwater_ir::cps::{Cont, ExitKind, Program};
use tailwater_ir::{Atom, Atoms, Callee, Func, Global, Op, Test, Var, fold};

use super::numbers;
use crate::cleanup::simplify::fold_constants;

const MAX_CALL_DEPTH: usize = 200;
/// The steps that an operation on numbers other than fixnums and flonums counts as.
const TOWER_COST: usize = 20;

#[derive(Default)]
pub(super) struct Environment<'a> {
    outer: Option<&'a FxHashMap<Var, Atom>>,
    bindings: FxHashMap<Var, Atom>,
}

impl<'a> Environment<'a> {
    pub fn within(outer: &'a Environment) -> Environment<'a> {
        Environment { outer: Some(&outer.bindings), bindings: FxHashMap::default() }
    }

    pub fn get(&self, atom: Atom) -> Option<Atom> {
        let Atom::Var(var) = atom else { return Some(atom) };
        self.bindings.get(&var).or_else(|| self.outer?.get(&var)).copied()
    }

    pub fn get_all(&self, atoms: &[Atom]) -> Option<Atoms> {
        atoms.iter().map(|&atom| self.get(atom)).collect()
    }

    pub fn bind(&mut self, vars: &[Var], values: &[Atom]) {
        self.bindings.extend(vars.iter().copied().zip(values.iter().copied()));
    }

    pub fn bindings(&self) -> impl Iterator<Item = (Var, Atom)> {
        self.bindings.iter().map(|(&var, &value)| (var, value))
    }

    pub fn into_bindings(self) -> FxHashMap<Var, Atom> {
        self.bindings
    }

    pub fn extend(&mut self, bindings: FxHashMap<Var, Atom>) {
        self.bindings.extend(bindings);
    }
}

pub(super) struct Evaluator<'a> {
    pub program: &'a mut Program,
    pub survey: Survey,
    /// The globals that have turned out to be constants.
    pub globals: FxHashMap<Global, Atom>,
    pub fuel: usize,
    pub depth: usize,
}

impl Evaluator<'_> {
    /// The result of an operation on constants. That of a check is unspecified.
    pub fn operate(&mut self, op: Op, args: &[Atom]) -> Option<Atom> {
        let tables = &mut self.program.tables;
        match op {
            Op::GlobalRef(global) => self.globals.get(&global).copied().or(self.survey.constant(global)),
            Op::Check(ty) => tables.type_of(args[0]).within(ty).then_some(Atom::UNSPECIFIED),
            _ => fold_constants(tables, &self.survey, op, args).or_else(|| {
                self.fuel = self.fuel.saturating_sub(TOWER_COST);
                numbers::operate(tables, op, args)
            }),
        }
    }

    /// The first operand is the closure.
    pub fn call(&mut self, func: Func, args: &[Atom]) -> Option<Atoms> {
        if self.depth == MAX_CALL_DEPTH {
            return None;
        }
        let (mut environment, function) = (Environment::default(), &self.program.functions[func]);
        environment.bind(function.closure.as_slice(), args);
        environment.bind(&function.params, &args[1..]);
        self.depth += 1;
        let mut state = Some((Some(Cont::ENTRY), Atoms::new()));
        while let Some((Some(cont), args)) = &state {
            state = self.run_block(func, *cont, args, &mut environment);
        }
        self.depth -= 1;
        state.map(|(_, results)| results)
    }

    /// Gives the next continuation, unless the function returns, and what is passed on.
    pub fn run_block(
        &mut self,
        func: Func,
        cont: Cont,
        args: &[Atom],
        environment: &mut Environment,
    ) -> Option<(Option<Cont>, Atoms)> {
        let block = &self.program.functions[func].body[cont];
        self.fuel = self.fuel.saturating_sub(block.code().count() + 1);
        if self.fuel == 0 {
            return None;
        }
        environment.bind(&block.params, args);
        for index in 0..block.statements.len() {
            let statement = &self.program.functions[func].body[cont].statements[index];
            if statement.is_proof() {
                continue;
            }
            let (result, op, args) = (statement.result, statement.op, environment.get_all(&statement.args)?);
            environment.bind(result.as_slice(), &[self.operate(op, &args)?]);
        }
        let exit = &self.program.functions[func].body[cont].exit;
        let args = environment.get_all(&exit.args)?;
        match exit.kind {
            ExitKind::Jump(next) => Some((Some(next), args)),
            ExitKind::Return => Some((None, args)),
            ExitKind::Branch(test, first, second) => {
                Some((Some(if self.holds(test, &args)? { first } else { second }), Atoms::new()))
            }
            ExitKind::Call(Callee::Direct(callee), next) => Some((next, self.call(callee, &args)?)),
            _ => None,
        }
    }

    fn holds(&self, test: Test, args: &[Atom]) -> Option<bool> {
        let tables = &self.program.tables;
        match test {
            Test::Generic(comparison) => numbers::compare(tables, comparison, args),
            _ => fold::test(tables, test, args),
        }
    }
}
