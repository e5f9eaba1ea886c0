//! Finds what loops with no way out hand from one turn to the next.
//!
//! Nothing reads the list of `(let loop ((l '())) (loop (cons 0 l)))`. But such a loop can only end by
//! exhausting the heap, and without its list it would spin in silence where `-O0` stops with a message.

use cranelift_entity::SecondaryMap;
use tailwater_ir::cps::{Block, Body, Cont, ExitKind, Program};
use tailwater_ir::{Callee, Func, Global, Op, Var};

use crate::calls::{call_components, known_callee};

#[derive(Default)]
pub struct Carried {
    pub parameters: Vec<Var>,
    /// What those loops assign, by themselves or through direct calls.
    pub globals: Vec<Global>,
}

pub fn carried_by_endless_loops(program: &Program) -> Carried {
    let mut leaves = SecondaryMap::<Func, SecondaryMap<Cont, bool>>::new();
    for component in call_components(program) {
        // The entry of a function decides the tail calls of it, which may be in its own cycle.
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &func in &component {
                changed |= mark_ways_out(func, &program.functions[func].body, &mut leaves);
            }
        }
    }
    let (mut carried, mut blocks) = (Carried::default(), Vec::<&Block>::new());
    for (func, function) in program.live_functions() {
        carried.parameters.extend(function.params.iter().filter(|_| !leaves[func][Cont::ENTRY]));
        for (_, block) in function.body.iter().filter(|&(cont, _)| !leaves[func][cont]) {
            carried.parameters.extend(&block.params);
            blocks.push(block);
        }
    }
    let mut is_called = SecondaryMap::<Func, bool>::new();
    while let Some(block) = blocks.pop() {
        carried.globals.extend(block.statements.iter().filter_map(|statement| match statement.op {
            Op::GlobalSet(global) => Some(global),
            _ => None,
        }));
        if let Some(callee) = known_callee(&block.exit)
            && !std::mem::replace(&mut is_called[callee], true)
        {
            blocks.extend(program.functions[callee].body.values());
        }
    }
    carried
}

/// One sweep, against the flow of control. Says whether it marked any continuation.
fn mark_ways_out(func: Func, body: &Body, leaves: &mut SecondaryMap<Func, SecondaryMap<Cont, bool>>) -> bool {
    let mut changed = false;
    for cont in body.keys().rev() {
        let exit = &body[cont].exit;
        let is_new = !leaves[func][cont]
            && match exit.kind {
                ExitKind::Call(Callee::Direct(callee), None) => leaves[callee][Cont::ENTRY],
                // `Unreachable` follows a call of `exit` or `raise`. A failed check is no way that was meant.
                ExitKind::Return | ExitKind::Unreachable | ExitKind::Call(_, None) => true,
                _ => exit.successors().iter().any(|&next| leaves[func][next]),
            };
        if is_new {
            (leaves[func][cont], changed) = (true, true);
        }
    }
    changed
}
