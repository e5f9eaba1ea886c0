//! `--audit`: assertions that run with the program and test the facts that the optimizer relied on.
//!
//! [`Audit::Final`] adds them after the last pass, so the program is optimized exactly as without them.
//! Some facts leave nothing behind to assert: a store that was dropped, or a test that was folded. For those,
//! [`Audit::Passes`] also has the passes assert their findings, and keep the code that they would remove.
//!
//! An assertion is a call of the runtime, so no later pass can use the fact itself to remove it.

mod assertions;
mod dataflow;
mod effects;
mod escapes;
mod findings;
mod proofs;

use cranelift_entity::SecondaryMap;
use tailwater_flow::Effects;
use tailwater_flow::calls::value_operands;
use tailwater_ir::cps::{Cont, ExitKind, Program};
use tailwater_ir::{Atom, Op, Site, Statement, Tables, Var};

pub use assertions::Auditor;
use assertions::tag_of;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Audit {
    Final,
    Passes,
}

impl Auditor {
    /// Needs the program as it goes to the code generator, and its effects.
    pub(crate) fn assert_final_code(&mut self, program: &mut Program, effects: &Effects) {
        self.assert_proofs(program);
        self.assert_no_overflow(program);
        self.assert_signatures(program);
        self.guard_unreachable(program);
        self.assert_no_escapes(program);
        self.assert_no_allocation(program);
        self.assert_effects(program, effects);
        self.tag_closures(program);
    }

    /// Gives each closure a tag that names its function, since its code address may be missing.
    fn tag_closures(&mut self, program: &mut Program) {
        let mut statics = Vec::new();
        for block in program.functions.values_mut().flat_map(|function| function.body.values_mut()) {
            let named = |atom| if let Atom::Closure(func) = atom { Some(func) } else { None };
            statics.extend(value_operands(block).filter_map(named));
            for statement in &mut block.statements {
                statement.args.extend(statement.closure_made().map(|func| Atom::fixnum(tag_of(func))));
            }
        }
        program.tables.captured_reps.values_mut().for_each(|reps| reps.push(Default::default()));
        statics.sort_unstable();
        statics.dedup();
        let entry = &mut program.functions[program.main].body[Cont::ENTRY];
        let site = entry.exit.site;
        entry.insert_first(
            statics.into_iter().map(|func| self.tag(&mut program.tables, func, site)).collect(),
        );
    }

    /// Puts an assertion of each variable right after its binding, or after its group of closures.
    fn after_bindings(
        &mut self,
        program: &mut Program,
        mut assertion: impl FnMut(&mut Auditor, &mut Tables, Var, Site) -> Option<Statement>,
    ) {
        let tables = &mut program.tables;
        for function in program.functions.values_mut().filter(|function| function.live) {
            for (cont, block) in &mut function.body {
                let mut unasserted =
                    if cont == Cont::ENTRY { function.params.clone() } else { block.params.clone() };
                let mut in_group = false;
                for statement in std::mem::take(&mut block.statements).into_iter().map(Some).chain([None]) {
                    let is_closure =
                        statement.as_ref().is_some_and(|statement| matches!(statement.op, Op::Closure(_)));
                    let is_proof = statement.as_ref().is_some_and(Statement::is_proof);
                    if !(is_proof || std::mem::replace(&mut in_group, is_closure) && is_closure) {
                        for var in unasserted.drain(..) {
                            let site = Site::new(tables.vars[var].span, function.name);
                            block.statements.extend(assertion(self, tables, var, site));
                        }
                    }
                    in_group &= !is_proof;
                    unasserted.extend(statement.as_ref().and_then(|statement| statement.result));
                    block.statements.extend(statement);
                }
            }
        }
    }

    fn guard_unreachable(&mut self, program: &mut Program) {
        let tables = &mut program.tables;
        for block in program
            .functions
            .values_mut()
            .filter(|function| function.live)
            .flat_map(|function| function.body.values_mut())
        {
            let stops = block.statements.last().is_some_and(|last| last.op.never_returns(tables));
            if block.exit.kind == ExitKind::Unreachable && !stops {
                block.statements.push(self.is_unreachable(tables, block.exit.site));
            }
        }
    }
}

/// A variable that nothing uses may be given any value, whatever its type says.
fn used_variables(program: &Program) -> SecondaryMap<Var, bool> {
    let mut is_used = SecondaryMap::new();
    let blocks = program.live_functions().flat_map(|(_, function)| function.body.values());
    blocks.flat_map(value_operands).filter_map(Atom::var).for_each(|var| is_used[var] = true);
    is_used
}
