//! The passes of each level, in order.

use super::passes::*;

pub(super) struct Level {
    pub optimization: &'static [Pass],
    /// What then makes the program ready for the code generator.
    pub lowering: &'static [Pass],
}

pub(super) const O0: Level = Level { optimization: &[AUDIT_ROUTINES, CLOSURES], lowering: PLAIN_LOWERING };

#[rustfmt::skip]
pub(super) const O1: Level = Level {
    optimization: &[
        AUDIT_ROUTINES,
        // Threading needs the constants that the simplifier finds, and leaves it chains of jumps to merge.
        SIMPLIFY_FULLY, THREADING, SIMPLIFY_FULLY, COLD, DEAD_CODE,
        // Loops are found while they are still nested functions, so that they need no closures.
        CONTIFY,
        SIMPLIFY_FULLY, THREADING, SIMPLIFY_FULLY, COLD, DEAD_CODE,
        CLOSURES,
        FLOW, SOFT_TYPING, DIRECT_CALLS, EXACT_CALLS,
        SIMPLIFY_FULLY, THREADING, SIMPLIFY_FULLY, COLD, DEAD_CODE,
        ENTRIES,
    ],
    lowering: PLAIN_LOWERING,
};

/// `-O1` with the solution of the libraries' summaries in place of an analysis of its own.
#[rustfmt::skip]
pub(super) const O1_STAGED: Level = Level {
    optimization: &[
        // The solution describes the program as it comes from ANF, with each library's initializer apart.
        FLOW, SOFT_TYPING, INITIALIZERS,
        AUDIT_ROUTINES,
        SIMPLIFY_FULLY, THREADING, SIMPLIFY_FULLY, COLD, DEAD_CODE,
        CONTIFY,
        SIMPLIFY_FULLY, THREADING, SIMPLIFY_FULLY, COLD, DEAD_CODE,
        CLOSURES,
        // It knows a closure only by the name that it is made with, and the simplifier makes those calls direct.
        NO_DIRECT_CALLS, NO_EXACT_CALLS,
        SIMPLIFY_FULLY, THREADING, SIMPLIFY_FULLY, COLD, DEAD_CODE,
        ENTRIES,
    ],
    lowering: PLAIN_LOWERING,
};

#[rustfmt::skip]
pub(super) const O2: Level = Level {
    optimization: &[
        AUDIT_ROUTINES,
        // While functions have free variables, inlining one copies those nested in it, which specializes
        // higher-order procedures. Each round exposes the calls of the next level of them. A round starts
        // from tidy code, because the inliner goes by size and leaves cold calls alone.
        SIMPLIFY, THREADING, SIMPLIFY, COLD, DEAD_CODE,
        CONTIFY_FIRST, STATIC_ARGUMENTS, INLINE,
        SIMPLIFY, THREADING, SIMPLIFY, COLD, DEAD_CODE,
        CONTIFY, INLINE,
        SIMPLIFY, THREADING, SIMPLIFY, COLD, DEAD_CODE,
        // Inlining has brought a continuation's or a box's uses into one function. A `call/cc` that becomes
        // a plain call can be inlined in turn, and no longer keeps boxes on the heap.
        ESCAPES, BOXES,
        CONTIFY, INLINE,
        SIMPLIFY, THREADING, SIMPLIFY, COLD, DEAD_CODE,
        CONTIFY, SIMPLIFY, DEAD_CODE,
        ESCAPES, CONTIFY, SIMPLIFY, BOXES, SIMPLIFY, DEAD_CODE,

        // The flow analysis names the targets of calls, which only stay the same once nested functions are no
        // longer copied. Static code goes first, so that the analysis sees its results as constants.
        CLOSURES, BINDING_TIME, FILLS,
        FLOW, SOFT_TYPING, INITIALIZED, DIRECT_CALLS, DISPATCH,
        // It needs the analysis's classes of vectors, which inlining would leave stale.
        WORDS,
        // The calls that it has made direct can now be inlined.
        SIMPLIFY, THREADING, SIMPLIFY, COLD, DEAD_CODE,
        CONTIFY, INLINE,
        SIMPLIFY, THREADING, SIMPLIFY, COLD, DEAD_CODE,

        // These change how functions are called, so they must know which are only called by name. `flatten`
        // leaves objects for `boxes` to remove. A list is built by a loop before its recursion is unrolled.
        ENTRIES, CONSTANTS, RESULTS, TAIL_MODULO_CONS, SIMPLIFY, FLATTEN, BOXES,
        // What `ranges` proves, `versions` need not guess. A product that `modular` has not taken would leave
        // the fast copy when it overflows.
        RANGES, SIMPLIFY, DEAD_CODE,
        MODULAR, UNROLL, SIMPLIFY,
        VERSIONS, SIMPLIFY_FULLY, DEAD_CODE,
        // The guards of `versions` move into callers along with the base cases.
        EARLY_EXITS, SIMPLIFY_FULLY,

        // The second analysis sees all those copies apart. `exact-calls` fixes how closures are entered, so
        // no inlining or contification may follow.
        FLOW, SOFT_TYPING, VECTORS, DIRECT_CALLS, EXACT_CALLS,
        SIMPLIFY_FULLY, THREADING, SIMPLIFY_FULLY, COLD, DEAD_CODE,
        ENTRIES, RANGES, SPLIT_COMPLEX, SIMPLIFY_FULLY,
        // A check stops code from moving, so motion waits until the fewest are left. A dead store that goes
        // can leave another that restores what was never changed, which `available` finds.
        HOIST, BUSY, DEAD_CALLS, DEAD_STORES, AVAILABLE, SIMPLIFY_FULLY, DEAD_OBJECT_STORES, DEAD_CODE,
        // The simplifier would merge the copies that sinking makes, and undo the order of the tests.
        ESCAPES, SINK_COMPLEX, TEST_ORDER,
        // Only the checks that nothing else has removed are worth a second loop.
        COUNTED_LOOPS,
    ],
    lowering: &[
        // The simplifier cancels the conversions that meet.
        REPRESENTATIONS, SIMPLIFY_FULLY, DEAD_CODE,
        SWITCHES, POSITIONS, SPLIT, JUMPS, UNTAG,
        // Any later change could add an allocation, or let an object escape.
        SAFEPOINTS, FRAMES, VECTORIZE, AUDIT,
    ],
};

/// `positions` turns tail calls into calls, so it comes before `split`, whose parts end in tail calls.
const PLAIN_LOWERING: &[Pass] = &[REPRESENTATIONS, POSITIONS, SPLIT, JUMPS, AUDIT];

pub(super) const LEVELS: [&Level; 4] = [&O2, &O1, &O1_STAGED, &O0];

#[cfg(test)]
mod tests {
    use tailwater_ir::cps::Stage;

    use super::*;
    use crate::pipeline::analyses::Analysis;

    /// The flow analysis is costly, so a level must run it by name and not let a pass ask for it again.
    fn validate<'a>(passes: impl IntoIterator<Item = &'a Pass>) -> Result<(), String> {
        let (mut stage, mut valid) = (Stage::Open, Vec::new());
        for pass in passes {
            if !pass.stages.contains(&stage) {
                return Err(format!("`{}` does not take {stage:?}", pass.name));
            }
            if pass.name == FLOW.name {
                valid = vec![Analysis::Flow, Analysis::Reachability];
            }
            let is_stale = |need: &&Analysis| {
                matches!(need, Analysis::Flow | Analysis::Reachability) && !valid.contains(need)
            };
            if let Some(need) = pass.needs.iter().find(is_stale) {
                return Err(format!("`{}` finds {need:?} stale", pass.name));
            }
            valid.retain(|analysis| pass.preserves.contains(analysis));
            stage = pass.leaves.unwrap_or(stage);
        }
        if stage == Stage::Final { Ok(()) } else { Err(format!("it ends at {stage:?}")) }
    }

    #[test]
    fn every_level_keeps_the_contracts() {
        for level in LEVELS {
            assert_eq!(validate(level.optimization.iter().chain(level.lowering)), Ok(()));
        }
    }

    #[test]
    fn a_level_needs_none_of_its_optional_passes_to_reach_the_end() {
        for level in LEVELS {
            let required = level.optimization.iter().chain(level.lowering).filter(|pass| !pass.is_optional);
            assert_eq!(validate(required), Ok(()));
        }
    }

    #[test]
    fn broken_schedules_are_refused() {
        let fault = |passes: &[Pass]| validate(passes).expect_err("the schedule is broken");
        assert_eq!(fault(&[VERSIONS]), "`versions` does not take Open");
        assert_eq!(fault(&[CLOSURES, FLOW, SIMPLIFY, DIRECT_CALLS]), "`direct-calls` finds Flow stale");
        assert_eq!(
            fault(&[CLOSURES, FLOW, SOFT_TYPING, SOFT_TYPING]),
            "`soft-typing` finds Reachability stale"
        );
        assert_eq!(fault(&[CLOSURES, REPRESENTATIONS]), "it ends at Represented");
    }
}
