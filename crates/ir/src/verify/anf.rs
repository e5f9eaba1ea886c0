//! Checks the bodies of ANF functions.

use super::{Form, Outcome, Stage, Verifier, require};
use crate::anf::{Body, Expression, ExpressionKind, Program, Step};
use crate::{Func, with_stack};

pub fn verify_anf(program: &Program) -> Result<(), String> {
    super::verify(program, Stage::Open).map_err(|fault| fault.message)
}

impl Form for Body {
    fn closures_made(&self) -> Vec<Func> {
        let mut made = Vec::new();
        self.each_statement(&mut |statement| made.extend(statement.closure_made()));
        made
    }

    fn verify(&self, verifier: &mut Verifier<'_, Body>, _: Func) -> Outcome {
        verifier.body(self)
    }
}

impl Verifier<'_, Body> {
    fn body(&mut self, body: &Body) -> Outcome {
        let kept = self.scope.len();
        let mut run = Vec::new();
        for step in &body.steps {
            match step {
                Step::Do(statement) => run.push(statement),
                Step::Let(var, expression) => {
                    self.statements(&std::mem::take(&mut run))?;
                    self.expression(expression)?;
                    self.bind(*var)?;
                }
            }
        }
        self.statements(&run)?;
        self.expression(&body.last)?;
        self.leave_scope(kept);
        Ok(())
    }

    fn expression(&mut self, Expression { kind, args, .. }: &Expression) -> Outcome {
        self.operands(args)?;
        match kind {
            ExpressionKind::Value => require!(args.len() == 1, "a value has {} operands", args.len()),
            ExpressionKind::Call(callee) => _ = self.call(*callee, args)?,
            ExpressionKind::Fail(_) => self.failure(args)?,
            ExpressionKind::If(test, arms) => {
                self.test(*test, args)?;
                arms.iter().try_for_each(|arm| with_stack(|| self.body(arm)))?;
            }
        }
        Ok(())
    }
}
