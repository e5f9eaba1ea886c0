//! Keeps the user's frame on the stack during a tail call of a standard procedure, so that an error
//! in it is reported at that call. So is a wrong number of arguments to any top-level procedure.
//!
//! This is done only where the procedure cannot pass its continuation on to the user's code, so the
//! stack grows by one frame at most and tail calls stay proper.

use cranelift_entity::SecondaryMap;
use tailwater_flow::calls::live_funcs;
use tailwater_ir::cps::{Block, Exit, ExitKind, Program};
use tailwater_ir::{Atom, Callee, Func, Type, VarData};

pub(crate) fn keep_positions(program: &mut Program) {
    let mut passes_on = SecondaryMap::<Func, bool>::new();
    let mut tail_callers = SecondaryMap::<Func, Vec<Func>>::new();
    let mut pending = Vec::new();
    for (func, function) in program.live_functions() {
        pending.extend(function.span.is_user().then_some(func));
        for exit in function.body.values().map(|block| &block.exit).filter(|exit| is_tail_call(exit)) {
            match target(program, exit) {
                Some(callee) => tail_callers[callee].push(func),
                None => pending.push(func),
            }
        }
    }
    while let Some(func) = pending.pop() {
        if !std::mem::replace(&mut passes_on[func], true) {
            pending.extend(&tail_callers[func]);
        }
    }
    for func in live_funcs(program).into_iter().filter(|&func| passes_on[func]) {
        for cont in program.functions[func].body.keys() {
            let exit = &program.functions[func].body[cont].exit;
            let ExitKind::Call(callee, None) = exit.kind else { continue };
            // A known procedure with no clause for the call fails at once.
            let is_known = callee == Callee::Generic && matches!(exit.args[0], Atom::Closure(_));
            if exit.site.span.is_user() && target(program, exit).map_or(is_known, |target| !passes_on[target])
            {
                let (site, function) = (exit.site, &mut program.functions[func]);
                let result = |&rep| {
                    program.tables.vars.push(VarData { rep, ..VarData::new(None, site.span, Type::ANY) })
                };
                let results: Vec<_> = function.results.iter().map(result).collect();
                let exit = Exit::new(ExitKind::Return, results.iter().map(|&var| var.into()), site);
                let next =
                    function.body.push(Block { cold: function.body[cont].cold, ..Block::new(results, exit) });
                function.body[cont].exit.kind = ExitKind::Call(callee, Some(next));
            }
        }
    }
}

fn is_tail_call(exit: &Exit) -> bool {
    matches!(exit.kind, ExitKind::Call(callee, None) if callee != Callee::Resume)
}

fn target(program: &Program, exit: &Exit) -> Option<Func> {
    match (&exit.kind, exit.args[0]) {
        (ExitKind::Call(Callee::Generic, _), Atom::Closure(first)) => {
            program.clause_for(first, exit.args.len() - 1)
        }
        (ExitKind::Call(callee, _), _) => callee.known(),
        _ => None,
    }
}
