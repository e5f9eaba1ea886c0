//! The passes, and their order at each level.

pub(crate) mod budgets;

use tailwater_flow::Flow;
use tailwater_ir::Func;
use tailwater_ir::cps::{Program, Stage};
use tailwater_syntax::Sources;

use crate::calls::*;
use crate::cleanup::*;
use crate::lowering::*;
use crate::motion::*;
use crate::objects::*;
use crate::values::*;
use crate::{audit, closures};

pub struct Options {
    /// 0, 1 or 2.
    pub level: u8,
    /// Names from [`optional_passes`].
    pub disabled: Vec<String>,
    pub flow: tailwater_flow::Options,
    /// Whether the program asserts the facts that the passes rely on.
    pub audit: bool,
}

/// What the passes share.
pub struct Context {
    options: Options,
    /// Which invariants the program has now.
    pub stage: Stage,
    has_representations: bool,
    /// See [`simplify::Allowed::complex_parts`].
    expands_complex: bool,
    /// The latest analysis. Only the passes right after it in the list may use it.
    flow: Option<Flow>,
    /// The analysis of the program's ANF, if that is to take the place of the passes' own.
    carried: Option<Carried>,
    auditor: Option<audit::Auditor>,
    fingerprints: simplify::Fingerprints,
    cuts: budgets::Cuts,
}

/// The solution of the staged analysis, for a program whose top level calls these initializers.
pub struct Carried {
    pub flow: Flow,
    pub initializers: Vec<Func>,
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
const PARTS: [(&str, u8); 4] =
    [("closure-sharing", 1), ("closure-elimination", 1), ("lambda-lifting", 2), ("unbox", 2)];

const CLOSURES: Pass = pass("closures", 0, |program, context| {
    let choices = closures::Choices {
        eliminate: context.has("closure-elimination"),
        lift: context.has("lambda-lifting"),
        share: context.has("closure-sharing"),
    };
    closures::convert_closures(program, choices);
    context.stage = Stage::Closed;
});
const SIMPLIFY: Pass = pass("simplify", 1, |program, context| {
    let allowed = simplify::Allowed {
        direct_calls: context.allows("direct-calls", 1),
        flonum_operations: !context.has_representations,
        complex_parts: context.expands_complex,
    };
    simplify::simplify(program, context.stage, allowed, &mut context.fingerprints);
});
const DEAD_CODE: Pass =
    pass("dead-code", 1, |program, context| dead_code::remove_dead_code(program, context.stage));
const THREADING: Pass =
    pass("threading", 1, |program, context| threading::thread_jumps(program, context.stage));
const COLD: Pass = pass("cold", 1, |program, _| cold::find_cold_code(program));
const CONTIFY: Pass = pass("contify", 1, |program, context| contify::contify(program, &mut context.cuts));
const STATIC_ARGUMENTS: Pass =
    pass("static-arguments", 2, |program, _| static_arguments::drop_static_arguments(program));
const INLINE: Pass =
    pass("inline", 2, |program, context| inline::inline(program, context.stage, &mut context.cuts));
const BOXES: Pass = pass("boxes", 2, |program, _| boxes::boxes(program));
const FLOW: Pass = pass("flow", 1, |program, context| context.flow = Some(context.analyse(program)));
const SOFT_TYPING: Pass =
    pass("soft-typing", 1, |program, context| match (&mut context.auditor, &context.flow) {
        (Some(auditor), Some(flow)) => auditor.around_soft_typing(program, flow, soft_typing::apply_flow),
        _ => context.with_flow(program, soft_typing::apply_flow),
    });
/// These stand first, in place of the passes of their names, if an analysis is carried from ANF.
static CARRIED: [Pass; 2] = [
    pass(FLOW.name, 1, |_, _| {}),
    pass(SOFT_TYPING.name, 1, |program, context| {
        let Carried { flow, initializers } = context.carried.take().expect("the pass runs once");
        context.flow = Some(flow);
        (SOFT_TYPING.run)(program, context);
        context.flow = None;
        initializers::splice_initializers(program, &initializers);
    }),
];
const DIRECT_CALLS: Pass =
    pass("direct-calls", 1, |program, context| context.with_flow(program, direct_calls::make_calls_direct));
const EXACT_CALLS: Pass =
    pass("exact-calls", 1, |program, context| context.with_flow(program, entries::choose_entries));
const ENTRIES: Pass = pass("entries", 1, |program, _| entries::mark_unused_entries(program));
const FLATTEN: Pass = pass("flatten", 2, |program, _| flatten::flatten(program));
const RESULTS: Pass = pass("results", 2, |program, _| results::results(program));
const TAIL_MODULO_CONS: Pass =
    pass("tail-modulo-cons", 2, |program, _| tail_modulo_cons::tail_modulo_cons(program));
const BINDING_TIME: Pass = pass("binding-time", 2, |program, context| {
    binding_time::evaluate_static_code(program, context.auditor.as_mut(), &mut context.cuts)
});
const RANGES: Pass = pass("ranges", 2, |program, context| {
    ranges::ranges(program, context.auditor.as_mut(), &mut context.cuts)
});
const MODULAR: Pass = pass("modular", 2, |program, _| modular::reduce_products(program));
const UNROLL: Pass = pass("unroll", 2, |program, _| unroll::unroll_recursion(program));
const VERSIONS: Pass = pass("versions", 2, |program, context| {
    context.expands_complex = versions::makes_complex(program);
    versions::make_versions(program, context.expands_complex, &mut context.cuts)
});
const EARLY_EXITS: Pass = pass("early-exits", 2, |program, _| early_exits::test_exits_in_callers(program));
const ESCAPES: Pass = pass("escapes", 2, |program, _| local_escapes::make_escapes_returns(program));
const DISPATCH: Pass =
    pass("dispatch", 2, |program, context| context.with_flow(program, dispatch::dispatch_calls));
const SPLIT_COMPLEX: Pass = pass("complex", 2, |program, _| complex::split_parameters(program));
const SINK_COMPLEX: Pass = pass("complex", 2, |program, _| complex::sink_allocations(program));
const TEST_ORDER: Pass = pass("test-order", 2, |program, _| test_order::reorder_tests(program));
const HOIST: Pass =
    pass("hoist", 2, |program, context| hoist::hoist(program, &mut context.cuts, context.auditor.as_mut()));
const INITIALIZED: Pass = pass("initialized", 2, |program, context| {
    if let Some(flow) = &context.flow {
        initialized::narrow_initialized(program, flow, context.auditor.as_mut(), &mut context.cuts);
    }
});
const CONSTANTS: Pass = pass("constants", 2, |program, context| {
    constants::substitute_constants(program, context.auditor.as_mut())
});
const AVAILABLE: Pass = pass("available", 2, |program, context| {
    available::reuse_available(program, context.auditor.as_mut(), &mut context.cuts)
});
const BUSY: Pass = pass("busy", 2, |program, context| {
    busy::hoist_very_busy(program, context.auditor.as_mut(), &mut context.cuts)
});
const DEAD_STORES: Pass = pass("dead-stores", 2, |program, context| {
    dead_stores::remove_dead_stores(program, context.auditor.as_mut(), &mut context.cuts)
});
const DEAD_CALLS: Pass = pass("dead-calls", 2, |program, context| {
    dead_calls::remove_dead_calls(program, context.auditor.as_mut())
});
const SAFEPOINTS: Pass = pass("safepoints", 2, |program, context| {
    safepoints::find_needless_safepoints(program, context.auditor.as_mut())
});
const FRAMES: Pass =
    pass("frames", 2, |program, context| frames::place_objects_in_frames(program, context.auditor.as_mut()));
const SWITCHES: Pass = pass("switches", 2, |program, _| switches::form_switches(program));
const AUDIT_ROUTINES: Pass = pass("audit", 0, |program, context| {
    context.auditor.iter_mut().for_each(|auditor| auditor.assert_signatures(program))
});
const AUDIT: Pass = pass("audit", 0, |program, context| {
    if let Some(auditor) = &mut context.auditor {
        auditor.finish(program);
        auditor.assert_effects(program);
    }
});
const POSITIONS: Pass = pass("positions", 0, |program, _| positions::keep_positions(program));
const REPRESENTATIONS: Pass = pass("representations", 0, |program, context| {
    representations::choose_representations(program, context.has("unbox"));
    context.has_representations = true;
});
const SPLIT: Pass =
    pass("split", 0, |program, context| split::split_huge_functions(program, &mut context.cuts));
const JUMPS: Pass = pass("jumps", 0, |program, context| {
    jumps::remove_jump_chains(program);
    context.stage = Stage::Final;
});

/// A pass that only the top level repeats.
const fn again(pass: Pass) -> Pass {
    Pass { level: 2, ..pass }
}

const CLEAN: &[Pass] = &[SIMPLIFY, THREADING, SIMPLIFY, COLD, DEAD_CODE];
const CLEAN_AGAIN: &[Pass] =
    &[again(SIMPLIFY), again(THREADING), again(SIMPLIFY), again(COLD), again(DEAD_CODE)];
const MERGE: &[Pass] = &[again(CONTIFY), INLINE];

const OPTIMIZATION: &[&[Pass]] = &[
    &[AUDIT_ROUTINES],
    // While functions have free variables, inlining one copies those nested in it, which
    // specializes higher-order procedures.
    CLEAN,
    &[CONTIFY, STATIC_ARGUMENTS, INLINE],
    CLEAN,
    MERGE,
    CLEAN_AGAIN,
    &[ESCAPES, BOXES],
    MERGE,
    CLEAN_AGAIN,
    &[
        again(CONTIFY),
        again(SIMPLIFY),
        again(DEAD_CODE),
        ESCAPES,
        again(CONTIFY),
        again(SIMPLIFY),
        BOXES,
        again(SIMPLIFY),
        again(DEAD_CODE),
        CLOSURES,
    ],
    &[BINDING_TIME],
    // The first analysis finds more functions to inline.
    &[again(FLOW), again(SOFT_TYPING), INITIALIZED, again(DIRECT_CALLS), DISPATCH],
    CLEAN_AGAIN,
    MERGE,
    CLEAN_AGAIN,
    &[
        again(ENTRIES),
        CONSTANTS,
        RESULTS,
        TAIL_MODULO_CONS,
        again(SIMPLIFY),
        FLATTEN,
        BOXES,
        RANGES,
        again(SIMPLIFY),
        again(DEAD_CODE),
    ],
    &[
        MODULAR,
        UNROLL,
        again(SIMPLIFY),
        VERSIONS,
        again(SIMPLIFY),
        again(DEAD_CODE),
        EARLY_EXITS,
        again(SIMPLIFY),
    ],
    &[FLOW, SOFT_TYPING, DIRECT_CALLS, EXACT_CALLS],
    CLEAN,
    &[
        ENTRIES,
        RANGES,
        SPLIT_COMPLEX,
        again(SIMPLIFY),
        HOIST,
        BUSY,
        DEAD_CALLS,
        DEAD_STORES,
        AVAILABLE,
        again(SIMPLIFY),
        again(DEAD_CODE),
        ESCAPES,
        SINK_COMPLEX,
        TEST_ORDER,
    ],
];
const LOWERING: &[&[Pass]] = &[&[
    AUDIT,
    REPRESENTATIONS,
    again(SIMPLIFY),
    again(DEAD_CODE),
    SWITCHES,
    POSITIONS,
    SPLIT,
    JUMPS,
    SAFEPOINTS,
    FRAMES,
]];

/// The names that can be disabled.
pub fn optional_passes() -> Vec<&'static str> {
    let passes = OPTIMIZATION.iter().chain(LOWERING).copied().flatten().filter(|pass| pass.level > 0);
    let mut names: Vec<_> = passes.map(|pass| pass.name).chain(PARTS.map(|part| part.0)).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// The passes of these names.
pub fn named(names: &[String]) -> Result<Vec<&'static Pass>, String> {
    let all = || OPTIMIZATION.iter().chain(LOWERING).copied().flatten();
    let find = |name| all().find(|pass| pass.name == name).ok_or(format!("there is no pass `{name}`"));
    names.iter().map(find).collect()
}

impl Context {
    pub fn new(options: Options) -> Context {
        let mut context = Context {
            auditor: options.audit.then(Default::default),
            options,
            stage: Stage::Open,
            has_representations: false,
            expands_complex: false,
            flow: None,
            carried: None,
            fingerprints: Default::default(),
            cuts: Default::default(),
        };
        context.expands_complex = !context.allows(VERSIONS.name, VERSIONS.level);
        context
    }

    /// Whether [`Context::carry`] can take the place of all the analysis that these options ask for.
    pub fn can_carry(options: &Options) -> bool {
        let is_needed = |name: &String| CARRIED.iter().any(|pass| pass.name == name);
        options.level == 1
            && options.flow == tailwater_flow::Options::QUICK
            && !options.disabled.iter().any(is_needed)
    }

    /// Takes the solution for the ANF that the program has just been converted from.
    pub fn carry(&mut self, carried: Option<Carried>) {
        self.carried = carried;
    }

    /// The passes that optimize, in order.
    pub fn optimization(&self) -> Vec<&'static Pass> {
        let mut passes = self.enabled(OPTIMIZATION);
        if self.carried.is_some() {
            passes.retain(|pass| CARRIED.iter().all(|first| first.name != pass.name));
            passes.splice(..0, &CARRIED);
        }
        passes
    }

    /// The passes that then make the program ready for code generation.
    pub fn lowering(&self) -> Vec<&'static Pass> {
        self.enabled(LOWERING)
    }

    pub fn run(&mut self, pass: &Pass, program: &mut Program) {
        (pass.run)(program, self);
        // A function whose closure was made in code that is now gone refers to variables that nothing binds.
        if self.stage == Stage::Open {
            crate::edit::retiring::retire_unreachable(program);
        }
    }

    /// Completes the messages of an audited program, after its last pass.
    pub fn write_claims(&self, program: &mut Program, sources: &Sources) {
        self.auditor.iter().for_each(|auditor| auditor.write_claims(program, sources));
    }

    /// Says where budgets have cut precision, a line for each kind of loss.
    pub fn describe_cuts(&self, program: &Program, sources: &Sources) -> Vec<String> {
        self.cuts.describe(program, sources)
    }

    fn analyse(&mut self, program: &mut Program) -> Flow {
        let flow = tailwater_flow::analyse(program, &self.options.flow);
        flow.losses().iter().for_each(|&(loss, func)| self.cuts.note(loss, func));
        self.auditor.iter_mut().for_each(|auditor| auditor.assert_callees(program, &flow));
        flow
    }

    fn with_flow(&self, program: &mut Program, rewrite: fn(&mut Program, &Flow)) {
        if let Some(flow) = &self.flow {
            rewrite(program, flow);
        }
    }

    fn enabled(&self, groups: &[&'static [Pass]]) -> Vec<&'static Pass> {
        let passes =
            groups.iter().copied().flatten().filter(|pass| self.options.audit || pass.name != AUDIT.name);
        passes.filter(|pass| self.allows(pass.name, pass.level)).collect()
    }

    fn allows(&self, name: &str, level: u8) -> bool {
        level <= self.options.level && !self.options.disabled.iter().any(|disabled| disabled == name)
    }

    fn has(&self, part: &str) -> bool {
        let (name, level) = PARTS.into_iter().find(|known| known.0 == part).expect("it is one of the parts");
        self.allows(name, level)
    }
}
