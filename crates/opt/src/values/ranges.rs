//! Removes the overflow checks, bounds checks and comparisons that interval analysis decides, and
//! turns divisions into cheaper operations where the signs allow.
//!
//! Needs:  CPS, best after closure conversion, when it can see every caller of a function.
//! Leaves: the same values, effects and errors; narrower types; dead code for the simplifier.
//! Order:  before versioning, which then has less to guess, and again after it.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_flow::{RangeFinding, Ranges, analyse_ranges};
use tailwater_ir::cps::{self, Exit, ExitKind};
use tailwater_ir::{Fact, Op, Statement, Tables, Type};

use crate::audit::Auditor;
use crate::edit::proofs::{Restater, claim_types, justified, outcome_proofs};
use crate::pipeline::budgets::Cuts;

pub(crate) fn ranges(program: &mut cps::Program, mut auditor: Option<&mut Auditor>, cuts: &mut Cuts) {
    let Ranges { findings, unsettled, .. } = analyse_ranges(program);
    unsettled.into_iter().for_each(|func| cuts.note("ranges: some bounds were given up", Some(func)));
    let mut restater = Restater::default();
    for (func, findings) in findings.iter().filter(|(_, findings)| !findings.is_empty()) {
        let function = &mut program.functions[func];
        let (mut narrowed, mut lengths, mut has_index_findings) =
            (FxHashSet::default(), FxHashMap::default(), false);
        // Going backwards, an insertion disturbs no position that is still to come.
        for &finding in findings.iter().rev() {
            match finding {
                RangeFinding::Type(var, _) => _ = narrowed.insert(var),
                RangeFinding::CheckHolds(..) => has_index_findings = true,
                RangeFinding::Computes(cont, position, op, args) => {
                    if let Statement { op: Op::Length, result, .. } = function.body[cont].statements[position]
                    {
                        lengths.insert(result, (Op::Fixnum(op), args));
                        continue;
                    }
                }
                _ => {}
            }
            match &mut auditor {
                Some(auditor) => {
                    auditor.around_range(&mut program.tables, &mut function.body, finding, apply)
                }
                None => apply(&mut program.tables, &mut function.body, finding),
            }
        }
        claim_types(&program.tables, function, &narrowed);
        cps::renumber(&mut function.body);
        if has_index_findings || !lengths.is_empty() {
            restater.pin_indices(program, func);
        }
        // A constant length comes last, since it no longer says whose length it is.
        let blocks = program.functions[func].body.values_mut().filter(|_| !lengths.is_empty());
        for statement in blocks.flat_map(|block| &mut block.statements) {
            if let Some(&(op, args)) = lengths.get(&statement.result) {
                (statement.op, statement.args) = (op, args.into());
            }
        }
    }
}

fn apply(tables: &mut Tables, body: &mut cps::Body, finding: RangeFinding) {
    match finding {
        RangeFinding::Type(var, ty) => tables.vars[var].ty = ty,
        RangeFinding::CheckHolds(cont, position) => body[cont].statements[position].take_as_proved(),
        RangeFinding::Computes(cont, position, op, args) => {
            let old = &body[cont].statements[position];
            let mut statements =
                justified(tables, Statement { op: Op::Fixnum(op), args: args.into(), ..*old });
            // A divisor that has become a constant was still proved to be a number by the generic operation.
            if old.args[1] != args[1] && !tables.type_of(old.args[1]).within(Type::FIXNUM) {
                statements.insert(0, Statement::proof(Fact::Type(Type::FIXNUM), &old.args[1..], old.site));
            }
            body[cont].statements.splice(position..=position, statements);
        }
        RangeFinding::AttemptSucceeds(cont, op, args) => {
            let block = &mut body[cont];
            let (next, site) = (block.exit.successors()[0], block.exit.site);
            let result = tables.temporary(site.span, Type::FIXNUM);
            let new = Statement { result: Some(result), op: Op::Fixnum(op), args: args.into(), site };
            block.statements.extend(justified(tables, new));
            block.exit = Exit::new(ExitKind::Jump(next), [result.into()], site);
        }
        RangeFinding::AlwaysGoesTo(cont, next) => {
            let block = &mut body[cont];
            block.statements.extend(outcome_proofs(tables, &block.exit, next));
            block.exit = Exit::new(ExitKind::Jump(next), [], block.exit.site);
        }
    }
}
