//! Tells the code generator which functions return without collecting. A call of one is no safepoint:
//! one test of the heap's limit serves the allocations on both sides, and in a loop the variables stay
//! in registers across it. Such a function may still collect on a path that never returns; the caller's
//! variables are dead then, and the frame objects that it has lent are roots as in any call.
//!
//! Needs: the program as it goes to the code generator, since boxing a flonum may collect.

use tailwater_flow::Effects;
use tailwater_flow::calls::live_funcs;
use tailwater_ir::Callee;
use tailwater_ir::cps::Program;

pub(crate) fn find_needless_safepoints(program: &mut Program, effects: &Effects) {
    program.tables.never_collecting =
        live_funcs(program).into_iter().filter(|&func| !effects.may_collect(Callee::Direct(func))).collect();
}
