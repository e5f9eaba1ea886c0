//! Constant propagation (Nielson, Nielson and Hankin, 2.3.3) through loops, direct calls and globals.
//!
//! It is conditional, as by Wegman and Zadeck: an arm that a constant test rules out passes nothing on.
//! The flow analysis follows constants through data but not through arithmetic, and the simplifier
//! through arithmetic but only forwards in one function.

use rustc_hash::FxHashMap;
use tailwater_ir::cps::{self, Block, Cont, ExitKind};
use tailwater_ir::{Atom, Atoms, Callee, Entry, Func, Global, Op, Statement, Type, Var, fold};

use crate::monotone::{Lattice, Solver, all_continuations};

/// The variables that hold one immediate value or flonum whenever they are bound.
pub type Constants = FxHashMap<Var, Atom>;

#[derive(Clone, Copy, Default, PartialEq)]
enum Value {
    #[default]
    Unseen,
    Constant(Atom),
    Varies,
}

impl Lattice for Value {
    fn join(&self, other: &Value) -> Value {
        match (*self, *other) {
            (Value::Unseen, value) | (value, Value::Unseen) => value,
            (left, right) if left == right => left,
            _ => Value::Varies,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    Var(Var),
    Global(Global),
    Result(Func, usize),
    /// It varies once control may get there.
    Start(Func, Cont),
}

pub fn propagate_constants(program: &cps::Program) -> Constants {
    let mut propagation = Propagation { program, solver: Solver::new(all_continuations(program)) };
    for (func, function) in program.live_functions() {
        if function.entry != Entry::Unused || program.roots().contains(&func) {
            propagation.enter(func, std::iter::repeat(Value::Varies));
        }
    }
    while let Some((func, cont)) = propagation.solver.next_node() {
        if *propagation.solver.read(Cell::Start(func, cont)) == Value::Varies {
            let block = &program.functions[func].body[cont];
            block.statements.iter().for_each(|statement| propagation.statement(statement));
            propagation.exit(func, block);
        }
    }
    let facts = propagation.solver.into_facts().into_iter();
    let constant =
        |fact| if let (Cell::Var(var), Value::Constant(atom)) = fact { Some((var, atom)) } else { None };
    facts.filter_map(constant).collect()
}

struct Propagation<'a> {
    program: &'a cps::Program,
    solver: Solver<Cell, Value, (Func, Cont)>,
}

impl Propagation<'_> {
    fn value(&mut self, atom: Atom) -> Value {
        match atom {
            Atom::Var(var) if !may_be_constant(self.program, var) => Value::Varies,
            Atom::Var(var) => *self.solver.read(Cell::Var(var)),
            Atom::Word(_) | Atom::Flonum(_) => Value::Constant(atom),
            Atom::Literal(_) | Atom::Closure(_) => Value::Varies,
        }
    }

    fn values(&mut self, atoms: &[Atom]) -> Vec<Value> {
        atoms.iter().map(|&atom| self.value(atom)).collect()
    }

    /// The operands if all are constants, or else what a result that depends on them is.
    fn constants(&mut self, atoms: &[Atom]) -> Result<Atoms, Value> {
        let constant = |&atom| match self.value(atom) {
            Value::Constant(constant) => Ok(constant),
            other => Err(other),
        };
        atoms.iter().map(constant).collect()
    }

    fn bind(&mut self, vars: &[Var], values: impl IntoIterator<Item = Value>) {
        for (&var, value) in vars.iter().zip(values) {
            if may_be_constant(self.program, var) {
                self.solver.join(Cell::Var(var), &value);
            }
        }
    }

    fn enter(&mut self, func: Func, arguments: impl IntoIterator<Item = Value>) {
        self.bind(&self.program.functions[func].params, arguments);
        self.bind(self.program.functions[func].closure.as_slice(), [Value::Varies]);
        self.solver.join(Cell::Start(func, Cont::ENTRY), &Value::Varies);
    }

    fn go_to(&mut self, func: Func, cont: Cont, arguments: impl IntoIterator<Item = Value>) {
        self.bind(&self.program.functions[func].body[cont].params, arguments);
        self.solver.join(Cell::Start(func, cont), &Value::Varies);
    }

    fn statement(&mut self, Statement { result, op, args, .. }: &Statement) {
        let value = match *op {
            Op::GlobalSet(global) => {
                let stored = self.value(args[0]);
                return self.solver.join(Cell::Global(global), &stored);
            }
            Op::GlobalRef(global) => *self.solver.read(Cell::Global(global)),
            Op::Generic(_) | Op::Fixnum(_) | Op::Flonum(_) | Op::FixnumToFlonum | Op::FlonumToFixnum => {
                self.compute(args, |constants| fold::operation(*op, constants))
            }
            _ => Value::Varies,
        };
        self.bind(result.as_slice(), [value]);
    }

    fn compute(&mut self, args: &[Atom], fold: impl FnOnce(&[Atom]) -> Option<Atom>) -> Value {
        let result = |constants: Atoms| fold(&constants).map_or(Value::Varies, Value::Constant);
        self.constants(args).map_or_else(|value| value, result)
    }

    fn exit(&mut self, func: Func, Block { exit, .. }: &Block) {
        let unknown = || std::iter::repeat(Value::Varies);
        match exit.kind {
            ExitKind::Jump(next) => {
                let arguments = self.values(&exit.args);
                self.go_to(func, next, arguments);
            }
            ExitKind::Branch(test, first, second) => {
                let tables = &self.program.tables;
                let decide = |constants: &[Atom]| fold::test(tables, test, constants).map(Atom::boolean);
                let outcome = self.compute(&exit.args, decide);
                for (next, taken) in [(first, Atom::TRUE), (second, Atom::FALSE)] {
                    if outcome == Value::Varies || outcome == Value::Constant(taken) {
                        self.go_to(func, next, []);
                    }
                }
            }
            ExitKind::Attempt(arithmetic, done, failed) => {
                let result =
                    self.compute(&exit.args, |constants| fold::operation(Op::Generic(arithmetic), constants));
                self.go_to(func, done, [result]);
                self.go_to(func, failed, []);
            }
            ExitKind::Return => {
                let results = self.values(&exit.args);
                self.give(func, None, results);
            }
            ExitKind::Call(Callee::Direct(callee), next) => {
                let arguments = self.values(&exit.args[1..]);
                self.enter(callee, arguments);
                let count = self.program.functions[callee].results.len();
                let results =
                    (0..count).map(|index| *self.solver.read(Cell::Result(callee, index))).collect();
                self.give(func, next, results);
            }
            ExitKind::Call(callee, next) => {
                callee.known().into_iter().for_each(|receiver| self.enter(receiver, unknown()));
                self.give(func, next, vec![Value::Varies]);
            }
            _ => exit.successors().into_iter().for_each(|next| self.go_to(func, next, unknown())),
        }
    }

    /// Passes results to a continuation, or to the function's callers.
    fn give(&mut self, func: Func, next: Option<Cont>, results: Vec<Value>) {
        match next {
            Some(next) => self.go_to(func, next, results),
            None => results
                .iter()
                .enumerate()
                .for_each(|(index, value)| self.solver.join(Cell::Result(func, index), value)),
        }
    }
}

/// Leaving out the others saves most of the work.
fn may_be_constant(program: &cps::Program, var: Var) -> bool {
    program.tables.vars[var].ty.meets(Type::IMMEDIATE | Type::FLONUM)
}
