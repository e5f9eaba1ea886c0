//! Splits IR text into nested forms. Strings, characters and numbers are left to the Scheme reader.

use tailwater_core::Literal;
use tailwater_number::{Number, Real};
use tailwater_syntax::{Builder, Diagnostic, Extent, File, Outcome, Reader, Span};

use super::Parsing;
use crate::print::names::is_digits;

pub(super) struct Form<'a> {
    pub kind: Kind<'a>,
    /// What a list or a vector holds, or the one form after a quote or a label.
    pub items: Vec<Form<'a>>,
    pub span: Span,
}

pub(super) enum Kind<'a> {
    Word(&'a str),
    /// A string, a character, a bytevector or a symbol between bars.
    Atom(Box<Literal>),
    List,
    Vector,
    Quote,
    /// `#N=`, with the digits.
    Label(&'a str),
}

/// The default would recurse as deeply as the text nests.
impl Drop for Form<'_> {
    fn drop(&mut self) {
        while let Some(mut item) = self.items.pop() {
            self.items.append(&mut item.items);
        }
    }
}

pub(super) fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("ir-syntax", message).primary(span, "")
}

impl<'a> Form<'a> {
    pub fn fail<T>(&self, message: impl Into<String>) -> Parsing<T> {
        Err(error(self.span, message))
    }

    pub fn expected<T>(&self, what: &str) -> Parsing<T> {
        self.fail(format!("expected {what}"))
    }

    pub fn word(&self) -> Option<&'a str> {
        if let Kind::Word(word) = self.kind { Some(word) } else { None }
    }

    /// The word that a list starts with.
    pub fn head(&self) -> Option<&'a str> {
        self.items.first().filter(|_| matches!(self.kind, Kind::List))?.word()
    }

    pub fn list(&self, what: &str) -> Parsing<Items<'_, 'a>> {
        if let Kind::List = self.kind {
            Ok(Items { rest: &self.items, ..self.arguments() })
        } else {
            self.expected(what)
        }
    }

    /// The items after the head.
    pub fn arguments(&self) -> Items<'_, 'a> {
        let closer = Span { start: self.span.end - 1, end: self.span.end };
        Items { rest: self.items.get(1..).unwrap_or_default(), closer }
    }
}

/// The items of a list that have not been taken yet.
pub(super) struct Items<'f, 'a> {
    pub rest: &'f [Form<'a>],
    closer: Span,
}

impl<'f, 'a> Items<'f, 'a> {
    pub fn next(&mut self, what: &str) -> Parsing<&'f Form<'a>> {
        self.rest.split_off_first().ok_or_else(|| error(self.closer, format!("expected {what}")))
    }

    /// Takes a word that `meaning` knows.
    pub fn word_for<T>(&mut self, what: &str, meaning: impl FnOnce(&'a str) -> Option<T>) -> Parsing<T> {
        let form = self.next(what)?;
        form.word().and_then(meaning).map_or_else(|| form.expected(what), Ok)
    }

    /// Takes one of the words of a table.
    pub fn one_of<T: Copy>(&mut self, table: &[(T, &str)]) -> Parsing<T> {
        let words: Vec<String> = table.iter().map(|row| format!("`{}`", row.1)).collect();
        self.word_for(&words.join(" or "), |word| table.iter().find(|row| row.1 == word).map(|row| row.0))
    }

    pub fn list(&mut self, what: &str) -> Parsing<Items<'f, 'a>> {
        self.next(what)?.list(what)
    }

    pub fn string(&mut self, what: &str) -> Parsing<&'f str> {
        let form = self.next(what)?;
        match &form.kind {
            Kind::Atom(literal) if let Literal::String(text) = &**literal => Ok(text),
            _ => form.expected(what),
        }
    }

    /// Takes this word if it comes next.
    pub fn take(&mut self, word: &str) -> bool {
        self.rest.first().is_some_and(|form| form.word() == Some(word))
            && self.rest.split_off_first().is_some()
    }

    /// Takes a word that starts with `#:`, if one comes next.
    pub fn keyword(&mut self) -> Option<(&'a str, &'f Form<'a>)> {
        let word = self.rest.first()?.word().filter(|word| word.starts_with("#:"))?;
        Some((word, self.rest.split_off_first()?))
    }

    /// Parses all the remaining items.
    pub fn all<T>(mut self, mut parse: impl FnMut(&mut Self) -> Parsing<T>) -> Parsing<Vec<T>> {
        std::iter::from_fn(|| (!self.rest.is_empty()).then(|| parse(&mut self))).collect()
    }

    pub fn end(&self) -> Parsing<()> {
        self.rest.first().map_or(Ok(()), |extra| extra.fail("this does not belong here"))
    }
}

pub(super) struct Scanner<'a> {
    file: &'a File,
    text: &'a str,
    position: usize,
    reader: Reader<()>,
}

impl<'a> Scanner<'a> {
    pub fn new(file: &'a File) -> Parsing<Self> {
        let text = str::from_utf8(file.bytes()).map_err(|fault| {
            let start = fault.valid_up_to();
            error(file.span(Extent { start, end: start + 1 }), "the text is not UTF-8")
        })?;
        Ok(Scanner { file, text, position: 0, reader: Reader::new(false) })
    }

    /// The next top-level form. The open ones are on a stack of its own, so any depth will do.
    pub fn form(&mut self) -> Parsing<Option<Form<'a>>> {
        let mut open: Vec<Form> = Vec::new();
        loop {
            self.skip_space();
            let start = self.position;
            if start == self.text.len() {
                return open
                    .first()
                    .map_or(Ok(None), |form| form.fail("the text ends before this form does"));
            }
            let mut form = if self.text[start..].starts_with(')') {
                self.position += 1;
                let closed = open.pop().filter(|form| matches!(form.kind, Kind::List | Kind::Vector));
                closed.ok_or_else(|| error(self.span_from(start), "this closes no list"))?
            } else {
                let form = Form { kind: self.token()?, items: Vec::new(), span: self.span_from(start) };
                if !matches!(form.kind, Kind::Word(_) | Kind::Atom(_)) {
                    open.push(form);
                    continue;
                }
                form
            };
            let end = self.span_from(start).end;
            form.span.end = end;
            while let Some(mut prefix) = open.pop_if(|form| matches!(form.kind, Kind::Quote | Kind::Label(_)))
            {
                prefix.items.push(form);
                prefix.span.end = end;
                form = prefix;
            }
            match open.last_mut() {
                Some(list) => list.items.push(form),
                None => return Ok(Some(form)),
            }
        }
    }

    /// The number, boolean or symbol that a word is in Scheme.
    pub fn literal(&mut self, word: &Form) -> Parsing<Literal> {
        let Extent { start, end } = self.file.extent(word.span);
        let mut position = start;
        let literal = self.read(&mut position, end)?;
        if position == end { Ok(literal) } else { word.expected("a constant") }
    }

    fn span_from(&self, start: usize) -> Span {
        self.file.span(Extent { start, end: self.position })
    }

    fn skip_space(&mut self) {
        let mut rest = self.text[self.position..].trim_ascii_start();
        while rest.starts_with(';') {
            rest = rest.split_once('\n').map_or("", |(_, after)| after.trim_ascii_start());
        }
        self.position = self.text.len() - rest.len();
    }

    fn token(&mut self) -> Parsing<Kind<'a>> {
        let rest = &self.text[self.position..];
        if ["\"", "|", "#\\", "#u8("].iter().any(|opener| rest.starts_with(opener)) {
            let mut position = self.position;
            let literal = self.read(&mut position, self.text.len())?;
            self.position = position;
            return Ok(Kind::Atom(Box::new(literal)));
        }
        let after_hash = rest.strip_prefix('#').unwrap_or("");
        let (digits, after_digits) =
            after_hash.split_at(after_hash.bytes().take_while(u8::is_ascii_digit).count());
        let (kind, length) = match rest.as_bytes() {
            [b'(', ..] => (Kind::List, 1),
            [b'#', b'(', ..] => (Kind::Vector, 2),
            [b'\'', ..] => (Kind::Quote, 1),
            _ if is_digits(digits) && after_digits.starts_with('=') => {
                (Kind::Label(digits), digits.len() + 2)
            }
            _ => {
                let mut is_escaped = false;
                let end = rest.find(|character: char| {
                    let ends =
                        !is_escaped && (character.is_ascii_whitespace() || "()\";".contains(character));
                    is_escaped = character == '\\' && !is_escaped;
                    ends
                });
                let word = &rest[..end.unwrap_or(rest.len())];
                (Kind::Word(word), word.len())
            }
        };
        self.position += length;
        Ok(kind)
    }

    fn read(&mut self, position: &mut usize, end: usize) -> Parsing<Literal> {
        let (start, mut last) = (*position, LastAtom(None));
        let outcome = self.reader.read(&mut last, &self.text.as_bytes()[..end], position, true);
        match (outcome, last.0) {
            (Ok(Outcome::Datum(())), Some(literal)) => Ok(literal),
            (Ok(_), _) => Err(error(self.file.span(Extent { start, end }), "expected a constant")),
            (Err(fault), _) => Err(error(self.file.span(fault.extent), fault.to_string())),
        }
    }
}

/// Keeps the datum that the Scheme reader finds, if that has no parts.
struct LastAtom(Option<Literal>);

impl Builder for LastAtom {
    type Datum = ();

    fn boolean(&mut self, value: bool, _: Extent) {
        self.0 = Some(Literal::Boolean(value));
    }

    fn character(&mut self, value: char, _: Extent) {
        self.0 = Some(Literal::Char(value));
    }

    fn small_integer(&mut self, value: i64, extent: Extent) {
        self.number(Number::Real(Real::Integer(value.into())), extent);
    }

    fn number(&mut self, value: Number, _: Extent) {
        self.0 = Some(Literal::Number(value));
    }

    fn symbol(&mut self, name: &str, _: Extent) {
        self.0 = Some(Literal::Symbol(name.into()));
    }

    fn string(&mut self, text: &str, _: Extent) {
        self.0 = Some(Literal::String(text.into()));
    }

    fn bytevector(&mut self, bytes: &[u8], _: Extent) {
        self.0 = Some(Literal::Bytevector(bytes.into()));
    }

    fn list(&mut self, _: &[()], _: Option<()>, _: Extent) {
        self.0 = None;
    }

    fn vector(&mut self, _: &[()], _: Extent) {
        self.0 = None;
    }

    fn placeholder(&mut self, _: Extent) {}

    fn resolve(&mut self, (): (), (): ()) {}
}
