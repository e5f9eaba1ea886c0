//! Inlines a small recursive function into its own calls, which divides the number of calls made.

use tailwater_flow::calls::{live_funcs, size};
use tailwater_ir::cps::{self, Body, Cont, ExitKind, Graph, Program, Stage};
use tailwater_ir::{Callee, Func};

use crate::calls::inline::thrift;
use crate::edit::copying::copy_function;
use crate::edit::splicing::{call_to_jump, note_inlining, splice};

/// The largest size that a function may reach this way, in a small program.
const MAX_SIZE: f64 = 250.0;

/// Needs: closure conversion.
pub(crate) fn unroll_recursion(program: &mut Program) {
    let limit = (MAX_SIZE / thrift(program)) as usize;
    // The second time starts from the result of the first, which makes four levels.
    for (func, is_again) in live_funcs(program).into_iter().flat_map(|func| [(func, false), (func, true)]) {
        let (calls, body) = (own_calls(program, func), &program.functions[func].body);
        if calls.is_empty() || size(body) * (1 + calls.len()) > limit || (is_again && has_inner_loop(body)) {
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

/// More copies would then crowd the loop's variables out of registers.
fn has_inner_loop(body: &Body) -> bool {
    let graph = Graph::new(body);
    let calls = |&cont: &Cont| !body[cont].cold && matches!(body[cont].exit.kind, ExitKind::Call(..));
    let mut headers = body.keys().filter(|&cont| !body[cont].cold && graph.is_loop_header(cont));
    headers.any(|header| !graph.loop_members(header).iter().any(calls))
}

fn own_calls(program: &Program, func: Func) -> Vec<(Cont, Option<Cont>)> {
    let hot = program.functions[func].body.iter().filter(|(_, block)| !block.cold);
    hot.filter_map(|(cont, block)| match block.exit.kind {
        ExitKind::Call(Callee::Direct(callee), next) if callee == func => Some((cont, next)),
        _ => None,
    })
    .collect()
}
