//! What must hold of the reader, the number parser and the expander on any bytes at all.
//!
//! Each check panics when it finds a fault. `scripts/fuzz-parsers` gives them to libFuzzer.

mod forms;
mod reading;

use std::io;
use std::path::Path;

pub use forms::mutate_forms;
use reading::Reading;
use tailwater_expand::{Host, Options, STACK_BYTES, expand};
use tailwater_number::parse;
use tailwater_syntax::{Sources, diagnose_read_error, render};

/// The data do not depend on how the input arrives, and an error can be shown.
pub fn check_reader(input: &[u8]) {
    let mut sources = Sources::new();
    let Ok(id) = sources.add("input.scm", input.to_vec()) else { return };
    let file = sources.file(id);
    let whole = Reading::new(file.bytes(), file.bytes().len());
    let in_pieces = Reading::new(file.bytes(), 1 + input.len() % 7);
    assert_eq!(whole.data, in_pieces.data);
    assert_eq!(whole.error, in_pieces.error);
    if let Some(error) = whole.error {
        assert!(render(&[diagnose_read_error(file, &error)], &sources, false).contains("input.scm:"));
    }
}

/// In each radix of the report, what parses prints as a numeral of the same number.
pub fn check_number(input: &[u8]) {
    let Ok(text) = str::from_utf8(input) else { return };
    for radix in [10, 16, 8, 2] {
        let Ok(Some(number)) = parse(text, radix) else { continue };
        let printed = number.to_string_in_radix(radix);
        let again = parse(&printed, radix).expect("it has a value").expect("it is a numeral");
        assert_eq!(again.to_string_in_radix(radix), printed);
        assert!(printed.contains("nan") || again.is_eqv(&number), "{printed}");
    }
}

/// The program gives valid Core, or diagnostics that can be shown and that blame the program.
pub fn check_expander(input: &[u8]) {
    // The deepest Core that the limits allow needs this much stack to be dropped.
    stacker::maybe_grow(STACK_BYTES, STACK_BYTES, || {
        let mut sources = Sources::new();
        match expand(Path::new("main.scm"), &mut sources, &mut Parts(input), &Options::default()) {
            Ok(program) => assert_eq!(tailwater_core::verify(&program), Ok(())),
            Err(diagnostics) => {
                let text = render(&diagnostics, &sources, false);
                assert!(text.contains("error") && !text.starts_with("error[internal]"), "{text}");
            }
        }
    });
}

/// The input as files: `main.scm` is what precedes a form feed, and every other path holds the rest.
struct Parts<'a>(&'a [u8]);

impl Host for Parts<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let part = self.0.splitn(2, |&byte| byte == b'\x0C').nth(usize::from(path != "main.scm"));
        part.map(<[u8]>::to_vec).ok_or_else(|| io::ErrorKind::NotFound.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checks_hold_of_a_mutated_example() {
        let example = include_bytes!("../../../examples/queens.scm");
        for seed in 0..200 {
            let program = mutate_forms(example, seed).expect("the example reads");
            check_reader(&program[..program.len() - seed as usize % 50]);
            check_expander(&program);
            program.split(|byte| b" ()".contains(byte)).for_each(check_number);
        }
    }
}
