//! Decides how closures are entered. Where every call that some procedures can reach has just their
//! number of arguments, no count is passed or checked, though the calls stay indirect.
//!
//! Source: Ashley, 7.1 (no argument-count check, no argument-count load).

use cranelift_entity::SecondaryMap;
use tailwater_flow::Flow;
use tailwater_flow::UnionFind;
use tailwater_flow::calls::{Census, live_funcs};
use tailwater_ir::cps::{Block, ExitKind, Program};
use tailwater_ir::{Callee, Entry, Fact, Func, Statement};

/// Marks the functions that are only called directly, which leaves other passes free to change them.
pub(crate) fn mark_unused_entries(program: &mut Program, census: &Census) {
    for (func, function) in &mut program.functions {
        if !census.escapes[func] {
            function.entry = Entry::Unused;
        }
    }
}

/// Needs: `Flow` computed on this program, but for calls that have since been made direct.
pub(crate) fn choose_entries(program: &mut Program, flow: &Flow) {
    let mut classes = UnionFind::default();
    let mut is_called = SecondaryMap::<Func, bool>::new();
    let mut needs_count = SecondaryMap::<Func, bool>::new();
    let mut sites = Vec::new();
    for (caller, function) in program.live_functions() {
        for (cont, block) in &function.body {
            let ExitKind::Call(callee @ (Callee::Generic | Callee::Apply), _) = block.exit.kind else {
                continue;
            };
            let targets = flow.procedures(block.exit.args[0]).unwrap_or_default();
            for &target in &targets {
                let function = &program.functions[target];
                let fits = !function.rest
                    && function.alternate.is_none()
                    && function.params.len() + 1 == block.exit.args.len();
                is_called[target] = true;
                needs_count[target] |= callee == Callee::Apply || !fits || flow.escapes(target);
                classes.unite(targets[0], target);
            }
            sites.extend(targets.first().map(|&target| (caller, cont, target)));
        }
    }
    for func in live_funcs(program) {
        needs_count[classes.find(func)] |= needs_count[func];
    }
    for func in live_funcs(program) {
        if is_called[func] && !needs_count[classes.find(func)] {
            program.functions[func].entry = Entry::Exact;
        }
    }
    for (caller, cont, target) in sites {
        let Block { statements, exit, .. } = &mut program.functions[caller].body[cont];
        if let ExitKind::Call(callee, _) = &mut exit.kind
            && !needs_count[classes.find(target)]
        {
            *callee = Callee::Exact;
            statements.push(Statement::proof(
                Fact::Exact(exit.args.len() as u32 - 1),
                &exit.args[..1],
                exit.site,
            ));
        }
    }
}
