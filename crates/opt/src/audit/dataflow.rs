//! Asserts what the data-flow analyses and the binding-time analysis find. The code that a pass would
//! have removed stays, and its outcome is compared with what would have stood in for it.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_core::Literal;
use tailwater_flow::dataflow::{Constants, Point};
use tailwater_ir::cps::{Body, Program};
use tailwater_ir::{Atom, Func, Op, Statement, Tables, Type, Var};

use super::Auditor;

impl Auditor {
    /// The points come from the last to the first, each with the value that it is to have.
    pub(crate) fn assert_repeats(
        &mut self,
        tables: &mut Tables,
        body: &mut Body,
        repeats: Vec<(Point, Atom)>,
    ) {
        let mut after_calls = Vec::new();
        for ((cont, position), value) in repeats {
            let block = &mut body[cont];
            match block.statements.get(position).cloned() {
                Some(check) if check.op.is_check() => {
                    block.statements[position].take_as_proved();
                    block.statements.insert(position + 1, self.check_holds(tables, &check));
                }
                Some(Statement { result: Some(result), site, .. }) => {
                    let proofs =
                        block.statements[position + 1..].iter().take_while(|it| it.is_proof()).count();
                    block
                        .statements
                        .insert(position + 1 + proofs, self.is_as_expected(tables, result, value, site));
                }
                Some(Statement { op: Op::GlobalSet(global), site, .. }) => {
                    let old = tables.temporary(site.span, Type::ANY);
                    let load = Statement {
                        result: Some(old),
                        op: Op::GlobalRef(global),
                        args: Default::default(),
                        site,
                    };
                    block
                        .statements
                        .splice(position..position, [load, self.is_as_expected(tables, old, value, site)]);
                }
                _ => after_calls
                    .extend(block.exit.successors().first().map(|&next| (next, value, block.exit.site))),
            }
        }
        for (next, value, site) in after_calls {
            let assertion = self.is_as_expected(tables, body[next].params[0], value, site);
            body[next].insert_first(vec![assertion]);
        }
    }

    /// Each of these stores is given a mark, which no load may find.
    pub(crate) fn assert_unread(&mut self, program: &mut Program, stores: Vec<(Func, Point)>) {
        let mark = Atom::Literal(program.tables.literals.add(Literal::String("a dead store".into())));
        let mut loads = FxHashSet::default();
        for (func, (cont, position)) in stores {
            let store = &mut program.functions[func].body[cont].statements[position];
            let Op::GlobalSet(global) = store.op else { unreachable!("only globals have dead stores") };
            store.args[0] = mark;
            loads.insert(Op::GlobalRef(global));
        }
        let blocks = program.live_functions().flat_map(|(_, function)| function.body.values());
        let statements = blocks.flat_map(|block| &block.statements);
        let results: FxHashSet<Var> =
            statements.filter(|it| loads.contains(&it.op)).filter_map(|it| it.result).collect();
        self.after_bindings(program, |this, tables, var, site| {
            results.contains(&var).then(|| {
                this.sameness(
                    tables,
                    "this reads no assignment that is dead",
                    [var.into(), mark],
                    false,
                    site,
                )
            })
        });
    }

    pub(crate) fn assert_constants(&mut self, program: &mut Program, constants: &Constants) {
        let is_used = super::used_variables(program);
        self.after_bindings(program, |this, tables, var, site| {
            Some(this.is_as_expected(tables, var, *constants.get(&var).filter(|_| is_used[var])?, site))
        });
    }

    pub(crate) fn assert_types(&mut self, program: &mut Program, types: Vec<(Var, Type)>) {
        let types: FxHashMap<Var, Type> = types.into_iter().collect();
        self.after_bindings(program, |this, tables, var, site| {
            Some(this.has_type(tables, var.into(), *types.get(&var)?, site))
        });
    }
}
