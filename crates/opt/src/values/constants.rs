//! Puts its value in place of each variable that constant propagation finds to have just one.
//!
//! Needs:  closure-converted CPS with unused entries marked.
//! Leaves: tests of constants and unused parameters, for the simplifier and `dead-code`.

use tailwater_flow::dataflow::propagate_constants;
use tailwater_ir::cps::{Block, Program};

use crate::audit::Auditor;

pub(crate) fn substitute_constants(program: &mut Program, auditor: Option<&mut Auditor>) {
    let constants = propagate_constants(program);
    if let Some(auditor) = auditor {
        return auditor.assert_constants(program, &constants);
    }
    let blocks = program.functions.values_mut().flat_map(|function| function.body.values_mut());
    for operand in blocks.flat_map(Block::operands_mut) {
        *operand = operand.var().and_then(|var| constants.get(&var).copied()).unwrap_or(*operand);
    }
    constants.keys().for_each(|&var| program.tables.vars[var].forget_type());
}
