//! Changes a program by whole forms, so that it still reads and reaches the expander.

use fastrand::Rng;

use crate::reading::Reading;

/// The words that the expander treats specially, and a datum of each kind.
const WORDS: &str = "quote quasiquote unquote unquote-splicing lambda case-lambda if set! define \
    define-values define-record-type define-syntax let-syntax letrec-syntax syntax-rules syntax-error \
    begin let let* letrec letrec* let-values let*-values do cond case and or when unless cond-expand \
    include include-ci include-library-declarations else => ... ... _ guard parameterize delay \
    define-library import export only except prefix rename library not eval environment call/cc \
    x x () #() #f 0 \"a.scm\" #u8() #0=(x\t.\t#0#) #1=#(#1#)";

/// The text with one form replaced, dropped, wrapped or joined by another. `None` if it does not read.
pub fn mutate_forms(text: &[u8], seed: u64) -> Option<Vec<u8>> {
    let mut random = Rng::with_seed(seed);
    let reading = Reading::new(text, text.len());
    if reading.error.is_some() {
        return None;
    }
    let mut any_form = || random.choice(&reading.data).map(|(_, extent)| extent.start..extent.end);
    let (place, other) = (any_form()?, any_form()?);
    let word = random.choice(WORDS.split(' ').collect::<Vec<_>>())?;
    let (old, new) = (&text[place.clone()], if random.bool() { &text[other] } else { word.as_bytes() });
    let pieces: &[&[u8]] = match random.u8(..8) {
        0 => &[b" "],
        1 => &[b"(", old, b")"],
        2 => &[b"(", new, b" ", old, b")"],
        3 => &[b"(", old, b" . ", new, b")"],
        4 => &[old, b" ", new],
        5 => &[new, b" ", old],
        _ => &[b" ", new, b" "],
    };
    Some([&text[..place.start], &pieces.concat(), &text[place.end..]].concat())
}
