//! Turns `call/cc` into a plain call where the continuation is only resumed by the function that
//! receives it, as it is once an early exit from a loop has been inlined. Resuming it is then a return.
//!
//! Needs: free variables, so that a nested function's use of the continuation shows as one.

use rustc_hash::FxHashMap;
use tailwater_ir::cps::{self, Exit, ExitKind, Program};
use tailwater_ir::{Atom, Callee, Func, Op, Type, Var};

pub(crate) fn make_escapes_returns(program: &mut Program) {
    let mut receivers: FxHashMap<Var, Func> = FxHashMap::default();
    for block in program.live_functions().flat_map(|(_, function)| function.body.values()) {
        if let ExitKind::Call(Callee::Capture(func), _) = block.exit.kind {
            receivers.insert(program.functions[func].params[0], func);
        }
    }
    if receivers.is_empty() {
        return;
    }
    for (func, function) in program.live_functions() {
        for block in function.body.values() {
            let statements = block.code().filter(|statement| statement.op != Op::Check(Type::CONTINUATION));
            let (resumed, others) = block.exit.args.split_at(usize::from(is_resume(&block.exit)));
            let resumed_elsewhere =
                resumed.iter().filter(|atom| atom.var().and_then(|var| receivers.get(&var)) != Some(&func));
            let uses =
                statements.flat_map(|statement| &statement.args).chain(others).chain(resumed_elsewhere);
            let uses: Vec<Var> =
                uses.filter_map(|atom| atom.var().filter(|var| receivers.contains_key(var))).collect();
            for var in uses {
                receivers.remove(&var);
            }
        }
    }
    if receivers.is_empty() {
        return;
    }
    receivers.keys().for_each(|&param| program.tables.vars[param].forget_type());
    let is_removed = |atom: Atom| atom.var().is_some_and(|var| receivers.contains_key(&var));
    let first_params: Vec<Option<Var>> =
        program.functions.values().map(|function| function.params.first().copied()).collect();
    for function in program.functions.values_mut().filter(|function| function.live) {
        let mut has_new_returns = false;
        for block in function.body.values_mut() {
            block.statements.retain(|statement| !statement.args.iter().any(|&arg| is_removed(arg)));
            let exit = &mut block.exit;
            match exit.kind {
                ExitKind::Call(Callee::Resume, _) if is_removed(exit.args[0]) => {
                    *exit = Exit::new(ExitKind::Return, [exit.args[1]], exit.site);
                    has_new_returns = true;
                }
                ExitKind::Call(Callee::Capture(func), next)
                    if first_params[func.as_u32() as usize].is_some_and(|param| is_removed(param.into())) =>
                {
                    exit.kind = ExitKind::Call(Callee::Direct(func), next);
                }
                _ => {}
            }
        }
        if has_new_returns {
            // The paths to them were taken for ones that never return.
            function.body.values_mut().for_each(|block| block.cold = false);
            cps::renumber(&mut function.body);
        }
    }
}

fn is_resume(exit: &Exit) -> bool {
    matches!(exit.kind, ExitKind::Call(Callee::Resume, _))
}
