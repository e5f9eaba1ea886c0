//! The message for an unbound name, with a guess at what was meant.

use crate::expander::{Expander, Reported};
use crate::scope::{Meaning, ModuleId};
use crate::tree::{Name, Syntax};

/// Names that other dialects have, and what R7RS-small has in their place.
const FOREIGN_NAMES: [(&[&str], &str); 11] = [
    (&["1+", "add1", "inc"], "write (+ x 1)"),
    (&["1-", "-1+", "sub1", "dec"], "write (- x 1)"),
    (&["nil", "null", "empty"], "the empty list is written '()"),
    (&["true", "false"], "the booleans are written #t and #f"),
    (
        &["define-macro", "defmacro", "syntax-case", "define-syntax-rule"],
        "use `define-syntax` with `syntax-rules`",
    ),
    (&["define-struct", "define-structure", "define-record", "struct"], "use `define-record-type`"),
    (&["require", "use", "use-modules"], "use `import`"),
    (&["printf", "println", "print"], "use `display` and `newline`"),
    (&["fluid-let"], "use `parameterize`"),
    (&["defun"], "use `define`"),
    (&["import", "define-library"], "it belongs at the top level of a file"),
];

/// Longer names are generated, not misspelt, and would make the comparison slow.
const MAX_COMPARED_BYTES: usize = 64;

/// The candidate that the fewest edits, and no more than `most`, turn `wanted` into.
pub(crate) fn nearest<'a>(
    wanted: &str,
    candidates: impl Iterator<Item = &'a str>,
    most: usize,
) -> Option<&'a str> {
    let most = most.min(wanted.len() / 3);
    let folded = wanted.to_lowercase();
    candidates
        .filter(|&candidate| candidate != wanted && candidate.len() <= MAX_COMPARED_BYTES)
        .filter(|candidate| candidate.len().abs_diff(wanted.len()) <= most)
        .map(|candidate| (edit_distance(folded.as_bytes(), candidate.to_lowercase().as_bytes()), candidate))
        .filter(|&(distance, _)| distance <= most)
        .min()
        .map(|(_, candidate)| candidate)
}

/// Counts insertions, deletions, replacements and swaps of neighbours.
fn edit_distance(from: &[u8], to: &[u8]) -> usize {
    let mut rows: Vec<Vec<usize>> = vec![(0..=to.len()).collect()];
    for i in 1..=from.len() {
        let mut row = vec![i];
        for j in 1..=to.len() {
            let replaced = rows[i - 1][j - 1] + usize::from(from[i - 1] != to[j - 1]);
            let mut best = replaced.min(rows[i - 1][j] + 1).min(row[j - 1] + 1);
            if i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1] {
                best = best.min(rows[i - 2][j - 2] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[from.len()][to.len()]
}

impl Expander<'_> {
    pub fn unbound_name(&mut self, name: Name, syntax: Syntax) -> Reported {
        if self.is_exhausted() || !self.unbound.insert(self.tree.symbol(name)) {
            return Reported;
        }
        self.report_with_advice(name, syntax, format!("unbound name `{}`", self.tree.spelling(name)))
    }

    pub fn undefined_export(&mut self, name: Name, syntax: Syntax) -> Reported {
        self.report_with_advice(
            name,
            syntax,
            format!("`{}` is exported but not defined", self.tree.spelling(name)),
        )
    }

    fn report_with_advice(&mut self, name: Name, syntax: Syntax, message: String) -> Reported {
        if self.environment.module != ModuleId::STANDARD && !self.is_evaluating {
            self.load_optional_libraries();
        }
        let diagnostic = self.diagnostic("unbound-name", syntax, message, "");
        self.report(match self.advice(name) {
            Some(advice) => diagnostic.help(advice),
            None => diagnostic,
        })
    }

    /// Whether an unbound name is close to that of a variable, or is that of a standard procedure.
    pub fn is_probably_procedure(&self, name: Name) -> bool {
        let symbol = self.tree.symbol(name);
        if self.is_evaluating || self.unbound.contains(&symbol) || self.is_exhausted() {
            return false;
        }
        let near = || self.nearest_visible(name, self.environment.module).and_then(|near| self.meaning(near));
        matches!(
            self.standard_meaning(symbol).or_else(near),
            Some(Meaning::Standard(_) | Meaning::Variable(_))
        )
    }

    pub fn visible_names(&self, module: ModuleId) -> impl Iterator<Item = Name> {
        let module = &self.modules[module.0 as usize];
        self.locals.names().chain(module.definitions.keys().chain(module.imports.keys()).copied())
    }

    fn nearest_visible(&self, name: Name, module: ModuleId) -> Option<Name> {
        let spelling = |name| &**self.tree.spelling(name);
        let near = nearest(spelling(name), self.visible_names(module).map(spelling), 3)?;
        self.visible_names(module).find(|&other| spelling(other) == near)
    }

    pub fn advice(&self, name: Name) -> Option<String> {
        let (symbol, spelling) = (self.tree.symbol(name), &**self.tree.spelling(name));
        let mut module = self.environment.module;
        let mut ancestor = name;
        while let Some((parent, environment)) = self.tree.parent(ancestor) {
            (ancestor, module) = (parent, environment.module);
        }
        if let Some(library) =
            self.standard.library_exporting(symbol).filter(|_| module != ModuleId::STANDARD)
        {
            return Some(format!("it is in {library}: add (import {library})"));
        }

        if self.visible_names(module).any(|other| self.tree.symbol(other) == symbol) {
            return Some(format!(
                "another `{spelling}` is bound nearby, but a macro's own names and its user's are kept apart"
            ));
        }
        if let Some((_, advice)) = FOREIGN_NAMES.iter().find(|(names, _)| names.contains(&spelling)) {
            return Some((*advice).to_owned());
        }
        if self.modules[1..].iter().any(|other| other.definitions.contains_key(&symbol)) {
            return Some("a library defines it: is it exported there, and imported here?".to_owned());
        }
        let near = self.tree.spelling(self.nearest_visible(name, module)?);
        Some(if near.to_lowercase() == spelling.to_lowercase() {
            format!("did you mean `{near}`? Names are case-sensitive unless the file starts with #!fold-case")
        } else {
            format!("did you mean `{near}`?")
        })
    }
}
