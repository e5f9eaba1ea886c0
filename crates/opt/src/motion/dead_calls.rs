//! Removes a call whose results are not used, if it is sure to return and has no effect.
//!
//! Needs:  closure-converted CPS, after `dead-code` has removed the uses that do not matter.
//! Leaves: the same effects and errors. A call that may fail or run for ever stays.

use rustc_hash::FxHashSet;
use tailwater_flow::Effects;
use tailwater_ir::Atom;
use tailwater_ir::cps::{Block, Exit, ExitKind, Program};

use crate::audit::Auditor;

pub(crate) fn remove_dead_calls(program: &mut Program, auditor: Option<&mut Auditor>) {
    let effects = Effects::analyse(program);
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
    for (func, cont, next) in calls {
        let body = &mut program.functions[func].body;
        body[cont].exit = Exit::new(ExitKind::Jump(next), [], body[cont].exit.site);
        body[next].params.clear();
    }
}
