//! What the whole program says: which places are written, which globals are constant, and which
//! closures are made.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use tailwater_ir::cps::Program;
use tailwater_ir::{Atom, Effect, Func, Global, Op, Place, Var};

pub struct Survey {
    written: FxHashSet<Place>,
    /// The value of a global's first assignment, and whether it has another.
    assignments: SecondaryMap<Global, Option<(Atom, bool)>>,
    function_of: SecondaryMap<Var, Option<Func>>,
    is_nested: SecondaryMap<Func, bool>,
}

impl Survey {
    pub fn take(program: &Program) -> Survey {
        // Routines of the runtime write text.
        let mut survey = Survey {
            written: FxHashSet::from_iter([Place::Text]),
            assignments: SecondaryMap::new(),
            function_of: SecondaryMap::new(),
            is_nested: SecondaryMap::new(),
        };
        let blocks = program.live_functions().flat_map(|(_, function)| function.body.values());
        for statement in blocks.flat_map(|block| &block.statements) {
            if let Effect::Writes(place) = statement.op.effect(&program.tables) {
                survey.written.insert(place);
            }
            if let (Op::Closure(first), Some(var)) = (statement.op, statement.result) {
                survey.function_of[var] = Some(first);
                program.clauses(first).for_each(|clause| survey.is_nested[clause] = true);
            }
            if let Op::GlobalSet(global) = statement.op {
                let (first, varies) = survey.assignments[global].get_or_insert((statement.args[0], false));
                *varies |= *first != statement.args[0];
            }
        }
        survey
    }

    /// The function of a static closure, or of a variable that a `Closure` statement binds.
    pub fn closure_of(&self, atom: Atom) -> Option<Func> {
        if let Atom::Closure(func) = atom { Some(func) } else { self.function_of[atom.var()?] }
    }

    /// Whether some `Closure` statement makes it, or an earlier clause.
    pub fn is_nested(&self, func: Func) -> bool {
        self.is_nested[func]
    }

    pub fn is_written(&self, place: Place) -> bool {
        self.written.contains(&place)
    }

    /// Whether every assignment of the global stores the same atom.
    pub fn is_assigned_once(&self, global: Global) -> bool {
        self.assignments[global].is_some_and(|(_, varies)| !varies)
    }

    /// A read that may come too early is guarded by a flag, so no read sees a global unassigned.
    pub fn constant(&self, global: Global) -> Option<Atom> {
        self.assignments[global]
            .filter(|&(value, varies)| value.is_constant() && !varies)
            .map(|assignment| assignment.0)
    }
}
