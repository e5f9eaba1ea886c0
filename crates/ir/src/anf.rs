//! A-normal form: every operand is an atom, and control is a tree.

pub use crate::print::{list_anf as list, print_anf as print};
pub use crate::verify::verify_anf as verify;
use crate::{Atom, Atoms, Callee, Name, Site, Statement, Test, Var};

pub type Program = crate::Program<Body>;
pub type Function = crate::Function<Body>;

#[derive(Clone, Debug)]
pub struct Body {
    pub steps: Vec<Step>,
    pub last: Expression,
}

#[derive(Clone, Debug)]
pub enum Step {
    Do(Statement),
    Let(Var, Expression),
}

#[derive(Clone, Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub args: Atoms,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    /// Its one operand.
    Value,
    Call(Callee),
    If(Test, Box<[Body; 2]>),
    /// Raises an error with this message, and its operands as irritants.
    Fail(Name),
}

impl Body {
    /// Visits its statements and those of its conditionals, in no particular order.
    pub fn each_statement(&self, visit: &mut dyn FnMut(&Statement)) {
        let mut pending = vec![self];
        while let Some(body) = pending.pop() {
            let mut expressions = vec![&body.last];
            for step in &body.steps {
                match step {
                    Step::Do(statement) => visit(statement),
                    Step::Let(_, expression) => expressions.push(expression),
                }
            }
            for expression in expressions {
                if let ExpressionKind::If(_, arms) = &expression.kind {
                    pending.extend(arms.iter());
                }
            }
        }
    }
}

impl Expression {
    pub fn value(atom: Atom, site: Site) -> Expression {
        Expression { kind: ExpressionKind::Value, args: [atom].into_iter().collect(), site }
    }
}

impl From<Expression> for Body {
    fn from(last: Expression) -> Body {
        Body { steps: Vec::new(), last }
    }
}
