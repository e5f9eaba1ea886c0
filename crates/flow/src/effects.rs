//! What a call may do: read or write a place, raise, collect, capture a continuation, or run for ever.
//!
//! Each function has two summaries, for two different questions:
//!
//! - What may it do *before it returns*? Only this can affect the code after the call. A failed check
//!   and a call of `error` are on no path to a return, so they add nothing.
//! - What may it do *on any path*? This matters for what the caller does before the call, and for what
//!   it lends to the callee. A call that may raise may do anything, since a handler runs inside it.
//!
//! A call that captures its continuation can be made to return by any later code, and so may do whatever
//! the program does. An unknown callee may be any function that has a closure and takes that many arguments.
//! Source: Nielson, Nielson and Hankin, 5.4.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tailwater_ir::cps::{self, Block, Body, Cont, ExitKind, Graph};
use tailwater_ir::{Atom, Callee, Effect, Entry, Func, Global, Op, Place, Tables, Test};

use crate::bits::Bits;
use crate::calls::Returning;
use crate::monotone::{Lattice, Solver, callees_first};

/// Unknown callees are told apart by their number of arguments, below this.
const DISTINCT_COUNTS: usize = 6;

pub struct Effects {
    /// A number for each place that some statement writes.
    numbers: FxHashMap<Place, usize>,
    places: Vec<Place>,
    summaries: FxHashMap<Target, Summary>,
    returning: Returning,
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
    /// False only while the analysis has yet to reach the function.
    is_visited: bool,
    /// Whether some path ends in an error, an exit or another continuation.
    raises: bool,
    /// Whether it has a loop or a recursion.
    repeats: bool,
    before_return: Actions,
    /// Complete only if it never raises.
    on_any_path: Actions,
}

#[derive(Clone, Default, PartialEq)]
struct Actions {
    captures: bool,
    collects: bool,
    /// Whether it makes an object with an identity, or looks at state that is no place.
    varies: bool,
    reads: Bits,
    writes: Bits,
}

impl Effects {
    pub fn analyse(program: &cps::Program) -> Effects {
        let (numbers, summaries) = Default::default();
        let (returning, has_captures) = (Returning::find(program), program.has_captures());
        let mut effects = Effects { numbers, places: Vec::new(), summaries, returning, has_captures };
        let order = callees_first(program);
        // The entry of these tests the heap's limit, after the runtime has made a list or a continuation.
        let mut collects_on_entry = EntitySet::new();
        collects_on_entry.extend(order.iter().copied().filter(|&func| program.functions[func].rest));
        for block in order.iter().flat_map(|&func| program.functions[func].body.values()) {
            if let ExitKind::Call(Callee::Capture(receiver), _) = block.exit.kind {
                collects_on_entry.insert(receiver);
            }
            for place in
                block.statements.iter().filter_map(|statement| place_written(&program.tables, statement.op))
            {
                effects.numbers.entry(place).or_insert_with(|| {
                    effects.places.push(place);
                    effects.places.len() - 1
                });
            }
        }
        let escaping = escaping_functions(program);
        let mut solver = Solver::new(order);
        while let Some(func) = solver.next_node() {
            let function = &program.functions[func];
            let mut summary = effects.summarize(&program.tables, func, &function.body, &mut solver);
            summary.before_return.collects |= collects_on_entry.contains(func);
            summary.on_any_path.collects |= collects_on_entry.contains(func);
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

    /// The places that anything writes. No other ever changes.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// Whether the call may store to the place before it returns.
    pub fn may_write(&self, callee: Callee, place: Place) -> bool {
        let Some(&number) = self.numbers.get(&place) else { return false };
        self.may(callee, |summary| summary.before_return.writes.contains(number))
    }

    /// Whether the call may load from a place that anything writes, before it returns. The loads of
    /// routines and of `apply` are not seen, but no call that has them is repeatable.
    pub fn may_read(&self, callee: Callee, place: Place) -> bool {
        let Some(&number) = self.numbers.get(&place) else { return false };
        self.may(callee, |summary| summary.before_return.reads.contains(number))
    }

    /// Whether the call may load from a global that anything writes, even if it then never returns.
    pub fn may_read_on_any_path(&self, callee: Callee, global: Global) -> bool {
        let Some(&number) = self.numbers.get(&Place::Global(global)) else { return false };
        self.may_raise(callee) || self.may(callee, |summary| summary.on_any_path.reads.contains(number))
    }

    /// Whether the call may write something that a repeatable call of `reader` reads.
    pub fn may_disturb(&self, callee: Callee, reader: Func) -> bool {
        let reads = &self.summaries[&Target::Known(reader)].before_return.reads;
        reads.iter().any(|number| self.may(callee, |summary| summary.before_return.writes.contains(number)))
    }

    /// Whether the call may return more than once, or by way of a continuation.
    pub fn may_capture(&self, callee: Callee) -> bool {
        self.has_captures && self.may(callee, |_| false)
    }

    /// Whether a collection may come before the call returns. Until representations are chosen, this
    /// leaves out the boxing of flonums.
    pub fn may_collect(&self, callee: Callee) -> bool {
        !matches!(callee, Callee::Direct(_)) || self.may(callee, |summary| summary.before_return.collects)
    }

    /// Whether a collection may come during the call, even if it then never returns.
    pub fn may_collect_on_any_path(&self, callee: Callee) -> bool {
        self.may_raise(callee) || self.may(callee, |summary| summary.on_any_path.collects)
    }

    /// Whether the call may end other than by returning: in an error, an exit or another continuation.
    pub fn may_raise(&self, callee: Callee) -> bool {
        !matches!(callee, Callee::Direct(_)) || self.may(callee, |summary| summary.raises)
    }

    pub fn may_return(&self, callee: Callee) -> bool {
        self.returning.may_return(callee) || self.may(callee, |_| false)
    }

    /// Whether the call is sure to return, and nothing but its result shows that it was made.
    pub fn is_removable(&self, callee: Callee) -> bool {
        !self.may_raise(callee)
            && !self.may(callee, |summary| summary.repeats || !summary.before_return.writes.is_empty())
    }

    /// Whether a call that has returned would do nothing but return the same again, so long as nothing
    /// that it reads has been written.
    pub fn is_repeatable(&self, callee: Callee) -> bool {
        let differs = |actions: &Actions| actions.varies || !actions.writes.is_empty();
        matches!(callee, Callee::Direct(_))
            && self.returning.may_return(callee)
            && !self.may(callee, |summary| differs(&summary.before_return))
    }

    /// The continuations that may run twice in one call of their function: those in loops, and those
    /// that a captured continuation may lead to.
    pub fn may_run_again(&self, body: &Body) -> SecondaryMap<Cont, bool> {
        let mut repeats = SecondaryMap::<Cont, bool>::new();
        let mut pending: Vec<Cont> = Vec::new();
        for block in body.values() {
            if let ExitKind::Call(callee, next) = block.exit.kind {
                pending.extend(next.filter(|_| self.may_capture(callee)));
            }
        }
        while let Some(cont) = pending.pop() {
            if !std::mem::replace(&mut repeats[cont], true) {
                pending.extend(body[cont].exit.successors());
            }
        }
        let depths = Graph::new(body).loop_depths();
        body.keys().for_each(|cont| repeats[cont] |= depths[cont] > 0);
        repeats
    }

    /// A function that was made after the analysis may do anything.
    fn may(&self, callee: Callee, does: impl Fn(&Summary) -> bool) -> bool {
        let target = match callee {
            Callee::Capture(_) => return true,
            Callee::Resume => return false,
            Callee::Direct(func) => Target::Known(func),
            Callee::Generic | Callee::Exact | Callee::Apply => Target::Unknown,
        };
        self.summaries.get(&target).is_none_or(|summary| summary.before_return.captures || does(summary))
    }

    fn summarize(
        &self,
        tables: &Tables,
        func: Func,
        body: &Body,
        solver: &mut Solver<Target, Summary>,
    ) -> Summary {
        let mut predecessors: SecondaryMap<Cont, SmallVec<[Cont; 2]>> =
            SecondaryMap::with_capacity(body.len());
        let (mut summary, mut pending) = (Summary { is_visited: true, ..Summary::default() }, Vec::new());
        for (cont, block) in body {
            for next in block.exit.successors() {
                predecessors[next].push(cont);
                // However continuations are numbered, every cycle has such an edge.
                summary.repeats |= next <= cont;
            }
            if matches!(block.exit.kind, ExitKind::Return | ExitKind::Call(_, None)) {
                pending.push(cont);
            }
            summary.raises = summary.raises || raises(tables, block);
            if let ExitKind::Call(Callee::Direct(callee), _) = block.exit.kind {
                // Callees come first, so one that has not been visited is in a recursion.
                let called = solver.read(Target::Known(callee));
                summary.raises |= called.raises;
                summary.repeats |= called.repeats || !called.is_visited;
            }
        }
        if !summary.raises {
            for block in body.values() {
                self.add_block(tables, block, &mut summary.on_any_path, solver, |called| &called.on_any_path);
            }
        }
        // The paths to a return are found backwards from the returns.
        let mut seen = EntitySet::new();
        while let Some(cont) = pending.pop().filter(|_| self.returning.may_return(Callee::Direct(func))) {
            if seen.insert(cont) && self.returning.may_complete(tables, &body[cont]) {
                let actions = &mut summary.before_return;
                self.add_block(tables, &body[cont], actions, solver, |called| &called.before_return);
                pending.extend(&predecessors[cont]);
            }
        }
        summary
    }

    /// Adds the actions of a block. `of_callee` chooses which of a callee's actions count.
    fn add_block(
        &self,
        tables: &Tables,
        block: &Block,
        actions: &mut Actions,
        solver: &mut Solver<Target, Summary>,
        of_callee: impl Fn(&Summary) -> &Actions,
    ) {
        match block.exit.kind {
            ExitKind::Call(Callee::Capture(_), _) => actions.captures = true,
            ExitKind::Call(callee, _) => {
                let called = solver.read(match (callee, block.exit.args.len() - 1) {
                    (Callee::Direct(func), _) => Target::Known(func),
                    (Callee::Apply, _) | (_, DISTINCT_COUNTS..) => Target::Unknown,
                    (_, count) => Target::UnknownTaking(count),
                });
                actions.add(of_callee(called));
                if callee.known().is_none() {
                    // The entry of a closure may make a list of the arguments.
                    (actions.collects, actions.varies) = (true, true);
                }
            }
            ExitKind::Branch(test, ..) => actions.collects |= matches!(test, Test::Generic(_) | Test::Eqv),
            _ => {}
        }
        for statement in &block.statements {
            actions.collects |= statement.op.may_collect(tables);
            match (statement.op.effect(tables), place_written(tables, statement.op)) {
                (_, Some(place)) => actions.writes.insert(self.numbers[&place]),
                (Effect::Reads(place), _) => {
                    self.numbers.get(&place).into_iter().for_each(|&number| actions.reads.insert(number))
                }
                (effect, _) => actions.varies |= effect == Effect::Fresh,
            }
        }
    }
}

impl Actions {
    fn add(&mut self, other: &Actions) {
        self.captures |= other.captures;
        self.collects |= other.collects;
        self.varies |= other.varies;
        self.reads.add_all(&other.reads);
        self.writes.add_all(&other.writes);
    }
}

impl Lattice for Summary {
    fn join(&self, other: &Summary) -> Summary {
        let mut joined = self.clone();
        joined.is_visited |= other.is_visited;
        joined.raises |= other.raises;
        joined.repeats |= other.repeats;
        joined.before_return.add(&other.before_return);
        joined.on_any_path.add(&other.on_any_path);
        joined
    }
}

/// The place that an operation may write.
pub fn place_written(tables: &Tables, op: Op) -> Option<Place> {
    match op.effect(tables) {
        Effect::Writes(place) => Some(place),
        Effect::External if !op.is_assertion(tables) => Some(Place::Text),
        _ => None,
    }
}

/// Whether the block itself may raise, whatever a function that it calls by name does.
fn raises(tables: &Tables, block: &Block) -> bool {
    let exit_raises = match block.exit.kind {
        ExitKind::Call(callee, _) => !matches!(callee, Callee::Direct(_)),
        _ => block.exit.may_fail(tables),
    };
    exit_raises || block.statements.iter().any(|statement| statement.may_fail(tables))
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
