//! Where a function uses each variable that may hold an object, and what may happen while it is live.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_ir::cps::{self, Cont, ExitKind, Graph, Liveness};
use tailwater_ir::{Atom, Tables, Test, Type, Var};

use crate::dataflow::Point;
use crate::effects::Effects;

/// The kinds that can live in a frame.
pub(super) const OBJECTS: Type = Type::PAIR.union(Type::VECTOR).union(Type::RECORD).union(Type::PROCEDURE);

pub(super) struct Crossings {
    /// Each with the index of the operand.
    pub uses: FxHashMap<Var, Vec<(Point, usize)>>,
    pub across_collection: FxHashSet<Var>,
    pub across_capture: FxHashSet<Var>,
    pub liveness: Liveness,
}

impl Crossings {
    pub fn new(tables: &Tables, effects: &Effects, function: &cps::Function) -> Crossings {
        let (body, graph) = (&function.body, Graph::new(&function.body));
        let (uses, across_collection, across_capture) = Default::default();
        let mut crossings =
            Crossings { uses, across_collection, across_capture, liveness: Liveness::new(body, &graph) };
        graph.order.iter().for_each(|&cont| crossings.add_block(tables, effects, body, cont));
        if function.rest {
            crossings.across_collection.extend(function.params.iter().chain(&function.closure));
        }
        crossings
    }

    fn add_block(&mut self, tables: &Tables, effects: &Effects, body: &cps::Body, cont: Cont) {
        let (block, is_object) = (&body[cont], |var: &Var| tables.vars[*var].ty.meets(OBJECTS));
        let successors = block.exit.successors();
        let later = successors.iter().flat_map(|&next| self.liveness.live_in(next));
        // Those that are live, and have not yet been found to be so at a collection.
        let mut live: FxHashSet<Var> = later.copied().filter(is_object).collect();
        let collects = match block.exit.kind {
            ExitKind::Call(callee, _) => {
                self.across_capture.extend(live.iter().filter(|_| effects.may_capture(callee)));
                effects.may_collect(callee)
            }
            ExitKind::Branch(test, ..) => matches!(test, Test::Generic(_) | Test::Eqv),
            _ => false,
        };
        if collects {
            self.across_collection.extend(live.drain());
        }
        let mut note_uses = |live: &mut FxHashSet<Var>, position: usize, args: &[Atom]| {
            for (index, var) in args.iter().enumerate().filter_map(|(index, arg)| Some((index, arg.var()?))) {
                if is_object(&var) {
                    self.uses.entry(var).or_default().push(((cont, position), index));
                    live.insert(var);
                }
            }
        };
        note_uses(&mut live, block.statements.len(), &block.exit.args);
        for (position, statement) in block.statements.iter().enumerate().rev() {
            statement.result.iter().for_each(|result| _ = live.remove(result));
            // An allocation makes room before it fetches its operands.
            note_uses(&mut live, position, &statement.args);
            if statement.op.may_collect(tables) {
                self.across_collection.extend(live.drain());
            }
        }
    }
}
