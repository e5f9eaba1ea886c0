//! Moves a recursive function's first tests into its callers, so that its base case costs no call.
//!
//! The function is split into a wrapper, which holds those tests and is inlined, and a worker. The
//! guards of type versioning move with them, so the worker's parameters have known types and can be
//! unboxed. If a guard fails, the wrapper calls a copy of the whole function. A function that is only
//! called through closures stays whole, since its wrapper could not be inlined.
//!
//! Needs:  closure conversion; comes after versioning.
//! Source: Peyton Jones and Launchbury's worker/wrapper split.

use cranelift_entity::SecondaryMap;
use tailwater_abi::memory::REGISTER_ARGUMENTS;
use tailwater_flow::calls::{call_components, known_callee, live_funcs};
use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Graph, Liveness, Program, Stage};
use tailwater_ir::{Atom, Author, Callee, Effect, Entry, Func, Op, Site, Tables, Test, Var};
use tailwater_syntax::Span;

use crate::calls::inline::inline_call;
use crate::edit::copying::copy_function;
use crate::edit::proofs::{Restater, parameter_proofs};
use crate::edit::rebuilding::{Edge, Rebuilder};
use crate::edit::retiring::retire_unreachable;

/// The most statements and tests that a wrapper may have.
const MAX_WRAPPER: usize = 9;

pub(crate) fn test_exits_in_callers(program: &mut Program) {
    let mut is_wrapper = SecondaryMap::<Func, bool>::new();
    let mut restater = Restater::default();
    let mut is_called = SecondaryMap::<Func, bool>::new();
    for block in program.live_functions().flat_map(|(_, function)| function.body.values()) {
        if let (ExitKind::Call(Callee::Direct(callee), _), false) = (&block.exit.kind, block.cold) {
            is_called[*callee] = true;
        }
    }
    for component in call_components(program) {
        for &func in &component {
            let body = &program.functions[func].body;
            let recurs =
                component.len() > 1 || body.values().any(|block| known_callee(&block.exit) == Some(func));
            is_wrapper[func] = recurs && is_called[func] && split(program, func, &mut restater);
        }
    }
    for func in live_funcs(program).into_iter().filter(|&func| !is_wrapper[func]) {
        for cont in program.functions[func].body.keys() {
            let block = &program.functions[func].body[cont];
            if !block.cold
                && matches!(block.exit.kind, ExitKind::Call(Callee::Direct(callee), _) if is_wrapper[callee])
            {
                inline_call(program, func, cont, Stage::Closed);
            }
        }
        cps::renumber(&mut program.functions[func].body);
    }
    retire_unreachable(program);
}

/// The cost of the path from `cont` if it ends the function at once.
fn cost_to_finish(body: &Body, mut cont: Cont) -> Option<usize> {
    let mut cost = 0;
    for _ in 0..MAX_WRAPPER {
        cost += body[cont].code().count();
        match body[cont].exit.kind {
            ExitKind::Return | ExitKind::Fail(_) | ExitKind::Unreachable => {
                return (cost < 4).then_some(cost);
            }
            ExitKind::Jump(next) => cont = next,
            _ => return None,
        }
    }
    None
}

/// The path of continuations that go into the wrapper, and then the one where the worker starts.
fn find_prefix(body: &Body, tables: &Tables) -> Vec<Cont> {
    // The whole function may run these again.
    let is_repeatable = |op: Op| {
        op.is_check()
            || matches!(op.effect(tables), Effect::Pure | Effect::Proves | Effect::Reads(_))
                && !matches!(op, Op::Runtime(_))
    };
    let (mut path, mut useful, mut cost) = (vec![Cont::ENTRY], 0, 0);
    loop {
        let block @ Block { statements, exit, .. } = &body[path[path.len() - 1]];
        cost += block.code().count() + usize::from(!matches!(exit.kind, ExitKind::Jump(_)));
        let (next, is_useful) = match exit.kind {
            ExitKind::Jump(next) | ExitKind::Attempt(_, next, _) => (next, false),
            ExitKind::Branch(test, first, second) if !matches!(test, Test::Generic(_)) => {
                let side = |(left, next): (Cont, Cont)| match cost_to_finish(body, left) {
                    _ if body[left].cold => Some((next, matches!(test, Test::Is(_, Author::Compiler)), 0)),
                    finishing => finishing.map(|cost| (next, true, cost)),
                };
                let Some((next, is_useful, added)) = side((second, first)).or_else(|| side((first, second)))
                else {
                    break;
                };
                cost += added;
                (next, is_useful)
            }
            _ => break,
        };
        if cost > MAX_WRAPPER
            || path.contains(&next)
            || body[next].cold
            || !statements.iter().all(|statement| is_repeatable(statement.op))
        {
            break;
        }
        path.push(next);
        useful = if is_useful { path.len() } else { useful };
    }
    path.truncate(useful);
    path
}

fn split(program: &mut Program, func: Func, restater: &mut Restater) -> bool {
    let path = find_prefix(&program.functions[func].body, &program.tables);
    let Some(&start) = path.last() else { return false };
    let whole = copy_function(program, func, Stage::Closed, Span::NONE);
    restater.localize(program, func);
    let function = program.functions[func].clone();
    let liveness = Liveness::new(&function.body, &Graph::new(&function.body));
    let mut rebuilder = Rebuilder::new(&mut program.tables, &function.body, liveness);
    if rebuilder.inputs(start).len() > REGISTER_ARGUMENTS.max(function.params.len() + 1) {
        return false;
    }
    let mut worker = function.with_body(Body::new());
    (worker.params, worker.closure) = (build_worker(&mut rebuilder, start), None);
    worker.body = std::mem::take(&mut rebuilder.output);
    let [worker, whole] = [worker, whole].map(|mut part| {
        (part.rest, part.alternate, part.entry) = (false, None, Entry::Unused);
        cps::renumber(&mut part.body);
        program.functions.push(part)
    });

    // The wrapper's call of the worker is not in the source, so a backtrace must not show it.
    let site = Site::new(Span::NONE, function.name);
    let call = |callee, closure: Atom, args: &[Atom]| {
        Exit::new(ExitKind::Call(Callee::Direct(callee), None), [&[closure], args].concat(), site)
    };
    let params: Vec<Atom> = function.params.iter().map(|&param| param.into()).collect();
    let mut pending = vec![(rebuilder.start(&function.params), Some(0))];
    // An edge on the path comes with its target's place there.
    while let Some((edge, place)) = pending.pop() {
        if place == Some(path.len() - 1) {
            rebuilder.output[edge.block].exit = call(worker, Atom::UNSPECIFIED, &edge.args);
        } else if place.is_none() && cost_to_finish(&function.body, edge.target).is_none() {
            rebuilder.output[edge.block].exit =
                call(whole, function.closure.map_or(Atom::UNSPECIFIED, Atom::Var), &params);
        } else {
            let mut cursor = rebuilder.follow(&edge);
            rebuilder.copy_statements(&mut cursor, &function.body[edge.target].statements);
            for next in rebuilder.copy_exit(&cursor, edge.target) {
                let place = place.map(|place| place + 1).filter(|&place| path[place] == next.target);
                pending.push((next, place));
            }
        }
    }
    program.functions[func].body = rebuilder.output;
    cps::renumber(&mut program.functions[func].body);
    true
}

/// Copies all that can be reached from `start`, and gives the parameters.
fn build_worker(rebuilder: &mut Rebuilder, start: Cont) -> Vec<Var> {
    let params: Vec<Var> =
        rebuilder.inputs(start).into_iter().map(|var| rebuilder.tables.duplicate(var)).collect();
    let args = params.iter().map(|&param| param.into()).collect();
    let mut pending = vec![Edge { block: rebuilder.add_block(Vec::new(), false), target: start, args }];
    let proofs = parameter_proofs(&rebuilder.source[start], &rebuilder.inputs(start), &params);
    rebuilder.output[Cont::ENTRY].statements = proofs;
    let mut copies = SecondaryMap::<Cont, Option<Cont>>::new();
    while let Some(edge) = pending.pop() {
        let copy = *copies[edge.target].get_or_insert_with(|| {
            let block = &rebuilder.source[edge.target];
            let mut cursor = rebuilder.add_copy(edge.target, block.cold);
            rebuilder.copy_statements(&mut cursor, &block.statements);
            pending.extend(rebuilder.copy_exit(&cursor, edge.target));
            cursor.block
        });
        rebuilder.connect(&edge, copy);
    }
    params
}
