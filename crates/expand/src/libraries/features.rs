//! `cond-expand` and the features that it tests.

use tailwater_core::{Expr, ExprKind, Literal};
use tailwater_syntax::Span;

use crate::expander::{Expanded, Expander};
use crate::tree::Syntax;

/// The features of every target.
const FEATURES: [&str; 13] = [
    "r7rs",
    "exact-closed",
    "exact-complex",
    "ieee-float",
    "full-unicode",
    "ratios",
    "posix",
    "unix",
    "linux",
    "gnu-linux",
    "lp64",
    "little-endian",
    "tailwater",
];

impl Expander<'_> {
    fn features(&self) -> impl DoubleEndedIterator<Item = &str> {
        FEATURES
            .into_iter()
            .chain(self.options.features.iter().map(String::as_str).filter(|extra| !FEATURES.contains(extra)))
    }

    /// The value of `(%features)`.
    pub fn feature_list(&mut self, span: Span) -> Expr {
        let symbols: Vec<Literal> = self.features().map(|feature| Literal::Symbol(feature.into())).collect();
        let literals = &mut self.program.literals;
        let list = symbols.into_iter().rfold(literals.add(Literal::Null), |rest, symbol| {
            let symbol = literals.add(symbol);
            literals.add(Literal::Pair(symbol, rest))
        });
        Expr { span, kind: ExprKind::Literal(list) }
    }

    /// The forms of the first clause whose requirement holds, or none.
    pub fn chosen_clause(&mut self, clauses: &[Syntax]) -> Expanded<Vec<Syntax>> {
        let what = "a clause (REQUIREMENT FORM ...)";
        self.is_specific = true;
        for &clause in clauses {
            let [requirement, ref forms @ ..] = self.expect_list(clause, what)?[..] else {
                return Err(self.expected(clause, what));
            };
            if self.tree.word(requirement) == Some("else") || self.holds(requirement)? {
                return Ok(forms.to_vec());
            }
        }
        Ok(Vec::new())
    }

    fn holds(&mut self, requirement: Syntax) -> Expanded<bool> {
        if let Some(word) = self.tree.word(requirement) {
            return Ok(self.features().any(|feature| feature == word));
        }
        let what = "a feature, or a requirement made with `and`, `or`, `not` or `library`";
        let items = self.expect_list(requirement, what)?;
        self.nested(requirement, |this| match (this.tree.head_word(requirement), &items[..]) {
            (Some("not"), &[_, inner]) => Ok(!this.holds(inner)?),
            (Some("library"), &[_, name]) => {
                let name = this.library_name(name)?;
                Ok(this.library_exists(&name))
            }
            (Some(connective @ ("and" | "or")), [_, operands @ ..]) => {
                let decisive = connective == "or";
                for &operand in operands {
                    if this.holds(operand)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            _ => Err(this.expected(requirement, what)),
        })
    }
}
