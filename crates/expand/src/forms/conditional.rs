//! `and`, `or`, `when`, `unless`, `cond` and `case`, as chains of `if` built without recursion.

use tailwater_core::{Expr, Literal, Variable};
use tailwater_syntax::Span;

use super::Form;
use crate::build;
use crate::expander::{Expanded, Expander, Reported};
use crate::tree::Syntax;

/// One link of a chain, which lacks only what to do if its test fails.
struct Link {
    span: Span,
    /// Holds the value of the test, if the consequent needs it.
    variable: Option<Variable>,
    test: Expr,
    consequent: Expr,
}

fn chain(links: Vec<Link>, last: Expr) -> Expr {
    links.into_iter().rfold(last, |otherwise, Link { span, variable, test, consequent }| match variable {
        None => build::conditional(span, test, consequent, otherwise),
        Some(variable) => {
            let choice =
                build::conditional(span, build::reference(test.span, variable), consequent, otherwise);
            build::bind(span, vec![build::binding(variable, test)], choice)
        }
    })
}

impl Expander<'_> {
    pub fn connective(&mut self, form: Form, tests: &[Syntax], whole: Syntax) -> Expanded<Expr> {
        let span = self.tree.span(whole);
        let mut tests = self.chained(tests.len(), whole, |this| Ok(this.expressions(tests)))?;
        let last = tests.pop().unwrap_or_else(|| self.constant(span, Literal::Boolean(form == Form::And)));
        if form == Form::Or {
            return Ok(chain(
                tests.into_iter().map(|test| self.link_to_own_value(span, test)).collect(),
                last,
            ));
        }
        Ok(tests.into_iter().rfold(last, |rest, test| {
            build::conditional(span, test, rest, self.constant(span, Literal::Boolean(false)))
        }))
    }

    fn link_to_own_value(&mut self, span: Span, test: Expr) -> Link {
        let variable = self.temporary("test");
        Link { span, variable: Some(variable), consequent: build::reference(test.span, variable), test }
    }

    pub fn guarded(&mut self, form: Form, test: Syntax, body: &[Syntax], whole: Syntax) -> Expr {
        let span = self.tree.span(whole);
        let (test, body, nothing) =
            (self.expression(test), self.sequence(whole, body), build::unspecified(span));
        let (consequent, alternative) = if form == Form::When { (body, nothing) } else { (nothing, body) };
        build::conditional(span, test, consequent, alternative)
    }

    pub fn cond(&mut self, clauses: &[Syntax], whole: Syntax) -> Expanded<Expr> {
        self.clause_chain(clauses, whole, "a clause (TEST EXPRESSION ...)", None)
    }

    pub fn case(&mut self, key: Syntax, clauses: &[Syntax], whole: Syntax) -> Expanded<Expr> {
        let (variable, key) = (self.temporary("key"), self.expression(key));
        let body =
            self.clause_chain(clauses, whole, "a clause ((DATUM ...) EXPRESSION ...)", Some(variable))?;
        Ok(build::bind(self.tree.span(whole), vec![build::binding(variable, key)], body))
    }

    /// The clauses of a `case` if there is a key, and of a `cond` otherwise.
    fn clause_chain(
        &mut self,
        clauses: &[Syntax],
        whole: Syntax,
        what: &str,
        key: Option<Variable>,
    ) -> Expanded<Expr> {
        self.chained(clauses.len(), whole, |this| {
            let mut links = Vec::new();
            for (index, &clause) in clauses.iter().enumerate() {
                let [test, ref body @ ..] = this.expect_list(clause, what)?[..] else {
                    return Err(this.expected(clause, what));
                };
                if this.is_keyword(test, Form::Else) {
                    if let Some(&next) = clauses.get(index + 1) {
                        return Err(this.clause_after_else(clause, next));
                    }
                    return Ok(chain(links, this.consequent(clause, body, key)?));
                }
                links.push(match key {
                    Some(key) => this.case_link(clause, test, body, key)?,
                    None => this.cond_link(clause, test, body)?,
                });
            }
            Ok(chain(links, build::unspecified(this.tree.span(whole))))
        })
    }

    fn clause_after_else(&mut self, clause: Syntax, next: Syntax) -> Reported {
        let diagnostic = self.diagnostic("malformed", clause, "the `else` clause must be the last", "");
        self.report(diagnostic.secondary(self.tree.span(next), "this clause follows it"))
    }

    fn cond_link(&mut self, clause: Syntax, test: Syntax, body: &[Syntax]) -> Expanded<Link> {
        let (span, test) = (self.tree.span(clause), self.expression(test));
        let Some(&first) = body.first() else {
            return Ok(self.link_to_own_value(span, test));
        };
        let variable = self.is_keyword(first, Form::Arrow).then(|| self.temporary("test"));
        Ok(Link { span, variable, test, consequent: self.consequent(clause, body, variable)? })
    }

    fn case_link(&mut self, clause: Syntax, data: Syntax, body: &[Syntax], key: Variable) -> Expanded<Link> {
        let span = self.tree.span(clause);
        let data = self.expect_list(data, "a list of data")?;
        let test = self.chained(data.len(), clause, |this| {
            let mut links = Vec::new();
            for &datum in &data {
                let span = this.tree.span(datum);
                let operands = vec![build::reference(span, key), this.quotation(datum, span)?];
                let test = build::primitive_call(span, "eqv?", operands);
                links.push(Link {
                    span,
                    variable: None,
                    test,
                    consequent: this.constant(span, Literal::Boolean(true)),
                });
            }
            let last =
                links.pop().map_or_else(|| this.constant(span, Literal::Boolean(false)), |link| link.test);
            Ok(chain(links, last))
        })?;
        Ok(Link { span, variable: None, test, consequent: self.consequent(clause, body, Some(key))? })
    }

    /// What follows the test of a clause. `value` is what `=>` would pass on.
    fn consequent(&mut self, clause: Syntax, body: &[Syntax], value: Option<Variable>) -> Expanded<Expr> {
        let span = self.tree.span(clause);
        match (body, value) {
            ([arrow, rest @ ..], Some(value)) if self.is_keyword(*arrow, Form::Arrow) => match *rest {
                [receiver] => {
                    Ok(build::call(span, self.expression(receiver), vec![build::reference(span, value)]))
                }
                _ => Err(self.error("malformed", clause, "exactly one expression must follow `=>`")),
            },
            _ => Ok(self.sequence(clause, body)),
        }
    }
}
