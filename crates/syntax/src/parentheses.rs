//! Makes diagnostics of read errors. An unbalanced parenthesis or quote is noticed far from its
//! cause, so the likely place is judged by the indentation.

use logos::Logos;

use crate::lexer::Token;
use crate::{Diagnostic, Extent, File, ReadError, ReadErrorKind};

pub fn diagnose_read_error(file: &File, error: &ReadError) -> Diagnostic {
    let span = file.span(error.extent);
    let plain = |code| Diagnostic::error(code, error.to_string());
    match &error.kind {
        ReadErrorKind::UnclosedList => match find_missing_close(file, error.extent.start) {
            Some((open, outdented)) => plain("unbalanced")
                .primary(file.span(open), "this is probably the one that is not closed")
                .secondary(file.span(outdented), "the indentation says that it should end before this"),
            None => plain("unbalanced").primary(span, "the file ends before this is closed"),
        },
        ReadErrorKind::UnexpectedClose(_) => {
            let diagnostic = plain("unbalanced").primary(span, "nothing is open here");
            match find_early_close(file, error.extent.start) {
                Some(close) => diagnostic.secondary(
                    file.span(close),
                    "this ends a form, but the next line is indented as part of it",
                ),
                None => diagnostic,
            }
        }
        ReadErrorKind::MismatchedClose { open, .. } => {
            plain("unbalanced").primary(span, "").secondary(file.span(*open), "to close this")
        }
        ReadErrorKind::UnclosedString => {
            let diagnostic = plain("unbalanced").primary(span, "the file ends inside this string");
            match find_runaway_string(file) {
                Some(quote) => diagnostic.secondary(
                    file.span(quote),
                    "this string runs over several lines: is its closing quote missing?",
                ),
                None => diagnostic,
            }
        }
        ReadErrorKind::InvalidUtf8(_) => plain("encoding")
            .primary(span, "")
            .help("the file may be in Latin-1 or Windows-1252; save it as UTF-8"),
        ReadErrorKind::Typographic(_) => plain("typographic-character")
            .primary(span, "")
            .note("text pasted from a book, a web page or a word processor often has these"),
        ReadErrorKind::LanguageLine(_) => plain("other-dialect").primary(span, "").help(
            "remove this line, and start with `(import (scheme base) (scheme write))` or with no import",
        ),
        ReadErrorKind::UnknownEscape(_) => plain("lexical")
            .primary(span, "")
            .help("write `\\\\` for a backslash, and `\\x41;` for a character by its code"),
        ReadErrorKind::TooManyData => plain("limit").primary(span, "the limit is reached here"),
        _ => plain("lexical").primary(span, ""),
    }
}

/// A token other than a comment.
struct Placed {
    token: Token,
    extent: Extent,
    /// With tab stops every eight columns.
    column: usize,
    starts_line: bool,
}

fn placed_tokens(file: &File) -> impl Iterator<Item = Placed> {
    let bytes = file.bytes();
    let (mut scanned, mut column, mut starts_line) = (0, 0, true);
    Token::lexer(bytes).spanned().filter_map(move |(token, range)| {
        for &byte in &bytes[scanned..range.start] {
            match byte {
                b'\n' | b'\r' => (column, starts_line) = (0, true),
                b'\t' => column += 8 - column % 8,
                b' ' => column += 1,
                0x0C | 0x80..=0xBF => {}
                _ => (column, starts_line) = (column + 1, false),
            }
        }
        scanned = range.start;
        let token =
            token.ok().filter(|token| !matches!(token, Token::LineComment | Token::BlockComment(_)))?;
        Some(Placed { token, extent: Extent { start: range.start, end: range.end }, column, starts_line })
    })
}

fn opens(token: Token) -> bool {
    matches!(token, Token::Open | Token::OpenVector | Token::OpenBytevector)
}

/// In the unclosed form at `start`, finds a list that is still open at a line indented no further than it.
///
/// Loose indentation gives such lines too, so a candidate is dropped if later lines agree with
/// the lists that are open again: after a missing parenthesis, none does.
fn find_missing_close(file: &File, start: usize) -> Option<(Extent, Extent)> {
    let mut open: Vec<Placed> = Vec::new();
    let mut candidate: Option<(Extent, Extent)> = None;
    for placed in placed_tokens(file).skip_while(|placed| placed.extent.start < start) {
        if let Some(innermost) = open.last().filter(|_| placed.starts_line && placed.token != Token::Close) {
            if placed.column <= innermost.column {
                candidate.get_or_insert((innermost.extent, placed.extent));
                if placed.column <= open[0].column {
                    break;
                }
            } else if candidate.is_some_and(|(suspect, _)| innermost.extent.start < suspect.start) {
                candidate = None;
            }
        }
        if opens(placed.token) {
            open.push(placed);
        } else if placed.token == Token::Close {
            open.pop();
        }
    }
    candidate
}

/// Finds the parenthesis that ended the last unindented form before `end`, if indented lines follow it.
fn find_early_close(file: &File, end: usize) -> Option<Extent> {
    let (mut depth, mut last_close, mut candidate) = (0usize, None, None);
    for placed in placed_tokens(file).take_while(|placed| placed.extent.start < end) {
        if depth == 0 && placed.starts_line {
            if placed.column == 0 {
                (last_close, candidate) = (None, None);
            } else {
                candidate = candidate.or(last_close);
            }
        }
        if opens(placed.token) {
            depth += 1;
        } else if placed.token == Token::Close {
            depth = depth.saturating_sub(1);
            last_close = Some(placed.extent);
        }
    }
    candidate
}

/// The opening quote of the first string that spans lines.
fn find_runaway_string(file: &File) -> Option<Extent> {
    let spans_lines = |extent: Extent| file.text()[extent.start..extent.end].contains('\n');
    let found = placed_tokens(file)
        .find(|placed| placed.token == Token::String(true) && spans_lines(placed.extent))?;
    Some(Extent { start: found.extent.start, end: found.extent.start + 1 })
}
