//! Calls of primitives and operations on records, with their checks.
//!
//! Only the standard library can name a primitive, so a misuse of one is our bug, and panics.

use tailwater_core::{Expr, ExprKind, Literal, RecordId, RecordOp};
use tailwater_syntax::Span;

use super::{Condition, Lowerer, Meaning};
use crate::anf::{Expression, ExpressionKind};
use crate::primitives::{Action, Primitive};
use crate::*;

pub(super) fn named(name: &str) -> &'static Primitive {
    crate::primitives::find(name).unwrap_or_else(|| panic!("there is no primitive named {name}"))
}

impl Primitive {
    pub(super) fn accepts(&self, count: usize) -> bool {
        count == self.params.len()
            || matches!(
                self.action,
                Action::Capture | Action::Fail { .. } | Action::CallRuntime | Action::CallForeign
            )
    }
}

impl Lowerer<'_> {
    pub(super) fn as_primitive(&mut self, expr: &Expr) -> Option<&'static Primitive> {
        match &expr.kind {
            ExprKind::Primitive(name) => Some(named(name)),
            // The standard library's aliases are valid from the start.
            ExprKind::Ref(variable)
                if self.info(*variable).standard || !self.initialization.is_early(expr) =>
            {
                if let Meaning::Primitive(primitive) = self.meaning(*variable) {
                    Some(primitive)
                } else {
                    None
                }
            }
            _ => None,
        }
    }

    /// A primitive as a value.
    pub(super) fn primitive_closure(&mut self, primitive: &'static Primitive) -> Atom {
        if let Some(&func) = self.primitive_closures.get(primitive.name) {
            return Atom::Closure(func);
        }
        let func = if self.outside.is_some() {
            let stub = self.add_stub(primitive.name);
            self.holes.push((Hole::Primitive(primitive.name), Item::Procedure(stub)));
            stub
        } else {
            self.primitive_function(primitive)
        };
        self.primitive_closures.insert(primitive.name, func);
        Atom::Closure(func)
    }

    pub(super) fn primitive_function(&mut self, primitive: &Primitive) -> Func {
        let site = Site::new(Span::NONE, self.tables.names.intern(primitive.name));
        let func = self.add_function(site.who, site.span);
        let params: Vec<Var> =
            primitive.params.iter().map(|_| self.tables.temporary(site.span, Type::ANY)).collect();
        let args = params.iter().map(|&param| param.into()).collect();
        self.functions[func].body = self.body(|this| this.apply_primitive(primitive, args, site));
        self.functions[func].params = params;
        func
    }

    pub(super) fn primitive_call(
        &mut self,
        primitive: &Primitive,
        operands: &[Expr],
        span: Span,
    ) -> Expression {
        let literal = match operands.first().map(|operand| &operand.kind) {
            Some(ExprKind::Literal(literal)) => Some(*literal),
            _ => None,
        };
        let in_procedure = Site::new(span, self.library_procedure.unwrap_or(self.procedure));
        match primitive.action {
            Action::Capture => {
                let ExprKind::Lambda(lambda) = &operands[0].kind else {
                    panic!("{} takes a lambda", primitive.name)
                };
                let func = self.declare_function(lambda, operands[0].span);
                self.define_function(func, lambda);
                let args = [self.emit(Op::Closure(func), [], in_procedure), Atom::UNSPECIFIED].into();
                Expression { kind: ExpressionKind::Call(Callee::Capture(func)), args, site: in_procedure }
            }
            Action::Fail { is_type_error } => {
                let Some(Literal::String(message)) = literal.map(|literal| &self.core.literals[literal])
                else {
                    panic!("%fail takes a literal message")
                };
                let message = self.tables.names.intern(message);
                self.tables.type_errors.extend(is_type_error.then_some(message));
                let kind = ExpressionKind::Fail(message);
                Expression { kind, args: self.values(&operands[1..]), site: in_procedure }
            }
            Action::CallRuntime | Action::CallForeign => {
                let signature = literal.expect("the first operand is a literal signature");
                let routine = match primitive.action {
                    Action::CallForeign => self.foreign_routine(signature, span),
                    _ => self.runtime_routine(signature, operands.len() - 1),
                };
                let routine = self.tables.intern_routine(routine);
                let args = self.values(&operands[1..]);
                for (index, &arg) in args.iter().enumerate() {
                    self.check(arg, self.tables.routines[routine].params[index].0, in_procedure);
                }
                let result = self.emit(Op::Runtime(routine), args, in_procedure);
                Expression::value(result, in_procedure)
            }
            _ => {
                let args = self.values(operands);
                let site = self.site_of(span, primitive.name);
                self.apply_primitive(primitive, args, site)
            }
        }
    }

    fn apply_primitive(&mut self, primitive: &Primitive, args: Atoms, site: Site) -> Expression {
        args.iter().zip(primitive.params).for_each(|(&arg, &ty)| self.check(arg, ty, site));
        let result = match primitive.action {
            Action::Test(test) => return Condition::new(test, args, site).into_boolean(),
            Action::Call(callee) => return Expression { kind: ExpressionKind::Call(callee), args, site },
            Action::Eof => Atom::EOF,
            Action::Op(op) => {
                for &(fact, positions) in op.row().needs {
                    self.establish(fact, positions.iter().map(|&position| args[position]).collect(), site);
                }
                self.emit(op, args, site)
            }
            Action::Capture | Action::Fail { .. } | Action::CallRuntime | Action::CallForeign => {
                panic!("{} is not a value", primitive.name)
            }
        };
        Expression::value(result, site)
    }

    /// Checks a precondition. One that has no check is the standard library's to ensure, and is stated.
    fn establish(&mut self, fact: Fact, args: Atoms, site: Site) {
        if fact == Fact::Tagged {
            return;
        }
        if fact == Fact::Index {
            let length = self.emit(Op::Length, [args[0]], site);
            return self.establish(Fact::Below, [args[1], length].into(), site);
        }
        let check = Op::NAMED.iter().copied().find(|op| op.is_check() && op.establishes() == Some(fact));
        self.emit(check.unwrap_or(Op::Known(fact)), args, site);
    }

    pub(super) fn record_operation(
        &mut self,
        id: RecordId,
        op: RecordOp,
        operands: &[Expr],
        site: Site,
    ) -> Expression {
        let record = Record::of_core(id);
        let args = self.values(operands);
        let op = match op {
            RecordOp::Is => {
                let test = Test::Is(Type::record(record), Author::Program);
                return Condition::new(test, [args[0]], site).into_boolean();
            }
            RecordOp::Make => Op::Record(record),
            RecordOp::Get(field) => Op::Field(record, field),
            RecordOp::Set(field) => Op::SetField(record, field),
        };
        if op != Op::Record(record) {
            self.check(args[0], Type::record(record), site);
        }
        Expression::value(self.emit(op, args, site), site)
    }
}
