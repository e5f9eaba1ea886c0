//! Finds a loop's counter, and the values that are linear in it.
//!
//! A linear value moves one way as the counter does. So if it is a fixnum, or a good index, on the first turn and
//! on the last, then it is on every turn.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_ir::cps::{Body, Cont, ExitKind, Graph};
use tailwater_ir::{Arithmetic, Atom, Comparison, FixnumOp, Op, Tables, Test, Type, Var};

pub struct CountedLoop {
    /// A parameter of the header.
    pub counter: Var,
    /// How far the counter moves on each turn. It does not change, and a constant is positive.
    pub step: Atom,
    pub rises: bool,
    /// What the counter is compared with. It does not change.
    pub bound: Atom,
    /// Whether a turn runs with the counter at the bound.
    pub reaches_bound: bool,
    /// Where the loop goes if the counter passes that test.
    pub turn: Cont,
    /// The continuations that go back to the header with the counter one step on. Others may be cold.
    pub latches: Vec<Cont>,
    pub values: LinearValues,
}

/// How a variable of the loop is computed.
#[derive(Clone, Copy)]
pub enum Definition {
    /// A sum, a difference or a product of fixnums.
    Arithmetic(Arithmetic, [Atom; 2]),
    /// Of an object that does not change, and that is used as one of this type.
    Length(Atom, Type),
}

/// What a value does as the counter rises.
#[derive(Clone, Copy, PartialEq)]
pub enum Slope {
    Flat,
    Rises,
    Falls,
    /// One of the others, but only the running program knows which.
    Unknown,
}

#[derive(Clone, Default)]
pub struct LinearValues {
    bound_in_loop: FxHashSet<Var>,
    slopes: FxHashMap<Var, Slope>,
    definitions: FxHashMap<Var, Definition>,
}

impl Slope {
    fn negated(self) -> Slope {
        match self {
            Slope::Rises => Slope::Falls,
            Slope::Falls => Slope::Rises,
            Slope::Flat | Slope::Unknown => self,
        }
    }

    fn plus(self, other: Slope) -> Slope {
        match (self, other) {
            (Slope::Flat, slope) | (slope, Slope::Flat) => slope,
            _ if self == other => self,
            _ => Slope::Unknown,
        }
    }

    fn times(self, factor: Atom) -> Slope {
        match factor.as_fixnum() {
            Some(..0) => self.negated(),
            None if self != Slope::Flat => Slope::Unknown,
            _ => self,
        }
    }
}

impl LinearValues {
    /// `None` if the value is not linear in the counter.
    pub fn slope(&self, atom: Atom) -> Option<Slope> {
        match atom {
            Atom::Var(var) if self.bound_in_loop.contains(&var) => self.slopes.get(&var).copied(),
            _ => Some(Slope::Flat),
        }
    }

    /// `None` for the counter, and for what comes from outside the loop.
    pub fn definition(&self, atom: Atom) -> Option<Definition> {
        self.definitions.get(&atom.var()?).copied()
    }

    /// `members` are in reverse postorder.
    fn new(tables: &Tables, body: &Body, graph: &Graph, members: &[Cont], counter: Var) -> LinearValues {
        let bound_in_loop = members.iter().flat_map(|&cont| body[cont].definitions()).collect();
        let mut values = LinearValues { bound_in_loop, ..LinearValues::default() };
        values.slopes.insert(counter, Slope::Rises);
        for block in members.iter().map(|&cont| &body[cont]) {
            for statement in block.code() {
                let (Some(result), args) = (statement.result, &statement.args) else { continue };
                match statement.op {
                    Op::Fixnum(FixnumOp::Add) => values.define(result, Arithmetic::Add, args),
                    Op::Fixnum(FixnumOp::Subtract) => values.define(result, Arithmetic::Subtract, args),
                    Op::Fixnum(FixnumOp::Multiply) => values.define(result, Arithmetic::Multiply, args),
                    Op::Length if args[0].var().is_none_or(|var| !values.bound_in_loop.contains(&var)) => {
                        if let Some(ty) = sequence_type(tables, body, members, args[0]) {
                            values.slopes.insert(result, Slope::Flat);
                            values.definitions.insert(result, Definition::Length(args[0], ty));
                        }
                    }
                    _ => {}
                }
            }
            if let ExitKind::Attempt(arithmetic, done, _) = block.exit.kind {
                values.define(body[done].params[0], arithmetic, &block.exit.args);
            }
            if let ExitKind::Jump(next) = block.exit.kind
                && graph.predecessors[next].len() == 1
            {
                let passed = body[next].params.iter().zip(&block.exit.args);
                for (&param, &arg) in passed.filter(|(param, _)| tables.vars[**param].ty == Type::FIXNUM) {
                    values.define(param, Arithmetic::Add, &[arg, Atom::fixnum(0)]);
                }
            }
        }
        values
    }

    fn define(&mut self, result: Var, arithmetic: Arithmetic, args: &[Atom]) {
        let (Some(left), Some(right)) = (self.slope(args[0]), self.slope(args[1])) else { return };
        let slope = match arithmetic {
            Arithmetic::Add => left.plus(right),
            Arithmetic::Subtract => left.plus(right.negated()),
            Arithmetic::Multiply if right == Slope::Flat => left.times(args[1]),
            Arithmetic::Multiply if left == Slope::Flat => right.times(args[0]),
            _ => return,
        };
        self.slopes.insert(result, slope);
        self.definitions.insert(result, Definition::Arithmetic(arithmetic, [args[0], args[1]]));
    }

    /// The step by which this value is past the counter, and whether it is above it.
    fn step(&self, body: &Body, graph: &Graph, counter: Var, next: Atom, at: Cont) -> Option<(Atom, bool)> {
        let Some(Definition::Arithmetic(arithmetic, [left, right])) = self.definition(next) else {
            // The arms of a branch may each take the step.
            let position = body[at].params.iter().position(|&param| next == param.into())?;
            let is_join = |&from: &Cont| {
                matches!(body[from].exit.kind, ExitKind::Jump(_)) && !graph.is_backward(from, at)
            };
            let sources = Some(&graph.predecessors[at]).filter(|sources| sources.iter().all(is_join))?;
            let mut steps = sources
                .iter()
                .map(|&from| self.step(body, graph, counter, body[from].exit.args[position], from));
            let first = steps.next()??;
            return steps.all(|step| step == Some(first)).then_some(first);
        };
        let (step, rises) = match arithmetic {
            Arithmetic::Add if right == counter.into() => (left, true),
            Arithmetic::Add | Arithmetic::Subtract if left == counter.into() => {
                (right, arithmetic == Arithmetic::Add)
            }
            _ => return None,
        };
        match step.as_fixnum() {
            Some(n) if (i64::from(i32::MIN)..0).contains(&n) => Some((Atom::fixnum(-n), !rises)),
            Some(..=0) => None,
            _ => (self.slope(step) == Some(Slope::Flat)).then_some((step, rises)),
        }
    }
}

/// The kind of sequence that the loop takes an object for.
fn sequence_type(tables: &Tables, body: &Body, members: &[Cont], object: Atom) -> Option<Type> {
    let uses =
        members.iter().flat_map(|&cont| body[cont].code()).filter(|it| it.args.first() == Some(&object));
    let types = uses.map(|statement| match statement.op {
        Op::VectorRef | Op::VectorSet | Op::FlonumVectorRef | Op::FlonumVectorSet => Type::VECTOR,
        Op::StringRef | Op::StringSet => Type::STRING,
        Op::BytevectorRef | Op::BytevectorSet => Type::BYTEVECTOR,
        _ => tables.type_of(object),
    });
    types.into_iter().find(|ty| [Type::VECTOR, Type::STRING, Type::BYTEVECTOR].contains(ty))
}

/// `members` start with the header, which dominates the rest.
pub fn find_counter(tables: &Tables, body: &Body, graph: &Graph, members: &[Cont]) -> Option<CountedLoop> {
    let header = members[0];
    let ordered: Vec<Cont> = graph.in_order(members);
    let sources = graph.predecessors[header].iter().copied().filter(|from| members.contains(from));
    body[header].params.iter().enumerate().find_map(|(position, &counter)| {
        if tables.vars[counter].ty != Type::FIXNUM {
            return None;
        }
        let values = LinearValues::new(tables, body, graph, &ordered, counter);
        let step_from = |from: Cont| values.step(body, graph, counter, body[from].exit.args[position], from);
        let (step, rises) = step_from(sources.clone().find(|&from| !body[from].cold)?)?;
        let (latches, others): (Vec<Cont>, Vec<Cont>) =
            sources.clone().partition(|&from| step_from(from) == Some((step, rises)));
        if others.iter().any(|&from| !body[from].cold) {
            return None;
        }
        let (bound, reaches_bound, turn) = ordered.iter().find_map(|&cont| {
            let exit = &body[cont].exit;
            let (comparison, yes, no) = match exit.kind {
                ExitKind::Branch(Test::Fixnum(comparison), yes, no) => (comparison, yes, no),
                ExitKind::Branch(Test::Eq, yes, no) => (Comparison::Equal, yes, no),
                _ => return None,
            };
            let side = exit.args.iter().position(|&arg| arg == counter.into())?;
            let bound =
                Some(exit.args[1 - side]).filter(|&bound| values.slope(bound) == Some(Slope::Flat))?;
            let turn = [yes, no]
                .into_iter()
                .find(|&next| latches.iter().all(|&latch| graph.dominates(next, latch)))?;
            let reaches_bound = match comparison {
                // A longer step could pass over the bound.
                Comparison::Equal if turn == no && step == Atom::fixnum(1) => false,
                Comparison::Equal => return None,
                _ if ((side == 0) == (turn == yes)) != rises => return None,
                _ => (comparison == Comparison::LessOrEqual) == (turn == yes),
            };
            Some((bound, reaches_bound, turn))
        })?;
        Some(CountedLoop { counter, step, rises, bound, reaches_bound, turn, latches, values })
    })
}
