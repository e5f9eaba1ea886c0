//! The passes, and their order at each level.

use tailwater_ir::cps::{Program, Stage};

use crate::*;

pub struct Options {
    /// 0, 1 or 2.
    pub level: u8,
    /// Names from [`optional_passes`].
    pub disabled: Vec<String>,
}

/// What the passes share.
pub struct Context {
    options: Options,
    /// Which invariants the program has now.
    pub stage: Stage,
}

pub struct Pass {
    pub name: &'static str,
    /// The lowest level that runs it. Only a pass that level 0 does not run can be disabled.
    level: u8,
    run: fn(&mut Program, &mut Context),
}

const fn pass(name: &'static str, level: u8, run: fn(&mut Program, &mut Context)) -> Pass {
    Pass { name, level, run }
}

/// Optimizations that are part of a pass of another name, with the lowest level that makes them.
const PARTS: [(&str, u8); 3] = [("closure-elimination", 1), ("lambda-lifting", 2), ("unbox", 2)];

const CLOSURES: Pass = pass("closures", 0, |program, context| {
    let choices = closures::Choices { eliminate: context.has("closure-elimination"), lift: context.has("lambda-lifting") };
    closures::convert_closures(program, choices);
    context.stage = Stage::Closed;
});
const DEAD_CODE: Pass = pass("dead-code", 1, |program, _| dead_code::remove_dead_code(program));
const POSITIONS: Pass = pass("positions", 0, |program, _| positions::keep_positions(program));
const REPRESENTATIONS: Pass =
    pass("representations", 0, |program, context| representations::choose_representations(program, context.has("unbox")));
const JUMPS: Pass = pass("jumps", 0, |program, context| {
    jumps::remove_jump_chains(program);
    context.stage = Stage::Final;
});

const OPTIMIZATION: &[&[Pass]] = &[&[CLOSURES, DEAD_CODE]];
const LOWERING: &[&[Pass]] = &[&[REPRESENTATIONS, POSITIONS, JUMPS]];

/// The names that can be disabled.
pub fn optional_passes() -> Vec<&'static str> {
    let passes = OPTIMIZATION.iter().chain(LOWERING).copied().flatten().filter(|pass| pass.level > 0);
    let mut names: Vec<_> = passes.map(|pass| pass.name).chain(PARTS.map(|part| part.0)).collect();
    names.sort_unstable();
    names.dedup();
    names
}

impl Context {
    pub fn new(options: Options) -> Context {
        Context { options, stage: Stage::Open }
    }

    /// The passes that optimize, in order.
    pub fn optimization(&self) -> Vec<&'static Pass> {
        self.enabled(OPTIMIZATION)
    }

    /// The passes that then make the program ready for code generation.
    pub fn lowering(&self) -> Vec<&'static Pass> {
        self.enabled(LOWERING)
    }

    pub fn run(&mut self, pass: &Pass, program: &mut Program) {
        (pass.run)(program, self);
    }

    fn enabled(&self, groups: &[&'static [Pass]]) -> Vec<&'static Pass> {
        groups.iter().copied().flatten().filter(|pass| self.allows(pass.name, pass.level)).collect()
    }

    fn allows(&self, name: &str, level: u8) -> bool {
        level <= self.options.level && !self.options.disabled.iter().any(|disabled| disabled == name)
    }

    fn has(&self, part: &str) -> bool {
        let (name, level) = PARTS.into_iter().find(|known| known.0 == part).expect("it is one of the parts");
        self.allows(name, level)
    }
}
