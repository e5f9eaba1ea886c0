//! Very busy expressions (Nielson, Nielson and Hankin, 2.1.3): the loads that every path from a point
//! makes before anything can change what they read.
//!
//! Whatever may fail, call or go round a loop ends a path, and so does a proof about the load's operand.
//! So a load that is very busy at a point is safe there too: no check or proof that it relies on lies between.

use tailwater_ir::cps::{Body, Cont, ExitKind, Graph};
use tailwater_ir::{Atom, Effect, Op, Tables, Var};

use super::Point;
use super::expressions::{Expression, Expressions};
use crate::bits::{Bits, Must};
use crate::effects::place_written;
use crate::monotone::{Lattice, Solver};

/// Each branch looks at every occurrence of a load, so one that has more is not followed.
const MAX_OCCURRENCES: usize = 256;

/// A load that is very busy at the branch that ends a continuation, and that both arms make themselves.
pub struct Busy {
    pub branch: Cont,
    /// Wherever the arms make it.
    pub loads: Vec<Point>,
}

/// `on_cut` is called if there are too many to follow.
pub fn find_very_busy(tables: &Tables, body: &Body, mut on_cut: impl FnMut()) -> Vec<Busy> {
    let loads = || {
        let points =
            body.iter().flat_map(|(cont, block)| (0..block.statements.len()).map(move |at| (cont, at)));
        points.map(|(cont, at)| ((cont, at), &body[cont].statements[at])).filter(|(_, it)| is_load(it.op))
    };
    let expressions = Expressions::repeated(loads().map(|(_, load)| Expression::of(load)), &mut on_cut);
    if expressions.all.is_empty() {
        return Vec::new();
    }
    let graph = &Graph::new(body);
    let mut solver = Solver::<Cont, Must, Cont>::new(graph.order.iter().rev().copied().collect());
    while let Some(cont) = solver.next_node() {
        let busy = at_exit(tables, body, graph, cont, &mut solver);
        solver.join(cont, &Some(at_start(tables, body, &expressions, cont, busy)));
    }

    let mut occurrences: Vec<Vec<Point>> = vec![Vec::new(); expressions.all.len()];
    for (point, load) in loads() {
        expressions
            .number(&Expression::of(load))
            .into_iter()
            .for_each(|number| occurrences[number].push(point));
    }
    let mut found = Vec::new();
    for &branch in &graph.order {
        let ExitKind::Branch(_, first, second) = body[branch].exit.kind else { continue };
        for number in at_exit(tables, body, graph, branch, &mut solver).iter() {
            if occurrences[number].len() > MAX_OCCURRENCES {
                on_cut();
                continue;
            }
            let below = |top| {
                occurrences[number].iter().copied().filter(move |&(cont, _)| graph.dominates(top, cont))
            };
            if below(first).next().is_some() && below(second).next().is_some() {
                found.push(Busy {
                    branch,
                    loads: below(branch).filter(|&(cont, _)| cont != branch).collect(),
                });
            }
        }
    }
    found
}

fn is_load(op: Op) -> bool {
    matches!(op, Op::Car | Op::Cdr | Op::Field(..))
}

fn at_exit(
    tables: &Tables,
    body: &Body,
    graph: &Graph,
    cont: Cont,
    solver: &mut Solver<Cont, Must, Cont>,
) -> Bits {
    let exit = &body[cont].exit;
    let successors = exit.successors();
    let goes_back = successors.iter().any(|&next| graph.is_backward(cont, next));
    if goes_back || exit.may_fail(tables) || matches!(exit.kind, ExitKind::Call(..)) {
        return Bits::default();
    }
    let on_all = successors.into_iter().fold(None, |all, next| solver.read(next).join(&all));
    on_all.unwrap_or_default()
}

fn at_start(tables: &Tables, body: &Body, expressions: &Expressions, cont: Cont, mut busy: Bits) -> Bits {
    let forget_uses = |busy: &mut Bits, var: Var| {
        busy.retain(|number| !expressions.all[number].operands().contains(&Atom::Var(var)))
    };
    for statement in body[cont].statements.iter().rev() {
        statement.result.into_iter().for_each(|result| forget_uses(&mut busy, result));
        if statement.may_fail(tables) || statement.op.is_call(tables) {
            busy = Bits::default();
        } else if statement.is_proof() {
            statement.args.iter().filter_map(|arg| arg.var()).for_each(|var| forget_uses(&mut busy, var));
        } else if let Some(place) = place_written(tables, statement.op) {
            busy.retain(|number| {
                !matches!(expressions.all[number], Expression::Operation(op, _) if op.effect(tables) == Effect::Reads(place))
            });
        } else if is_load(statement.op) {
            expressions.number(&Expression::of(statement)).into_iter().for_each(|number| busy.insert(number));
        }
    }
    body[cont].params.iter().for_each(|&param| forget_uses(&mut busy, param));
    busy
}
