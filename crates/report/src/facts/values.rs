//! The words for the analyses of values: intervals, constants and binding times.

use tailwater_flow::dataflow::propagate_constants;
use tailwater_flow::{BindingTimes, RangeFinding, analyse_ranges};
use tailwater_ir::Callee;
use tailwater_ir::constant_text;
use tailwater_ir::cps::{Block, ExitKind};

use super::{Facts, Subject};

/// A bound beyond this says only that a count fits in memory, or in a fixnum.
const LARGEST_BOUND: u64 = 1 << 40;

pub(super) fn intervals(facts: &mut Facts) {
    let ranges = analyse_ranges(facts.program);
    for (func, function) in facts.functions() {
        for &(var, low, high) in &ranges.bounds[func] {
            let words = match [low, high].map(|bound| bound.unsigned_abs() <= LARGEST_BOUND) {
                [true, true] => format!("from {low} to {high}"),
                [true, false] => format!("a fixnum, at least {low}"),
                [false, true] => format!("a fixnum, at most {high}"),
                [false, false] => continue,
            };
            facts.add(Subject::Variable(var), words);
        }
        let exit = |cont| (cont, function.body[cont].statements.len());
        for &finding in &ranges.findings[func] {
            let (point, words) = match finding {
                RangeFinding::Type(..) => continue,
                RangeFinding::CheckHolds(cont, position) => ((cont, position), "the check always holds"),
                RangeFinding::Computes(cont, position, ..) => ((cont, position), "stays within the fixnums"),
                RangeFinding::AttemptSucceeds(cont, ..) => (exit(cont), "stays within the fixnums"),
                RangeFinding::AlwaysGoesTo(cont, _) => (exit(cont), "the test always goes one way"),
            };
            facts.add(Subject::Code(func, point), words);
        }
    }
}

pub(super) fn constants(facts: &mut Facts) {
    let constants = propagate_constants(facts.program);
    for (_, function) in facts.functions() {
        for var in function.body.values().flat_map(Block::definitions).chain(function.params.iter().copied())
        {
            if let Some(&value) = constants.get(&var) {
                facts.add(
                    Subject::Variable(var),
                    format!("always {}", constant_text(&facts.program.tables, value)),
                );
            }
        }
    }
}

pub(super) fn binding_times(facts: &mut Facts) {
    let times = BindingTimes::analyse(facts.program);
    for (subject, statement) in facts.statements() {
        if statement.result.is_some_and(|result| times.is_static(result)) {
            facts.add(subject, "static");
        }
    }
    for (func, function) in facts.functions() {
        for (cont, Block { statements, exit, .. }) in &function.body {
            if let ExitKind::Call(Callee::Direct(callee), _) = exit.kind
                && times.can_run(callee)
                && exit.args.iter().filter_map(|arg| arg.var()).all(|var| times.is_static(var))
            {
                facts.add(
                    Subject::Code(func, (cont, statements.len())),
                    "static, if it ends within the budget",
                );
            }
        }
    }
}
