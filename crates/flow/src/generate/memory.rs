//! Loads and stores, with what is known of a location from an earlier access to it.
//!
//! If no call and no store can have come between, a load gives exactly the earlier value, which
//! follows assigned variables in order of execution. Otherwise it gives the earlier value or something
//! stored into such an object, so a test on a part of a structure that is never modified holds for good.

use rustc_hash::FxHashMap;
use tailwater_ir::{Atom, Global, Type, Var};
use tailwater_syntax::Span;

use super::{Form, Generator, Shared};
use crate::constraints::{Constraint, Part, Slot};

/// How many earlier names of an object are searched.
const MAX_ALIASES: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Location {
    Part(Var, Part),
    Global(Global),
}

#[derive(Clone, Copy)]
struct Content {
    value: Atom,
    time: u32,
}

#[derive(Default)]
pub struct Memory {
    contents: FxHashMap<Location, Content>,
    trail: Vec<(Location, Option<Content>)>,
    /// For a loaded variable: an earlier one that it equals, unless its value is in the slot.
    aliases: FxHashMap<Var, (Var, Option<Slot>)>,
    /// Where and when each variable was loaded.
    loads: FxHashMap<Var, (Location, u32)>,
    last_stores: FxHashMap<Part, u32>,
    /// When a global was last set anywhere in the walk, which may be on a path that has just joined.
    last_sets: FxHashMap<Global, u32>,
    set_spans: FxHashMap<Global, Span>,
    /// The time of the last call on the way here.
    pub barrier: u32,
    clock: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Mark {
    contents: usize,
    barrier: u32,
}

impl Memory {
    pub fn mark(&self) -> Mark {
        Mark { contents: self.trail.len(), barrier: self.barrier }
    }

    pub fn restore(&mut self, mark: Mark) {
        for (location, hidden) in self.trail.drain(mark.contents..).rev() {
            match hidden {
                Some(content) => self.contents.insert(location, content),
                None => self.contents.remove(&location),
            };
        }
        self.barrier = mark.barrier;
    }

    /// Any code may have run.
    pub fn forget(&mut self) {
        self.barrier = self.tick();
    }

    fn tick(&mut self) -> u32 {
        self.clock += 1;
        self.clock
    }

    fn remember(&mut self, location: Location, value: Atom) {
        let time = self.tick();
        self.trail.push((location, self.contents.insert(location, Content { value, time })));
    }

    fn remember_load(&mut self, location: Location, var: Var) {
        self.remember(location, var.into());
        self.loads.insert(var, (location, self.clock));
    }

    /// The variable is known to have been bound on the way here, though perhaps in a scope that has
    /// closed, as in the second operand of an `and`.
    pub fn recall_load(&mut self, var: Var) {
        if let Some(&(location, time)) = self.loads.get(&var)
            && self.contents.get(&location).is_none_or(|content| content.time < time)
        {
            self.trail.push((location, self.contents.insert(location, Content { value: var.into(), time })));
        }
    }

    fn is_current(&self, content: Content, last_store: Option<&u32>) -> bool {
        content.time > self.barrier && last_store.is_none_or(|&time| content.time > time)
    }

    /// The last access to this part, with the slots of the objects that may have taken its object's place.
    fn recall(&self, mut object: Var, part: Part) -> Option<(Content, Vec<Slot>)> {
        let mut replacements = Vec::new();
        for _ in 0..MAX_ALIASES {
            if let Some(&content) = self.contents.get(&Location::Part(object, part)) {
                return Some((content, replacements));
            }
            let &(earlier, replacement) = self.aliases.get(&object)?;
            replacements.extend(replacement);
            object = earlier;
        }
        None
    }
}

impl<Body: Form> Generator<'_, Body> {
    pub(super) fn load(&mut self, part: Part, atom: Atom, var: Var) {
        let (object, result) = (self.slot(atom), self.binding(var));
        match atom.var().and_then(|object| self.memory.recall(object, part)) {
            None => self.emit(Constraint::Load { part, object, result }),
            Some((content, replacements))
                if replacements.is_empty()
                    && self.memory.is_current(content, self.memory.last_stores.get(&part)) =>
            {
                self.reuse(content.value, var, None);
            }
            Some((content, replacements)) => {
                let changed = self.temporary(Type::ANY);
                self.emit(Constraint::LoadStored { part, object, result: changed });
                for object in replacements {
                    self.emit(Constraint::Load { part, object, result: changed });
                }
                self.emit(Constraint::Flow(changed, result));
                self.reuse(content.value, var, Some(changed));
            }
        }
        if let Atom::Var(object) = atom {
            self.memory.remember_load(Location::Part(object, part), var);
        }
    }

    fn reuse(&mut self, earlier: Atom, var: Var, changed: Option<Slot>) {
        let result = self.binding(var);
        self.flow(earlier, result);
        if let Atom::Var(earlier) = earlier {
            self.memory.aliases.insert(var, (earlier, changed));
        }
    }

    pub(super) fn note_content(&mut self, part: Part, object: Atom, value: Atom) {
        if let Atom::Var(object) = object {
            self.memory.remember(Location::Part(object, part), value);
        }
    }

    pub(super) fn store(&mut self, part: Part, object: Atom, value: Atom) {
        let constraint = Constraint::Store { part, object: self.slot(object), value: self.slot(value) };
        self.emit(constraint);
        let time = self.memory.tick();
        self.memory.last_stores.insert(part, time);
        self.frame.writes = true;
        self.note_content(part, object, value);
    }

    pub(super) fn load_global(&mut self, global: Global, var: Var) {
        let location = Location::Global(global);
        // A continuation can run a definition again, which only a diagnosis may overlook.
        let is_fixed = self.is_diagnosis && self.assignments[global] == 1;
        match self.memory.contents.get(&location) {
            Some(&content)
                if is_fixed || self.memory.is_current(content, self.memory.last_sets.get(&global)) =>
            {
                self.reuse(content.value, var, None);
                // The path of a value should start where the variable is set, not where it is read.
                if self.is_diagnosis
                    && content.value.is_constant()
                    && let Some(site) = self.frame.template.sites.last_mut()
                {
                    site.span = self.memory.set_spans[&global];
                }
            }
            _ => {
                let constraint = Constraint::Flow(self.shared(Shared::Global(global)), self.binding(var));
                self.emit(constraint);
            }
        }
        self.memory.remember_load(location, var);
    }

    pub(super) fn store_global(&mut self, global: Global, value: Atom) {
        let slot = self.shared(Shared::Global(global));
        self.flow(value, slot);
        let time = self.memory.tick();
        self.memory.last_sets.insert(global, time);
        self.frame.writes = true;
        self.memory.set_spans.insert(global, self.site.span);
        self.memory.remember(Location::Global(global), value);
    }
}
