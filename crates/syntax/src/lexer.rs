//! Splits bytes into tokens. What an atom or a string means is decided in `atom`.

use logos::{Lexer, Logos};

/// A token that the input cuts short runs to the end of the input; its flag is then false.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(utf8 = false)]
#[logos(skip br"[ \t\n\r\x0B\x0C]+")]
pub(crate) enum Token {
    #[token(b"(")]
    #[token(b"[")]
    Open,
    #[token(b"#(")]
    OpenVector,
    #[regex(br"#[uU]8\(")]
    OpenBytevector,
    #[token(b")")]
    #[token(b"]")]
    Close,
    #[token(b"'")]
    Quote,
    #[token(b"`")]
    Quasiquote,
    #[token(b",")]
    Unquote,
    #[token(b",@")]
    UnquoteSplicing,
    #[token(b"#;")]
    DatumComment,
    #[token(b";", rest_of_line)]
    #[token(b"#!/", rest_of_line)]
    #[token(b"#! ", rest_of_line)]
    LineComment,
    #[token(b"#|", block_comment)]
    BlockComment(bool),
    #[token(b"\xEF\xBB\xBF")]
    ByteOrderMark,
    #[token(b"\"", |lexer| quoted(lexer, b'"'))]
    String(bool),
    #[token(b"|", |lexer| quoted(lexer, b'|'))]
    BarredSymbol(bool),
    #[token(b"#\\", character)]
    Character,
    #[regex(br"#[0-9]+=")]
    Label,
    #[regex(br"#[0-9]+#")]
    LabelReference,
    /// Any other token that starts with `#`.
    #[token(b"#", rest_of_atom)]
    Hash,
    /// A symbol, a number or a dot.
    #[regex(br##"(?-u)[^ \t\n\r\x0B\x0C()\[\]";|'`,#]"##, rest_of_atom)]
    Atom,
}

/// Whether each byte ends an atom.
const DELIMITERS: [bool; 256] = {
    let bytes = b" \t\n\r\x0B\x0C()[]\";|'`,";
    let mut table = [false; 256];
    let mut index = 0;
    while index < bytes.len() {
        table[bytes[index] as usize] = true;
        index += 1;
    }
    table
};

#[inline]
pub(crate) fn is_delimiter(byte: u8) -> bool {
    DELIMITERS[byte as usize]
}

#[inline]
fn bump_until(lexer: &mut Lexer<Token>, stops: impl Fn(u8) -> bool) {
    let rest = lexer.remainder();
    lexer.bump(rest.iter().position(|&byte| stops(byte)).unwrap_or(rest.len()));
}

#[inline]
fn rest_of_atom(lexer: &mut Lexer<Token>) {
    bump_until(lexer, is_delimiter);
}

fn rest_of_line(lexer: &mut Lexer<Token>) {
    bump_until(lexer, |byte| matches!(byte, b'\n' | b'\r'));
}

fn character(lexer: &mut Lexer<Token>) {
    if let Some(&first) = lexer.remainder().first() {
        lexer.bump(1);
        if !is_delimiter(first) {
            rest_of_atom(lexer);
        }
    }
}

fn quoted(lexer: &mut Lexer<Token>, quote: u8) -> bool {
    let rest = lexer.remainder();
    let mut index = 0;
    while let Some(&byte) = rest.get(index) {
        if byte == quote {
            lexer.bump(index + 1);
            return true;
        }
        index += if byte == b'\\' { 2 } else { 1 };
    }
    lexer.bump(rest.len());
    false
}

fn block_comment(lexer: &mut Lexer<Token>) -> bool {
    let rest = lexer.remainder();
    let (mut index, mut depth) = (0, 1usize);
    while depth > 0 && index < rest.len() {
        match rest[index..] {
            [b'|', b'#', ..] => (index, depth) = (index + 2, depth - 1),
            [b'#', b'|', ..] => (index, depth) = (index + 2, depth + 1),
            _ => index += 1,
        }
    }
    lexer.bump(index);
    depth == 0
}
