//! The expressions that are available at one point of the walk and the outcomes of the tests on the way there,
//! with a log to undo it on the way back up.
//!
//! Facts about memory are never removed: each has a time, and is stale after a later write.

use rustc_hash::FxHashMap;
use tailwater_ir::{Atom, Atoms, Op, Place, Test};

#[derive(Default)]
pub(super) struct Facts {
    available: FxHashMap<(Op, Atoms), (Atom, u32)>,
    outcomes: FxHashMap<(Test, Atoms), bool>,
    writes: FxHashMap<Place, u32>,
    clock: u32,
    times: Times,
    log: Vec<Undo>,
}

#[derive(Clone, Copy, Default)]
struct Times {
    function_start: u32,
    /// When every place was last taken to be written.
    all_written: u32,
    last_write: u32,
}

enum Undo {
    Available((Op, Atoms), Option<(Atom, u32)>),
    Outcome((Test, Atoms)),
    Write(Place, u32),
}

pub(super) struct Mark(usize, Times);

impl Facts {
    pub fn mark(&self) -> Mark {
        Mark(self.log.len(), self.times)
    }

    pub fn restore(&mut self, Mark(length, times): Mark) {
        self.times = times;
        for undo in self.log.drain(length..).rev() {
            match undo {
                Undo::Available(key, Some(entry)) => drop(self.available.insert(key, entry)),
                Undo::Available(key, None) => drop(self.available.remove(&key)),
                Undo::Outcome(key) => drop(self.outcomes.remove(&key)),
                Undo::Write(place, time) => drop(self.writes.insert(place, time)),
            }
        }
    }

    fn tick(&mut self) -> u32 {
        self.clock += 1;
        self.clock
    }

    /// A nested function knows the types of its free variables, but reuses nothing computed outside,
    /// which would make its closure larger.
    pub fn enter_function(&mut self) {
        self.times.function_start = self.tick();
    }

    /// `reads` is the place that the operation reads, if anything can change that.
    pub fn lookup(&self, op: Op, args: &[Atom], reads: Option<Place>) -> Option<Atom> {
        let &(value, time) = self.available.get(&(op, args.into()))?;
        let written = reads
            .map_or(0, |place| self.times.all_written.max(self.writes.get(&place).copied().unwrap_or(0)));
        (time > written && time > self.times.function_start).then_some(value)
    }

    pub fn remember(&mut self, op: Op, args: &[Atom], value: Atom) {
        let (key, time) = ((op, Atoms::from(args)), self.tick());
        let earlier = self.available.insert(key.clone(), (value, time));
        self.log.push(Undo::Available(key, earlier));
    }

    pub fn outcome(&self, test: Test, args: &[Atom]) -> Option<bool> {
        self.outcomes.get(&(test, args.into())).copied()
    }

    pub fn remember_outcome(&mut self, test: Test, args: &[Atom], outcome: bool) {
        if self.outcomes.insert((test, args.into()), outcome).is_none() {
            self.log.push(Undo::Outcome((test, args.into())));
        }
    }

    pub fn last_write(&self) -> u32 {
        self.times.last_write
    }

    pub fn write(&mut self, place: Place) {
        self.times.last_write = self.tick();
        let earlier = self.writes.insert(place, self.times.last_write);
        self.log.push(Undo::Write(place, earlier.unwrap_or(0)));
    }

    pub fn forget_memory(&mut self) {
        self.times.last_write = self.tick();
        self.times.all_written = self.times.last_write;
    }
}
