//! Available expressions (Nielson, Nielson and Hankin, 2.1.1): the loads, checks and calls that have
//! been made on every path to a point, with nothing that they read written since.
//!
//! Unlike the simplifier's walk down the dominator tree, this sees through joins and loops, and asks
//! the effect analysis about calls. A store makes the load of its location available. A load is taken
//! to be lost at a call that is not cold, since keeping it in the frame costs more than repeating it,
//! unless all that is wanted of it is to show that a store changes nothing.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_ir::cps::{self, Block, Body, Cont, ExitKind};
use tailwater_ir::{Atom, Callee, Effect, Op, Tables, Var};

use super::expressions::{Expression, Expressions};
use super::{Access, Point};
use crate::bits::{Bits, Must};
use crate::effects::{Effects, place_written};
use crate::monotone::Solver;

/// An expression that is computed again somewhere.
#[derive(Default)]
pub struct Redundancy {
    /// In order: a write where it gets a value, and a read at each of `repeats`.
    pub accesses: Vec<(Cont, Access)>,
    /// Where it is available, and is computed again or stored to.
    pub repeats: Vec<Point>,
}

/// `on_cut` is called if there are too many to follow.
pub fn find_redundancies(
    program: &cps::Program,
    effects: &Effects,
    body: &Body,
    on_cut: impl FnOnce(),
) -> Vec<Redundancy> {
    let analysis = Analysis::new(program, effects, body, on_cut);
    if analysis.expressions.all.is_empty() {
        return Vec::new();
    }
    let mut solver = Solver::<Cont, Must, Cont>::new(body.keys().collect());
    solver.join(Cont::ENTRY, &Some(Bits::default()));
    while let Some(cont) = solver.next_node() {
        let Some(mut available) = solver.read(cont).clone() else { continue };
        analysis.transfer(cont, &mut available, |_, _, _| {});
        let available = Some(available);
        body[cont].exit.successors().into_iter().for_each(|next| solver.join(next, &available));
    }

    let mut facts = solver.into_facts();
    let mut found: Vec<Redundancy> = analysis.expressions.all.iter().map(|_| Default::default()).collect();
    // In this order a call, whose result is written at the start of its continuation, comes before that.
    for cont in cps::Graph::new(body).order {
        let Some(mut available) = facts.remove(&cont).flatten() else { continue };
        analysis.transfer(cont, &mut available, |number, (cont, position), access| {
            found[number].accesses.push((cont, access));
            found[number].repeats.extend(matches!(access, Access::Read).then_some((cont, position)));
        });
    }
    found.retain(|redundancy| !redundancy.repeats.is_empty());
    found
}

struct Analysis<'a> {
    program: &'a cps::Program,
    effects: &'a Effects,
    body: &'a Body,
    expressions: Expressions,
    /// The stores of a value that was loaded from the same location, as when a variable is restored.
    restores: FxHashSet<Point>,
    /// The loads that stay available across calls.
    restored: Bits,
}

impl<'a> Analysis<'a> {
    fn new(
        program: &'a cps::Program,
        effects: &'a Effects,
        body: &'a Body,
        on_cut: impl FnOnce(),
    ) -> Analysis<'a> {
        let tables = &program.tables;
        let statements = || body.values().flat_map(|block| &block.statements);
        let computed = statements().filter(|it| is_worth_reusing(tables, it.op)).map(Expression::of);
        let stored = statements().filter_map(Expression::stored_by).map(|(load, _)| load);
        let called = body.values().filter_map(|block| repeatable_call(program, effects, block));
        let expressions = Expressions::repeated(computed.chain(stored).chain(called), on_cut);

        let loads = statements().filter(|statement| matches!(statement.op, Op::GlobalRef(_)));
        let loads: FxHashMap<Var, Op> = loads.filter_map(|load| Some((load.result?, load.op))).collect();
        let (mut restores, mut restored) = (FxHashSet::default(), Bits::default());
        for (cont, block) in body {
            for (position, statement) in block.statements.iter().enumerate() {
                if let (Op::GlobalSet(global), [Atom::Var(value)]) = (statement.op, &statement.args[..])
                    && loads.get(value) == Some(&Op::GlobalRef(global))
                    && let Some(number) =
                        expressions.number(&Expression::Operation(loads[value], Default::default()))
                {
                    restores.insert((cont, position));
                    restored.insert(number);
                }
            }
        }
        Analysis { program, effects, body, expressions, restores, restored }
    }

    fn transfer(&self, cont: Cont, available: &mut Bits, mut report: impl FnMut(usize, Point, Access)) {
        let (tables, block, all) = (&self.program.tables, &self.body[cont], &self.expressions.all);
        for (position, statement) in block.statements.iter().enumerate() {
            let point = (cont, position);
            let stored = Expression::stored_by(statement)
                .and_then(|(load, value)| Some((self.expressions.number(&load)?, value)));
            if let Some((number, _)) = stored
                && available.contains(number)
                && self.restores.contains(&point)
            {
                report(number, point, Access::Read);
            }
            if let Some(place) = place_written(tables, statement.op) {
                available.retain(|number| {
                    !all[number].reads(tables, self.effects, place) || all[number].is_apart_from(statement)
                });
            }
            if statement.op.is_call(tables) && !block.cold {
                self.lose_loads(available);
            }
            if let Some((number, value)) = stored {
                available.insert(number);
                report(number, point, Access::Write(value));
            } else if is_worth_reusing(tables, statement.op)
                && let Some(number) = self.expressions.number(&Expression::of(statement))
            {
                let value = statement.result.map_or(Atom::UNSPECIFIED, Atom::Var);
                report(
                    number,
                    point,
                    if available.contains(number) { Access::Read } else { Access::Write(value) },
                );
                available.insert(number);
            }
        }

        let ExitKind::Call(callee, next) = block.exit.kind else { return };
        let call = repeatable_call(self.program, self.effects, block);
        let number = call.and_then(|call| self.expressions.number(&call));
        if let Some(number) = number.filter(|&number| available.contains(number)) {
            return report(number, (cont, block.statements.len()), Access::Read);
        }
        if !block.cold {
            self.lose_loads(available);
        }
        available.retain(|number| !self.is_changed_by(&all[number], callee));
        if let (Some(number), Some(next)) = (number, next) {
            available.insert(number);
            report(number, (next, 0), Access::Write(self.body[next].params[0].into()));
        }
    }

    fn lose_loads(&self, available: &mut Bits) {
        let is_load = |expression: &Expression| matches!(expression, Expression::Operation(op, _) if matches!(op.effect(&self.program.tables), Effect::Reads(_)));
        available.retain(|number| !is_load(&self.expressions.all[number]) || self.restored.contains(number));
    }

    fn is_changed_by(&self, expression: &Expression, callee: Callee) -> bool {
        let effects = self.effects;
        match *expression {
            Expression::Operation(op, _) => {
                matches!(op.effect(&self.program.tables), Effect::Reads(place) if effects.may_write(callee, place))
            }
            Expression::Call(func, _) => effects.may_disturb(callee, func),
        }
    }
}

/// Plain arithmetic is cheaper to repeat than to keep.
fn is_worth_reusing(tables: &Tables, op: Op) -> bool {
    match op.effect(tables) {
        Effect::Reads(_) => true,
        Effect::Checks => op.is_check(),
        Effect::Pure => matches!(op, Op::Runtime(_)),
        _ => false,
    }
}

fn repeatable_call(program: &cps::Program, effects: &Effects, block: &Block) -> Option<Expression> {
    let ExitKind::Call(callee @ Callee::Direct(func), _) = block.exit.kind else { return None };
    (effects.is_repeatable(callee) && program.functions[func].results.len() == 1)
        .then(|| Expression::Call(func, block.exit.args.clone()))
}
