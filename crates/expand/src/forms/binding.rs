//! The `let` family and `do`.

use tailwater_core::{Binding, Expr};
use tailwater_syntax::Span;

use super::{Binder, Form, Formals};
use crate::build;
use crate::expander::{Expanded, Expander};
use crate::scope::{Environment, Meaning};
use crate::tree::Syntax;

impl Expander<'_> {
    /// The two parts of each binding in a list of them.
    fn binding_pairs(&mut self, bindings: Syntax, shape: &str) -> Expanded<Vec<(Syntax, Syntax)>> {
        let mut pairs = Vec::new();
        for binding in self.expect_list(bindings, "a list of bindings")? {
            match self.tree.items(binding).as_deref() {
                Some(&[target, value]) => pairs.push((target, value)),
                _ => return Err(self.expected(binding, &format!("a binding {shape}"))),
            }
        }
        Ok(pairs)
    }

    fn simple_bindings(&mut self, bindings: Syntax) -> Expanded<(Vec<Binder>, Vec<Syntax>)> {
        let pairs = self.binding_pairs(bindings, "(NAME EXPRESSION)")?;
        pairs.into_iter().map(|(name, value)| Ok((self.binder(name)?, value))).collect()
    }

    pub fn parallel_let(&mut self, bindings: Syntax, body: &[Syntax], whole: Syntax) -> Expanded<Expr> {
        let (binders, values) = self.simple_bindings(bindings)?;
        let values = self.expressions(&values);
        self.scoped(|this| {
            let mut bindings = Vec::new();
            for (binder, value) in binders.into_iter().zip(values) {
                let variable = this.bind_variable(binder)?;
                bindings.push(this.named_binding(variable, value));
            }
            Ok(build::bind(this.tree.span(whole), bindings, this.body(body, whole)?))
        })
    }

    pub fn sequential_let(&mut self, bindings: Syntax, body: &[Syntax], whole: Syntax) -> Expanded<Expr> {
        let (binders, values) = self.simple_bindings(bindings)?;
        self.scoped(|this| {
            let mut bindings = Vec::new();
            for (binder, value) in binders.into_iter().zip(values) {
                let value = this.expression(value);
                let variable = this.variable_for(binder)?;
                this.rebind_local(binder.name, binder.syntax, Meaning::Variable(variable));
                bindings.push(this.named_binding(variable, value));
            }
            Ok(build::bind(this.tree.span(whole), bindings, this.body(body, whole)?))
        })
    }

    pub fn letrec(&mut self, bindings: Syntax, body: &[Syntax], whole: Syntax) -> Expanded<Expr> {
        let (required, values) = self.simple_bindings(bindings)?;
        self.scoped(|this| {
            let (variables, _) = this.bind_formals(&Formals { required, rest: None })?;
            let values = this.expressions(&values);
            let bindings = variables
                .into_iter()
                .zip(values)
                .map(|(variable, value)| this.named_binding(variable, value));
            let bindings: Vec<Binding> = bindings.collect();
            Ok(build::bind_recursively(this.tree.span(whole), bindings, this.body(body, whole)?))
        })
    }

    pub fn named_let(
        &mut self,
        name: Syntax,
        bindings: Syntax,
        body: &[Syntax],
        whole: Syntax,
    ) -> Expanded<Expr> {
        let span = self.tree.span(whole);
        let binder = self.binder(name)?;
        let (required, values) = self.simple_bindings(bindings)?;
        let values = self.expressions(&values);
        self.scoped(|this| {
            let variable = this.bind_variable(binder)?;
            let clause = this.clause(&Formals { required, rest: None }, body, whole)?;
            let procedure = this.named_binding(variable, this.procedure(vec![clause], whole));
            let start = build::call(span, build::reference(span, variable), values);
            Ok(build::bind_recursively(span, vec![procedure], start))
        })
    }

    pub fn do_loop(
        &mut self,
        bindings: Syntax,
        exit: Syntax,
        commands: &[Syntax],
        whole: Syntax,
    ) -> Expanded<Expr> {
        let span = self.tree.span(whole);
        let (mut required, mut initial, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        for binding in self.expect_list(bindings, "a list of bindings")? {
            let (name, value, step) = match self.tree.items(binding).as_deref() {
                Some(&[name, value]) => (name, value, name),
                Some(&[name, value, step]) => (name, value, step),
                _ => return Err(self.expected(binding, "a binding (NAME INITIAL [STEP])")),
            };
            required.push(self.binder(name)?);
            initial.push(self.expression(value));
            steps.push(step);
        }
        let what = "an exit clause (TEST RESULT ...)";
        let [test, ref results @ ..] = self.expect_list(exit, what)?[..] else {
            return Err(self.expected(exit, what));
        };
        let variable = self.temporary("do-loop");
        let iterate = |operands| build::call(span, build::reference(span, variable), operands);
        self.loop_depth += 1;
        let procedure = self.scoped(|this| {
            let (parameters, _) = this.bind_formals(&Formals { required, rest: None })?;
            let (test, result) = (this.expression(test), this.sequence(exit, results));
            let mut commands = this.expressions(commands);
            commands.push(iterate(this.expressions(&steps)));
            let body = build::conditional(span, test, result, build::sequence(span, commands));
            Ok(build::lambda(span, parameters, None, body))
        });
        self.loop_depth -= 1;
        Ok(build::bind_recursively(span, vec![self.named_binding(variable, procedure?)], iterate(initial)))
    }

    pub fn let_values(
        &mut self,
        form: Form,
        bindings: Syntax,
        body: &[Syntax],
        whole: Syntax,
    ) -> Expanded<Expr> {
        let pairs = self.binding_pairs(bindings, "((NAME ...) EXPRESSION)")?;
        if form == Form::LetStarValues {
            return self.sequential_let_values(&pairs, body, whole);
        }
        self.chained(2 * pairs.len(), whole, |this| {
            let values: Vec<Expr> = pairs.iter().map(|&(_, value)| this.expression(value)).collect();
            this.scoped(|this| {
                let mut parameters = Vec::new();
                for &(formals, _) in &pairs {
                    let span = this.tree.span(formals);
                    let formals = this.formals(formals)?;
                    parameters.push((span, this.bind_formals(&formals)?));
                }
                let mut result = this.body(body, whole)?;
                for ((span, (required, rest)), value) in parameters.into_iter().zip(values).rev() {
                    result = this.receive(span, value, build::lambda(span, required, rest, result))?;
                }
                Ok(result)
            })
        })
    }

    fn sequential_let_values(
        &mut self,
        pairs: &[(Syntax, Syntax)],
        body: &[Syntax],
        whole: Syntax,
    ) -> Expanded<Expr> {
        let [(formals, value), ref others @ ..] = *pairs else {
            return self.body(body, whole);
        };
        let span = self.tree.span(formals);
        let (formals, value) = (self.formals(formals)?, self.expression(value));
        self.scoped(|this| {
            let (required, rest) = this.bind_formals(&formals)?;
            let inner = this.nested(whole, |this| this.sequential_let_values(others, body, whole))?;
            this.receive(span, value, build::lambda(span, required, rest, inner))
        })
    }

    /// Calls `consumer` with the values of `value`.
    pub fn receive(&mut self, span: Span, value: Expr, consumer: Expr) -> Expanded<Expr> {
        let producer = build::lambda(value.span, Vec::new(), None, value);
        self.standard_call(span, "call-with-values", vec![producer, consumer])
    }

    pub fn let_syntax(
        &mut self,
        form: Form,
        bindings: Syntax,
        body: &[Syntax],
        whole: Syntax,
    ) -> Expanded<Expr> {
        let pairs = self.binding_pairs(bindings, "(KEYWORD (syntax-rules ...))")?;
        let depth = self.environment.depth + u32::from(form == Form::LetrecSyntax);
        let environment = Environment { depth, ..self.environment };
        let mut keywords = Vec::new();
        for (keyword, transformer) in pairs {
            keywords.push((self.binder(keyword)?, self.transformer(transformer, environment)));
        }
        self.scoped(|this| {
            for (binder, meaning) in keywords {
                this.bind_local(binder.name, binder.syntax, meaning);
            }
            this.body(body, whole)
        })
    }
}
