//! Runs at compile time what depends only on constants: calls, loops and exact arithmetic of any size.
//!
//! What binding-time analysis finds static is run within a budget, and left alone if it meets anything
//! that is unknown, has an effect or fails. So no error moves, and no mutable object is shared.
//!
//! Needs:  closure-converted CPS, before representations are chosen.
//! Leaves: constants in place of variables, and dead code for the simplifier.
//! Source: Jones, Gomard and Sestoft, *Partial Evaluation and Automatic Program Generation*, ch. 7.

mod data;
mod evaluator;
mod numbers;

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_flow::BindingTimes;
use tailwater_flow::Survey;
use tailwater_flow::calls::live_funcs;
use tailwater_flow::dataflow::Constants;
use tailwater_ir::cps::{self, Cont, Exit, ExitKind, Graph, Program};
use tailwater_ir::{Callee, Func, Op, Var};

use crate::audit::Auditor;
use crate::pipeline::budgets::Cuts;
use evaluator::{Environment, Evaluator};

/// Steps for one call or loop, and for the whole program.
const LOCAL_BUDGET: usize = 20_000;
const TOTAL_BUDGET: usize = 400_000;

pub(crate) fn evaluate_static_code(program: &mut Program, auditor: Option<&mut Auditor>, cuts: &mut Cuts) {
    let Some(auditor) = auditor else {
        evaluate(program, cuts);
        return data::make_static_data(program);
    };
    let constants = evaluate_in_copy(program, cuts);
    auditor.assert_constants(program, &constants);
    data::make_static_data(program);
}

/// Gives what was computed, and leaves the code to compute it again.
fn evaluate_in_copy(program: &mut Program, cuts: &mut Cuts) -> Constants {
    let original = (program.functions.clone(), program.tables.vars.clone());
    let constants = evaluate(program, cuts);
    (program.functions, program.tables.vars) = original;
    constants
}

/// Gives the variables that it has replaced, but for those of loops, which have many values.
fn evaluate(program: &mut Program, cuts: &mut Cuts) -> Constants {
    let (times, mut constants) = (BindingTimes::analyse(program), Constants::default());
    let (survey, main) = (Survey::take(program), program.main);
    let mut evaluator = Evaluator { program, survey, globals: FxHashMap::default(), fuel: 0, depth: 0 };
    let mut budget = TOTAL_BUDGET;
    // The top level goes first, since it defines the globals.
    let others = live_funcs(evaluator.program).into_iter().filter(|&func| func != main);
    for func in [main].into_iter().chain(others) {
        if specialize(&mut evaluator, &times, func, &mut budget, &mut constants) {
            cuts.note("binding-time: some static code was left to run", Some(func));
        }
    }
    constants
}

/// Says whether a budget stopped some evaluation.
fn specialize(
    evaluator: &mut Evaluator,
    times: &BindingTimes,
    func: Func,
    budget: &mut usize,
    constants: &mut Constants,
) -> bool {
    let mut was_stopped = false;
    let graph = Graph::new(&evaluator.program.functions[func].body);
    let mut known = Environment::default();
    // A loop that has been run is left in place until the end, but nothing more is learned from it.
    let mut skipped = FxHashSet::default();
    for &cont in &graph.order {
        if skipped.contains(&cont) {
            continue;
        }
        let block = &mut evaluator.program.functions[func].body[cont];
        let mut statements = std::mem::take(&mut block.statements);
        statements.retain_mut(|statement| {
            statement.args.iter_mut().for_each(|arg| *arg = known.get(*arg).unwrap_or(*arg));
            if let (Op::GlobalSet(global), &[value]) = (statement.op, &statement.args[..])
                && value.is_constant()
                && evaluator.survey.is_assigned_once(global)
            {
                evaluator.globals.insert(global, value);
            }
            let is_static = !statement.is_proof()
                && statement.args.iter().all(|arg| arg.is_constant())
                && statement.result.is_none_or(|result| times.is_static(result));
            let value = is_static.then(|| evaluator.operate(statement.op, &statement.args)).flatten();
            known.bind(statement.result.as_slice(), value.as_slice());
            value.is_none()
        });
        evaluator.program.functions[func].body[cont].statements = statements;

        let allowed = LOCAL_BUDGET.min(*budget);
        evaluator.fuel = allowed;
        if let Some(exit) = static_exit(evaluator, times, func, &graph, cont, &mut known, &mut skipped) {
            evaluator.program.functions[func].body[cont].exit = exit;
        }
        *budget -= allowed - evaluator.fuel;
        was_stopped |= allowed > 0 && evaluator.fuel == 0;
    }
    let body = &mut evaluator.program.functions[func].body;
    let in_loops: FxHashSet<Var> = skipped.iter().flat_map(|&cont| body[cont].definitions()).collect();
    constants.extend(known.bindings().filter(|(var, _)| !in_loops.contains(var)));
    body.values_mut()
        .flat_map(cps::Block::operands_mut)
        .for_each(|arg| *arg = known.get(*arg).unwrap_or(*arg));
    cps::renumber(body);
    known.bindings().for_each(|(var, _)| evaluator.program.tables.vars[var].forget_type());
    was_stopped
}

/// Where a call or a whole loop that starts here ends up, if it is static.
fn static_exit(
    evaluator: &mut Evaluator,
    times: &BindingTimes,
    func: Func,
    graph: &Graph,
    cont: Cont,
    known: &mut Environment,
    skipped: &mut FxHashSet<Cont>,
) -> Option<Exit> {
    let exit = &evaluator.program.functions[func].body[cont].exit;
    let (args, site) = (known.get_all(&exit.args)?, exit.site);
    match exit.kind {
        ExitKind::Call(Callee::Direct(callee), next) if times.can_run(callee) => {
            let results = evaluator.call(callee, &args)?;
            next.iter()
                .for_each(|&next| known.bind(&evaluator.program.functions[func].body[next].params, &results));
            Some(Exit::new(next.map_or(ExitKind::Return, ExitKind::Jump), results, site))
        }
        ExitKind::Jump(header) if graph.is_loop_header(header) && graph.dominator(header) == cont => {
            let params = &evaluator.program.functions[func].body[header].params;
            let members =
                params.iter().all(|&param| times.is_static(param)).then(|| graph.loop_members(header))?;
            if !members.iter().all(|&member| graph.dominates(header, member)) {
                return None;
            }
            let mut inside = Environment::within(known);
            let (mut next, mut args) = (header, args);
            while members.contains(&next) {
                let (target, passed) = evaluator.run_block(func, next, &args, &mut inside)?;
                (next, args) = (target?, passed);
            }
            let found = inside.into_bindings();
            known.extend(found);
            if graph.predecessors[next].len() == 1 {
                known.bind(&evaluator.program.functions[func].body[next].params, &args);
            }
            skipped.extend(members);
            Some(Exit::new(ExitKind::Jump(next), args, site))
        }
        _ => None,
    }
}
