//! Retires the functions that a pass has left unreachable.

use cranelift_entity::SecondaryMap;
use tailwater_flow::calls::{closures_in, known_callee};
use tailwater_ir::cps::{Body, Program};
use tailwater_ir::{Atom, Func};

/// Marks as live only the functions that the roots can reach.
pub(crate) fn retire_unreachable(program: &mut Program) {
    let mut reached = SecondaryMap::<Func, bool>::new();
    let mut pending = program.roots().to_vec();
    while let Some(func) = pending.pop() {
        if std::mem::replace(&mut reached[func], true) {
            continue;
        }
        for block in program.functions[func].body.values() {
            block.statements.iter().flat_map(|statement| &statement.args).chain(&block.exit.args).for_each(
                |&atom| {
                    if let Atom::Closure(first) = atom {
                        pending.extend(program.clauses(first));
                    }
                },
            );
            closures_in(block).for_each(|(first, _)| pending.extend(program.clauses(first)));
            pending.extend(known_callee(&block.exit));
        }
    }
    retire_unless(program, |func| reached[func]);
}

pub(crate) fn retire_unless(program: &mut Program, keep: impl Fn(Func) -> bool) {
    for (func, function) in &mut program.functions {
        if !keep(func) {
            (function.live, function.body) = (false, Body::new());
        }
        function.alternate = function.alternate.filter(|&next| keep(next));
    }
}
