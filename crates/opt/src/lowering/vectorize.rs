//! Marks the loops whose turns the code generator is to run several at a time, in vector registers.
//!
//! Needs: the final program. The code generator derives the [`LaneLoop`] again, so a mark is only a permission.

use tailwater_ir::cps::{Cont, Graph, LaneLoop, Program};
use tailwater_ir::{Op, Statement};

pub(crate) fn mark_loops(program: &mut Program) {
    for function in program.functions.values_mut().filter(|function| function.live && !function.cold) {
        let body = &mut function.body;
        if !body.values().flat_map(|block| &block.statements).any(|it| LaneLoop::can_access(it.op)) {
            continue;
        }
        let graph = Graph::new(body);
        let fits = |&cont: &Cont| {
            graph.is_loop_header(cont) && LaneLoop::find(&program.tables, body, &graph, cont).is_some()
        };
        for header in body.keys().filter(fits).collect::<Vec<_>>() {
            let site = body[header].exit.site;
            body[header].insert_first(vec![Statement {
                result: None,
                op: Op::InLanes,
                args: Default::default(),
                site,
            }]);
        }
    }
}
