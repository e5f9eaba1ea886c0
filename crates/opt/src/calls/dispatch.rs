//! Splits a call that a few procedures reach into tests of the closure and direct calls, which can
//! then be inlined. Only a static closure can be told by a comparison, so all but one must be.
//!
//! Needs:  closure conversion; `Flow` computed on this program, but for calls since made direct.
//! Source: Cejtin, Jagannathan and Weeks, *Flow-Directed Closure Conversion for Typed Languages*.

use tailwater_flow::Flow;
use tailwater_flow::calls::{Census, live_funcs};
use tailwater_ir::cps::{self, Block, Cont, Exit, ExitKind, Program};
use tailwater_ir::{Atom, Callee, Func, Test, Type};

use crate::calls::direct_calls::make_direct;

const MAX_TARGETS: usize = 4;

pub(crate) fn dispatch_calls(program: &mut Program, flow: &Flow, census: &Census) {
    for func in live_funcs(program) {
        for cont in program.functions[func].body.keys() {
            let block = &program.functions[func].body[cont];
            if !block.cold
                && matches!(block.exit.kind, ExitKind::Call(Callee::Generic, _))
                && let Some(mut targets) = flow.procedures(block.exit.args[0])
                && (2..=MAX_TARGETS).contains(&targets.len())
                && targets.iter().filter(|&&target| census.is_nested[target]).count() <= 1
            {
                targets.sort_by_key(|&target| census.is_nested[target]);
                split(program, func, cont, &targets);
            }
        }
        cps::renumber(&mut program.functions[func].body);
    }
}

fn split(program: &mut Program, func: Func, mut cont: Cont, targets: &[Func]) {
    let call = program.functions[func].body[cont].exit.clone();
    let ExitKind::Call(_, join) = call.kind else { unreachable!("it is a call") };
    for (index, &target) in targets.iter().enumerate() {
        let body = &mut program.functions[func].body;
        let next = join.map(|join| {
            let result = program.tables.temporary(call.site.span, Type::ANY);
            body.push(Block::new(vec![result], Exit::new(ExitKind::Jump(join), [result.into()], call.site)))
        });
        let mut caller = cont;
        if index + 1 < targets.len() {
            let [equal, other] =
                [(); 2].map(|()| body.push(Block::new(Vec::new(), Exit::unreachable(call.site))));
            let compared = [call.args[0], Atom::Closure(target)];
            body[cont].exit = Exit::new(ExitKind::Branch(Test::Eq, equal, other), compared, call.site);
            (caller, cont) = (equal, other);
        }
        let mut exit = Exit { kind: ExitKind::Call(Callee::Generic, next), ..call.clone() };
        let statements = make_direct(program, &mut exit, target);
        let block = &mut program.functions[func].body[caller];
        block.statements.extend(statements);
        block.exit = exit;
    }
}
