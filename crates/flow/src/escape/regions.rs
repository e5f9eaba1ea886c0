//! Finds the pairs, vectors, records and closures that can live in the frame of the function that makes them.
//!
//! Each variable that may hold one has a fate, found from its uses: what may happen to the object, and
//! to any that can be reached from it. Only the variables that such an object can get to are visited.
//! An object stays on the heap if:
//!
//! - it is returned, stored, raised, passed to an unknown procedure or in a tail call, or held by one
//!   that stays;
//! - it is live at a capture, which moves the frame to the heap;
//! - it is given a pointer, since the write barrier does not cover frames;
//! - it is passed to a call that may collect, and holds a value that is dead after that call. The object
//!   is a GC root for the whole call, even after the callee's last use of it, which is not safe for space.
//!
//! Needs: the program as it goes to the code generator.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_ir::cps::{self, Cont, Exit, ExitKind};
use tailwater_ir::{Atom, Callee, Func, Op, Rep, Statement, Test, Type, Var};

use super::crossings::{Crossings, OBJECTS};
use crate::dataflow::Point;
use crate::effects::Effects;
use crate::monotone::{Lattice, Solver};

const MAX_FIELDS: usize = 8;
/// For all the objects of a function, since large frames make recursion and capture dear.
const MAX_FRAME_WORDS: usize = 32;

#[derive(Clone, Copy, Default, PartialEq)]
struct Fate {
    itself: Events,
    /// What may happen to any object that can be reached from it.
    contents: Events,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Events {
    /// The kinds of object that must be on the heap.
    escapes: Type,
    is_called: bool,
}

const ESCAPE: Fate = Fate::of_kinds(Type::ANY);

impl Fate {
    const fn of_kinds(escapes: Type) -> Fate {
        let none = Events { escapes: Type::NONE, is_called: false };
        Fate { itself: Events { escapes, ..none }, contents: none }
    }
}

impl Lattice for Events {
    fn join(&self, other: &Events) -> Events {
        Events { escapes: self.escapes | other.escapes, is_called: self.is_called || other.is_called }
    }
}

impl Lattice for Fate {
    fn join(&self, other: &Fate) -> Fate {
        Fate { itself: self.itself.join(&other.itself), contents: self.contents.join(&other.contents) }
    }
}

pub fn find_frame_objects(program: &cps::Program, effects: &Effects) -> FxHashSet<Var> {
    let (makers, crossings, demanded) = Default::default();
    let mut analysis =
        Analysis { program, effects, makers, crossings, demanded, solver: Solver::new(Vec::new()) };
    for (func, function) in program.live_functions() {
        for maker in find_candidates(function) {
            let var = maker.result.expect("an allocation has a result");
            analysis.makers.insert(var, maker);
            analysis.demand(func, var);
        }
    }
    while let Some((func, var)) = analysis.solver.next_node() {
        let fate = analysis.find_fate(func, var);
        analysis.solver.join(var, &fate);
    }
    let fates = analysis.solver.into_facts();
    let stays = |var: &Var| fates.get(var).is_none_or(|fate| fate.itself.escapes.is_empty());
    analysis.makers.into_keys().filter(stays).collect()
}

/// The small allocations that are passed to a call that returns here, or are held by such an object.
fn find_candidates(function: &cps::Function) -> Vec<&Statement> {
    let hot = || function.body.values().filter(|block| !block.cold);
    let calls = hot().filter(|block| matches!(block.exit.kind, ExitKind::Call(_, Some(_))));
    let mut wanted: FxHashSet<Atom> = calls.flat_map(|block| &block.exit.args).copied().collect();
    let (mut candidates, mut words) = (Vec::new(), 0);
    for statements in hot().rev().map(|block| &block.statements) {
        for (position, statement) in statements.iter().enumerate().rev() {
            let is_closure = |at: usize| statements.get(at).is_some_and(|it| matches!(it.op, Op::Closure(_)));
            let is_object = match statement.op {
                Op::Cons | Op::Vector | Op::Record(_) => true,
                // The closures of a group may hold one another.
                Op::Closure(_) => !is_closure(position.wrapping_sub(1)) && !is_closure(position + 1),
                _ => false,
            };
            let (object, fields) = (statement.result.map(Atom::Var), &statement.args);
            if is_object
                && object.is_some_and(|object| wanted.contains(&object) && !fields.contains(&object))
                && fields.len() <= MAX_FIELDS
                && words + fields.len() + 2 <= MAX_FRAME_WORDS
            {
                words += fields.len() + 2;
                wanted.extend(fields);
                candidates.push(statement);
            }
        }
    }
    candidates
}

struct Analysis<'a> {
    program: &'a cps::Program,
    effects: &'a Effects,
    makers: FxHashMap<Var, &'a Statement>,
    crossings: FxHashMap<Func, Crossings>,
    demanded: FxHashSet<Var>,
    solver: Solver<Var, Fate, (Func, Var)>,
}

impl Analysis<'_> {
    fn demand(&mut self, func: Func, var: Var) {
        if self.demanded.insert(var) {
            self.solver.add_node((func, var));
        }
    }

    /// What is known so far. Only the kinds that the variable can hold matter.
    fn fate(&mut self, func: Func, var: Var) -> Fate {
        let ty = self.program.tables.vars[var].ty;
        if !ty.meets(OBJECTS) {
            return Fate::default();
        }
        self.demand(func, var);
        let mut fate = *self.solver.read(var);
        fate.itself.escapes &= ty;
        fate
    }

    /// Whether the variable is bound to an object that, so far, can live in the frame.
    fn is_in_frame(&mut self, func: Func, var: Var) -> bool {
        self.makers.contains_key(&var) && self.fate(func, var).itself.escapes.is_empty()
    }

    fn find_fate(&mut self, func: Func, var: Var) -> Fate {
        let (program, effects) = (self.program, self.effects);
        let function = &program.functions[func];
        let crossings =
            self.crossings.entry(func).or_insert_with(|| Crossings::new(&program.tables, effects, function));
        if crossings.across_capture.contains(&var) {
            return ESCAPE;
        }
        let mut fate = Fate::default();
        let uses = crossings.uses.get(&var).cloned().unwrap_or_default();
        for &((cont, position), index) in &uses {
            let block = &function.body[cont];
            fate = fate.join(&match block.statements.get(position) {
                Some(statement) => self.fate_in_statement(func, var, statement, index),
                None => self.fate_in_exit(func, var, &block.exit, index),
            });
            if fate.itself.escapes == Type::ANY {
                return ESCAPE;
            }
        }
        self.makers.get(&var).copied().map_or(fate, |maker| self.fate_in_maker(func, maker, fate, &uses))
    }

    /// Adds what only the function that makes an object knows. It escapes altogether, or not at all.
    fn fate_in_maker(
        &mut self,
        func: Func,
        maker: &Statement,
        mut fate: Fate,
        uses: &[(Point, usize)],
    ) -> Fate {
        if let (Op::Closure(first), true) = (maker.op, fate.itself.is_called) {
            for clause in self.program.clauses(first) {
                if let Some(closure) = self.program.functions[clause].closure {
                    fate = fate.join(&self.fate(clause, closure));
                }
            }
        }
        let object = maker.result.expect("an allocation has a result");
        let body = &self.program.functions[func].body;
        let effects = self.effects;
        let mut collecting_calls =
            uses.iter().filter_map(|&((cont, position), _)| match body[cont].exit.kind {
                ExitKind::Call(callee, next) if position == body[cont].statements.len() => {
                    next.filter(|_| effects.may_collect_on_any_path(callee))
                }
                _ => None,
            });
        let leaks = !collecting_calls.all(|next| self.keeps_nothing_alive(func, object.into(), next));
        if leaks || fate.itself.escapes.meets(maker.op.result_type(&self.program.tables, |_| Type::ANY)) {
            return ESCAPE;
        }
        fate.itself.escapes = Type::NONE;
        fate
    }

    /// Whether holding this until a call returns to `next` holds nothing that would otherwise be freed.
    fn keeps_nothing_alive(&mut self, func: Func, atom: Atom, next: Cont) -> bool {
        let Atom::Var(var) = atom else { return true };
        let is_small = self.program.tables.vars[var].ty.within(Type::IMMEDIATE | Type::FLONUM);
        is_small
            || self.crossings[&func].liveness.is_live_in(next, var)
            || (self.is_in_frame(func, var)
                && self.makers[&var].args.iter().all(|&field| self.keeps_nothing_alive(func, field, next)))
    }

    fn fate_in_statement(&mut self, func: Func, var: Var, statement: &Statement, index: usize) -> Fate {
        let tables = &self.program.tables;
        match (statement.op, statement.result) {
            (Op::Check(ty), _) => Fate::of_kinds(!ty),
            (Op::Length | Op::Runtime(_), _) => Fate::default(),
            (Op::Car | Op::Cdr | Op::VectorRef | Op::Field(..) | Op::Captured(..), Some(part)) => {
                let Fate { itself, contents } = self.fate(func, part);
                let mut events = itself.join(&contents);
                // The collector updates a frame object's fields only while it, or its holder, is live. A
                // value that the holder's own function loads may be used after that, so it escapes.
                if self.makers.contains_key(&var) {
                    events.escapes |= tables.vars[part].ty;
                }
                Fate { contents: events, ..Fate::default() }
            }
            (Op::SetCar | Op::SetCdr | Op::VectorSet | Op::SetField(..), _) if index == 0 => {
                let stored = statement.args[statement.args.len() - 1].var().map(|stored| tables.vars[stored]);
                let is_pointer =
                    stored.is_some_and(|data| data.rep == Rep::Tagged && !data.ty.within(Type::IMMEDIATE));
                if is_pointer { ESCAPE } else { Fate::default() }
            }
            (Op::Cons | Op::Vector | Op::Record(_) | Op::Closure(_), Some(whole))
                if self.is_in_frame(func, whole) =>
            {
                let contents = self.fate(func, whole).contents;
                Fate { itself: contents, contents }
            }
            _ => ESCAPE,
        }
    }

    fn fate_in_exit(&mut self, func: Func, var: Var, exit: &Exit, index: usize) -> Fate {
        let (functions, is_made_here) = (&self.program.functions, self.makers.contains_key(&var));
        match exit.kind {
            ExitKind::Branch(Test::Is(..) | Test::Eq | Test::Eqv, ..) | ExitKind::Switch(..) => {
                Fate::default()
            }
            ExitKind::Jump(_) | ExitKind::Call(_, None) if is_made_here => ESCAPE,
            ExitKind::Jump(next) => self.fate(func, functions[func].body[next].params[index]),
            ExitKind::Call(Callee::Direct(callee), _) => {
                let function = &functions[callee];
                let param =
                    index.checked_sub(1).map_or(function.closure, |index| Some(function.params[index]));
                param.map_or(Fate::default(), |param| self.fate(callee, param))
            }
            ExitKind::Call(Callee::Generic | Callee::Exact, _) if index == 0 => {
                Fate { itself: Events { is_called: true, ..Events::default() }, ..Fate::default() }
            }
            _ => ESCAPE,
        }
    }
}
