//! Keeps inexact complex numbers out of the heap in loops and across direct calls, as pairs of flonums.
//!
//! Needs:  closure conversion; types from the flow analysis and from versioning.
//! Leaves: the same numbers. One may become several objects, which only `eq?` could tell.
//! Order:  [`split_parameters`], the simplifier (which forwards the parts), dead-code removal, and then
//!         [`sink_allocations`].

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_abi::memory::REGISTER_RESULTS;
use tailwater_flow::calls::live_funcs;
use tailwater_flow::calls::{private_functions, summarize_results};
use tailwater_ir::cps::{Block, Body, Cont, ExitKind, Graph, Program};
use tailwater_ir::{Aggregate, Atom, Callee, Func, Op, Rep, Statement, Tables, Type, Var};

use crate::edit::fields::{Layout, gather, spread};

/// Passes the two parts in place of each complex number that a jump, a direct call or a return passes.
pub(crate) fn split_parameters(program: &mut Program) {
    let blocks = program.live_functions().flat_map(|(_, function)| function.body.values());
    if !blocks.flat_map(Block::definitions).any(|var| is_complex(program.tables.vars[var].ty)) {
        return;
    }
    let parts = Layout { kind: Aggregate::Complex, fields: vec![Type::FLONUM_MADE; 2] };
    let layout = |ty: Type| is_complex(ty).then_some(&parts);
    let (mut params, mut results) =
        (SecondaryMap::<Func, Vec<_>>::new(), SecondaryMap::<Func, Vec<_>>::new());
    let private = private_functions(program);
    for (&func, types) in private.iter().zip(summarize_results(
        program,
        &private,
        |value| program.tables.type_of(value),
        Type::ANY,
    )) {
        params[func] = program.functions[func]
            .params
            .iter()
            .map(|&param| layout(program.tables.vars[param].ty))
            .collect();
        if types.len() + types.iter().filter(|&&ty| is_complex(ty)).count() <= REGISTER_RESULTS {
            results[func] = types.into_iter().map(layout).collect();
        }
    }
    for (func, function) in program.functions.iter_mut().filter(|(_, function)| function.live) {
        let (tables, body) = (&mut program.tables, &mut function.body);
        let mut split: FxHashSet<Var> = chosen(&function.params, &params[func]).collect();
        for cont in body.keys() {
            let sent = match body[cont].exit.kind {
                ExitKind::Jump(next) if !body[next].cold => {
                    let layouts: Vec<_> =
                        body[next].params.iter().map(|&param| layout(tables.vars[param].ty)).collect();
                    split.extend(chosen(&body[next].params, &layouts));
                    layouts
                }
                ExitKind::Call(Callee::Direct(callee), next) => {
                    next.into_iter()
                        .for_each(|next| split.extend(chosen(&body[next].params, &results[callee])));
                    [&[None], &params[callee][..]].concat()
                }
                ExitKind::Return => results[func].clone(),
                _ => continue,
            };
            if sent.iter().any(Option::is_some) {
                spread(tables, &mut body[cont], &sent);
            }
        }
        let layout_of = |param: Var| split.contains(&param).then_some(&parts);
        for block in body.values_mut() {
            block.params = gather(tables, std::mem::take(&mut block.params), block, layout_of);
        }
        function.params =
            gather(tables, std::mem::take(&mut function.params), &mut body[Cont::ENTRY], layout_of);
        function.results.extend(results[func].iter().flatten().map(|_| Rep::Tagged));
    }
}

fn is_complex(ty: Type) -> bool {
    !ty.is_empty() && ty.within(Type::INEXACT_COMPLEX)
}

fn chosen(vars: &[Var], layouts: &[Option<&Layout>]) -> impl Iterator<Item = Var> {
    vars.iter().zip(layouts).filter_map(|(&var, layout)| layout.map(|_| var))
}

/// Makes a complex number where it is needed, if that is only in cold code or after its loop.
pub(crate) fn sink_allocations(program: &mut Program) {
    for func in live_funcs(program) {
        sink_in_body(&mut program.functions[func].body, &mut program.tables);
    }
}

fn sink_in_body(body: &mut Body, tables: &mut Tables) {
    let mut sinking: FxHashMap<Var, (Cont, Statement)> = FxHashMap::default();
    for (cont, block) in body.iter().filter(|(_, block)| !block.cold) {
        let made = block.statements.iter().filter(|statement| statement.op == Op::Complex);
        sinking.extend(made.filter_map(|statement| Some((statement.result?, (cont, statement.clone())))));
    }
    if sinking.is_empty() {
        return;
    }
    let depths = Graph::new(body).loop_depths();
    for (cont, block) in body.iter().filter(|(_, block)| !block.cold) {
        for var in block.operands().filter_map(Atom::var) {
            if sinking.get(&var).is_some_and(|&(home, _)| depths[cont] >= depths[home]) {
                sinking.remove(&var);
            }
        }
    }
    // Each use left is in another block, which the definition dominates, so the parts are in scope at
    // its start.
    for block in body.values_mut() {
        block.statements.retain(|statement| {
            let about = statement.args.iter().filter(|_| statement.is_proof()).filter_map(|arg| arg.var());
            !about.chain(statement.result).any(|var| sinking.contains_key(&var))
        });
        let mut copies: FxHashMap<Var, Var> = FxHashMap::default();
        let mut statements = Vec::new();
        for operand in block.operands_mut() {
            if let Some((&var, (_, made))) = operand.var().and_then(|var| sinking.get_key_value(&var)) {
                let copy = *copies.entry(var).or_insert_with(|| {
                    let copy = tables.duplicate(var);
                    tables.vars[copy].ty = Type::COMPLEX_MADE;
                    statements.push(Statement { result: Some(copy), ..made.clone() });
                    copy
                });
                *operand = copy.into();
            }
        }
        block.insert_first(statements);
    }
}
