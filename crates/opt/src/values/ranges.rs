//! Removes the overflow checks, bounds checks and comparisons that interval analysis decides, and
//! turns divisions into cheaper operations where the signs allow.
//!
//! Needs:  CPS, best after closure conversion, when it can see every caller of a function.
//! Leaves: the same values, effects and errors; narrower types; dead code for the simplifier.
//! Order:  before versioning, which then has less to guess, and again after it.

use tailwater_flow::{RangeFinding, Ranges, analyse_ranges};
use tailwater_ir::cps::{self, Exit, ExitKind};
use tailwater_ir::{Op, Statement, Tables, Type};

use crate::audit::Auditor;
use crate::pipeline::budgets::Cuts;

pub(crate) fn ranges(program: &mut cps::Program, mut auditor: Option<&mut Auditor>, cuts: &mut Cuts) {
    let Ranges { findings, unsettled, .. } = analyse_ranges(program);
    unsettled.into_iter().for_each(|func| cuts.note("ranges: some bounds were given up", Some(func)));
    for (func, function) in program.functions.iter_mut().filter(|(func, _)| !findings[*func].is_empty()) {
        // Going backwards, a removal disturbs no position that is still to come.
        for &finding in findings[func].iter().rev() {
            match &mut auditor {
                Some(auditor) => {
                    auditor.around_range(&mut program.tables, &mut function.body, finding, apply)
                }
                None => apply(&mut program.tables, &mut function.body, finding),
            }
        }
        cps::renumber(&mut function.body);
    }
}

fn apply(tables: &mut Tables, body: &mut cps::Body, finding: RangeFinding) {
    match finding {
        RangeFinding::Type(var, ty) => tables.vars[var].ty = ty,
        RangeFinding::CheckHolds(cont, position) => _ = body[cont].statements.remove(position),
        RangeFinding::Computes(cont, position, op, args) => {
            let statement = &mut body[cont].statements[position];
            (statement.op, statement.args) = (Op::Fixnum(op), args.into());
        }
        RangeFinding::AttemptSucceeds(cont, op, args) => {
            let block = &mut body[cont];
            let (next, site) = (block.exit.successors()[0], block.exit.site);
            let result = tables.temporary(site.span, Type::FIXNUM);
            block.statements.push(Statement {
                result: Some(result),
                op: Op::Fixnum(op),
                args: args.into(),
                site,
            });
            block.exit = Exit::new(ExitKind::Jump(next), [result.into()], site);
        }
        RangeFinding::AlwaysGoesTo(cont, next) => {
            body[cont].exit = Exit::new(ExitKind::Jump(next), [], body[cont].exit.site);
        }
    }
}
