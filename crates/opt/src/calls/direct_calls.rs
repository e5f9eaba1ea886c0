//! Makes a call direct where the flow analysis finds that one procedure reaches it. It then loads
//! no code address, and neither passes nor checks a count.
//!
//! Needs:  closure conversion. Before it, inlining copies nested functions, and a call named by the
//!         analysis could come to receive a copy's closure.
//! Source: Ashley, 7.1.

use tailwater_flow::Flow;
use tailwater_flow::calls::live_funcs;
use tailwater_ir::cps::{Exit, ExitKind, Program};
use tailwater_ir::{Atom, Callee, Func, Op, Statement, Type};

pub(crate) fn make_calls_direct(program: &mut Program, flow: &Flow) {
    for func in live_funcs(program) {
        for cont in program.functions[func].body.keys() {
            let exit = &program.functions[func].body[cont].exit;
            if matches!(exit.kind, ExitKind::Call(Callee::Generic, _))
                && let Some(&[only]) = flow.procedures(exit.args[0]).as_deref()
            {
                let mut exit = exit.clone();
                let statements = make_direct(program, &mut exit, only);
                let block = &mut program.functions[func].body[cont];
                block.statements.extend(statements);
                block.exit = exit;
            }
        }
    }
}

/// Makes a call of a closure of `first` direct if a clause accepts it, and gives the statements that
/// must come before it: the proof of which closure it is, and those that build the clause's rest list.
pub(crate) fn make_direct(program: &mut Program, exit: &mut Exit, first: Func) -> Vec<Statement> {
    let mut statements = Vec::new();
    let (ExitKind::Call(callee, _), Some(func)) =
        (&mut exit.kind, program.clause_for(first, exit.args.len() - 1))
    else {
        return statements;
    };
    *callee = Callee::Direct(func);
    let facts = program.functions[func].closure.into_iter().flat_map(|var| program.tables.vars[var].facts());
    statements.extend(facts.take(1).map(|fact| Statement::proof(fact, &exit.args[..1], exit.site)));
    if program.functions[func].rest {
        let list =
            exit.args.drain(1 + program.functions[func].required()..).rfold(Atom::NULL, |rest, item| {
                let pair = program.tables.temporary(exit.site.span, Type::PAIR);
                statements.push(Statement {
                    result: Some(pair),
                    op: Op::Cons,
                    args: [item, rest].into(),
                    site: exit.site,
                });
                pair.into()
            });
        exit.args.push(list);
    }
    statements
}
