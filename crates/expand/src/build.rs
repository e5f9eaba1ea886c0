//! Small constructors of Core.

use std::sync::Arc;

use tailwater_core::{Binding, Clause, Expr, ExprKind, Lambda, Literal, Variable, VariableInfo};
use tailwater_syntax::Span;

use crate::expander::Expander;

pub(crate) fn unspecified(span: Span) -> Expr {
    Expr { span, kind: ExprKind::Unspecified }
}

pub(crate) fn reference(span: Span, variable: Variable) -> Expr {
    Expr { span, kind: ExprKind::Ref(variable) }
}

pub(crate) fn call(span: Span, operator: Expr, operands: Vec<Expr>) -> Expr {
    Expr { span, kind: ExprKind::Call(Box::new(operator), operands) }
}

pub(crate) fn primitive_call(span: Span, name: &str, operands: Vec<Expr>) -> Expr {
    call(span, Expr { span, kind: ExprKind::Primitive(name.into()) }, operands)
}

pub(crate) fn conditional(span: Span, test: Expr, consequent: Expr, alternative: Expr) -> Expr {
    Expr { span, kind: ExprKind::If(Box::new([test, consequent, alternative])) }
}

pub(crate) fn lambda(span: Span, parameters: Vec<Variable>, rest: Option<Variable>, body: Expr) -> Expr {
    Expr {
        span,
        kind: ExprKind::Lambda(Lambda { name: None, clauses: vec![Clause { parameters, rest, body }] }),
    }
}

pub(crate) fn binding(variable: Variable, value: Expr) -> Binding {
    Binding { variable: Some(variable), value }
}

pub(crate) fn bind(span: Span, bindings: Vec<Binding>, body: Expr) -> Expr {
    if bindings.is_empty() { body } else { Expr { span, kind: ExprKind::Let(bindings, Box::new(body)) } }
}

pub(crate) fn bind_recursively(span: Span, bindings: Vec<Binding>, body: Expr) -> Expr {
    if bindings.is_empty() { body } else { Expr { span, kind: ExprKind::Letrec(bindings, Box::new(body)) } }
}

pub(crate) fn sequence(span: Span, mut expressions: Vec<Expr>) -> Expr {
    let last = expressions.pop().unwrap_or_else(|| unspecified(span));
    bind(span, expressions.into_iter().map(|value| Binding { variable: None, value }).collect(), last)
}

/// Whether evaluating this may do more than make a value.
pub(crate) fn runs_code(value: &Expr) -> bool {
    !matches!(value.kind, ExprKind::Lambda(_) | ExprKind::Primitive(_) | ExprKind::Literal(_))
}

/// Gives `name` to `value` if it is a procedure that has none.
pub(crate) fn named(name: &Arc<str>, mut value: Expr) -> Expr {
    if let ExprKind::Lambda(lambda) = &mut value.kind {
        lambda.name.get_or_insert_with(|| name.clone());
    }
    value
}

impl Expander<'_> {
    pub fn new_variable(&mut self, name: Arc<str>, span: Span) -> Variable {
        self.program.variables.push(VariableInfo { name, span, assigned: false, standard: false });
        Variable(self.program.variables.len() as u32 - 1)
    }

    /// A variable that the source does not name.
    pub fn temporary(&mut self, name: &str) -> Variable {
        self.new_variable(name.into(), Span::NONE)
    }

    pub fn named_binding(&self, variable: Variable, value: Expr) -> Binding {
        binding(variable, named(&self.program.variables[variable.0 as usize].name, value))
    }

    pub fn assignment(&mut self, span: Span, variable: Variable, value: Expr) -> Expr {
        let info = &mut self.program.variables[variable.0 as usize];
        info.assigned = true;
        Expr { span, kind: ExprKind::Set(variable, Box::new(named(&info.name, value))) }
    }

    pub fn constant(&mut self, span: Span, literal: Literal) -> Expr {
        Expr { span, kind: ExprKind::Literal(self.program.literals.add(literal)) }
    }
}
