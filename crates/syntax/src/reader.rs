//! Turns tokens into data, with an explicit stack, so that depth is limited only by memory.

use logos::Logos;
use rustc_hash::FxHashMap;
use tailwater_number::{Number, Real};

use crate::lexer::Token;
use crate::{ReadError, ReadErrorKind, atom};

/// The limit on [`Reader::growth`]: ten numerals with the largest exponent.
const MAX_GROWTH_BYTES: usize = 4 << 20;

/// A range of bytes of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub start: usize,
    pub end: usize,
}

/// Makes the data that a [`Reader`] finds, children first.
pub trait Builder {
    type Datum: Copy + PartialEq;

    fn boolean(&mut self, value: bool, extent: Extent) -> Self::Datum;
    fn character(&mut self, value: char, extent: Extent) -> Self::Datum;
    /// An integer of at most 18 digits. Integers may also come through [`Builder::number`].
    fn small_integer(&mut self, value: i64, extent: Extent) -> Self::Datum;
    fn number(&mut self, value: Number, extent: Extent) -> Self::Datum;
    fn symbol(&mut self, name: &str, extent: Extent) -> Self::Datum;
    fn string(&mut self, text: &str, extent: Extent) -> Self::Datum;
    fn bytevector(&mut self, bytes: &[u8], extent: Extent) -> Self::Datum;
    /// `tail` is what follows a dot.
    fn list(&mut self, items: &[Self::Datum], tail: Option<Self::Datum>, extent: Extent) -> Self::Datum;
    fn vector(&mut self, items: &[Self::Datum], extent: Extent) -> Self::Datum;
    /// A new object that stands for a labelled datum inside that datum. Only cycles need one.
    fn placeholder(&mut self, extent: Extent) -> Self::Datum;
    /// Says what a placeholder stands for, which is never itself a placeholder.
    fn resolve(&mut self, placeholder: Self::Datum, datum: Self::Datum);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome<Datum> {
    Datum(Datum),
    /// Only white space and comments were left.
    End,
    /// Call again with more input after the position. The reader keeps what it has read.
    NeedsMore,
}

/// The state of reading one datum.
pub struct Reader<Datum> {
    /// Set and cleared by `#!fold-case` and `#!no-fold-case`.
    pub fold_case: bool,
    /// By how many bytes the numbers read, such as `#e1e9999`, outgrow their text. The caller may clear it.
    pub growth: usize,
    /// How many more atoms, lists and prefixes it may read. There is no limit at first.
    pub allowance: usize,
    frames: Vec<Frame>,
    items: Vec<Datum>,
    bytes: Vec<u8>,
    labels: FxHashMap<Vec<u8>, usize>,
    labelled: Vec<Labelled<Datum>>,
    text: String,
}

struct Frame {
    kind: FrameKind,
    opener: Extent,
    /// Where its items start, in `items` or for a bytevector in `bytes`.
    first: usize,
}

#[derive(Clone, Copy)]
enum FrameKind {
    /// `dot` is the index that the item after the dot has in `items`.
    List {
        closer: u8,
        dot: Option<usize>,
    },
    Vector,
    Bytevector,
    Abbreviation(&'static str),
    Label(usize),
    Comment,
}

enum Labelled<Datum> {
    Open(Option<Datum>),
    Complete(Datum),
}

impl<Datum: Copy + PartialEq> Reader<Datum> {
    pub fn new(fold_case: bool) -> Self {
        Reader {
            fold_case,
            growth: 0,
            allowance: usize::MAX,
            frames: Vec::new(),
            items: Vec::new(),
            bytes: Vec::new(),
            labels: FxHashMap::default(),
            labelled: Vec::new(),
            text: String::new(),
        }
    }

    /// Reads from `input[*position..]` to the end of one datum, and moves the position past what it used.
    ///
    /// `at_end` says that no input follows. After [`Outcome::NeedsMore`] the bytes before the position
    /// may be dropped, at the price of meaningless extents. A token that was cut short is scanned again,
    /// so a caller should let its buffer grow geometrically. After an error the position is past the
    /// offending token, and the next call starts a new datum.
    pub fn read<B: Builder<Datum = Datum>>(
        &mut self,
        builder: &mut B,
        input: &[u8],
        position: &mut usize,
        at_end: bool,
    ) -> Result<Outcome<Datum>, ReadError> {
        self.read_reporting(builder, input, position, at_end, &mut Err)
    }

    /// As [`Reader::read`], but gives the errors that leave the structure intact to `report`, and goes on
    /// with a stand-in for the bad token if that returns `Ok`.
    pub fn read_reporting<B: Builder<Datum = Datum>>(
        &mut self,
        builder: &mut B,
        input: &[u8],
        position: &mut usize,
        at_end: bool,
        report: &mut dyn FnMut(ReadError) -> Result<(), ReadError>,
    ) -> Result<Outcome<Datum>, ReadError> {
        let mut lexer = Token::lexer(input);
        lexer.bump(*position);
        let result = loop {
            let Some(token) = lexer.next() else {
                *position = input.len();
                break if at_end { self.finish() } else { Ok(Outcome::NeedsMore) };
            };
            let token = token.unwrap_or(Token::Atom);
            let extent = Extent { start: lexer.span().start, end: lexer.span().end };
            if extent.end == input.len() && !at_end && may_continue(token) {
                *position = extent.start;
                break Ok(Outcome::NeedsMore);
            }
            *position = extent.end;
            if !matches!(token, Token::Close | Token::LineComment | Token::BlockComment(_)) {
                let Some(allowance) = self.allowance.checked_sub(1) else {
                    break fail(ReadErrorKind::TooManyData, extent);
                };
                self.allowance = allowance;
            }
            let found = match self.token(builder, token, lexer.slice(), extent) {
                Ok(found) => found,
                Err(error) if is_recoverable(&error.kind) => match report(error) {
                    Ok(()) => Some(builder.small_integer(0, extent)),
                    Err(error) => break Err(error),
                },
                Err(error) => break Err(error),
            };
            match found.map(|datum| self.deliver(builder, datum, extent)) {
                None | Some(Ok(None)) => {}
                Some(Ok(Some(datum))) => break Ok(Outcome::Datum(datum)),
                Some(Err(error)) => break Err(error),
            }
        };
        if !matches!(result, Ok(Outcome::NeedsMore)) {
            self.reset();
        }
        result
    }

    /// Forgets a datum that was partly read.
    pub fn reset(&mut self) {
        self.frames.clear();
        self.items.clear();
        self.bytes.clear();
        if !self.labelled.is_empty() {
            self.labels = FxHashMap::default();
            self.labelled.clear();
        }
    }

    fn finish(&self) -> Result<Outcome<Datum>, ReadError> {
        let is_list = |frame: &&Frame| {
            matches!(frame.kind, FrameKind::List { .. } | FrameKind::Vector | FrameKind::Bytevector)
        };
        match (self.frames.iter().find(is_list), self.frames.last()) {
            (Some(frame), _) => fail(ReadErrorKind::UnclosedList, frame.opener),
            (None, Some(frame)) => fail(ReadErrorKind::MissingDatum, frame.opener),
            (None, None) => Ok(Outcome::End),
        }
    }

    /// Acts on one token, and returns the datum that it completes, if any.
    #[inline]
    fn token<B: Builder<Datum = Datum>>(
        &mut self,
        builder: &mut B,
        token: Token,
        bytes: &[u8],
        extent: Extent,
    ) -> Result<Option<Datum>, ReadError> {
        let kind = match token {
            Token::Atom | Token::Hash => return self.atom(builder, bytes, extent),
            Token::Close => return self.close(builder, bytes[0], extent).map(Some),
            Token::LineComment | Token::BlockComment(true) | Token::ByteOrderMark => return Ok(None),
            Token::BlockComment(false) => return fail(ReadErrorKind::UnclosedComment, prefix(extent, 2)),
            Token::String(false) => return fail(ReadErrorKind::UnclosedString, prefix(extent, 1)),
            Token::BarredSymbol(false) => return fail(ReadErrorKind::UnclosedSymbol, prefix(extent, 1)),
            Token::String(true) | Token::BarredSymbol(true) => {
                let text = atom::utf8(&bytes[1..bytes.len() - 1], extent.start + 1)?;
                let text = atom::unescape(text, extent.start + 1, &mut self.text)?;
                let is_string = bytes[0] == b'"';
                return Ok(Some(if is_string {
                    builder.string(text, extent)
                } else {
                    builder.symbol(text, extent)
                }));
            }
            Token::Character => {
                let text = atom::utf8(&bytes[2..], extent.start + 2)?;
                return match atom::character(text) {
                    Some(character) => Ok(Some(builder.character(character, extent))),
                    None => fail(ReadErrorKind::UnknownCharacter(atom::excerpt(text)), extent),
                };
            }
            Token::LabelReference => return self.label_reference(builder, bytes, extent).map(Some),
            Token::Label => {
                self.labels.insert(label_key(bytes).to_vec(), self.labelled.len());
                self.labelled.push(Labelled::Open(None));
                FrameKind::Label(self.labelled.len() - 1)
            }
            Token::Open => FrameKind::List { closer: if bytes[0] == b'(' { b')' } else { b']' }, dot: None },
            Token::OpenVector => FrameKind::Vector,
            Token::OpenBytevector => FrameKind::Bytevector,
            Token::Quote => FrameKind::Abbreviation("quote"),
            Token::Quasiquote => FrameKind::Abbreviation("quasiquote"),
            Token::Unquote => FrameKind::Abbreviation("unquote"),
            Token::UnquoteSplicing => FrameKind::Abbreviation("unquote-splicing"),
            Token::DatumComment => FrameKind::Comment,
        };
        let first = if token == Token::OpenBytevector { self.bytes.len() } else { self.items.len() };
        self.frames.push(Frame { kind, opener: extent, first });
        Ok(None)
    }

    #[inline]
    fn atom<B: Builder<Datum = Datum>>(
        &mut self,
        builder: &mut B,
        bytes: &[u8],
        extent: Extent,
    ) -> Result<Option<Datum>, ReadError> {
        let in_bytevector = matches!(self.frames.last(), Some(Frame { kind: FrameKind::Bytevector, .. }));
        if let Some(value) = atom::small_integer(bytes) {
            if in_bytevector {
                return self.byte(u8::try_from(value).ok(), extent);
            }
            return Ok(Some(builder.small_integer(value, extent)));
        }
        if bytes == b"." {
            return self.dot(extent);
        }
        let mut text = atom::utf8(bytes, extent.start)?;
        atom::check_symbol(text, extent.start)?;
        if atom::may_be_number(bytes) || bytes[0] == b'#' {
            match atom::number(text).map_err(|kind| ReadError { kind, extent })? {
                Some(Number::Real(Real::Integer(value))) if in_bytevector => {
                    return self.byte(u8::try_from(value).ok(), extent);
                }
                Some(number) => {
                    let growth = if number.is_exact() {
                        number.size_in_bytes().saturating_sub(bytes.len())
                    } else {
                        0
                    };
                    self.growth += growth;
                    if growth > 0 && self.growth > MAX_GROWTH_BYTES {
                        return fail(ReadErrorKind::TooManyLargeNumbers, extent);
                    }
                    return Ok(Some(builder.number(number, extent)));
                }
                None if bytes[0] == b'#' => return self.hash(builder, text, extent),
                None => {}
            }
        }
        if self.fold_case {
            atom::fold_case(text, &mut self.text);
            text = &self.text;
        }
        Ok(Some(builder.symbol(text, extent)))
    }

    fn byte(&mut self, byte: Option<u8>, extent: Extent) -> Result<Option<Datum>, ReadError> {
        self.bytes.push(byte.ok_or(ReadError { kind: ReadErrorKind::NotAByte, extent })?);
        Ok(None)
    }

    fn hash<B: Builder<Datum = Datum>>(
        &mut self,
        builder: &mut B,
        text: &str,
        extent: Extent,
    ) -> Result<Option<Datum>, ReadError> {
        let is = |name: &str| text.eq_ignore_ascii_case(name);
        if is("#t") || is("#true") {
            Ok(Some(builder.boolean(true, extent)))
        } else if is("#f") || is("#false") {
            Ok(Some(builder.boolean(false, extent)))
        } else if is("#!fold-case") || is("#!no-fold-case") {
            self.fold_case = is("#!fold-case");
            Ok(None)
        } else if is("#!r7rs") {
            Ok(None)
        } else if is("#lang") || is("#!r6rs") {
            fail(ReadErrorKind::LanguageLine(text.to_owned()), extent)
        } else {
            fail(ReadErrorKind::UnknownHashSyntax(atom::excerpt(text)), extent)
        }
    }

    fn dot(&mut self, extent: Extent) -> Result<Option<Datum>, ReadError> {
        match self.frames.last_mut() {
            Some(Frame { kind: FrameKind::List { dot: dot @ None, .. }, first, .. })
                if self.items.len() > *first =>
            {
                *dot = Some(self.items.len());
                Ok(None)
            }
            _ => fail(ReadErrorKind::MisplacedDot, extent),
        }
    }

    fn label_reference<B: Builder<Datum = Datum>>(
        &mut self,
        builder: &mut B,
        bytes: &[u8],
        extent: Extent,
    ) -> Result<Datum, ReadError> {
        let Some(&index) = self.labels.get(label_key(bytes)) else {
            return fail(
                ReadErrorKind::UndefinedLabel(atom::excerpt(atom::utf8(bytes, extent.start)?)),
                extent,
            );
        };
        Ok(match &mut self.labelled[index] {
            Labelled::Complete(datum) => *datum,
            Labelled::Open(placeholder) => *placeholder.get_or_insert_with(|| builder.placeholder(extent)),
        })
    }

    #[inline]
    fn close<B: Builder<Datum = Datum>>(
        &mut self,
        builder: &mut B,
        found: u8,
        at: Extent,
    ) -> Result<Datum, ReadError> {
        let Some(Frame { kind, opener, first }) = self.frames.pop() else {
            return fail(ReadErrorKind::UnexpectedClose(found as char), at);
        };
        let expected = match kind {
            FrameKind::List { closer, .. } => closer,
            FrameKind::Vector | FrameKind::Bytevector => b')',
            _ => return fail(ReadErrorKind::MissingDatum, opener),
        };
        if found != expected {
            return fail(ReadErrorKind::MismatchedClose { expected: expected as char, open: opener }, at);
        }
        let extent = Extent { start: opener.start, end: at.end };
        let datum = match kind {
            FrameKind::List { dot: None, .. } => builder.list(&self.items[first..], None, extent),
            FrameKind::List { dot: Some(dot), .. } if dot + 1 == self.items.len() => {
                builder.list(&self.items[first..dot], Some(self.items[dot]), extent)
            }
            FrameKind::List { .. } => return fail(ReadErrorKind::MisplacedDot, extent),
            FrameKind::Vector => builder.vector(&self.items[first..], extent),
            _ => {
                let datum = builder.bytevector(&self.bytes[first..], extent);
                self.bytes.truncate(first);
                return Ok(datum);
            }
        };
        self.items.truncate(first);
        Ok(datum)
    }

    /// Gives a datum, whose last token is at `last`, to what encloses it. Returns it if nothing does.
    #[inline]
    fn deliver<B: Builder<Datum = Datum>>(
        &mut self,
        builder: &mut B,
        mut datum: Datum,
        last: Extent,
    ) -> Result<Option<Datum>, ReadError> {
        while let Some(&Frame { kind, opener, .. }) = self.frames.last() {
            match kind {
                FrameKind::List { .. } | FrameKind::Vector => {
                    self.items.push(datum);
                    return Ok(None);
                }
                FrameKind::Bytevector => return fail(ReadErrorKind::NotAByte, last),
                FrameKind::Comment => {
                    self.frames.pop();
                    return Ok(None);
                }
                FrameKind::Abbreviation(name) => {
                    let keyword = builder.symbol(name, opener);
                    datum =
                        builder.list(&[keyword, datum], None, Extent { start: opener.start, end: last.end });
                }
                FrameKind::Label(index) => {
                    if let Labelled::Open(Some(placeholder)) = self.labelled[index] {
                        if placeholder == datum {
                            return fail(ReadErrorKind::LabelOfItself, opener);
                        }
                        builder.resolve(placeholder, datum);
                    }
                    self.labelled[index] = Labelled::Complete(datum);
                }
            }
            self.frames.pop();
        }
        Ok(Some(datum))
    }
}

fn fail<T>(kind: ReadErrorKind, extent: Extent) -> Result<T, ReadError> {
    Err(ReadError { kind, extent })
}

fn prefix(extent: Extent, length: usize) -> Extent {
    Extent { start: extent.start, end: extent.start + length }
}

/// The digits of `#12=` or `#12#`, without leading zeros.
fn label_key(bytes: &[u8]) -> &[u8] {
    let digits = &bytes[1..bytes.len() - 1];
    &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..]
}

/// Whether more input could make a longer token of this one.
fn may_continue(token: Token) -> bool {
    !matches!(token, Token::Close | Token::String(true) | Token::BarredSymbol(true))
}

fn is_recoverable(kind: &ReadErrorKind) -> bool {
    use ReadErrorKind::*;
    matches!(
        kind,
        UnknownCharacter(_)
            | UnknownEscape(_)
            | UnknownHashSyntax(_)
            | BadNumber(_)
            | UndefinedLabel(_)
            | Typographic(_)
    )
}
