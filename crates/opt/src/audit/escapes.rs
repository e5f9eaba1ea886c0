//! Asserts the escape analysis: that no object in a frame is stored, returned from that frame, or raised,
//! and that at each collection the fields of those in use are GC roots.

use rustc_hash::FxHashSet;
use tailwater_ir::cps::{Cont, ExitKind, Program};
use tailwater_ir::{Atom, Effect, Op, Rep, RoutineId, Site, Statement, Tables, Type, Var};

use super::Auditor;

impl Auditor {
    pub(super) fn assert_no_escapes(&mut self, program: &mut Program) {
        let tables = &mut program.tables;
        if tables.frame_objects.is_empty() {
            return;
        }
        let entry = &mut program.functions[program.main].body[Cont::ENTRY];
        entry.insert_first(vec![self.call(tables, RoutineId::tw_audit_frames, &[], entry.exit.site)]);
        let kinds = tables.frame_objects.iter().fold(Type::NONE, |kinds, &var| kinds | tables.vars[var].ty);
        for block in program.functions.values_mut().flat_map(|function| function.body.values_mut()) {
            let mut assert =
                |tables: &mut Tables, values: &[Atom], site: Site, output: &mut Vec<Statement>| {
                    for var in values.iter().filter_map(|value| value.var()) {
                        if tables.vars[var].ty.meets(kinds) && tables.vars[var].rep == Rep::Tagged {
                            output.push(self.is_off_the_stack(tables, var, site));
                        }
                    }
                };
            let is_closure = |statement: &Statement| matches!(statement.op, Op::Closure(_));
            // The closures of a group may hold one another, so nothing can come between them.
            for group in std::mem::take(&mut block.statements).chunk_by(|a, b| is_closure(a) && is_closure(b))
            {
                let made: FxHashSet<Var> = group.iter().filter_map(|statement| statement.result).collect();
                for statement in group {
                    let mut kept = kept_on_heap(tables, statement).to_vec();
                    kept.retain(|value| value.var().is_some_and(|var| !made.contains(&var)));
                    assert(tables, &kept, statement.site, &mut block.statements);
                }
                block.statements.extend_from_slice(group);
            }
            if matches!(block.exit.kind, ExitKind::Return | ExitKind::Fail(_)) {
                assert(tables, &block.exit.args, block.exit.site, &mut block.statements);
            }
        }
    }
}

fn kept_on_heap<'a>(tables: &Tables, Statement { result, op, args, .. }: &'a Statement) -> &'a [Atom] {
    match op.effect(tables) {
        _ if matches!(op, Op::Runtime(_))
            || result.is_some_and(|var| tables.frame_objects.contains(&var)) =>
        {
            &[]
        }
        Effect::Fresh => args,
        Effect::Writes(_) if matches!(op, Op::GlobalSet(_)) => args,
        Effect::Writes(_) => &args[1..],
        _ => &[],
    }
}
