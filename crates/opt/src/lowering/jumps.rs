//! Removes chains of jumps, and labels that only one jump goes to.
//!
//! Source: Damian, ch. 6.

use rustc_hash::FxHashMap;
use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Graph, Program};
use tailwater_ir::{Atom, Var};

/// Needs: closure conversion, so that a variable is used only in the function that binds it.
pub(crate) fn remove_jump_chains(program: &mut Program) {
    for function in program.functions.values_mut().filter(|function| function.live) {
        while merge_with_only_predecessor(&mut function.body) | bypass_empty(&mut function.body) {}
    }
}

/// Drops the proofs, which have no code, once the program has been verified for the last time.
pub fn erase_proofs(program: &mut Program) {
    for body in program.functions.values_mut().map(|function| &mut function.body) {
        let mut has_emptied = false;
        for block in body.values_mut() {
            has_emptied |= !block.statements.is_empty() && block.has_no_code();
            block.statements.retain(|statement| !statement.is_proof());
        }
        while has_emptied && (bypass_empty(body) | merge_with_only_predecessor(body)) {}
    }
}

fn merge_with_only_predecessor(body: &mut Body) -> bool {
    let graph = Graph::new(body);
    let mut replacements: FxHashMap<Var, Atom> = FxHashMap::default();
    let mut changed = false;
    for &cont in &graph.order {
        while let ExitKind::Jump(next) = body[cont].exit.kind
            && graph.predecessors[next].len() == 1
        {
            let emptied = Block::new(Vec::new(), Exit::unreachable(body[next].exit.site));
            let Block { params, statements, exit, .. } = std::mem::replace(&mut body[next], emptied);
            replacements.extend(params.into_iter().zip(body[cont].exit.args.iter().copied()));
            body[cont].statements.extend(statements);
            body[cont].exit = exit;
            changed = true;
        }
    }
    for atom in body.values_mut().flat_map(Block::operands_mut) {
        while let Some(&replacement) = atom.var().and_then(|var| replacements.get(&var)) {
            *atom = replacement;
        }
    }
    cps::renumber(body);
    changed
}

fn bypass_empty(body: &mut Body) -> bool {
    let mut changed = false;
    for cont in body.keys().rev() {
        if let Some(next) = jump_target(body, cont)
            && body[next].params.is_empty()
            && body[next].statements.is_empty()
            && jump_target(body, next).is_some_and(|after| after != next)
        {
            body[cont].exit = body[next].exit.clone();
            changed = true;
        }
    }
    cps::renumber(body);
    changed
}

fn jump_target(body: &Body, cont: Cont) -> Option<Cont> {
    if let ExitKind::Jump(next) = body[cont].exit.kind { Some(next) } else { None }
}
