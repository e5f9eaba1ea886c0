//! What can be wrong with the text of a datum, and how each fault is put into words.

use std::fmt;

use crate::Extent;

#[derive(Clone, Debug, PartialEq)]
pub struct ReadError {
    pub kind: ReadErrorKind,
    pub extent: Extent,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ReadErrorKind {
    /// The extent is the outermost opening parenthesis.
    UnclosedList,
    UnclosedString,
    UnclosedSymbol,
    UnclosedComment,
    UnexpectedClose(char),
    MismatchedClose {
        expected: char,
        open: Extent,
    },
    /// A quotation mark, a label or `#;` has nothing after it.
    MissingDatum,
    MisplacedDot,
    NotAByte,
    UnknownCharacter(String),
    UnknownEscape(String),
    UnknownHashSyntax(String),
    BadNumber(String),
    TooManyLargeNumbers,
    /// The reader's allowance is used up.
    TooManyData,
    UndefinedLabel(String),
    LabelOfItself,
    InvalidUtf8(u8),
    ControlCharacter(char),
    /// A character that a word processor puts in the place of an ASCII one.
    Typographic(char),
    LanguageLine(String),
}

impl ReadErrorKind {
    /// Whether more text could have completed the datum.
    pub fn is_unfinished(&self) -> bool {
        matches!(
            self,
            Self::UnclosedList | Self::UnclosedString | Self::UnclosedSymbol | Self::UnclosedComment
        )
    }
}

/// The name of a character that only looks like an ASCII one, and what to type in its place.
pub(crate) fn typographic(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '\u{201C}'..='\u{201F}' => ("typographic quote", "a straight double quote (\")"),
        '\u{2018}'..='\u{201B}' | '\u{B4}' => ("typographic quote", "a straight quote (')"),
        '\u{A0}' | '\u{2007}' | '\u{202F}' => ("no-break space", "an ordinary space"),
        '\u{AD}'
        | '\u{200B}'
        | '\u{2060}'
        | '\u{FEFF}'
        | '\u{202A}'..='\u{202E}'
        | '\u{2066}'..='\u{2069}' => ("invisible character", "nothing"),
        '\u{2010}'..='\u{2014}' | '\u{2212}' => ("typographic dash", "a hyphen (-)"),
        '\u{FF08}' | '\u{FF09}' => ("full-width parenthesis", "an ASCII parenthesis"),
        _ if !character.is_ascii() && character.is_whitespace() => ("typographic space", "an ordinary space"),
        _ => return None,
    })
}

impl fmt::Display for ReadErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::UnclosedList => write!(f, "unclosed parenthesis"),
            Self::UnclosedString => write!(f, "unclosed string"),
            Self::UnclosedSymbol => write!(f, "unclosed `|`"),
            Self::UnclosedComment => write!(f, "unclosed block comment"),
            Self::UnexpectedClose(found) => write!(f, "unexpected `{found}`"),
            Self::MismatchedClose { expected, .. } => write!(f, "mismatched bracket: expected `{expected}`"),
            Self::MissingDatum => write!(f, "expected a datum after this prefix"),
            Self::MisplacedDot => write!(f, "a dot belongs just before the last item of a list"),
            Self::NotAByte => write!(f, "a bytevector holds only exact integers from 0 to 255"),
            Self::UnknownCharacter(text) => write!(f, "unknown character `#\\{text}`"),
            Self::UnknownEscape(text) => write!(f, "unknown escape `{text}`"),
            Self::UnknownHashSyntax(text) => write!(f, "unknown syntax `{text}`"),
            Self::BadNumber(message) => write!(f, "{message}"),
            Self::TooManyLargeNumbers => write!(f, "the exact numbers with exponents are too large in all"),
            Self::TooManyData => write!(f, "the source has too many atoms and lists"),
            Self::UndefinedLabel(text) => write!(f, "undefined datum label `{text}`"),
            Self::LabelOfItself => write!(f, "a datum label cannot stand for itself alone"),
            Self::InvalidUtf8(byte) => write!(f, "byte 0x{byte:02X} is not valid UTF-8"),
            Self::ControlCharacter(found) => {
                write!(f, "unexpected control character U+{:04X}", *found as u32)
            }
            Self::Typographic(found) => {
                let (name, replacement) = typographic(*found).unwrap_or(("character", "an ASCII one"));
                write!(f, "{name} (U+{:04X}): replace it with {replacement}", *found as u32)
            }
            Self::LanguageLine(text) => write!(f, "`{text}` is not supported: the language is R7RS-small"),
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.kind.fmt(f)
    }
}

impl std::error::Error for ReadError {}
