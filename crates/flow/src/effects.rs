//! What a call may do before it returns: write a place, or capture a continuation.
//!
//! Only paths that lead to a return count, so a failed check and a call of `error` have no effects:
//! nothing after them can see any. A call that captures its continuation can be made to return by
//! any later code, and so may do whatever the program does. An unknown callee may be any function
//! that has a closure and takes that many arguments.
//! Source: Nielson, Nielson and Hankin, 5.4.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tailwater_ir::cps::{self, Block, Cont, ExitKind};
use tailwater_ir::{Atom, Callee, Effect, Entry, Func, Op, Place, Tables};

use crate::monotone::{Lattice, Solver, callees_first};

/// Unknown callees are told apart by their number of arguments, below this.
const DISTINCT_COUNTS: usize = 6;

pub struct Effects {
    /// A number for each place that some statement writes.
    places: FxHashMap<Place, usize>,
    summaries: FxHashMap<Target, Summary>,
    has_captures: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Known(Func),
    UnknownTaking(usize),
    Unknown,
}

#[derive(Clone, Default, PartialEq)]
struct Summary {
    returns: bool,
    captures: bool,
    /// A bit for each place, with no zero word at the end.
    writes: SmallVec<[u64; 2]>,
}

impl Effects {
    pub fn analyse(program: &cps::Program) -> Effects {
        let mut effects =
            Effects { places: FxHashMap::default(), summaries: FxHashMap::default(), has_captures: false };
        let order = callees_first(program);
        for block in order.iter().flat_map(|&func| program.functions[func].body.values()) {
            for place in
                block.statements.iter().filter_map(|statement| place_written(&program.tables, statement.op))
            {
                let number = effects.places.len();
                effects.places.entry(place).or_insert(number);
            }
            effects.has_captures |= matches!(block.exit.kind, ExitKind::Call(Callee::Capture(_), _));
        }
        let escaping = escaping_functions(program);
        let mut solver = Solver::new(order);
        while let Some(func) = solver.next_function() {
            let function = &program.functions[func];
            let summary = effects.summarize(&program.tables, &function.body, &mut solver);
            solver.join(Target::Known(func), &summary);
            if escaping.contains(func) {
                solver.join(Target::Unknown, &summary);
                for count in (0..DISTINCT_COUNTS).filter(|&count| function.accepts(count)) {
                    solver.join(Target::UnknownTaking(count), &summary);
                }
            }
        }
        solver.join(Target::Unknown, &Summary::default());
        effects.summaries = solver.into_facts();
        effects
    }

    pub fn may_write(&self, callee: Callee, place: Place) -> bool {
        let Some(&number) = self.places.get(&place) else { return false };
        self.may(callee, |summary| {
            summary.writes.get(number / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
        })
    }

    /// Whether the call may return more than once, or by way of a continuation.
    pub fn may_capture(&self, callee: Callee) -> bool {
        self.has_captures && self.may(callee, |_| false)
    }

    pub fn may_return(&self, callee: Callee) -> bool {
        self.may(callee, |summary| summary.returns)
    }

    /// A function that was made after the analysis may do anything.
    fn may(&self, callee: Callee, does: impl Fn(&Summary) -> bool) -> bool {
        let target = match callee {
            Callee::Capture(_) => return true,
            Callee::Resume => return false,
            Callee::Direct(func) => Target::Known(func),
            Callee::Generic | Callee::Exact | Callee::Apply => Target::Unknown,
        };
        self.summaries.get(&target).is_none_or(|summary| summary.captures || does(summary))
    }

    /// Walks back from the returns, as far as control can get through.
    fn summarize(&self, tables: &Tables, body: &cps::Body, solver: &mut Solver<Target, Summary>) -> Summary {
        let mut predecessors: SecondaryMap<Cont, SmallVec<[Cont; 2]>> =
            SecondaryMap::with_capacity(body.len());
        let mut pending = Vec::new();
        for (cont, block) in body {
            block.exit.successors().into_iter().for_each(|next| predecessors[next].push(cont));
            if matches!(block.exit.kind, ExitKind::Return | ExitKind::Call(_, None)) {
                pending.push(cont);
            }
        }
        let (mut summary, mut seen) = (Summary::default(), EntitySet::new());
        while let Some(cont) = pending.pop() {
            if seen.insert(cont) && self.add_block(tables, &body[cont], &mut summary, solver) {
                summary.returns |= cont == Cont::ENTRY;
                pending.extend(&predecessors[cont]);
            }
        }
        if summary.returns { summary } else { Summary::default() }
    }

    /// Adds the effects of a block if control can get through it, and says whether it can.
    fn add_block(
        &self,
        tables: &Tables,
        block: &Block,
        summary: &mut Summary,
        solver: &mut Solver<Target, Summary>,
    ) -> bool {
        let stops = |op| matches!(op, Op::Runtime(routine) if tables.routines[routine].result.is_empty());
        if block.statements.iter().any(|statement| stops(statement.op)) {
            return false;
        }
        match block.exit.kind {
            ExitKind::Call(Callee::Resume, _) => return false,
            ExitKind::Call(Callee::Capture(_), _) => summary.captures = true,
            ExitKind::Call(callee, _) => {
                let called = solver.read(match (callee, block.exit.args.len() - 1) {
                    (Callee::Direct(func), _) => Target::Known(func),
                    (Callee::Apply, _) | (_, DISTINCT_COUNTS..) => Target::Unknown,
                    (_, count) => Target::UnknownTaking(count),
                });
                if !called.returns {
                    return false;
                }
                *summary = Summary { returns: summary.returns, ..summary.join(called) };
            }
            _ => {}
        }
        for statement in &block.statements {
            if let Some(number) = place_written(tables, statement.op).map(|place| self.places[&place]) {
                summary.writes.resize(summary.writes.len().max(number / 64 + 1), 0);
                summary.writes[number / 64] |= 1 << (number % 64);
            }
        }
        true
    }
}

impl Lattice for Summary {
    fn join(&self, other: &Summary) -> Summary {
        let mut writes = self.writes.clone();
        writes.resize(writes.len().max(other.writes.len()), 0);
        writes.iter_mut().zip(&other.writes).for_each(|(word, other)| *word |= other);
        Summary { returns: self.returns || other.returns, captures: self.captures || other.captures, writes }
    }
}

/// The place that an operation may write.
pub fn place_written(tables: &Tables, op: Op) -> Option<Place> {
    match op.effect(tables) {
        Effect::Writes(place) => Some(place),
        Effect::External => Some(Place::Text),
        _ => None,
    }
}

/// The clauses that a call of an unknown procedure may enter.
fn escaping_functions(program: &cps::Program) -> EntitySet<Func> {
    let mut escaping = EntitySet::new();
    for block in program.live_functions().flat_map(|(_, function)| function.body.values()) {
        let is_direct = matches!(block.exit.kind, ExitKind::Call(callee, _) if callee.known().is_some());
        let passed = block.exit.args.iter().skip(usize::from(is_direct));
        let operands = block.statements.iter().flat_map(|statement| &statement.args).chain(passed);
        let named =
            operands.filter_map(|&atom| if let Atom::Closure(func) = atom { Some(func) } else { None });
        let made = block.statements.iter().filter_map(|statement| match statement.op {
            Op::Closure(func) => Some(func),
            _ => None,
        });
        let clauses = named.chain(made).flat_map(|func| program.clauses(func));
        escaping.extend(clauses.filter(|&clause| program.functions[clause].entry != Entry::Unused));
    }
    escaping
}
