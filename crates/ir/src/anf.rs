//! A-normal form: every operand is an atom, and control is a tree.

use serde::{Deserialize, Serialize};
use tailwater_syntax::Span;

pub use crate::print::{list_anf as list, print_anf as print};
pub use crate::verify::verify_anf as verify;
use crate::{Atom, Atoms, Callee, Entry, Name, Rep, Site, Statement, Test, Var};

pub type Program = crate::Program<Body>;
pub type Function = crate::Function<Body>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Body {
    pub steps: Vec<Step>,
    pub last: Expression,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Step {
    Do(Statement),
    Let(Var, Expression),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Expression {
    pub kind: ExpressionKind,
    #[serde(with = "crate::stored::atoms")]
    pub args: Atoms,
    #[serde(with = "crate::stored::row")]
    pub site: Site,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum ExpressionKind {
    /// Its one operand.
    Value,
    Call(Callee),
    If(Test, #[serde(with = "crate::stored::nested")] Box<[Body; 2]>),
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

impl Function {
    /// A procedure of no parameters that does nothing.
    pub(crate) fn empty(name: Name, span: Span) -> Function {
        Function {
            name,
            span,
            live: true,
            params: Vec::new(),
            rest: false,
            alternate: None,
            closure: None,
            entry: Entry::Generic,
            results: vec![Rep::Tagged],
            cold: false,
            body: Expression::value(Atom::UNSPECIFIED, Site::new(span, name)).into(),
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
