//! What the editor does as the user types: it completes names, matches brackets and continues open forms.

use std::borrow::Cow;

use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter, MatchingBracketHighlighter};
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Cmd, ConditionalEventHandler, Context, Event, EventContext, Helper, RepeatCount, Result};

use crate::nesting::{is_unfinished, open_lists};

#[derive(Default)]
pub struct Assistant {
    /// Sorted.
    names: Vec<String>,
    brackets: MatchingBracketHighlighter,
}

impl Assistant {
    pub fn new(mut names: Vec<String>) -> Assistant {
        // These two are declarations, and so are in no environment.
        names.extend(["import", "define-library"].map(str::to_owned));
        names.sort();
        names.dedup();
        Assistant { names, ..Assistant::default() }
    }
}

impl Helper for Assistant {}

impl Hinter for Assistant {
    type Hint = String;
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(&self, entry: &str, cursor: usize, _: &Context) -> Result<(usize, Vec<String>)> {
        let is_delimiter = |character: char| character.is_whitespace() || "()[]\"';`,@".contains(character);
        let prefix = entry[..cursor].rsplit(is_delimiter).next().unwrap_or_default();
        let names = self.names.iter().filter(|name| !prefix.is_empty() && name.starts_with(prefix));
        Ok((cursor - prefix.len(), names.cloned().collect()))
    }
}

impl Highlighter for Assistant {
    fn highlight<'a>(&self, entry: &'a str, cursor: usize) -> Cow<'a, str> {
        self.brackets.highlight(entry, cursor)
    }

    fn highlight_char(&self, entry: &str, cursor: usize, kind: CmdKind) -> bool {
        self.brackets.highlight_char(entry, cursor, kind)
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> Result<ValidationResult> {
        Ok(if is_unfinished(context.input()) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

/// Starts each further line of a form two columns in for each list that is open.
pub struct IndentOnEnter;

impl ConditionalEventHandler for IndentOnEnter {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        let entry = context.line();
        let depth = open_lists(&entry[..context.pos()]).filter(|_| is_unfinished(entry))?;
        Some(Cmd::Insert(1, format!("\n{}", "  ".repeat(depth + 1))))
    }
}
