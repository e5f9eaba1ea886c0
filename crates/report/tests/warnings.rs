//! `check` on the programs of `tests/check`, and on the examples, where it must find no fault.
//!
//! A line of `;;;` starts a new program. A comment `; warning: TEXT` is on the line of each warning,
//! and `; possible: TEXT` on that of each that only `--possible` gives, if the program has any such.

use std::io;
use std::path::Path;

use tailwater_expand::Host;
use tailwater_flow::{Options, Questions, diagnose};
use tailwater_harness::files;
use tailwater_syntax::{Diagnostic, Sources};

struct Text<'a>(&'a Path, &'a str);

impl Host for Text<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        if path == self.0 { Ok(self.1.into()) } else { std::fs::read(path) }
    }
}

/// The warnings of faults and those of unused names.
fn check(path: &Path, text: &str, possible: bool, sources: &mut Sources) -> [Vec<Diagnostic>; 2] {
    let core = tailwater_expand::expand(path, sources, &mut Text(path, text), &Default::default())
        .unwrap_or_else(|errors| panic!("{}", tailwater_syntax::render(&errors, sources, false)));
    let program = tailwater_ir::lower(&core);
    let diagnosis = diagnose(&program, &Options::default(), Questions { possible, ..Questions::default() });
    [
        tailwater_report::failure_warnings(&diagnosis, &program.tables),
        tailwater_report::unused_warnings(&core, sources),
    ]
}

#[test]
fn each_program_gets_just_the_warnings_that_it_names() {
    let mut failures = String::new();
    for path in files::scheme_files(&files::root().join("tests/check")).unwrap() {
        for text in files::read_text(&path).unwrap().split("\n;;;") {
            let (text, mut sources) = (format!(";{text}"), Sources::new());
            let warnings = check(&path, &text, text.contains("; possible: "), &mut sources).concat();
            let mut found: Vec<_> = warnings
                .iter()
                .map(|warning| (sources.locate(warning.span()).unwrap().line, warning))
                .collect();
            found.sort_by_key(|&(line, _)| line);
            let expected: Vec<_> = (1..)
                .zip(text.lines())
                .filter_map(|(number, line)| {
                    let possible = line.split_once("; possible: ").map(|parts| (number, true, parts.1));
                    possible.or_else(|| line.split_once("; warning: ").map(|parts| (number, false, parts.1)))
                })
                .collect();
            let matches = found.len() == expected.len()
                && found.iter().zip(expected).all(|(&(line, warning), (number, possible, words))| {
                    line == number
                        && (warning.code == "may-fail") == possible
                        && warning.message.contains(words)
                });
            if !matches {
                failures += &format!("{text}\n{}\n", tailwater_syntax::render(&warnings, &sources, false));
            }
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn no_example_is_said_to_fail() {
    for path in files::scheme_files(&files::root().join("examples")).unwrap() {
        let mut sources = Sources::new();
        let [faults, _] = check(&path, &files::read_text(&path).unwrap(), false, &mut sources);
        assert!(faults.is_empty(), "{}", tailwater_syntax::render(&faults, &sources, false));
    }
}

#[test]
fn the_likeliest_fault_comes_first() {
    let text = "(define x (read))\n(display (car x))\n(display (cdr (assq (read) '((a . 1)))))";
    let [faults, _] = check(Path::new("order.scm"), text, true, &mut Sources::new());
    let messages: Vec<&str> = faults.iter().map(|fault| &*fault.message).collect();
    assert_eq!(
        messages,
        ["`cdr` needs a pair, but may get #f", "`car` needs a pair, but may get a value of another type"]
    );
}
