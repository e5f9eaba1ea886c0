//! `lambda`, `case-lambda` and parameter lists.

use tailwater_core::{Clause, Expr, ExprKind, Lambda, Variable};

use crate::expander::{Expanded, Expander};
use crate::scope::Meaning;
use crate::tree::{Kind, Name, Syntax};

/// A name where it is bound.
#[derive(Clone, Copy)]
pub(crate) struct Binder {
    pub name: Name,
    pub syntax: Syntax,
}

#[derive(Clone)]
pub(crate) struct Formals {
    pub required: Vec<Binder>,
    pub rest: Option<Binder>,
}

impl Expander<'_> {
    pub fn binder(&mut self, syntax: Syntax) -> Expanded<Binder> {
        Ok(Binder { name: self.expect_name(syntax)?, syntax })
    }

    pub fn formals(&mut self, syntax: Syntax) -> Expanded<Formals> {
        let (items, tail) = self.tree.items_and_tail(syntax);
        let required = items.into_iter().map(|item| self.binder(item)).collect::<Expanded<_>>()?;
        let rest = if self.tree.kind(tail) == Kind::Null { None } else { Some(self.binder(tail)?) };
        Ok(Formals { required, rest })
    }

    /// A variable for a binder, not yet in scope.
    pub fn variable_for(&mut self, binder: Binder) -> Expanded<Variable> {
        self.count_expression(binder.syntax)?;
        Ok(self.new_variable(self.tree.spelling(binder.name).clone(), self.tree.span(binder.syntax)))
    }

    pub fn bind_variable(&mut self, binder: Binder) -> Expanded<Variable> {
        let variable = self.variable_for(binder)?;
        self.bind_local(binder.name, binder.syntax, Meaning::Variable(variable));
        Ok(variable)
    }

    pub fn bind_formals(&mut self, formals: &Formals) -> Expanded<(Vec<Variable>, Option<Variable>)> {
        let required = formals.required.iter().map(|&binder| self.bind_variable(binder));
        Ok((
            required.collect::<Expanded<_>>()?,
            formals.rest.map(|binder| self.bind_variable(binder)).transpose()?,
        ))
    }

    pub fn lambda(&mut self, formals: Syntax, body: &[Syntax], whole: Syntax) -> Expanded<Expr> {
        let formals = self.formals(formals)?;
        let clause = self.clause(&formals, body, whole)?;
        Ok(self.procedure(vec![clause], whole))
    }

    pub fn case_lambda(&mut self, clauses: &[Syntax], whole: Syntax) -> Expanded<Expr> {
        let mut expanded = Vec::new();
        for &clause in clauses {
            let what = "a clause (PARAMETERS BODY ...)";
            let [formals, ref body @ ..] = self.expect_list(clause, what)?[..] else {
                return Err(self.expected(clause, what));
            };
            let formals = self.formals(formals)?;
            expanded.push(self.clause(&formals, body, clause)?);
        }
        Ok(self.procedure(expanded, whole))
    }

    pub fn procedure(&self, clauses: Vec<Clause>, whole: Syntax) -> Expr {
        Expr { span: self.tree.span(whole), kind: ExprKind::Lambda(Lambda { name: None, clauses }) }
    }

    pub fn clause(&mut self, formals: &Formals, body: &[Syntax], whole: Syntax) -> Expanded<Clause> {
        self.procedure_depth += 1;
        let clause = self.scoped(|this| {
            let (parameters, rest) = this.bind_formals(formals)?;
            Ok(Clause { parameters, rest, body: this.body(body, whole)? })
        });
        self.procedure_depth -= 1;
        clause
    }
}
