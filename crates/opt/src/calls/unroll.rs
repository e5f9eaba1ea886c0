//! Inlines a small recursive function into its own calls, which divides the number of calls made.

use tailwater_flow::calls::{live_funcs, size};
use tailwater_ir::cps::{self, Cont, ExitKind, Program, Stage};
use tailwater_ir::{Callee, Func};

use crate::calls::inline::thrift;
use crate::edit::copying::copy_function;
use crate::edit::splicing::{call_to_jump, note_inlining, splice};

/// The largest size that a function may reach this way, in a small program.
const MAX_SIZE: f64 = 250.0;

/// Needs: closure conversion.
pub(crate) fn unroll_recursion(program: &mut Program) {
    let limit = (MAX_SIZE / thrift(program)) as usize;
    for func in live_funcs(program) {
        let calls = own_calls(program, func);
        if calls.is_empty() || size(&program.functions[func].body) * (1 + calls.len()) > limit {
            continue;
        }
        let copy = |&(cont, _): &(Cont, _)| {
            copy_function(program, func, Stage::Closed, program.functions[func].body[cont].exit.site.span)
        };
        let copies: Vec<_> = calls.iter().map(copy).collect();
        for ((cont, next), mut copy) in calls.into_iter().zip(copies) {
            if next.is_some() {
                let site = program.functions[func].body[cont].exit.site;
                note_inlining(&mut program.tables, &mut copy.body, site, copy.span.is_user());
            }
            let passes_closure = copy.closure.is_some();
            let start = splice(program, func, copy, next);
            call_to_jump(&mut program.functions[func].body[cont].exit, start, passes_closure);
        }
        cps::renumber(&mut program.functions[func].body);
    }
}

fn own_calls(program: &Program, func: Func) -> Vec<(Cont, Option<Cont>)> {
    let hot = program.functions[func].body.iter().filter(|(_, block)| !block.cold);
    hot.filter_map(|(cont, block)| match block.exit.kind {
        ExitKind::Call(Callee::Direct(callee), next) if callee == func => Some((cont, next)),
        _ => None,
    })
    .collect()
}
