//! Copies small functions into their direct calls, callees first.
//!
//! The limit is higher in loops, for the standard library, and for a function that is given a known
//! procedure. Copying those also keeps their callers apart in the flow analysis.

use std::cell::LazyCell;

use cranelift_entity::SecondaryMap;
use tailwater_flow::calls::{Census, call_components, closures_made, known_callee, size};
use tailwater_ir::cps::{self, Cont, ExitKind, Graph, Program, Stage};
use tailwater_ir::{Callee, Func, Op, Type, Var, with_stack};

use crate::edit::copying::copy_function;
use crate::edit::retiring::retire_unreachable;
use crate::edit::splicing::{call_to_jump, note_inlining, splice};
use crate::pipeline::budgets::Cuts;

/// The largest size that is copied: anywhere; where the call is not cold; for a standard procedure
/// there; in a loop or a recursion; and for a known procedure argument.
const TINY: usize = 5;
const SMALL: usize = 40;
const STANDARD: usize = 64;
const REPEATED: usize = 110;
const HIGHER_ORDER: usize = 200;
/// A function of this size takes in nothing more but what is tiny.
const FULL: usize = 1500;
/// In a larger program the limits outside loops shrink in proportion, which bounds its growth.
const LARGE_PROGRAM: usize = 3500;

#[derive(Clone, Default)]
struct Profile {
    /// With the functions nested in it.
    size: usize,
    calls_itself: bool,
    makes_closures: bool,
    in_cycle: bool,
    /// Whether it resumes a continuation that it has as a free variable; see `escapes`.
    is_escape: bool,
    /// For each parameter, whether it or a nested function calls that or passes it on.
    may_call: Vec<bool>,
}

pub(crate) fn inline(program: &mut Program, stage: Stage, census: &Census, cuts: &mut Cuts) {
    let thrift = thrift(program);
    if thrift > 1.0 {
        cuts.note("inline: only smaller procedures were copied", None);
    }
    let mut profiles = SecondaryMap::<Func, Option<Profile>>::new();
    for component in call_components(program) {
        let in_cycle = component.len() > 1;
        component.iter().for_each(|&func| profiles[func] = Some(profile(program, func, stage, in_cycle)));
        for &func in &component {
            let original = profiles[func].clone().expect("it has just been made");
            let calls = choose_calls(program, func, &original, census, &profiles, thrift, cuts);
            if !calls.is_empty() {
                calls.into_iter().for_each(|cont| inline_call(program, func, cont, stage));
                cps::renumber(&mut program.functions[func].body);
                profiles[func] = Some(profile(program, func, stage, in_cycle));
            }
        }
    }
    retire_unreachable(program);
}

/// What the limits on growth are divided by.
pub(crate) fn thrift(program: &Program) -> f64 {
    let total: usize = program.live_functions().map(|(_, function)| size(&function.body)).sum();
    (total as f64 / LARGE_PROGRAM as f64).clamp(1.0, 5.0)
}

/// Leaves the host to be renumbered.
pub(crate) fn inline_call(program: &mut Program, host: Func, cont: Cont, stage: Stage) {
    let exit = &program.functions[host].body[cont].exit;
    let ExitKind::Call(Callee::Direct(callee), next) = exit.kind else { unreachable!("it is a direct call") };
    let site = exit.site;
    let mut copy = copy_function(program, callee, stage, site.span);
    note_inlining(&mut program.tables, &mut copy.body, site, copy.span.is_user());
    let passes_closure = copy.closure.is_some();
    let start = splice(program, host, copy, next);
    call_to_jump(&mut program.functions[host].body[cont].exit, start, passes_closure);
}

fn profile(program: &Program, func: Func, stage: Stage, in_cycle: bool) -> Profile {
    fn visit(program: &Program, func: Func, stage: Stage, params: &[Var], profile: &mut Profile) {
        let body = &program.functions[func].body;
        profile.size += size(body);
        for block in body.values() {
            let checks =
                block.statements.iter().filter(|statement| statement.op == Op::Check(Type::PROCEDURE));
            let call =
                Some(&block.exit).filter(|exit| matches!(exit.kind, ExitKind::Call(..)) && !block.cold);
            for var in checks
                .map(|check| &check.args)
                .chain(call.map(|exit| &exit.args))
                .flatten()
                .filter_map(|arg| arg.var())
            {
                params
                    .iter()
                    .position(|&param| param == var)
                    .into_iter()
                    .for_each(|index| profile.may_call[index] = true);
            }
        }
        for nested in
            closures_made(body).filter(|_| stage == Stage::Open).flat_map(|(first, _)| program.clauses(first))
        {
            profile.makes_closures = true;
            if profile.size <= HIGHER_ORDER {
                with_stack(|| visit(program, nested, stage, params, profile));
            }
        }
    }
    let function = &program.functions[func];
    let calls_itself = function.body.values().any(|block| known_callee(&block.exit) == Some(func));
    let mut profile = Profile {
        calls_itself,
        in_cycle,
        may_call: vec![false; function.params.len()],
        ..Profile::default()
    };
    profile.is_escape =
        function.body.values().any(|block| matches!(block.exit.kind, ExitKind::Call(Callee::Resume, _)));
    visit(program, func, stage, &function.params, &mut profile);
    profile
}

fn choose_calls(
    program: &Program,
    host: Func,
    own: &Profile,
    census: &Census,
    profiles: &SecondaryMap<Func, Option<Profile>>,
    thrift: f64,
    cuts: &mut Cuts,
) -> Vec<Cont> {
    let body = &program.functions[host].body;
    let depths = LazyCell::new(|| Graph::new(body).loop_depths());
    let mut candidates = Vec::new();
    for (cont, block) in body {
        let ExitKind::Call(Callee::Direct(callee), _) = block.exit.kind else { continue };
        let Some(profile) = profiles[callee].as_ref().filter(|profile| !profile.calls_itself) else {
            continue;
        };
        let args = &block.exit.args[1..];
        let is_given_procedure = args
            .iter()
            .zip(&profile.may_call)
            .any(|(&arg, &may_call)| may_call && census.closure_of(arg).is_some());
        let is_repeated = depths[cont] > 0 || own.in_cycle || own.calls_itself;
        let limit = match () {
            _ if profile.in_cycle && profile.makes_closures => 0,
            _ if profile.is_escape && census.is_nested[callee] => SMALL,
            _ if block.cold => TINY,
            _ if profile.in_cycle && is_given_procedure => REPEATED,
            _ if profile.in_cycle => SMALL,
            _ if is_given_procedure => HIGHER_ORDER,
            _ if is_repeated => REPEATED,
            _ if !program.functions[callee].span.is_user() => STANDARD,
            _ => SMALL,
        };
        let divisor = if depths[cont] > 0 || is_given_procedure { thrift.sqrt() } else { thrift };
        if profile.size <= limit.min(TINY).max((limit as f64 / divisor) as usize) {
            candidates.push((profile.size <= TINY, std::cmp::Reverse(depths[cont]), profile.size, cont));
        }
    }
    candidates.sort_unstable();
    // The top level runs once, but what it makes should have sites of its own in the analysis.
    let mut room = if host == program.main { 4 * FULL } else { FULL }.saturating_sub(size(body));
    candidates.retain(|&(is_tiny, _, size, _)| {
        let fits = size <= room;
        room -= if fits { size } else { 0 };
        if !fits && !is_tiny {
            cuts.note("inline: there was no room for more copies", Some(host));
        }
        fits || is_tiny
    });
    candidates.into_iter().map(|candidate| candidate.3).collect()
}
