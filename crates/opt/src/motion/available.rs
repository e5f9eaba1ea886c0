//! Reuses the result of a load or of a call without effects, and drops a repeated check and a store of
//! what is there already. The earlier one may be in each arm before a join, or in the last turn of a loop.
//!
//! Needs:  closure-converted CPS, before representations are chosen.
//! Leaves: the same values, effects and errors; unused parameters, for `dead-code`.
//! Order:  after `dead-stores`, which can leave a store that restores what was never changed.

use rustc_hash::FxHashMap;
use tailwater_flow::Effects;
use tailwater_flow::calls::live_funcs;
use tailwater_flow::dataflow::{Point, Redundancy, find_redundancies};
use tailwater_ir::cps::{Body, Exit, ExitKind, Graph, Program};
use tailwater_ir::{Atom, Op, Tables, Type, VarData};

use crate::audit::Auditor;
use crate::edit::proofs::Restater;
use crate::edit::slots::{replace_reads, resolve_reads};
use crate::pipeline::budgets::Cuts;

pub(crate) fn reuse_available(
    program: &mut Program,
    effects: &Effects,
    mut auditor: Option<&mut Auditor>,
    cuts: &mut Cuts,
) {
    let mut restater = Restater::default();
    for func in live_funcs(program) {
        let on_cut = || cuts.note("available: some expressions were not followed", Some(func));
        let redundancies = find_redundancies(program, effects, &program.functions[func].body, on_cut);
        if redundancies.is_empty() {
            continue;
        }
        let (tables, function) = (&mut program.tables, &mut program.functions[func]);
        let (graph, body) = (Graph::new(&function.body), &mut function.body);
        let model = VarData::new(None, function.span, Type::ANY);
        let mut reuses = Vec::new();
        for Redundancy { accesses, repeats } in redundancies {
            reuses.extend(repeats.into_iter().zip(resolve_reads(tables, body, &graph, model, &accesses)));
        }
        reuses.retain(|&(point, value)| can_reuse(tables, body, point, value));
        // Going backwards, a change disturbs no position that is still to come.
        reuses.sort_unstable_by_key(|&(point, _)| std::cmp::Reverse(point));
        let is_index_check = |&((cont, position), _): &(Point, Atom)| {
            body[cont].statements.get(position).is_some_and(|statement| statement.op == Op::CheckIndex)
        };
        let has_index_checks = reuses.iter().any(is_index_check);
        match &mut auditor {
            Some(auditor) => auditor.assert_repeats(tables, body, reuses),
            None => reuse(body, reuses),
        }
        if has_index_checks {
            restater.pin_indices(program, func);
        }
    }
}

/// A result that the flow analysis knows better than the earlier value is worth computing again.
fn can_reuse(tables: &Tables, body: &Body, (cont, position): Point, value: Atom) -> bool {
    let result = match body[cont].statements.get(position) {
        Some(store) if matches!(store.op, Op::GlobalSet(_)) => return store.args[0] == value,
        Some(statement) => statement.result,
        None => body[cont].exit.successors().first().map(|&next| body[next].params[0]),
    };
    result.is_none_or(|result| tables.type_of(value).within(tables.vars[result].ty.observable()))
}

fn reuse(body: &mut Body, reuses: Vec<(Point, Atom)>) {
    let mut values = FxHashMap::default();
    for ((cont, position), value) in reuses {
        let block = &mut body[cont];
        if let Some(check) = block.statements.get_mut(position).filter(|statement| statement.op.is_check()) {
            check.take_as_proved();
        } else if position < block.statements.len() {
            values.extend(block.statements.remove(position).result.map(|result| (result.into(), value)));
        } else {
            let kind = block.exit.successors().first().map_or(ExitKind::Return, |&next| ExitKind::Jump(next));
            block.exit = Exit::new(kind, [value], block.exit.site);
        }
    }
    replace_reads(body.values_mut(), values);
}
