//! Warnings of definitions and imports that nothing uses.

use tailwater_core::{Binding, Expr, ExprKind, Program, Variable};
use tailwater_ir::with_stack;
use tailwater_syntax::{Diagnostic, Sources};

pub fn unused_warnings(program: &Program, sources: &Sources) -> Vec<Diagnostic> {
    let count = program.variables.len();
    let mut uses = Uses { is_used: vec![false; count], is_open: vec![false; count], definitions: Vec::new() };
    uses.definitions(&program.body);
    program.exported.iter().for_each(|variable| uses.is_used[variable.0 as usize] = true);

    let unused = uses.definitions.iter().filter(|variable| !uses.is_used[variable.0 as usize]);
    let unused = unused.map(|variable| &program.variables[variable.0 as usize]);
    // A name that a macro makes up is not the user's to remove.
    let unused = unused.filter(|info| {
        info.span.is_user() && sources.text(info.span) == &*info.name && !info.name.starts_with('_')
    });
    let unused = unused.filter(|info| program.records.iter().all(|record| record.name != info.name));
    let definitions = unused.map(|info| {
        Diagnostic::warning("unused-definition", format!("`{}` is defined but never used", info.name))
            .primary(info.span, "")
    });
    let imports = program.unused_imports.iter().map(|&span| {
        let text = sources.text(span).split_whitespace().collect::<Vec<_>>().join(" ");
        Diagnostic::warning("unused-import", format!("`{text}` is imported but never used")).primary(span, "")
    });
    let mut warnings: Vec<Diagnostic> = imports.chain(definitions).collect();
    warnings.sort_by_key(Diagnostic::span);
    warnings.dedup();
    warnings
}

struct Uses {
    is_used: Vec<bool>,
    /// Whether the walk is inside the variable's own definition, where a mention is no use.
    is_open: Vec<bool>,
    definitions: Vec<Variable>,
}

impl Uses {
    fn definitions(&mut self, bindings: &[Binding]) {
        for Binding { variable, value } in bindings {
            // A record type must name its constructor and accessors, used or not.
            self.definitions.extend(variable.filter(|_| !is_record_procedure(value)));
            variable.iter().for_each(|variable| self.is_open[variable.0 as usize] = true);
            self.expr(value);
            variable.iter().for_each(|variable| self.is_open[variable.0 as usize] = false);
        }
    }

    fn expr(&mut self, expr: &Expr) {
        with_stack(|| match &expr.kind {
            ExprKind::Ref(Variable(index)) => self.is_used[*index as usize] |= !self.is_open[*index as usize],
            ExprKind::Letrec(bindings, body) => {
                self.definitions(bindings);
                self.expr(body);
            }
            _ => expr.for_each_child(|child| self.expr(child)),
        });
    }
}

fn is_record_procedure(value: &Expr) -> bool {
    let ExprKind::Lambda(lambda) = &value.kind else { return false };
    let mut body = lambda.clauses.first().map(|clause| &clause.body);
    while let Some(ExprKind::If(parts)) = body.map(|body| &body.kind) {
        body = Some(&parts[0]);
    }
    body.is_some_and(|body| matches!(body.kind, ExprKind::Record(..)))
}
