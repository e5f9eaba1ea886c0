//! The static argument transformation: a recursive function that passes a procedure on to itself
//! unchanged becomes a wrapper around a local function that has it as a free variable. The wrapper
//! can be inlined, which specializes the recursion to each procedure that it is given.
//!
//! Needs:  free variables, so it comes before closure conversion.
//! Source: Santos, *Compilation by Transformation in Non-Strict Functional Languages*, ch. 7.

use tailwater_flow::calls::{Census, closures_made, live_funcs};
use tailwater_ir::cps::{Block, Body, Cont, Exit, ExitKind, Program};
use tailwater_ir::{Atom, Atoms, Callee, Func, Op, Site, Statement, Type};

use crate::edit::proofs::parameter_proofs;

pub(crate) fn drop_static_arguments(program: &mut Program, census: &Census) {
    for func in live_funcs(program) {
        if census.calls[func].len() < 2 {
            continue;
        }
        let mut family = vec![func];
        let mut next = 0;
        while let Some(&member) = family.get(next) {
            next += 1;
            family.extend(
                closures_made(&program.functions[member].body).flat_map(|(first, _)| program.clauses(first)),
            );
        }
        let is_call = |block: &Block| matches!(block.exit.kind, ExitKind::Call(Callee::Direct(callee), _) if callee == func);
        let blocks = || family.iter().flat_map(|&member| program.functions[member].body.values());
        let recursive: Vec<&Atoms> =
            blocks().filter(|block| is_call(block)).map(|block| &block.exit.args).collect();
        let params = program.functions[func].params.iter().enumerate();
        let is_static: Vec<bool> = params
            .map(|(index, &param)| recursive.iter().all(|args| args[1 + index] == param.into()))
            .collect();
        let is_called = |index: usize| {
            let param = Atom::Var(program.functions[func].params[index]);
            blocks().any(|block| {
                matches!(block.exit.kind, ExitKind::Call(Callee::Generic | Callee::Apply, _))
                    && block.exit.args[0] == param
            })
        };
        if !recursive.is_empty() && (0..is_static.len()).any(|index| is_static[index] && is_called(index)) {
            split(program, &family, &is_static);
        }
    }
}

/// `family` is the function and then those nested in it.
fn split(program: &mut Program, family: &[Func], is_static: &[bool]) {
    let (func, inner) = (family[0], program.functions.next_key());
    let site = Site::new(program.functions[func].span, program.functions[func].name);
    let closure = program.tables.temporary(site.span, Type::PROCEDURE);
    program.tables.vars[closure].name = Some(site.who);
    for &member in family {
        for Block { exit, .. } in program.functions[member].body.values_mut() {
            if let ExitKind::Call(Callee::Direct(callee), _) = &mut exit.kind
                && *callee == func
            {
                *callee = inner;
                let varying = exit.args[1..].iter().zip(is_static).filter(|pair| !pair.1).map(|pair| *pair.0);
                exit.args = [closure.into()].into_iter().chain(varying).collect();
            }
        }
    }
    let wrapper = &mut program.functions[func];
    let body = std::mem::take(&mut wrapper.body);
    let (mut worker, old_params) = (wrapper.with_body(body), wrapper.params.clone());
    (worker.params, worker.rest, worker.alternate) = (Vec::new(), false, None);
    let mut call = Exit::new(ExitKind::Call(Callee::Direct(inner), None), [closure.into()], site);
    for (param, _) in wrapper.params.iter_mut().zip(is_static).filter(|pair| !pair.1) {
        worker.params.push(std::mem::replace(param, program.tables.duplicate(*param)));
        call.args.push((*param).into());
    }
    let mut start = Block::new(Vec::new(), call);
    start.statements = parameter_proofs(&worker.body[Cont::ENTRY], &old_params, &wrapper.params);
    start.statements.push(Statement {
        result: Some(closure),
        op: Op::Closure(inner),
        args: Atoms::new(),
        site,
    });
    wrapper.body = Body::from_iter([start]);
    program.functions.push(worker);
}
