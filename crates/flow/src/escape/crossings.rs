//! Where a function uses each variable that may hold an object, and which of them are live at a capture.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_ir::cps::{self, ExitKind, Graph, Liveness};
use tailwater_ir::{Tables, Type, Var};

use crate::dataflow::Point;
use crate::effects::Effects;

/// The kinds that can live in a frame.
pub(super) const OBJECTS: Type = Type::PAIR.union(Type::VECTOR).union(Type::RECORD).union(Type::PROCEDURE);

pub(super) struct Crossings {
    /// Each with the index of the operand.
    pub uses: FxHashMap<Var, Vec<(Point, usize)>>,
    pub across_capture: FxHashSet<Var>,
    pub liveness: Liveness,
}

impl Crossings {
    pub fn new(tables: &Tables, effects: &Effects, function: &cps::Function) -> Crossings {
        let (body, graph) = (&function.body, Graph::new(&function.body));
        let (uses, across_capture) = Default::default();
        let mut crossings = Crossings { uses, across_capture, liveness: Liveness::new(body, &graph) };
        for (cont, block) in body {
            if let ExitKind::Call(callee, Some(next)) = block.exit.kind
                && effects.may_capture(callee)
            {
                crossings.across_capture.extend(crossings.liveness.live_in(next));
            }
            let operands =
                block.statements.iter().map(|statement| statement.uses()).chain([&block.exit.args[..]]);
            for (position, args) in operands.enumerate() {
                for (index, arg) in args.iter().enumerate() {
                    if let Some(var) = arg.var().filter(|&var| tables.vars[var].ty.meets(OBJECTS)) {
                        crossings.uses.entry(var).or_default().push(((cont, position), index));
                    }
                }
            }
        }
        crossings
    }
}
