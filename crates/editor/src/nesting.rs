//! Asks the compiler's reader whether a text ends inside a form, and how deep.

use tailwater_number::Number;
use tailwater_syntax::{Builder, Extent, Outcome, ReadErrorKind, Reader};

/// Deeper lists are not counted.
const MAX_DEPTH: usize = 30;

/// Whether more text could complete it. Any other fault is for the evaluator to report.
pub fn is_unfinished(text: &str) -> bool {
    first_fault(text).is_some_and(|(fault, is_at_end)| {
        fault.is_unfinished() || (fault == ReadErrorKind::MissingDatum && is_at_end)
    })
}

/// How many lists are open at the end, unless that is inside a string or a comment.
pub fn open_lists(text: &str) -> Option<usize> {
    let fault_with = |closers| first_fault(&format!("{text}\n{}", ")".repeat(closers))).map(|found| found.0);
    let is_open = |&closers: &usize| fault_with(closers) == Some(ReadErrorKind::UnclosedList);
    Some((0..MAX_DEPTH).take_while(is_open).count()).filter(|&depth| depth > 0)
}

/// With it, whether it was met only because the text ended.
fn first_fault(text: &str) -> Option<(ReadErrorKind, bool)> {
    let (mut reader, mut position) = (Reader::new(false), 0);
    // The newline ends the last token, so that the end of the text is met by itself.
    let text = format!("{text}\n");
    loop {
        // A bad token inside an open form waits to be reported with the whole of it.
        match reader.read_reporting(&mut Counter(0), text.as_bytes(), &mut position, true, &mut |_| Ok(())) {
            Ok(Outcome::Datum(_)) => {}
            Ok(Outcome::End | Outcome::NeedsMore) => return None,
            Err(error) => return Some((error.kind, position == text.len())),
        }
    }
}

/// Makes no data, but numbers the placeholders, which the reader must be able to tell from the rest.
struct Counter(usize);

macro_rules! ignore {
    ($($method:ident($($parameter:ty),*);)*) => {$(
        fn $method(&mut self, $(_: $parameter,)* _: Extent) -> usize {
            0
        }
    )*};
}

impl Builder for Counter {
    type Datum = usize;

    ignore! {
        boolean(bool);
        character(char);
        small_integer(i64);
        number(Number);
        symbol(&str);
        string(&str);
        bytevector(&[u8]);
        list(&[usize], Option<usize>);
        vector(&[usize]);
    }

    fn placeholder(&mut self, _: Extent) -> usize {
        self.0 += 1;
        self.0
    }

    fn resolve(&mut self, _: usize, _: usize) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_goes_on_while_something_is_open() {
        for text in ["(a", "1 (a (b)", "\"a)", "#| (", "'", "(a ; )", "(#\\)", "(#bad", "#;", "|a"] {
            assert!(is_unfinished(text), "{text}");
        }
        for text in ["a", "(a)", "#\\(", "\"(\"", "; (", "(a))", ") (", "(')", "#0=(a . #0#)"] {
            assert!(!is_unfinished(text), "{text}");
        }
    }

    #[test]
    fn only_real_lists_are_counted() {
        let depths = ["(a (b) (c ; (", "(#\\( \"(\"", "(a \"(", "(a)"].map(open_lists);
        assert_eq!(depths, [Some(2), Some(1), None, None]);
    }
}
