//! Checks the invariants of Core:
//!
//! - every variable is bound in at most one place, and used only in its scope;
//! - the target of every assignment is marked as assigned;
//! - only top-level definitions are marked as standard, and the fault procedures are among them;
//! - literals, record types and fields exist, and record operations have the right operands.

use crate::{Binding, Expr, ExprKind, FAULT_PROCEDURES, Program, RecordId, RecordOp, Variable};

/// Describes the first broken invariant, if there is one.
pub fn verify(program: &Program) -> Result<(), String> {
    verify_part(program, &program.body, [])?;
    let is_defined = |name: &str| {
        variables(&program.body)
            .map(|variable| &program.variables[variable.0 as usize])
            .any(|info| info.standard && &*info.name == name)
    };
    match FAULT_PROCEDURES.into_iter().find(|name| !is_defined(name)) {
        Some(name) => Err(format!("`{name}` is not defined")),
        None => Ok(()),
    }
}

/// The same for a stretch of the top level, which may also use the variables that are `outside` it.
pub fn verify_part(
    program: &Program,
    bindings: &[Binding],
    outside: impl IntoIterator<Item = Variable>,
) -> Result<(), String> {
    let mut verifier = Verifier { program, states: vec![State::Unbound; program.variables.len()] };
    for variable in variables(bindings).chain(outside) {
        verifier.bind(variable, true)?;
    }
    bindings.iter().try_for_each(|binding| verifier.expression(&binding.value))
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unbound,
    InScope,
    OutOfScope,
}

struct Verifier<'a> {
    program: &'a Program,
    states: Vec<State>,
}

fn variables(bindings: &[Binding]) -> impl Iterator<Item = Variable> + Clone {
    bindings.iter().filter_map(|binding| binding.variable)
}

impl Verifier<'_> {
    fn require(&self, holds: bool, variable: Variable, fault: &str) -> Result<(), String> {
        let name = self.program.variables.get(variable.0 as usize).map_or("?", |info| &info.name);
        if holds { Ok(()) } else { Err(format!("variable {} (`{name}`) {fault}", variable.0)) }
    }

    fn state(&self, variable: Variable) -> Option<State> {
        self.states.get(variable.0 as usize).copied()
    }

    fn bind(&mut self, variable: Variable, is_top_level: bool) -> Result<(), String> {
        self.require(self.state(variable).is_some(), variable, "does not exist")?;
        self.require(self.state(variable) == Some(State::Unbound), variable, "is bound twice")?;
        self.states[variable.0 as usize] = State::InScope;
        self.require(
            is_top_level || !self.program.variables[variable.0 as usize].standard,
            variable,
            "is standard but local",
        )
    }

    fn release(&mut self, variables: impl Iterator<Item = Variable>) {
        variables.for_each(|variable| self.states[variable.0 as usize] = State::OutOfScope);
    }

    fn expression(&mut self, expression: &Expr) -> Result<(), String> {
        stacker::maybe_grow(64 << 10, 4 << 20, || self.check(expression))
    }

    fn check(&mut self, expression: &Expr) -> Result<(), String> {
        match &expression.kind {
            ExprKind::Literal(id) if self.program.literals.get(*id).is_none() => {
                return Err(format!("literal {} does not exist", id.0));
            }
            &ExprKind::Ref(variable) | &ExprKind::Set(variable, _) => {
                self.require(
                    self.state(variable) == Some(State::InScope),
                    variable,
                    "is used outside its scope",
                )?;
                let is_marked = self.program.variables[variable.0 as usize].assigned;
                self.require(
                    is_marked || matches!(expression.kind, ExprKind::Ref(_)),
                    variable,
                    "is assigned but not marked so",
                )?;
            }
            ExprKind::Record(record, op, operands) => self.record_operation(*record, *op, operands.len())?,
            ExprKind::Lambda(lambda) => {
                for clause in &lambda.clauses {
                    let parameters = clause.parameters.iter().copied().chain(clause.rest);
                    parameters.clone().try_for_each(|parameter| self.bind(parameter, false))?;
                    self.expression(&clause.body)?;
                    self.release(parameters);
                }
                return Ok(());
            }
            ExprKind::Let(bindings, body) | ExprKind::Letrec(bindings, body) => {
                let is_recursive = matches!(expression.kind, ExprKind::Letrec(..));
                variables(bindings)
                    .filter(|_| is_recursive)
                    .try_for_each(|variable| self.bind(variable, false))?;
                for binding in bindings {
                    self.expression(&binding.value)?;
                    binding
                        .variable
                        .filter(|_| !is_recursive)
                        .map_or(Ok(()), |variable| self.bind(variable, false))?;
                }
                self.expression(body)?;
                self.release(variables(bindings));
                return Ok(());
            }
            _ => {}
        }
        let mut result = Ok(());
        expression.for_each_child(|child| {
            if result.is_ok() {
                result = self.expression(child);
            }
        });
        result
    }

    fn record_operation(&self, record: RecordId, op: RecordOp, count: usize) -> Result<(), String> {
        let record = self.program.records.get(record.0 as usize).ok_or("a record type does not exist")?;
        let is_right = match op {
            RecordOp::Make => count == record.fields.len(),
            RecordOp::Is => count == 1,
            RecordOp::Get(field) => count == 1 && (field as usize) < record.fields.len(),
            RecordOp::Set(field) => count == 2 && (field as usize) < record.fields.len(),
        };
        if is_right {
            Ok(())
        } else {
            Err(format!("{op:?} with {count} operands does not fit the record `{}`", record.name))
        }
    }
}

#[cfg(test)]
mod tests {
    use tailwater_syntax::Span;

    use super::*;
    use crate::VariableInfo;

    const X: Variable = Variable(0);

    fn node(kind: ExprKind) -> Expr {
        Expr { span: Span::NONE, kind }
    }

    fn let_x(value: ExprKind, body: ExprKind) -> ExprKind {
        ExprKind::Let(vec![Binding { variable: Some(X), value: node(value) }], Box::new(node(body)))
    }

    fn fault_of(kind: ExprKind) -> String {
        let variables =
            vec![VariableInfo { name: "x".into(), span: Span::NONE, assigned: false, standard: false }];
        let body = vec![Binding { variable: None, value: node(kind) }];
        verify(&Program { variables, body, ..Program::default() }).unwrap_err()
    }

    #[test]
    fn each_broken_invariant_is_named() {
        use ExprKind::{Ref, Set, Unspecified};
        assert_eq!(fault_of(let_x(Ref(X), Unspecified)), "variable 0 (`x`) is used outside its scope");
        assert_eq!(
            fault_of(let_x(Unspecified, let_x(Unspecified, Ref(X)))),
            "variable 0 (`x`) is bound twice"
        );
        let assignment = Set(X, Box::new(node(Unspecified)));
        assert_eq!(
            fault_of(let_x(Unspecified, assignment)),
            "variable 0 (`x`) is assigned but not marked so"
        );
        assert_eq!(fault_of(let_x(Unspecified, Ref(X))), "`%fault-0` is not defined");
    }
}
