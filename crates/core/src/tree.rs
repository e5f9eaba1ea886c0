//! The Core syntax tree.

use std::sync::Arc;

use tailwater_syntax::Span;

use crate::{LiteralId, Literals};

/// The standard procedures that raise the errors of failed checks, by their number of irritants.
/// Each takes a message string and then the irritants. Every program holds their definitions.
pub const FAULT_PROCEDURES: [&str; 3] = ["%fault-0", "%fault-1", "%fault-2"];

/// A program and the libraries that it uses, as one `letrec*` body.
#[derive(Debug, Default)]
pub struct Program {
    pub variables: Vec<VariableInfo>,
    pub records: Vec<RecordType>,
    pub literals: Literals,
    pub body: Vec<Binding>,
    /// What the user's libraries export, which counts as used.
    pub exported: Vec<Variable>,
    /// The import sets that give no name that is used, and the unused names of an `only`.
    pub unused_imports: Vec<Span>,
    /// The standard definitions whose code differs from one program or target to the next.
    pub specific: Vec<Variable>,
}

/// An index into [`Program::variables`]. Each is bound in exactly one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub u32);

#[derive(Clone, Debug)]
pub struct VariableInfo {
    pub name: Arc<str>,
    /// Where it is bound.
    pub span: Span,
    /// Whether it is the target of any [`ExprKind::Set`].
    pub assigned: bool,
    /// Whether it is a top-level definition of a standard library.
    pub standard: bool,
}

/// An index into [`Program::records`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RecordId(pub u32);

/// One `define-record-type` in the text. Where it can be evaluated more than once, the expander adds
/// a field for a token that each evaluation makes, and compares that too.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RecordType {
    pub name: Arc<str>,
    pub fields: Vec<Arc<str>>,
}

/// A definition or, with no variable, an expression run for its effect.
#[derive(Debug)]
pub struct Binding {
    pub variable: Option<Variable>,
    pub value: Expr,
}

#[derive(Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

impl Expr {
    /// Visits the expressions directly inside this one, from left to right.
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match &self.kind {
            ExprKind::Literal(_) | ExprKind::Unspecified | ExprKind::Ref(_) | ExprKind::Primitive(_) => {}
            ExprKind::Set(_, value) => visit(value),
            ExprKind::If(parts) => parts.iter().for_each(visit),
            ExprKind::Lambda(lambda) => lambda.clauses.iter().for_each(|clause| visit(&clause.body)),
            ExprKind::Call(operator, operands) => {
                std::iter::once(&**operator).chain(operands).for_each(visit)
            }
            ExprKind::Let(bindings, body) | ExprKind::Letrec(bindings, body) => {
                bindings.iter().map(|binding| &binding.value).chain([&**body]).for_each(visit);
            }
            ExprKind::Record(_, _, operands) => operands.iter().for_each(visit),
        }
    }
}

#[derive(Debug)]
pub enum ExprKind {
    Literal(LiteralId),
    Unspecified,
    Ref(Variable),
    Set(Variable, Box<Expr>),
    /// `(%primitive NAME)`: a procedure that the compiler implements.
    Primitive(Arc<str>),
    If(Box<[Expr; 3]>),
    Lambda(Lambda),
    /// The operator is evaluated first, then the operands from left to right.
    Call(Box<Expr>, Vec<Expr>),
    /// Bindings evaluated in order, each in scope for those after it and for the body.
    Let(Vec<Binding>, Box<Expr>),
    /// `letrec*`.
    Letrec(Vec<Binding>, Box<Expr>),
    Record(RecordId, RecordOp, Vec<Expr>),
}

/// A `lambda` has one clause; a `case-lambda` has any number.
#[derive(Debug)]
pub struct Lambda {
    pub name: Option<Arc<str>>,
    pub clauses: Vec<Clause>,
}

#[derive(Debug)]
pub struct Clause {
    pub parameters: Vec<Variable>,
    pub rest: Option<Variable>,
    pub body: Expr,
}

/// `Get` and `Set` check their record, and name the enclosing procedure if it is of the wrong type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordOp {
    /// Takes a value for every field.
    Make,
    Is,
    Get(u32),
    Set(u32),
}
