//! Every pass, with its contract: the stages that it takes and leaves, and the analyses that it needs and
//! preserves. The header of each pass's own file says what it does.

use std::ops::RangeInclusive;

use tailwater_flow::LocalObjects;
use tailwater_ir::cps::Program;
use tailwater_ir::cps::Stage::{self, Closed, Final, Open, Represented};

use super::Context;
use super::analyses::Analysis::{self, Census, Effects, Flow, Reachability};
use crate::calls::*;
use crate::cleanup::*;
use crate::closures;
use crate::edit::proofs::state_findings;
use crate::lowering::*;
use crate::motion::*;
use crate::objects::*;
use crate::values::*;

pub struct Pass {
    pub name: &'static str,
    /// The stages that the program may be in.
    pub stages: RangeInclusive<Stage>,
    /// The stage that it takes the program to, if it is another.
    pub leaves: Option<Stage>,
    pub needs: &'static [Analysis],
    /// The analyses whose results are still true afterwards, if less sharp than new ones would be.
    pub preserves: &'static [Analysis],
    /// Whether `--disable` can leave it out.
    pub is_optional: bool,
    pub(super) run: fn(&mut Program, &mut Context),
}

const fn pass(
    name: &'static str,
    stages: RangeInclusive<Stage>,
    run: fn(&mut Program, &mut Context),
) -> Pass {
    Pass { name, stages, leaves: None, needs: &[], preserves: &[], is_optional: true, run }
}

/// Stands for a pass that has nothing to do, so that `--disable` and `--after` still accept its name.
const fn placeholder(name: &'static str) -> Pass {
    pass(name, Open..=Final, |_, _| {}).preserves(EVERYTHING)
}

impl Pass {
    const fn needs(self, needs: &'static [Analysis]) -> Pass {
        Pass { needs, ..self }
    }

    const fn preserves(self, preserves: &'static [Analysis]) -> Pass {
        Pass { preserves, ..self }
    }

    const fn leaves(self, stage: Stage) -> Pass {
        Pass { leaves: Some(stage), ..self }
    }

    const fn required(self) -> Pass {
        Pass { is_optional: false, ..self }
    }
}

const EVERYTHING: &[Analysis] = &[Flow, Reachability, Effects, Census];

// Tidying.

pub(super) const SIMPLIFY: Pass = pass("simplify", Open..=Represented, |program, context| {
    run_simplifier(program, context, false);
});
/// Also expands arithmetic on complex numbers, which would mislead the guesses of `versions`.
pub(super) const SIMPLIFY_FULLY: Pass =
    Pass { run: |program, context| run_simplifier(program, context, true), ..SIMPLIFY };

fn run_simplifier(program: &mut Program, context: &mut Context, complex_parts: bool) {
    let allowed = simplify::Allowed {
        direct_calls: context.options.allows(DIRECT_CALLS.name),
        complex_parts: complex_parts || !context.options.allows(VERSIONS.name),
    };
    simplify::simplify(program, context.stage, allowed, &mut context.fingerprints);
}

pub(super) const THREADING: Pass =
    pass("threading", Open..=Closed, |program, context| threading::thread_jumps(program, context.stage));
pub(super) const COLD: Pass = pass("cold", Open..=Closed, |program, _| cold::find_cold_code(program));
pub(super) const DEAD_CODE: Pass = pass("dead-code", Open..=Represented, |program, context| {
    dead_code::remove_dead_code(program, context.stage, context.analyses.census(program))
})
.needs(&[Census]);

// Calls.

pub(super) const CONTIFY: Pass =
    pass("contify", Open..=Closed, |program, context| contify::contify(program, false, &mut context.cuts));
/// Leaves for the inliner the local helpers that are worth a copy for each procedure that they are given.
pub(super) const CONTIFY_FIRST: Pass =
    Pass { run: |program, context| contify::contify(program, true, &mut context.cuts), ..CONTIFY };
pub(super) const STATIC_ARGUMENTS: Pass = pass("static-arguments", Open..=Open, |program, context| {
    static_arguments::drop_static_arguments(program, context.analyses.census(program))
})
.needs(&[Census]);
pub(super) const INLINE: Pass = pass("inline", Open..=Closed, |program, context| {
    inline::inline(program, context.stage, context.analyses.census(program), &mut context.cuts)
})
.needs(&[Census]);
pub(super) const ESCAPES: Pass =
    pass("escapes", Open..=Closed, |program, _| local_escapes::make_escapes_returns(program));
pub(super) const INITIALIZERS: Pass = pass("initializers", Open..=Open, |program, context| {
    initializers::splice_initializers(program, &std::mem::take(&mut context.initializers))
})
.required();
pub(super) const CLOSURES: Pass = pass("closures", Open..=Open, |program, context| {
    let choices = closures::Choices {
        eliminate: context.options.has(CLOSURE_ELIMINATION),
        lift: context.options.has(LAMBDA_LIFTING),
    };
    closures::convert_closures(program, choices);
})
.leaves(Closed)
.required();
pub(super) const DIRECT_CALLS: Pass = pass("direct-calls", Closed..=Closed, |program, context| {
    direct_calls::make_calls_direct(program, context.analyses.flow())
})
.needs(&[Flow])
.preserves(&[Flow]);
pub(super) const DISPATCH: Pass = pass("dispatch", Closed..=Closed, |program, context| {
    dispatch::dispatch_calls(program, context.analyses.flow(), context.analyses.census(program))
})
.needs(&[Flow, Census])
.preserves(&[Flow]);
pub(super) const EXACT_CALLS: Pass = pass("exact-calls", Closed..=Closed, |program, context| {
    entries::choose_entries(program, context.analyses.flow())
})
.needs(&[Flow]);
pub(super) const ENTRIES: Pass = pass("entries", Closed..=Closed, |program, context| {
    entries::mark_unused_entries(program, context.analyses.census(program))
})
.needs(&[Census])
.preserves(&[Census]);
pub(super) const TAIL_MODULO_CONS: Pass = pass("tail-modulo-cons", Closed..=Closed, |program, context| {
    tail_modulo_cons::tail_modulo_cons(program, context.analyses.effects(program))
})
.needs(&[Effects]);
pub(super) const UNROLL: Pass =
    pass("unroll", Closed..=Closed, |program, _| unroll::unroll_recursion(program));
pub(super) const EARLY_EXITS: Pass =
    pass("early-exits", Closed..=Closed, |program, _| early_exits::test_exits_in_callers(program));
pub(super) const NO_DIRECT_CALLS: Pass = placeholder(DIRECT_CALLS.name);
pub(super) const NO_EXACT_CALLS: Pass = placeholder(EXACT_CALLS.name);

// Objects.

pub(super) const BOXES: Pass = pass("boxes", Open..=Closed, |program, context| {
    let objects = LocalObjects::find(program, || context.analyses.effects(program));
    boxes::boxes(program, &objects);
})
.needs(&[Effects]);
pub(super) const FLATTEN: Pass = pass("flatten", Closed..=Closed, |program, context| {
    flatten::flatten(program, context.analyses.census(program))
})
.needs(&[Census]);
pub(super) const RESULTS: Pass = pass("results", Closed..=Closed, |program, context| {
    results::results(program, context.analyses.effects(program))
})
.needs(&[Effects]);
pub(super) const FILLS: Pass = pass("fills", Closed..=Closed, |program, _| fills::drop_unread_fills(program));
pub(super) const VECTORS: Pass = pass("vectors", Closed..=Closed, |program, context| {
    vectors::choose_vector_layouts(program, context.analyses.flow())
})
.needs(&[Flow])
.preserves(&[Flow]);
pub(super) const SPLIT_COMPLEX: Pass =
    pass("complex", Closed..=Closed, |program, _| complex::split_parameters(program));
pub(super) const SINK_COMPLEX: Pass =
    pass("complex", Closed..=Closed, |program, _| complex::sink_allocations(program));

// Types, ranges and constants.

/// Runs the analysis at a place that `--after` and `--timings` can name. To disable it is to disable the
/// passes that need it.
pub(super) const FLOW: Pass =
    pass("flow", Open..=Closed, |_, _| {}).needs(&[Flow, Reachability]).preserves(EVERYTHING);
pub(super) const SOFT_TYPING: Pass = pass("soft-typing", Open..=Closed, |program, context| {
    match &mut context.auditor {
        Some(auditor) => {
            auditor.around_soft_typing(program, context.analyses.flow(), soft_typing::apply_flow)
        }
        None => soft_typing::apply_flow(program, context.analyses.flow()),
    }
    state_findings(program, context.stage);
})
.needs(&[Flow, Reachability])
.preserves(&[Flow]);
pub(super) const INITIALIZED: Pass = pass("initialized", Closed..=Closed, |program, context| {
    initialized::narrow_initialized(
        program,
        context.analyses.flow(),
        context.auditor.as_mut(),
        &mut context.cuts,
    )
})
.needs(&[Flow])
.preserves(&[Flow]);
pub(super) const BINDING_TIME: Pass = pass("binding-time", Closed..=Closed, |program, context| {
    binding_time::evaluate_static_code(program, context.auditor.as_mut(), &mut context.cuts)
});
pub(super) const CONSTANTS: Pass = pass("constants", Closed..=Closed, |program, context| {
    constants::substitute_constants(program, context.auditor.as_mut())
});
pub(super) const RANGES: Pass = pass("ranges", Closed..=Closed, |program, context| {
    ranges::ranges(program, context.auditor.as_mut(), &mut context.cuts)
});
pub(super) const WORDS: Pass = pass("words", Closed..=Closed, |program, context| {
    words::use_words(program, context.analyses.flow(), context.analyses.census(program))
})
.needs(&[Flow, Census]);
pub(super) const MODULAR: Pass =
    pass("modular", Closed..=Closed, |program, _| modular::reduce_products(program));
pub(super) const VERSIONS: Pass =
    pass("versions", Closed..=Closed, |program, context| versions::make_versions(program, &mut context.cuts));

// Moving and dropping work. A pass that only does that within functions leaves their effects as they were.

pub(super) const HOIST: Pass = pass("hoist", Closed..=Closed, |program, context| {
    hoist::hoist(program, context.analyses.effects(program), &mut context.cuts, context.auditor.as_mut())
})
.needs(&[Effects])
.preserves(&[Effects]);
pub(super) const COUNTED_LOOPS: Pass = pass("counted-loops", Closed..=Closed, |program, context| {
    counted_loops::guard_counted_loops(program, &mut context.cuts)
})
.preserves(&[Effects]);
pub(super) const BUSY: Pass =
    pass("busy", Closed..=Closed, |program, context| busy::hoist_very_busy(program, &mut context.cuts))
        .preserves(&[Effects]);
pub(super) const DEAD_CALLS: Pass = pass("dead-calls", Closed..=Closed, |program, context| {
    dead_calls::remove_dead_calls(program, context.analyses.effects(program), context.auditor.as_mut())
})
.needs(&[Effects])
.preserves(&[Effects]);
pub(super) const DEAD_STORES: Pass = pass("dead-stores", Closed..=Closed, |program, context| {
    let effects = context.analyses.effects(program);
    dead_stores::remove_dead_stores(program, effects, context.auditor.as_mut(), &mut context.cuts)
})
.needs(&[Effects]);
/// The stores to objects, which `available` leaves dead by removing the loads between them.
pub(super) const DEAD_OBJECT_STORES: Pass =
    pass(DEAD_STORES.name, Closed..=Closed, |program, _| dead_stores::remove_dead_object_stores(program))
        .preserves(&[Effects]);
pub(super) const AVAILABLE: Pass = pass("available", Closed..=Closed, |program, context| {
    let effects = context.analyses.effects(program);
    available::reuse_available(program, effects, context.auditor.as_mut(), &mut context.cuts)
})
.needs(&[Effects]);
pub(super) const TEST_ORDER: Pass =
    pass("test-order", Closed..=Closed, |program, _| test_order::reorder_tests(program));

// Lowering.

pub(super) const REPRESENTATIONS: Pass = pass("representations", Closed..=Closed, |program, context| {
    representations::choose_representations(program, context.options.has(UNBOX))
})
.leaves(Represented)
.required();
pub(super) const SWITCHES: Pass =
    pass("switches", Represented..=Represented, |program, _| switches::form_switches(program));
pub(super) const POSITIONS: Pass =
    pass("positions", Represented..=Represented, |program, _| positions::keep_positions(program)).required();
pub(super) const SPLIT: Pass = pass("split", Represented..=Represented, |program, context| {
    split::split_huge_functions(program, &mut context.cuts)
})
.required();
pub(super) const JUMPS: Pass =
    pass("jumps", Represented..=Represented, |program, _| jumps::remove_jump_chains(program))
        .leaves(Final)
        .required();
pub(super) const UNTAG: Pass = pass("untag", Final..=Final, |program, _| untag::untag_fixnums(program));
pub(super) const SAFEPOINTS: Pass = pass("safepoints", Final..=Final, |program, context| {
    safepoints::find_needless_safepoints(program, context.analyses.effects(program))
})
.needs(&[Effects])
.preserves(&[Effects]);
pub(super) const FRAMES: Pass = pass("frames", Final..=Final, |program, context| {
    frames::place_objects_in_frames(program, context.analyses.effects(program))
})
.needs(&[Effects])
.preserves(&[Effects]);
pub(super) const VECTORIZE: Pass =
    pass("vectorize", Final..=Final, |program, _| vectorize::mark_loops(program));

// These run only under `--audit`.

/// Has nothing to do unless the passes are audited too. Every pass believes the routines' signatures.
pub(super) const AUDIT_ROUTINES: Pass = pass("audit", Open..=Open, |program, context| {
    context.auditor.iter_mut().for_each(|auditor| auditor.assert_signatures(program))
})
.required();
pub(super) const AUDIT: Pass = pass("audit", Final..=Final, |program, context| {
    context.auditor.get_or_insert_default().assert_final_code(program, context.analyses.effects(program))
})
.needs(&[Effects])
.required();

/// A choice within a pass of another name, which `--disable` can turn off.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub name: &'static str,
    /// The lowest level that makes it.
    pub level: u8,
}

const CLOSURE_ELIMINATION: Choice = Choice { name: "closure-elimination", level: 1 };
const LAMBDA_LIFTING: Choice = Choice { name: "lambda-lifting", level: 2 };
const UNBOX: Choice = Choice { name: "unbox", level: 2 };
pub(super) const CHOICES: [Choice; 3] = [CLOSURE_ELIMINATION, LAMBDA_LIFTING, UNBOX];

/// The names of passes that no longer exist, which `--disable` still accepts.
pub const RETIRED: [&str; 1] = ["closure-sharing"];
