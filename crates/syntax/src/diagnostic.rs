//! Errors and warnings about source text, and how they look on a terminal.

use std::ops::Range;

use codespan_reporting::diagnostic as report;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Chars, Config};

use crate::{File, FileId, Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// A stable name for the kind of fault, such as `unbound-name`.
    pub code: &'static str,
    pub message: String,
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub message: String,
    pub primary: bool,
}

impl Diagnostic {
    pub fn error(code: &'static str, message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Error, code, message: message.into(), labels: vec![], notes: vec![] }
    }

    pub fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning, ..Self::error(code, message) }
    }

    pub fn primary(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { span, message: message.into(), primary: true });
        self
    }

    pub fn secondary(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { span, message: message.into(), primary: false });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(self, help: impl AsRef<str>) -> Self {
        self.note(format!("help: {}", help.as_ref()))
    }

    /// Where the fault is, or [`Span::NONE`].
    pub fn span(&self) -> Span {
        self.labels.iter().find(|label| label.primary).map_or(Span::NONE, |label| label.span)
    }
}

/// A longer line is generated text, and is cited by position but not shown.
const MAX_SHOWN_LINE_BYTES: usize = 1000;

/// The diagnostics with their source lines, in ANSI colours if `colour`.
pub fn render(diagnostics: &[Diagnostic], sources: &Sources, colour: bool) -> String {
    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    let config = Config { chars: Chars::ascii(), ..Config::default() };
    for diagnostic in diagnostics {
        term::emit_to_write_style(&mut buffer, &config, sources, &to_report(diagnostic, sources))
            .expect("labels lie inside their files, and a buffer takes every write");
    }
    String::from_utf8_lossy(buffer.as_slice()).into_owned()
}

fn to_report(diagnostic: &Diagnostic, sources: &Sources) -> report::Diagnostic<FileId> {
    let mut result = match diagnostic.severity {
        Severity::Error => report::Diagnostic::error(),
        Severity::Warning => report::Diagnostic::warning(),
    };
    for label in &diagnostic.labels {
        let (Some(file), Some(location)) = (sources.file_of(label.span), sources.locate(label.span)) else {
            continue;
        };
        let line = line_range(file, location.line as usize - 1);
        if line.len() > MAX_SHOWN_LINE_BYTES {
            result.notes.push(format!("at {location} {}", label.message).trim_end().to_owned());
            continue;
        }
        // The first line of a form is enough to find it, and keeps the message short.
        let extent = file.extent(label.span);
        let line_end = line.start + file.text()[line].trim_end().len();
        let range = extent.start..extent.end.min(line_end).max(extent.start);
        let style = if label.primary { report::LabelStyle::Primary } else { report::LabelStyle::Secondary };
        result.labels.push(report::Label::new(style, file.id(), range).with_message(&label.message));
    }
    result.notes.extend(diagnostic.notes.iter().cloned());
    result.with_code(diagnostic.code).with_message(&diagnostic.message)
}

fn line_range(file: &File, index: usize) -> Range<usize> {
    let start = |index: usize| file.line_starts().get(index).copied().unwrap_or(file.text().len());
    start(index)..start(index + 1)
}

impl<'a> Files<'a> for Sources {
    type FileId = FileId;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: FileId) -> Result<&'a str, Error> {
        Ok(self.file(id).name())
    }

    fn source(&'a self, id: FileId) -> Result<&'a str, Error> {
        Ok(self.file(id).text())
    }

    fn line_index(&'a self, id: FileId, offset: usize) -> Result<usize, Error> {
        Ok(self.file(id).line_and_column(offset).0 - 1)
    }

    fn line_range(&'a self, id: FileId, index: usize) -> Result<Range<usize>, Error> {
        Ok(line_range(self.file(id), index))
    }
}
