//! Keeps inexact complex numbers out of the heap in loops, as pairs of flonums.
//!
//! Needs:  closure conversion; types from the flow analysis and from versioning.
//! Leaves: the same numbers. One may become several objects, which only `eq?` could tell.
//! Order:  [`split_parameters`], the simplifier (which forwards the parts), dead-code removal, and then
//!         [`sink_allocations`].

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tailwater_ir::cps::{Block, Body, Cont, ExitKind, Graph, Program};
use tailwater_ir::{Atom, Op, Statement, Tables, Type, Var};

use crate::census::live_funcs;

/// Passes the two parts in place of each complex number that a jump passes.
pub(crate) fn split_parameters(program: &mut Program) {
    for func in live_funcs(program) {
        split_in_body(&mut program.functions[func].body, &mut program.tables);
    }
}

fn split_in_body(body: &mut Body, tables: &mut Tables) {
    let mut is_split = SecondaryMap::<Cont, Vec<bool>>::new();
    for cont in body.keys() {
        let ExitKind::Jump(next) = body[cont].exit.kind else { continue };
        if is_split[next].is_empty() {
            is_split[next] = split_block(&mut body[next], tables);
        }
        if !is_split[next].contains(&true) {
            continue;
        }
        let Block { statements, exit, .. } = &mut body[cont];
        for (arg, &is_split) in std::mem::take(&mut exit.args).into_iter().zip(&is_split[next]) {
            if !is_split {
                exit.args.push(arg);
                continue;
            }
            for op in [Op::RealPart, Op::ImaginaryPart] {
                let part = tables.temporary(exit.site.span, Type::FLONUM_MADE);
                statements.push(Statement {
                    result: Some(part),
                    op,
                    args: [arg][..].into(),
                    site: exit.site,
                });
                exit.args.push(part.into());
            }
        }
    }
}

/// Says which of the block's parameters it has replaced by two.
fn split_block(block: &mut Block, tables: &mut Tables) -> Vec<bool> {
    let (params, site) = (std::mem::take(&mut block.params), block.exit.site);
    let split = |param: Var| {
        let ty = tables.vars[param].ty;
        if block.cold || ty.is_empty() || !ty.within(Type::INEXACT_COMPLEX) {
            block.params.push(param);
            return false;
        }
        let parts = [(); 2].map(|()| tables.temporary(site.span, Type::FLONUM_MADE));
        block.params.extend(parts);
        let args = parts.into_iter().map(Atom::Var).collect();
        block.statements.insert(0, Statement { result: Some(param), op: Op::Complex, args, site });
        true
    };
    params.into_iter().map(split).collect()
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
    for (cont, block) in body.iter_mut().filter(|(_, block)| !block.cold) {
        for var in block.operands_mut().filter_map(|operand| operand.var()) {
            if sinking.get(&var).is_some_and(|&(home, _)| depths[cont] >= depths[home]) {
                sinking.remove(&var);
            }
        }
    }
    // Each use left is in another block, which the definition dominates, so the parts are in scope at
    // its start.
    for block in body.values_mut() {
        block.statements.retain(|statement| statement.result.is_none_or(|var| !sinking.contains_key(&var)));
        let mut copies: FxHashMap<Var, Var> = FxHashMap::default();
        let mut statements = Vec::new();
        for operand in block.operands_mut() {
            if let Some((&var, (_, made))) = operand.var().and_then(|var| sinking.get_key_value(&var)) {
                let copy = *copies.entry(var).or_insert_with(|| {
                    let copy = tables.duplicate(var);
                    statements.push(Statement { result: Some(copy), ..made.clone() });
                    copy
                });
                *operand = copy.into();
            }
        }
        block.statements.splice(0..0, statements);
    }
}
