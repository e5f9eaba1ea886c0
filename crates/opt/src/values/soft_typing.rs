//! Writes the flow analysis's findings into the program: the types of variables, the variables that
//! are constants, the checks that cannot fail and the code that cannot run.
//!
//! Leaves: a proof wherever the program now relies on a finding.
//! Source: Wright and Cartwright, TOPLAS 1997; we use flow sets, not unification.

use tailwater_flow::Flow;
use tailwater_ir::cps::{self, Block, Exit, Program};
use tailwater_ir::{Atom, Op};

/// Leaves the proofs to be stated.
pub(crate) fn apply_flow(program: &mut Program, flow: &Flow) {
    for (func, function) in program.functions.iter_mut().filter(|(_, function)| function.live) {
        let bound =
            function.body.values().flat_map(Block::definitions).chain(function.params.iter().copied());
        for var in bound {
            let data = &mut program.tables.vars[var];
            data.ty = data.ty.refine(flow.type_of(var));
        }
        for (cont, block) in &mut function.body {
            if !flow.is_reached(func, cont) {
                block.statements.clear();
                block.exit = Exit::unreachable(block.exit.site);
                continue;
            }
            let mut indices = 0..;
            block.statements.retain(|statement| {
                let index = indices.next().expect("the range has no end");
                !matches!(statement.op, Op::Check(_)) || flow.check_may_fail(func, cont, index)
            });
            for operand in block.operands_mut() {
                if let Atom::Var(var) = *operand {
                    *operand = flow.constant(var).unwrap_or(*operand);
                }
            }
        }
        cps::renumber(&mut function.body);
    }
}
