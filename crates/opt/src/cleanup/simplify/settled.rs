//! Tells which functions the simplifier has nothing more to do in.
//!
//! A function that is just as the simplifier's last run found it was left alone by that run, and so
//! would be by this one. It is told by a fingerprint of all that the simplifier looks at, so other
//! passes need not say what they change. Two fingerprints that collide only cost an optimization.

use std::hash::{Hash, Hasher};

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHasher;
use tailwater_ir::cps::{Program, Stage};
use tailwater_ir::{Effect, Func, Op, Var};

use super::{Allowed, Survey};

/// The fingerprint of each function when the simplifier last came to it.
#[derive(Default)]
pub(crate) struct Fingerprints(SecondaryMap<Func, Option<u64>>);

impl Fingerprints {
    /// Whether the function, or one nested in it, has changed since the last time that this was asked.
    pub(super) fn has_changed(
        &mut self,
        program: &Program,
        survey: &Survey,
        (stage, allowed): (Stage, Allowed),
        outermost: Func,
    ) -> bool {
        let mut hasher = FxHasher::default();
        (stage as u8, allowed).hash(&mut hasher);
        let bind = |var: Var, hasher: &mut FxHasher| (var, program.tables.vars[var].ty).hash(hasher);
        let mut pending = vec![outermost];
        while let Some(func) = pending.pop() {
            let function = &program.functions[func];
            function.params.iter().chain(&function.closure).for_each(|&var| bind(var, &mut hasher));
            for block in function.body.values() {
                block.params.iter().for_each(|&var| bind(var, &mut hasher));
                for statement in &block.statements {
                    (statement.op, &statement.args).hash(&mut hasher);
                    statement.result.into_iter().for_each(|var| bind(var, &mut hasher));
                    if let Effect::Reads(place) = statement.op.effect(&program.tables) {
                        survey.is_written(place).hash(&mut hasher);
                    }
                    match statement.op {
                        Op::GlobalRef(global) => survey.constant(global).hash(&mut hasher),
                        Op::Closure(first) if stage == Stage::Open => pending.extend(program.clauses(first)),
                        _ => {}
                    }
                }
                (&block.exit.kind, &block.exit.args, block.cold).hash(&mut hasher);
            }
        }
        self.0[outermost].replace(hasher.finish()) != Some(hasher.finish())
    }
}
