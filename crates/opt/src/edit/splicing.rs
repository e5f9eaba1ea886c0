//! Moves one function's body into another, and keeps the positions that backtraces show.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_ir::cps::{Block, Body, Cont, Exit, ExitKind, Function, Program};
use tailwater_ir::{Func, Site, Tables, Type, Var};
use tailwater_syntax::Span;

/// Gives the standard library's code in a body the position of the user's call.
pub(crate) fn place_library_code(body: &mut Body, span: Span) {
    if span.is_user() {
        for block in body.values_mut() {
            let sites = block
                .statements
                .iter_mut()
                .map(|statement| &mut statement.site)
                .chain([&mut block.exit.site]);
            sites.for_each(|site| site.span = site.span.user_or(span));
        }
    }
}

/// Records, for backtraces, that a body is about to run in the frame that makes `call`.
/// `is_shown` says whether that call deserves a line of its own.
pub(crate) fn note_inlining(tables: &mut Tables, body: &mut Body, call: Site, is_shown: bool) {
    /// Without a bound, a long chain of inlined procedures would take quadratic space.
    const MOST_INNER_CALLS: usize = 12;
    let calls = &mut tables.inlined_calls;
    let outer = if is_shown && call.span.is_user() {
        Some(calls.push((call.span, call.inlined_at)))
    } else {
        call.inlined_at
    };
    if outer.is_none() {
        return;
    }
    let mut extended = FxHashMap::default();
    for block in body.values_mut() {
        let sites =
            block.statements.iter_mut().map(|statement| &mut statement.site).chain([&mut block.exit.site]);
        for site in sites {
            if !site.span.is_user() && site.inlined_at.is_none() {
                // Code that the compiler added counts as the call itself.
                (site.span, site.inlined_at) = (site.span.user_or(call.span), call.inlined_at);
                continue;
            }
            site.inlined_at = *extended.entry(site.inlined_at).or_insert_with(|| {
                let inner = std::iter::successors(site.inlined_at, |&inner| calls[inner].1);
                let spans: Vec<Span> = inner.map(|inner| calls[inner].0).take(MOST_INNER_CALLS).collect();
                spans.into_iter().rfold(outer, |outer, span| Some(calls.push((span, outer))))
            });
        }
    }
}

/// A site with just those calls, inlined or not, that lead to both of two sites.
pub(crate) fn common_calls(tables: &Tables, first: Site, second: Site) -> Site {
    if (first.span, first.inlined_at) == (second.span, second.inlined_at) {
        return first;
    }
    let callers = |site: Site| std::iter::successors(site.inlined_at, |&call| tables.inlined_calls[call].1);
    let others: FxHashSet<_> = callers(second).collect();
    Site { span: Span::NONE, inlined_at: callers(first).find(|call| others.contains(call)), ..first }
}

/// Moves a function's body into `host`, to return to `next` or, with none, from the host. The result
/// is where it starts, which takes its parameters and then its closure, if it has one.
pub(crate) fn splice(program: &mut Program, host: Func, function: Function, next: Option<Cont>) -> Cont {
    let body = &mut program.functions[host].body;
    let base = body.len() as u32;
    for (_, mut block) in function.body {
        block.exit.map_successors(|cont| Cont::from_u32(base + cont.as_u32()));
        body.push(block);
    }
    let start = Cont::from_u32(base);
    body[start].params = function.params.into_iter().chain(function.closure).collect();
    let Some(next) = next else { return start };
    for cont in conts_from(body, start) {
        let (site, cold) = (body[cont].exit.site, body[cont].cold);
        match body[cont].exit.kind {
            ExitKind::Return => body[cont].exit.kind = ExitKind::Jump(next),
            ExitKind::Call(callee, None) => {
                let results: Vec<Var> =
                    function.results.iter().map(|_| program.tables.temporary(site.span, Type::ANY)).collect();
                let jump = Exit::new(ExitKind::Jump(next), results.iter().map(|&var| var.into()), site);
                body[cont].exit.kind =
                    ExitKind::Call(callee, Some(body.push(Block { cold, ..Block::new(results, jump) })));
            }
            _ => {}
        }
    }
    start
}

/// The continuations from `first` on. Skipping to it would take time in proportion to the whole body.
pub(crate) fn conts_from(body: &Body, first: Cont) -> impl Iterator<Item = Cont> + use<> {
    (first.as_u32()..body.next_key().as_u32()).map(Cont::from_u32)
}

/// Turns a direct call into a jump to the callee's spliced body.
pub(crate) fn call_to_jump(exit: &mut Exit, start: Cont, passes_closure: bool) {
    let closure = exit.args.remove(0);
    exit.args.extend(passes_closure.then_some(closure));
    exit.kind = ExitKind::Jump(start);
}
