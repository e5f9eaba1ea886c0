//! Runs passes. [`passes`] has their contracts, and [`levels`] their order.

mod analyses;
pub(crate) mod budgets;
mod levels;
mod passes;

use tailwater_flow::Flow;
use tailwater_ir::Func;
use tailwater_ir::cps::{self, Fault, Program, Stage};
use tailwater_syntax::Sources;

pub use crate::audit::Audit;
pub use crate::lowering::jumps::erase_proofs;
pub use analyses::Analysis;
pub use passes::{Pass, RETIRED};

use crate::audit::Auditor;
use crate::cleanup::simplify::Fingerprints;
use crate::edit::retiring::retire_unreachable;
use analyses::Analyses;
use levels::{LEVELS, Level};
use passes::{AUDIT, CHOICES, Choice, FLOW, INITIALIZERS, SOFT_TYPING};

pub struct Options {
    /// 0, 1 or 2.
    pub level: u8,
    /// Names from [`optional_passes`].
    pub disabled: Vec<String>,
    pub flow: tailwater_flow::Options,
    pub audit: Option<Audit>,
}

impl Options {
    fn allows(&self, name: &str) -> bool {
        !self.disabled.iter().any(|disabled| disabled == name)
    }

    fn has(&self, choice: Choice) -> bool {
        choice.level <= self.level && self.allows(choice.name)
    }

    fn includes(&self, pass: &Pass) -> bool {
        let has_analyses = self.allows(FLOW.name) || !pass.needs.contains(&Analysis::Flow);
        (self.audit.is_some() || pass.name != AUDIT.name)
            && (!pass.is_optional || self.allows(pass.name))
            && has_analyses
    }
}

/// What the passes share.
pub struct Context {
    options: Options,
    level: &'static Level,
    /// Which invariants the program has now.
    pub stage: Stage,
    analyses: Analyses,
    /// See [`Carried`].
    initializers: Vec<Func>,
    /// Until the last pass, there is one only for [`Audit::Passes`].
    auditor: Option<Auditor>,
    fingerprints: Fingerprints,
    cuts: budgets::Cuts,
}

/// The solution of the staged analysis, for a program whose top level calls these initializers.
pub struct Carried {
    pub flow: Flow,
    pub initializers: Vec<Func>,
}

fn all_passes() -> impl Iterator<Item = &'static Pass> {
    LEVELS.into_iter().flat_map(|level| level.optimization.iter().chain(level.lowering))
}

/// The names that can be disabled.
pub fn optional_passes() -> Vec<&'static str> {
    let passes = all_passes().filter(|pass| pass.is_optional);
    let mut names: Vec<_> = passes.map(|pass| pass.name).chain(CHOICES.map(|choice| choice.name)).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// The passes of these names, for a program that starts at `stage`. One that needs the flow analysis will
/// run it, if it has to.
pub fn named_passes(names: &[String], mut stage: Stage) -> Result<Vec<&'static Pass>, String> {
    // These two work only with what a whole build gives them.
    let runnable = || all_passes().filter(|pass| ![AUDIT.name, INITIALIZERS.name].contains(&pass.name));
    let mut passes = Vec::new();
    for name in names {
        let Some(pass) = runnable().find(|pass| pass.name == name) else {
            let mut known: Vec<_> = runnable().map(|pass| pass.name).collect();
            known.sort_unstable();
            known.dedup();
            return Err(format!("there is no pass named `{name}`; the passes are {}", known.join(", ")));
        };
        if !pass.stages.contains(&stage) {
            let (stage, first, last) = (stage.name(), pass.stages.start().name(), pass.stages.end().name());
            let taken = if first == last { first.to_owned() } else { format!("from {first} to {last}") };
            return Err(format!("`{name}` takes IR that is {taken}, and this is {stage}"));
        }
        stage = pass.leaves.unwrap_or(stage);
        passes.push(pass);
    }
    Ok(passes)
}

impl Context {
    pub fn new(options: Options) -> Context {
        Context {
            level: [&levels::O0, &levels::O1, &levels::O2][usize::from(options.level)],
            auditor: (options.audit == Some(Audit::Passes)).then(Default::default),
            options,
            stage: Stage::Open,
            analyses: Analyses::default(),
            initializers: Vec::new(),
            fingerprints: Default::default(),
            cuts: Default::default(),
        }
    }

    /// Whether [`Context::carry`] can take the place of all the analysis that these options ask for.
    pub fn can_carry(options: &Options) -> bool {
        options.level == 1 && options.flow == tailwater_flow::Options::QUICK && options.includes(&SOFT_TYPING)
    }

    /// Takes the solution for the ANF that the program has just been converted from.
    pub fn carry(&mut self, carried: Option<Carried>) {
        if let Some(Carried { flow, initializers }) = carried {
            self.analyses.set_flow(flow);
            (self.level, self.initializers) = (&levels::O1_STAGED, initializers);
        }
    }

    /// The passes that optimize, in order.
    pub fn optimization(&self) -> Vec<&'static Pass> {
        self.level.optimization.iter().filter(|pass| self.options.includes(pass)).collect()
    }

    /// The passes that then make the program ready for code generation.
    pub fn lowering(&self) -> Vec<&'static Pass> {
        self.level.lowering.iter().filter(|pass| self.options.includes(pass)).collect()
    }

    /// Fails if the pass is about to analyse a program that an earlier one has left ill typed.
    pub fn run(&mut self, pass: &Pass, program: &mut Program) -> Result<(), Fault> {
        assert!(pass.stages.contains(&self.stage), "`{}` does not take {:?}", pass.name, self.stage);
        if self.analyses.lacks_flow(pass.needs) {
            self.analyse(program)?;
        }
        self.analyses.allowed = pass.needs;
        (pass.run)(program, self);
        self.stage = pass.leaves.unwrap_or(self.stage);
        // Assertions are changes that the contract does not cover. No pass moves one that `Flow` names.
        let is_kept = |analysis: &Analysis| {
            self.auditor.is_none() || matches!(analysis, Analysis::Flow | Analysis::Reachability)
        };
        self.analyses.keep_only(&pass.preserves.iter().copied().filter(is_kept).collect::<Vec<_>>());
        // A function whose closure was made in code that is now gone refers to variables that nothing binds.
        if self.stage == Stage::Open {
            retire_unreachable(program);
        }
        Ok(())
    }

    /// Completes the messages of an audited program, after its last pass.
    pub fn write_claims(&self, program: &mut Program, sources: &Sources) {
        self.auditor.iter().for_each(|auditor| auditor.write_claims(program, sources));
    }

    /// Says where budgets have cut precision, a line for each kind of loss.
    pub fn describe_cuts(&self, program: &Program, sources: &Sources) -> Vec<String> {
        self.cuts.describe(program, sources)
    }

    fn analyse(&mut self, program: &mut Program) -> Result<(), Fault> {
        // The analysis believes the recorded types, and its findings become proofs. A mistake that got past
        // this point would be vouched for, and the last verification could not see it.
        cps::verify_types(program, self.stage)?;
        let flow = tailwater_flow::analyse(program, &self.options.flow);
        flow.losses().iter().for_each(|&(loss, func)| self.cuts.note(loss, func));
        self.auditor.iter_mut().for_each(|auditor| auditor.assert_callees(program, &flow));
        self.analyses.set_flow(flow);
        Ok(())
    }
}
