//! Calls, and the standard procedures of any number of arguments whose calls are open-coded.

use tailwater_core::{Clause, Expr, ExprKind};
use tailwater_syntax::Span;

use super::{Condition, Lowerer};
use crate::anf::{Expression, ExpressionKind};
use crate::primitives::{OpenCoding, find_open_coding};
use crate::*;

/// Longer constructor calls go to the library, so that no one allocation passes the heap's slack.
const MAX_OPEN_CODED_OPERANDS: usize = 1000;

impl Lowerer<'_> {
    pub(super) fn call(&mut self, span: Span, operator: &Expr, operands: &[Expr], tail: bool) -> Expression {
        if let Some(clause) =
            plain_clause(operator).filter(|clause| clause.parameters.len() == operands.len())
        {
            let values = self.values(operands);
            return self.enter(clause, &values, tail);
        }
        if let Some(primitive) =
            self.as_primitive(operator).filter(|primitive| primitive.accepts(operands.len()))
        {
            return self.primitive_call(primitive, operands, span);
        }
        if let ExprKind::Ref(variable) = operator.kind
            && self.info(variable).standard
            && operands.len() <= MAX_OPEN_CODED_OPERANDS
            && let Some(expression) = self.open_code(&self.info(variable).name, operands, span, tail)
        {
            return expression;
        }
        let mut args: Atoms = smallvec::smallvec![self.value(operator)];
        args.extend(self.values(operands));
        let name =
            if let ExprKind::Ref(variable) = operator.kind { &self.info(variable).name } else { "call" };
        let site = self.site_of(span, name);
        self.checked_call(Callee::Generic, args, site)
    }

    fn checked_call(&mut self, callee: Callee, args: Atoms, site: Site) -> Expression {
        self.check(args[0], Type::PROCEDURE, site);
        Expression { kind: ExpressionKind::Call(callee), args, site }
    }

    fn enter(&mut self, clause: &Clause, values: &[Atom], tail: bool) -> Expression {
        clause.parameters.iter().zip(values).for_each(|(&parameter, &value)| self.bind(parameter, value));
        self.expression(&clause.body, tail)
    }

    fn open_code(&mut self, name: &str, operands: &[Expr], span: Span, tail: bool) -> Option<Expression> {
        let coding = find_open_coding(name, operands.len())?;
        let site = self.site_of(span, name);
        let atom = match coding {
            OpenCoding::Fold(arithmetic) => {
                let values = self.values(operands);
                let step = |left, &right| self.emit(Op::Generic(arithmetic), [left, right], site);
                values[1..].iter().fold(values[0], step)
            }
            OpenCoding::Compare(comparison) | OpenCoding::CompareSwapped(comparison) => {
                let mut values = self.values(operands);
                if let OpenCoding::CompareSwapped(_) = coding {
                    values.reverse();
                }
                return Some(Condition::new(Test::Generic(comparison), values, site).into_boolean());
            }
            OpenCoding::Gather(op) => {
                let values = self.values(operands);
                self.emit(op, values, site)
            }
            OpenCoding::List => {
                let values = self.values(operands);
                self.prepend(&values, Atom::NULL, site)
            }
            OpenCoding::Identity => self.value(&operands[0]),
            OpenCoding::Apply => {
                let (values, last) = (self.values(operands), operands.len() - 1);
                let list = self.prepend(&values[1..last], values[last], site);
                return Some(self.checked_call(Callee::Apply, [values[0], list].into(), site));
            }
            OpenCoding::CallWithValues => {
                return Some(self.receive(&operands[0], plain_clause(&operands[1])?, site, tail));
            }
        };
        Some(Expression::value(atom, site))
    }

    fn prepend(&mut self, items: &[Atom], tail: Atom, site: Site) -> Atom {
        items.iter().rfold(tail, |rest, &item| self.emit(Op::Cons, [item, rest], site))
    }

    fn receive(&mut self, producer: &Expr, consumer: &Clause, site: Site, tail: bool) -> Expression {
        let produced = self.call(site.span, producer, &[], false);
        let produced = self.name(produced);
        let count = consumer.parameters.len();
        if count == 1 {
            self.check(produced, !Type::VALUES, site);
            return self.enter(consumer, &[produced], tail);
        }
        self.check(produced, Type::VALUES, site);
        let length = self.emit(Op::Length, [produced], site);
        let matches = Condition::new(Test::Eq, [length, Atom::fixnum(count as i64)], site);
        self.require(matches, &format!("expected {count} values, got"), &[length]);
        let mut value_at = |index: u32| {
            self.emit(Op::Known(Fact::Index), [produced, Atom::fixnum(index.into())], site);
            self.emit(Op::ValuesRef(index), [produced], site)
        };
        let values: Atoms = (0..count as u32).map(&mut value_at).collect();
        self.enter(consumer, &values, tail)
    }
}

/// The clause of a `lambda` expression that has no rest parameter.
fn plain_clause(expr: &Expr) -> Option<&Clause> {
    let ExprKind::Lambda(lambda) = &expr.kind else { return None };
    if let [clause @ Clause { rest: None, .. }] = &lambda.clauses[..] { Some(clause) } else { None }
}
