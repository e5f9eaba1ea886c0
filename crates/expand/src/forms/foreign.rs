//! The two forms that the macros of `(tailwater ffi)` are made of.

use tailwater_core::{Expr, Literal};

use crate::build;
use crate::expander::{Expanded, Expander};
use crate::tree::Syntax;

/// The runtime's own symbols start with this, and trust their arguments.
const RUNTIME_PREFIX: &str = "tw_";

impl Expander<'_> {
    /// `(%foreign SIGNATURE OPERAND ...)`. Lowering reads the signature.
    pub(super) fn foreign(
        &mut self,
        signature: Syntax,
        operands: &[Syntax],
        syntax: Syntax,
    ) -> Expanded<Expr> {
        if self.is_evaluating {
            return Err(self.error(
                "misplaced",
                syntax,
                "only compiled code can use this form of (tailwater ffi)",
            ));
        }
        let subject = self.expect_list(signature, "a signature")?[1];
        if let Some(Literal::String(name)) = self.tree.literal(subject) {
            if name.starts_with(RUNTIME_PREFIX) {
                let message =
                    format!("names that start with `{RUNTIME_PREFIX}` belong to Tailwater's runtime");
                return Err(self.error("malformed", subject, message));
            }
            if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '$') {
                return Err(self.expected(subject, "the name of a C function or variable"));
            }
        }
        let span = self.tree.span(syntax);
        let mut arguments = vec![self.quotation(signature, span)?];
        arguments.extend(self.expressions(operands));
        Ok(build::primitive_call(span, "%call-foreign", arguments))
    }

    /// `(%case-spelling DATUM ((WORD ...) EXPRESSION) ... (else EXPRESSION))` is the expression of the
    /// first clause that lists the datum. In a list, any string stands for every string.
    ///
    /// A literal of `syntax-rules` would not do for C's types: `pointer` and `string` must keep their
    /// meaning where the program has variables of those names.
    pub(super) fn case_spelling(&mut self, datum: Syntax, clauses: &[Syntax]) -> Expanded<Expr> {
        let (tree, what) = (&self.tree, "a clause ((WORD ...) EXPRESSION)");
        let is_string = |syntax| matches!(tree.literal(syntax), Some(Literal::String(_)));
        let is_listed = |word| match tree.word(datum) {
            Some(spelling) => tree.word(word) == Some(spelling),
            None => is_string(datum) && is_string(word),
        };
        let chosen = clauses.iter().find_map(|&clause| match tree.items(clause)?[..] {
            [words, expression] if tree.items(words).is_none_or(|words| words.into_iter().any(is_listed)) => {
                Some(expression)
            }
            _ => None,
        });
        let expression = chosen.ok_or_else(|| self.expected(datum, what))?;
        Ok(self.expression(expression))
    }
}
