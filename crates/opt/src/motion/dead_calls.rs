//! Removes a call whose results are not used, if it is sure to return and has no effect.
//!
//! Needs:  closure-converted CPS, after `dead-code` has removed the uses that do not matter.
//! Leaves: the same effects and errors. A call that may fail or run for ever stays.

use rustc_hash::FxHashSet;
use tailwater_flow::Effects;
use tailwater_ir::Atom;
use tailwater_ir::cps::{Block, Exit, ExitKind, Program};

use crate::audit::Auditor;

pub(crate) fn remove_dead_calls(program: &mut Program, effects: &Effects, auditor: Option<&mut Auditor>) {
    let mut calls = Vec::new();
    for (func, function) in program.live_functions() {
        let (body, mut used) = (&function.body, None);
        for (cont, block) in body {
            if let ExitKind::Call(callee, Some(next)) = block.exit.kind
                && effects.is_removable(callee)
                && let used = used.get_or_insert_with(|| {
                    body.values().flat_map(Block::operands).collect::<FxHashSet<Atom>>()
                })
                && body[next].params.iter().all(|&result| !used.contains(&result.into()))
            {
                calls.push((func, cont, next));
            }
        }
    }
    if let Some(auditor) = auditor {
        return auditor.assert_never_raising(program, calls);
    }
    for calls in calls.chunk_by(|left, right| left.0 == right.0) {
        let (body, mut results) = (&mut program.functions[calls[0].0].body, FxHashSet::default());
        for &(_, cont, next) in calls {
            body[cont].exit = Exit::new(ExitKind::Jump(next), [], body[cont].exit.site);
            results.extend(body[next].params.drain(..).map(Atom::Var));
        }
        // Only proofs still mention the results.
        for block in body.values_mut() {
            block.statements.retain(|statement| !statement.args.iter().any(|arg| results.contains(arg)));
        }
    }
}
