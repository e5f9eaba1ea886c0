//! Finds the calls that never return, and marks as cold the code that only leads to an error.

use cranelift_entity::SecondaryMap;
use tailwater_flow::calls::{Returning, live_funcs};
use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Graph, Program};
use tailwater_ir::{Callee, Func, Type};

pub(crate) fn find_cold_code(program: &mut Program) {
    let returning = Returning::find(program);
    // Invoking a continuation does not return either, but it is not cold: a backtracking search does it often.
    let mut may_resume = SecondaryMap::<Func, bool>::new();
    for (func, function) in program.live_functions() {
        may_resume[func] = function.body.values().any(|block| match block.exit.kind {
            ExitKind::Call(Callee::Generic | Callee::Exact, _) => block.exit.site.span.is_user(),
            ExitKind::Call(callee, _) => callee == Callee::Resume,
            _ => false,
        });
    }
    for func in live_funcs(program) {
        let returns = returning.may_return(Callee::Direct(func));
        for cont in program.functions[func].body.keys() {
            let exit = &program.functions[func].body[cont].exit;
            let site = exit.site;
            // A tail call keeps its form in a function that never returns, which may be part of an endless
            // loop of tail calls. A function that may return cannot be part of one.
            if let ExitKind::Call(callee, next) = exit.kind
                && !returning.may_return(callee)
                && (next.is_some() || returns)
            {
                let count = callee.known().map_or(1, |callee| program.functions[callee].results.len());
                let results = (0..count).map(|_| program.tables.temporary(site.span, Type::ANY)).collect();
                let body = &mut program.functions[func].body;
                body[cont].exit.kind =
                    ExitKind::Call(callee, Some(body.push(Block::new(results, Exit::unreachable(site)))));
            }
        }
        let body = &mut program.functions[func].body;
        cps::renumber(body);
        mark(body, returns, &may_resume);
    }
}

fn mark(body: &mut Body, returns: bool, may_resume: &SecondaryMap<Func, bool>) {
    let graph = Graph::new(body);
    let mut doomed = SecondaryMap::<Cont, bool>::new();
    for &cont in graph.order.iter().rev() {
        let successors = body[cont].exit.successors();
        doomed[cont] = match body[cont].exit.kind {
            ExitKind::Fail(_) | ExitKind::Unreachable => true,
            // Where everything ends in `exit` or an escape, what comes before that is the real work.
            ExitKind::Call(..) if !returns && is_followed(body, cont) => false,
            ExitKind::Call(callee, _)
                if !is_followed(body, cont) && callee.known().is_none_or(|func| may_resume[func]) =>
            {
                false
            }
            _ => !successors.is_empty() && successors.iter().all(|&next| doomed[next]),
        };
    }
    if doomed[Cont::ENTRY] {
        return;
    }
    for &cont in &graph.order[1..] {
        let follows_cold =
            !graph.is_loop_header(cont) && graph.predecessors[cont].iter().all(|&from| body[from].cold);
        body[cont].cold |= doomed[cont] || follows_cold;
    }
}

/// Whether a call is followed by more than the end of the path.
fn is_followed(body: &Body, cont: Cont) -> bool {
    body[cont].exit.successors().iter().any(|&next| body[next].exit.kind != ExitKind::Unreachable)
}
