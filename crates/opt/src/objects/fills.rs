//! Drops the fill of a vector whose every element is overwritten before it is read, so that the flow analysis
//! does not take the fill for one of its elements.
//!
//! Needs: closure-converted CPS. It comes before the flow analysis.

use tailwater_flow::find_unread_fills;
use tailwater_ir::Op;
use tailwater_ir::cps::Program;

pub(crate) fn drop_unread_fills(program: &mut Program) {
    for function in program.functions.values_mut().filter(|function| function.live) {
        for (cont, position) in find_unread_fills(&function.body) {
            let maker = &mut function.body[cont].statements[position];
            maker.op = Op::MakeBlankVector;
            maker.args.truncate(1);
        }
    }
}
