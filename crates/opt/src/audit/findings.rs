//! Asserts what the flow analysis and the interval analysis find, at the place where a pass applies it.

use cranelift_entity::SecondaryMap;
use tailwater_abi::audit::{Operation, Relation};
use tailwater_flow::calls::live_funcs;
use tailwater_flow::{Flow, RangeFinding};
use tailwater_ir::cps::{Block, Body, Cont, ExitKind, Program};
use tailwater_ir::{
    Arithmetic, Atom, Callee, Comparison, FixnumOp, Op, Rep, Statement, Tables, Test, Type, Var,
};

use super::assertions::tag_vector;
use super::{Auditor, used_variables};

impl Auditor {
    /// Asserts what the routines of the runtime are declared to return, which every pass believes.
    pub(crate) fn assert_signatures(&mut self, program: &mut Program) {
        let mut declared = SecondaryMap::<Var, Option<Type>>::new();
        let blocks = program.live_functions().flat_map(|(_, function)| function.body.values());
        for statement in blocks.flat_map(|block| &block.statements) {
            if let (Op::Runtime(routine), Some(result)) = (statement.op, statement.result)
                && program.tables.vars[result].rep == Rep::Tagged
                && !program.tables.routines[routine].is_assertion()
            {
                declared[result] = Some(program.tables.routines[routine].result);
            }
        }
        self.after_bindings(program, |this, tables, var, site| {
            Some(this.has_type(tables, var.into(), declared[var]?, site))
        });
    }

    /// Replaces each check that the analysis finds needless. No statement changes its position.
    fn replace_checks(&mut self, program: &mut Program, flow: &Flow) {
        for (func, function) in program.functions.iter_mut().filter(|(_, function)| function.live) {
            for (cont, block) in &mut function.body {
                for (index, statement) in block.statements.iter_mut().enumerate() {
                    if let Op::Check(ty) = statement.op
                        && !flow.check_may_fail(func, cont, index)
                    {
                        *statement =
                            self.has_type(&mut program.tables, statement.args[0], ty, statement.site);
                    }
                }
            }
        }
    }

    /// Runs a rewrite that writes the analysis's findings into the program, and asserts those that
    /// are new: types, constants, and code that does not run.
    pub(crate) fn around_soft_typing(
        &mut self,
        program: &mut Program,
        flow: &Flow,
        rewrite: fn(&mut Program, &Flow),
    ) {
        let (is_used, before) = (used_variables(program), program.tables.vars.clone());
        self.replace_checks(program, flow);
        rewrite(program, flow);
        self.after_bindings(program, |this, tables, var, site| match flow.constant(var) {
            _ if !is_used[var] => None,
            Some(constant) => {
                // Its uses are gone, and with a type of one value it would be folded out of the assertion too.
                tables.vars[var].ty = before[var].ty;
                Some(this.relation(tables, Relation::Same, [var.into(), constant], true, site))
            }
            None => (tables.vars[var].ty != before[var].ty)
                .then(|| this.has_type(tables, var.into(), tables.vars[var].ty, site)),
        });
        self.guard_unreachable(program);
    }

    /// Asserts which procedures each call through a closure can reach.
    pub(crate) fn assert_callees(&mut self, program: &mut Program, flow: &Flow) {
        let escaping = live_funcs(program).into_iter().filter(|&func| flow.escapes(func)).collect();
        let escaping = tag_vector(&mut program.tables, escaping);
        for func in live_funcs(program) {
            for cont in program.functions[func].body.keys() {
                let exit = &program.functions[func].body[cont].exit;
                if let ExitKind::Call(Callee::Generic | Callee::Apply, _) = exit.kind
                    && let (operator @ Atom::Var(_), site) = (exit.args[0], exit.site)
                {
                    let known = flow.procedures(operator);
                    let allowed = known.map_or(escaping, |funcs| tag_vector(&mut program.tables, funcs));
                    let assertion = self.is_procedure_among(&mut program.tables, operator, allowed, site);
                    program.functions[func].body[cont].statements.push(assertion);
                }
            }
        }
    }

    /// Applies a finding of the interval analysis, and asserts it. A type becomes a proof, which is asserted
    /// with the others.
    pub(crate) fn around_range(
        &mut self,
        tables: &mut Tables,
        body: &mut Body,
        finding: RangeFinding,
        apply: fn(&mut Tables, &mut Body, RangeFinding),
    ) {
        match finding {
            RangeFinding::Type(..) => apply(tables, body, finding),
            RangeFinding::CheckHolds(cont, position) => {
                let assertion = self.check_holds(tables, &body[cont].statements[position]);
                apply(tables, body, finding);
                body[cont].statements.insert(position + 1, assertion);
            }
            RangeFinding::Computes(cont, position, ..) => {
                let Statement { op, args, site, result } = body[cont].statements[position].clone();
                apply(tables, body, finding);
                let operation = match op {
                    Op::Generic(arithmetic) => exact_operation(arithmetic.on_fixnums()),
                    Op::Fixnum(op @ (FixnumOp::Quotient | FixnumOp::Remainder | FixnumOp::Modulo)) => {
                        exact_operation(Some(op))
                    }
                    _ => None,
                };
                if let (Some(operation), Some(result)) = (operation, result) {
                    let assertion =
                        self.has_result(tables, operation, [args[0], args[1], result.into()], site);
                    let statements = &mut body[cont].statements;
                    let after =
                        statements.iter().position(|it| it.result == Some(result)).expect("it is there") + 1;
                    let proofs = statements[after..].iter().take_while(|it| it.is_proof()).count();
                    statements.insert(after + proofs, assertion);
                }
            }
            RangeFinding::AttemptSucceeds(cont, ..) => {
                let exit = body[cont].exit.clone();
                apply(tables, body, finding);
                if let ExitKind::Attempt(arithmetic, ..) = exit.kind
                    && let Some(operation) = exact_operation(Arithmetic::on_fixnums(arithmetic))
                {
                    let operands = [exit.args[0], exit.args[1], body[cont].exit.args[0]];
                    let assertion = self.has_result(tables, operation, operands, exit.site);
                    body[cont].statements.push(assertion);
                }
            }
            RangeFinding::AlwaysGoesTo(cont, next) => {
                let assertion = self.goes_to(tables, &body[cont], next);
                body[cont].statements.extend(assertion);
                apply(tables, body, finding);
            }
        }
    }

    fn goes_to(&mut self, tables: &mut Tables, block: &Block, next: Cont) -> Option<Statement> {
        let (ExitKind::Branch(test, first, _), args, site) =
            (&block.exit.kind, &block.exit.args, block.exit.site)
        else {
            return None;
        };
        let relation = match *test {
            Test::Is(..) => {
                return Some(self.has_type(tables, args[0], test.proves(next == *first, Type::ANY), site));
            }
            Test::Word(_) => return None,
            Test::Eq => Relation::Same,
            Test::Eqv => Relation::Equal,
            Test::Generic(comparison) | Test::Fixnum(comparison) | Test::Flonum(comparison) => {
                match comparison {
                    Comparison::Equal => Relation::Equal,
                    Comparison::Less => Relation::Less,
                    Comparison::LessOrEqual => Relation::LessOrEqual,
                }
            }
        };
        Some(self.relation(tables, relation, [args[0], args[1]], next == *first, site))
    }
}

pub(super) fn exact_operation(op: Option<FixnumOp>) -> Option<Operation> {
    Some(match op? {
        FixnumOp::Add => Operation::Add,
        FixnumOp::Subtract => Operation::Subtract,
        FixnumOp::Multiply => Operation::Multiply,
        FixnumOp::Quotient => Operation::Quotient,
        FixnumOp::Remainder => Operation::Remainder,
        FixnumOp::Modulo => Operation::Modulo,
        _ => return None,
    })
}
