//! The reader, through a builder that writes each datum back as text.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tailwater_number::Number;
use tailwater_syntax::{
    Builder, Diagnostic, Extent, Outcome, Reader, Sources, Span, render, symbol_needs_bars,
};

#[derive(Default)]
struct Texts(Vec<String>);

impl Texts {
    fn add(&mut self, text: String) -> usize {
        self.0.push(text);
        self.0.len() - 1
    }

    fn join(&self, items: &[usize]) -> String {
        items.iter().map(|&item| &*self.0[item]).collect::<Vec<_>>().join(" ")
    }
}

impl Builder for Texts {
    type Datum = usize;

    fn boolean(&mut self, value: bool, _: Extent) -> usize {
        self.add(value.to_string())
    }

    fn character(&mut self, value: char, _: Extent) -> usize {
        self.add(format!("{value:?}"))
    }

    fn small_integer(&mut self, value: i64, _: Extent) -> usize {
        self.add(value.to_string())
    }

    fn number(&mut self, value: Number, _: Extent) -> usize {
        self.add(value.to_string())
    }

    fn symbol(&mut self, name: &str, _: Extent) -> usize {
        self.add(format!("<{name}>"))
    }

    fn string(&mut self, text: &str, _: Extent) -> usize {
        self.add(format!("{text:?}"))
    }

    fn bytevector(&mut self, bytes: &[u8], _: Extent) -> usize {
        self.add(format!("{bytes:?}"))
    }

    fn list(&mut self, items: &[usize], tail: Option<usize>, _: Extent) -> usize {
        let tail = tail.map_or(String::new(), |tail| format!(" . {}", self.0[tail]));
        self.add(format!("({}{tail})", self.join(items)))
    }

    fn vector(&mut self, items: &[usize], _: Extent) -> usize {
        self.add(format!("#({})", self.join(items)))
    }

    fn placeholder(&mut self, _: Extent) -> usize {
        self.add("cycle".to_owned())
    }

    fn resolve(&mut self, placeholder: usize, datum: usize) {
        assert_ne!(placeholder, datum);
    }
}

/// Every datum and then any error, when the input arrives `chunk` bytes at a time.
fn read_in_chunks(input: &[u8], chunk: usize) -> String {
    let (mut reader, mut texts, mut data) = (Reader::new(false), Texts::default(), Vec::new());
    let (mut position, mut available) = (0, 0);
    loop {
        match reader.read(&mut texts, &input[..available], &mut position, available == input.len()) {
            Ok(Outcome::Datum(datum)) => data.push(datum),
            Ok(Outcome::NeedsMore) => available = input.len().min(available + chunk),
            Ok(Outcome::End) => return texts.join(&data),
            Err(error) => return format!("{}! {error} at {}", texts.join(&data), error.extent.start),
        }
    }
}

fn read(input: &str) -> String {
    let whole = read_in_chunks(input.as_bytes(), input.len());
    assert_eq!(read_in_chunks(input.as_bytes(), 1), whole);
    whole
}

#[test]
fn data_are_read() {
    let cases = [
        ("(a . b) [1 . (2)] #(x) #u8(0 #xFF #;1) ()", "(<a> . <b>) (1 . (2)) #(<x>) [0, 255] ()"),
        ("'a `(,b ,@c)", "(<quote> <a>) (<quasiquote> ((<unquote> <b>) (<unquote-splicing> <c>)))"),
        ("#t #false #T#", "true false! unknown syntax `#T#` at 10"),
        ("-5 +5 .5 1/2 #x10 1234567890123456789012 +i", "-5 5 0.5 1/2 16 1234567890123456789012 +i"),
        ("+ - ... 1+ -a .b a#b ||x|a\\x20;\\||", "<+> <-> <...> <1+> <-a> <.b> <a#b> <> <x> <a |>"),
        ("#\\a #\\( #\\x41 #\\x #\\Space #\\\u{3BB})", "'a' '(' 'A' 'x' ' ' '\u{3BB}'! unexpected `)` at 30"),
        ("\"a\\n\\x3bb;\\  \r\n  b\r\nc\"", "\"a\\n\u{3BB}b\\nc\""),
        ("#;a #;#;(b) c d #|x #|y|# |# e ; f\rg (a . b #;c)", "<d> <e> <g> (<a> . <b>)"),
        ("A #!fold-case Stra\u{DF}e |B| #!no-fold-case C", "<A> <strasse> <B> <C>"),
        ("(#1=(a) #01#) #0=(b . #0#) #0#", "((<a>) (<a>)) (<b> . cycle)! undefined datum label `#0#` at 27"),
        ("#0=#0#", "! a datum label cannot stand for itself alone at 0"),
        ("(. a)", "! a dot belongs just before the last item of a list at 1"),
        ("\"\\xD800;\"", "! unknown escape `\\x` at 1"),
    ];
    for (input, expected) in cases {
        assert_eq!(read(input), expected, "{input}");
    }
}

#[test]
fn positions_count_characters_and_every_kind_of_line_end() {
    let mut sources = Sources::new();
    sources.add("first.scm", b"x".to_vec()).unwrap();
    let id = sources.add("second.scm", format!("a\r\nb\rc\n{} here", "\u{3BB}".repeat(300)).into()).unwrap();
    let span = sources.file(id).span(Extent { start: 608, end: 612 });
    assert_eq!(sources.locate(span).unwrap().to_string(), "second.scm:4:302");
    assert_eq!(sources.text(span), "here");
    assert_eq!(sources.locate(Span::NONE), None);
}

#[test]
fn colour_is_used_only_on_request() {
    let diagnostics = [Diagnostic::error("code", "message")];
    assert!(render(&diagnostics, &Sources::new(), true).contains('\x1B'));
    assert_eq!(render(&diagnostics, &Sources::new(), false).trim_end(), "error[code]: message");
}

const PIECES: [&str; 28] = [
    "(", ")", "[", "]", "#", "u8", "\\", "\"", "|", ";", "'", ",", "@", ".", " ", "\n", "\r", "0", "1", "=",
    "x", "a", "-", "e", "i", "!", "\u{3BB}", "\u{FEFF}",
];

fn text(longest: usize) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(&PIECES[..]), 0..longest).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(Config { cases: 20_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_result_does_not_depend_on_how_the_input_arrives(input in text(12), chunk in 1..4usize) {
        prop_assert_eq!(read_in_chunks(input.as_bytes(), chunk), read(&input));
    }

    #[test]
    fn a_symbol_that_needs_no_bars_reads_back(name in text(4)) {
        let expected = format!("<{name}>");
        prop_assert!(symbol_needs_bars(&name) || read(&name) == expected);
    }
}
