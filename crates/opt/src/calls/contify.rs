//! Turns functions that always return to the same place into continuations there, and a function's
//! tail calls of itself into a loop. This is how loops are recognized, mutual recursion included, and
//! how a function with one call is inlined.
//!
//! Source: Fluet and Weeks, *Contification Using Dominators*; Ashley, 7.1 (loop recognition).

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_flow::calls::{Census, call_components, known_callee, live_funcs, size};
use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Graph, Program};
use tailwater_ir::{Atom, Callee, Entry, Func, Site};
use tailwater_syntax::Span;

use crate::edit::proofs::{claims, parameter_proofs};
use crate::edit::retiring::retire_unreachable;
use crate::edit::splicing::{
    call_to_jump, common_calls, conts_from, note_inlining, place_library_code, splice,
};
use crate::pipeline::budgets::Cuts;

/// The costs of the range analysis and of Cranelift grow faster than the size of a function.
const MAX_HOST_SIZE: usize = 3000;
/// Something this small joins its host however large that is.
const SMALL: usize = 100;
/// A guest moves again with each host above it, so one run merges no longer a chain than this.
const MAX_NESTING: usize = 24;

/// A function, and the continuation in it or, with none, its own return.
type Destination = (Func, Option<Cont>);

/// `spares_helpers` leaves for the inliner each function that is given several known procedures to call.
pub(crate) fn contify(program: &mut Program, spares_helpers: bool, cuts: &mut Cuts) {
    retire_unreachable(program);
    live_funcs(program).into_iter().for_each(|func| make_self_loop(program, func));
    let census = Census::take(program);
    let order: Vec<Func> = call_components(program).into_iter().flatten().collect();
    let destinations = find_destinations(program, &census, &order, spares_helpers);

    let mut groups: BTreeMap<Destination, Vec<Func>> = BTreeMap::new();
    for &func in &order {
        if let Some(destination) = destinations[func].filter(|&destination| destination != (func, None)) {
            groups.entry(destination).or_default().push(func);
        }
    }
    // A host must take in its guests before it moves itself.
    let depths = nesting_depths(&destinations, &order);
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_by_key(|&((host, _), _)| std::cmp::Reverse(depths[host]));
    groups.retain(|&((host, _), _)| depths[host].is_some_and(|depth| (depth + 1) % MAX_NESTING != 0));
    let mut sizes = SecondaryMap::<Func, usize>::new();
    order.iter().for_each(|&func| sizes[func] = size(&program.functions[func].body));
    for ((host, next), group) in groups {
        let added: usize = group.iter().map(|&func| sizes[func]).sum();
        let from_host = group.iter().flat_map(|&func| &census.calls[func]).filter(|call| call.0 == host);
        let calls: Vec<Cont> = from_host.map(|call| call.1).collect();
        let spans: Vec<Span> =
            calls.iter().map(|&cont| program.functions[host].body[cont].exit.site.span).collect();
        // The standard library's errors are reported at the call, so there must be just one.
        let is_placed = spans.iter().all(|&span| span == spans[0] || !span.is_user())
            || group.iter().all(|&func| program.functions[func].span.is_user());
        if is_placed && (added <= SMALL || sizes[host] + added <= MAX_HOST_SIZE) {
            sizes[host] += added;
            move_group(program, &group, (host, next), calls, spans[0]);
        } else if is_placed {
            cuts.note("contify: procedures with one caller stayed apart from it", Some(host));
        }
    }
    program
        .functions
        .values_mut()
        .filter(|function| function.live)
        .for_each(|function| cps::renumber(&mut function.body));
    retire_unreachable(program);
}

/// How many hosts each function has above it.
fn nesting_depths(
    destinations: &SecondaryMap<Func, Option<Destination>>,
    order: &[Func],
) -> SecondaryMap<Func, Option<usize>> {
    let host =
        |&func: &Func| destinations[func].map(|destination| destination.0).filter(|&host| host != func);
    let mut depths = SecondaryMap::<Func, Option<usize>>::new();
    for &func in order {
        let unknown: Vec<Func> =
            std::iter::successors(Some(func), host).take_while(|&func| depths[func].is_none()).collect();
        for func in unknown.into_iter().rev() {
            depths[func] = Some(host(&func).and_then(|host| depths[host]).map_or(0, |depth| depth + 1));
        }
    }
    depths
}

fn make_self_loop(program: &mut Program, func: Func) {
    let function = &mut program.functions[func];
    let is_self_call = |block: &Block| block.exit.kind == ExitKind::Call(Callee::Direct(func), None);
    if !function.body.values().any(is_self_call) {
        return;
    }
    let inner: Vec<_> = function.params.iter().copied().chain(function.closure).collect();
    function
        .params
        .iter_mut()
        .chain(&mut function.closure)
        .for_each(|var| *var = program.tables.duplicate(*var));
    let outer = function.params.iter().chain(&function.closure).map(|&var| Atom::Var(var));
    let proofs =
        parameter_proofs(&function.body[Cont::ENTRY], &inner[..function.params.len()], &function.params);
    let (header, site) = (function.body.next_key(), Site::new(function.span, function.name));
    let start = Block {
        statements: proofs,
        ..Block::new(Vec::new(), Exit::new(ExitKind::Jump(header), outer, site))
    };
    let first = std::mem::replace(&mut function.body[Cont::ENTRY], start);
    function.body.push(Block { params: inner, ..first });
    for block in function.body.values_mut().filter(|block| is_self_call(block)) {
        call_to_jump(&mut block.exit, header, function.closure.is_some());
    }
    cps::renumber(&mut function.body);
}

/// Where each function returns to: its own return, if that is more than one place.
fn find_destinations(
    program: &Program,
    census: &Census,
    order: &[Func],
    spares_helpers: bool,
) -> SecondaryMap<Func, Option<Destination>> {
    let mut destinations = SecondaryMap::<Func, Option<Destination>>::new();
    for &func in order.iter().filter(|&&func| spares_helpers && is_helper(program, census, func)) {
        destinations[func] = Some((func, None));
    }
    let mut forwarded = SecondaryMap::<Func, Vec<Cont>>::new();
    order.iter().for_each(|&func| forwarded[func] = forwarding(&program.functions[func].body));
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &func in order.iter().rev() {
            let own = Some((func, None));
            if destinations[func] == own {
                continue;
            }
            let mut found = census.calls[func].iter().filter_map(|&(caller, cont)| {
                let body = &program.functions[caller].body;
                match body[cont].exit.kind {
                    ExitKind::Call(_, Some(next)) => {
                        Some((caller, Some(forwarded[caller][next.as_u32() as usize])))
                    }
                    _ => destinations[caller],
                }
            });
            let first = found.next();
            let destination =
                if !census.escapes[func] && found.all(|other| Some(other) == first) { first } else { own };
            changed |= std::mem::replace(&mut destinations[func], destination) != destination;
        }
    }
    destinations
}

/// Whether a small function calls a parameter for which its callers pass different known procedures.
fn is_helper(program: &Program, census: &Census, func: Func) -> bool {
    let (function, calls) = (&program.functions[func], &census.calls[func]);
    let varies = |position: usize| {
        let argument =
            |&(caller, cont): &(Func, Cont)| program.functions[caller].body[cont].exit.args[1 + position];
        let mut known = calls.iter().filter_map(|call| census.closure_of(argument(call)));
        known.next().is_some_and(|first| known.any(|other| other != first))
    };
    let unknown_calls = function
        .body
        .values()
        .filter(|block| !block.cold && matches!(block.exit.kind, ExitKind::Call(Callee::Generic, _)));
    let mut called = unknown_calls
        .filter_map(|block| function.params.iter().position(|&param| block.exit.args[0] == param.into()));
    calls.len() > 1 && called.any(varies) && size(&function.body) <= SMALL
}

/// For each continuation, the one that it only passes its parameters on to, or else itself.
fn forwarding(body: &Body) -> Vec<Cont> {
    let graph = Graph::new(body);
    let forward = |(cont, block @ Block { params, exit, .. }): (Cont, &Block)| {
        let passes_params = exit.args.iter().copied().eq(params.iter().map(|&param| param.into()));
        match exit.kind {
            // If it dominates nothing, nothing else uses its parameters.
            ExitKind::Jump(next)
                if block.has_no_code() && passes_params && graph.children[cont].is_empty() =>
            {
                next
            }
            _ => cont,
        }
    };
    body.iter().map(forward).collect()
}

/// For backtraces: what the host's calls that lead to each member of the group have in common.
fn ways_in(program: &Program, group: &[Func], host: Func, calls: &[Cont]) -> FxHashMap<Func, Site> {
    let members: FxHashSet<Func> = group.iter().copied().collect();
    let member_called = |exit: &Exit| known_callee(exit).filter(|callee| members.contains(callee));
    let exits = calls.iter().map(|&cont| &program.functions[host].body[cont].exit);
    let mut pending: Vec<_> = exits.filter_map(|exit| Some((member_called(exit)?, exit.site))).collect();
    let mut ways = FxHashMap::<Func, Site>::default();
    while let Some((func, call)) = pending.pop() {
        let common = ways.get(&func).map_or(call, |&known| common_calls(&program.tables, known, call));
        if ways.insert(func, common) != Some(common) {
            let callees =
                program.functions[func].body.values().filter_map(|block| member_called(&block.exit));
            pending.extend(callees.map(|callee| (callee, common)));
        }
    }
    ways
}

fn move_group(
    program: &mut Program,
    group: &[Func],
    (host, next): Destination,
    mut calls: Vec<Cont>,
    span: Span,
) {
    let first_new = program.functions[host].body.next_key();
    let ways_in = ways_in(program, group, host, &calls);
    let mut starts = FxHashMap::default();
    for &func in group {
        // Its closure may live on, to hold captured values, so a function that never runs stays behind.
        let function = &mut program.functions[func];
        let site = Site::new(function.span, function.name);
        let mut stub = function.with_body(Body::from_iter([Block::new(Vec::new(), Exit::unreachable(site))]));
        stub.params.iter_mut().for_each(|param| *param = program.tables.duplicate(*param));
        (stub.closure, stub.entry) = (None, Entry::Unused);
        let mut moved = std::mem::replace(function, stub);
        if !moved.span.is_user() {
            place_library_code(&mut moved.body, span);
        }
        if let Some(&call) = ways_in.get(&func) {
            note_inlining(&mut program.tables, &mut moved.body, call, moved.span.is_user());
        }
        let passes_closure = moved.closure.is_some();
        starts.insert(func, (splice(program, host, moved, next), passes_closure));
    }
    let body = &mut program.functions[host].body;
    // The guests' returns bypass any continuations that only forwarded their results, and so the proofs there.
    if let Some(next) = next
        && calls.iter().any(|&call| body[call].exit.successors()[..] != [next])
    {
        let proofs = claims(&program.tables, &body[next].params, body[next].exit.site);
        body[next].statements.splice(0..0, proofs);
    }
    calls.extend(conts_from(body, first_new));
    for cont in calls {
        if let ExitKind::Call(Callee::Direct(callee), _) = body[cont].exit.kind
            && let Some(&(start, passes_closure)) = starts.get(&callee)
        {
            call_to_jump(&mut body[cont].exit, start, passes_closure);
        }
    }
}
