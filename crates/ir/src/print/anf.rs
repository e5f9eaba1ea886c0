//! Prints the bodies of ANF functions.

use super::{Annotations, Form, PrintOptions, Printer, words};
use crate::anf::{Body, Expression, ExpressionKind, Program, Step};
use crate::listing::{self, Section};
use crate::{Func, Statement, Test};

pub fn print_anf(program: &Program, options: &PrintOptions) -> String {
    listing::to_text(&list_anf(program, options, &()))
}

pub fn list_anf(program: &Program, options: &PrintOptions, notes: &dyn Annotations) -> Vec<Section> {
    super::list(program, options, notes)
}

impl Form for Body {
    fn each_statement(&self, visit: &mut dyn FnMut(&Statement)) {
        Body::each_statement(self, visit);
    }

    fn print(&self, _: Func, printer: &mut Printer<'_, Body>) {
        printer.body(self);
    }
}

impl Printer<'_, Body> {
    fn body(&mut self, body: &Body) {
        for step in &body.steps {
            match step {
                Step::Do(statement) => self.statement(statement),
                Step::Let(var, expression) => {
                    let head = format!("(let {}", self.binder(*var));
                    self.line(head, expression.site.span);
                    self.annotate([*var]);
                    self.close_briefly_after(|this| this.expression(expression));
                }
            }
        }
        self.expression(&body.last);
    }

    fn expression(&mut self, Expression { kind, args, site }: &Expression) {
        let code = match kind {
            ExpressionKind::Value => self.atom(args[0]),
            ExpressionKind::Call(callee) => self.call(*callee, args),
            ExpressionKind::Fail(message) => self.failure(*message, args),
            ExpressionKind::If(Test::TRUTHY, _) => format!("(if {}", self.atom(args[0])),
            ExpressionKind::If(test, _) => {
                format!("(if {}", self.form(&words::test(&self.declared, *test), args))
            }
        };
        self.line(code, site.span);
        match kind {
            ExpressionKind::Call(callee) => self.comment(self.annotations.call(*callee, args, *site)),
            ExpressionKind::If(_, arms) if arms.iter().all(is_value) => {
                let [first, second] = [0, 1].map(|arm| self.atom(arms[arm].last.args[0]));
                self.last_line().code += &format!(" {first} {second})");
            }
            ExpressionKind::If(_, arms) => self.close_after(|this| arms.iter().for_each(|arm| this.arm(arm))),
            _ => {}
        }
    }

    fn arm(&mut self, arm: &Body) {
        if arm.steps.is_empty() {
            return self.expression(&arm.last);
        }
        self.line("(begin".to_owned(), arm.last.site.span);
        self.close_after(|this| this.body(arm));
    }
}

fn is_value(body: &Body) -> bool {
    body.steps.is_empty() && matches!(body.last.kind, ExpressionKind::Value)
}
