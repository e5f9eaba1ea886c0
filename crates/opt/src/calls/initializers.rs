//! Makes one top level of the initializers of a program's libraries, which the staged analysis needs apart.
//!
//! Needs:  a top level that has the only call of each.
//! Leaves: no trace of those calls, in backtraces either.

use rustc_hash::FxHashSet;
use tailwater_ir::cps::{self, Body, ExitKind, Program};
use tailwater_ir::{Atom, Func};
use tailwater_syntax::Span;

use crate::edit::splicing::{call_to_jump, splice};

pub(crate) fn splice_initializers(program: &mut Program, initializers: &[Func]) {
    let (main, initializers): (_, FxHashSet<Func>) = (program.main, initializers.iter().copied().collect());
    for cont in program.functions[main].body.keys() {
        let exit = &program.functions[main].body[cont].exit;
        if let (&ExitKind::Call(_, next), Some(&Atom::Closure(func))) = (&exit.kind, exit.args.first())
            && initializers.contains(&func)
        {
            let emptied = program.functions[func].with_body(Body::new());
            let initializer = std::mem::replace(&mut program.functions[func], emptied);
            let start = splice(program, main, initializer, next);
            call_to_jump(&mut program.functions[main].body[cont].exit, start, false);
        }
    }
    for func in initializers {
        (program.functions[func].live, program.functions[func].span) = (false, Span::NONE);
    }
    cps::renumber(&mut program.functions[main].body);
}
