//! Finds the user's named procedure whose text holds a span.

use std::cmp::Reverse;

use tailwater_ir::{Name, cps};
use tailwater_syntax::Span;

/// In the order in which they start.
pub struct Procedures(Vec<Procedure>);

struct Procedure {
    span: Span,
    name: Name,
    /// The index of the one whose text holds this one's.
    parent: Option<usize>,
}

impl Procedures {
    pub fn new(program: &cps::Program) -> Procedures {
        // Functions that were inlined away still count, since their code lives on.
        let named = program.functions.iter().filter(|&(func, function)| {
            func != program.main
                && function.span.is_user()
                && &program.tables.names[function.name] != "lambda"
        });
        let mut spans: Vec<_> = named.map(|(_, function)| (function.span, function.name)).collect();
        spans.sort_by_key(|&(span, _)| (span.start, Reverse(span.end)));
        spans.dedup_by_key(|&mut (span, _)| span);
        let mut procedures = Procedures(Vec::new());
        for (span, name) in spans {
            procedures.0.push(Procedure { span, name, parent: procedures.index_holding(span) });
        }
        procedures
    }

    /// The span and the name of the innermost one.
    pub fn holding(&self, span: Span) -> Option<(Span, Name)> {
        self.index_holding(span).map(|index| (self.0[index].span, self.0[index].name))
    }

    fn index_holding(&self, span: Span) -> Option<usize> {
        let last_before =
            self.0.partition_point(|procedure| procedure.span.start <= span.start).checked_sub(1);
        std::iter::successors(last_before, |&index| self.0[index].parent).find(|&index| {
            // The call that enters a named `let` has the span of the procedure, but is outside it.
            let holder = self.0[index].span;
            span.end <= holder.end && holder != span
        })
    }
}
