//! The `let` family and `do`.

use tailwater_core::{Binding, Expr, Variable};
use tailwater_syntax::Span;

use super::{Binder, Form, Formals};
use crate::build::{self, runs_code};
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

    /// `letrec` differs from `letrec*` only if a continuation comes back into an initializer: all the
    /// variables are then set again. That is spelt out only where a program could tell.
    pub fn letrec(&mut self, form: Form, bindings: Syntax, body: &[Syntax], whole: Syntax) -> Expanded<Expr> {
        let span = self.tree.span(whole);
        let (required, values) = self.simple_bindings(bindings)?;
        self.scoped(|this| {
            let (variables, _) = this.bind_formals(&Formals { required, rest: None })?;
            let (mut bindings, mut captures) = (Vec::new(), false);
            for (variable, value) in variables.into_iter().zip(values) {
                let before = this.capture_references;
                let value = this.expression(value);
                captures |= this.capture_references > before && runs_code(&value);
                bindings.push(this.named_binding(variable, value));
            }
            let body = this.body(body, whole)?;
            Ok(match form {
                Form::Letrec if captures => this.assigning_letrec(span, bindings, body),
                Form::Letrec => build::bind_recursively(span, this.with_assigned_reset(span, bindings), body),
                _ => build::bind_recursively(span, bindings, body),
            })
        })
    }

    /// The report's own expansion: makes the variables, computes the values, and then assigns them.
    fn assigning_letrec(&mut self, span: Span, bindings: Vec<Binding>, body: Expr) -> Expr {
        let (mut steps, mut values, mut assignments) = (Vec::new(), Vec::new(), Vec::new());
        for Binding { variable, value } in bindings {
            let variable = variable.expect("a letrec binds only variables");
            steps.push(build::binding(variable, build::unspecified(span)));
            self.assign_later(span, variable, value, &mut values, &mut assignments);
        }
        steps.extend(values.into_iter().chain(assignments));
        build::bind(span, steps, body)
    }

    /// Sets each assigned variable to its first value again after the last initializer that runs code.
    fn with_assigned_reset(&mut self, span: Span, bindings: Vec<Binding>) -> Vec<Binding> {
        let last = bindings.iter().rposition(|binding| runs_code(&binding.value)).unwrap_or(0);
        let (mut steps, mut assignments) = (Vec::new(), Vec::new());
        for (index, binding) in bindings.into_iter().enumerate() {
            match binding.variable {
                Some(variable) if index < last && self.program.variables[variable.0 as usize].assigned => {
                    let held = self.assign_later(span, variable, binding.value, &mut steps, &mut assignments);
                    steps.push(build::binding(variable, build::reference(span, held)));
                }
                _ => steps.push(binding),
            }
        }
        steps.extend(assignments);
        steps
    }

    /// Adds a temporary that holds `value` to `now`, and its assignment to `variable` to `later`.
    fn assign_later(
        &mut self,
        span: Span,
        variable: Variable,
        value: Expr,
        now: &mut Vec<Binding>,
        later: &mut Vec<Binding>,
    ) -> Variable {
        let held = self.temporary("initial");
        now.push(build::binding(held, value));
        later.push(Binding {
            variable: None,
            value: self.assignment(span, variable, build::reference(span, held)),
        });
        held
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
