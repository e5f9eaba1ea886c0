//! Runs the files of IR text under `tests/ir`, whose comments say what must become of them.
//!
//! `docs/testing.md` lists the directives.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use libtest_mimic::Trial;

use super::{opt, optimized};
use crate::{Result, files, process};

const HEADER: &str = "(tailwater-ir ";

pub(super) fn trials(compiler: &'static Path) -> Result<Vec<Trial>> {
    let paths = files::files_ending(&files::root().join("tests/ir"), "cps")?;
    let trial = |path: PathBuf| Trial::test(files::test_name(&path), move || Ok(run_file(compiler, &path)?));
    let mut trials: Vec<Trial> = paths.iter().cloned().map(trial).collect();
    trials.push(Trial::test("ir/every-pass-is-tested", move || Ok(every_pass_is_tested(compiler, &paths)?)));
    Ok(trials)
}

/// One program of a file.
#[derive(Debug, Default, PartialEq)]
struct Case {
    /// Empty lines come first, so that its lines have the numbers that they have in the file.
    text: String,
    /// The argument of `--passes`, if it is not just the pass under test.
    passes: Option<String>,
    assertions: Vec<Assertion>,
    verdict: Option<Verdict>,
}

#[derive(Debug, PartialEq)]
enum Verdict {
    Verifies,
    Error { line: usize, message: String },
}

/// Compares a function as it comes out with and without the pass under test.
#[derive(Debug, PartialEq)]
struct Assertion {
    line: usize,
    function: String,
    claim: Claim,
}

#[derive(Debug, PartialEq)]
enum Claim {
    Adds(String),
    Removes(String),
    Keeps(String),
    Unchanged,
}

impl Claim {
    fn shows_firing(&self) -> bool {
        matches!(self, Claim::Adds(_) | Claim::Removes(_))
    }

    fn holds(&self, without: &str, with: &str) -> bool {
        let (without, with) = (one_line(without), one_line(with));
        match self {
            Claim::Adds(text) => !without.contains(text) && with.contains(text),
            Claim::Removes(text) => without.contains(text) && !with.contains(text),
            Claim::Keeps(text) => without.contains(text) && with.contains(text),
            Claim::Unchanged => !without.is_empty() && without == with,
        }
    }
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The name of the top-level function that a line starts.
fn defined_function(line: &str) -> Option<&str> {
    line.strip_prefix("(define (")?.split([' ', ')']).next()
}

/// Each header after the first starts another program.
fn parse(source: &str) -> Result<Vec<Case>> {
    let mut cases = vec![Case::default()];
    let mut has_header = false;
    for (index, line) in source.lines().enumerate() {
        if line.starts_with(HEADER) && std::mem::replace(&mut has_header, true) {
            cases.push(Case { text: "\n".repeat(index), ..Case::default() });
        }
        let case = cases.last_mut().expect("there is a first case");
        if let Some((code, count)) = line.split_once(";; repeat: ")
            && let Ok(count) = count.parse()
        {
            case.text += &(code.repeat(count) + "\n");
            continue;
        }
        case.text += &format!("{line}\n");
        let later = source.lines().skip(index + 1).take_while(|line| !line.starts_with(HEADER));
        case.add_directive(line, index + 1, later).map_err(|fault| format!("line {}: {fault}", index + 1))?;
    }
    match cases.iter().find(|case| case.assertions.is_empty() == case.verdict.is_none()) {
        Some(case) => Err(format!("a program needs either assertions or a verdict:\n{}", case.text.trim())),
        None => Ok(cases),
    }
}

impl Case {
    /// A directive is a comment of two semicolons that starts with a lower-case word and a colon, or is one
    /// such word.
    fn add_directive<'a>(
        &mut self,
        text: &str,
        line: usize,
        mut later: impl Iterator<Item = &'a str>,
    ) -> Result<()> {
        let Some((_, comment)) = text.split_once(";; ") else { return Ok(()) };
        let (key, value) = comment.split_once(':').unwrap_or((comment, ""));
        if !key.bytes().all(|byte| byte.is_ascii_lowercase()) {
            return Ok(());
        }
        let value = one_line(value);
        let claim = match (key, value.is_empty()) {
            ("adds", false) => Claim::Adds(value),
            ("removes", false) => Claim::Removes(value),
            ("keeps", false) => Claim::Keeps(value),
            ("unchanged", true) => Claim::Unchanged,
            ("passes", false) => return set_once(&mut self.passes, value),
            ("verifies", true) => return set_once(&mut self.verdict, Verdict::Verifies),
            ("error", false) => return set_once(&mut self.verdict, Verdict::Error { line, message: value }),
            _ => return Err(format!("malformed directive `{comment}`")),
        };
        let function = later.find_map(defined_function).ok_or("no function follows this assertion")?.into();
        self.assertions.push(Assertion { line, function, claim });
        Ok(())
    }

    fn run(&self, compiler: &Path, pass: &str) -> Result<()> {
        match &self.verdict {
            None => self.check_assertions(compiler, pass),
            Some(Verdict::Verifies) => optimized(compiler, &self.text, &[]).map(drop),
            Some(Verdict::Error { line, message }) => {
                // The diagnostic quotes the line, which must not be what matches.
                let text = self.text.replace(&format!(";; error: {message}"), "");
                let outcome = opt(compiler, text, &[])?;
                let is_reported = outcome.stderr.contains(&format!("text.cps:{line}:"))
                    && outcome.stderr.lines().next().is_some_and(|first| first.contains(message));
                if outcome.status == 1 && is_reported {
                    return Ok(());
                }
                Err(format!(
                    "line {line}: expected {message:?}, got status {}\n{}",
                    outcome.status, outcome.stderr
                ))
            }
        }
    }

    fn check_assertions(&self, compiler: &Path, pass: &str) -> Result<()> {
        let passes = self.passes.as_deref().unwrap_or(pass);
        let others = passes.split(',').filter(|&name| name != pass).collect::<Vec<_>>().join(",");
        let mut baseline = if others.is_empty() { Vec::new() } else { vec!["--passes", &others] };
        // What is not in the list is a part of a pass that is.
        if others == passes {
            baseline.extend(["--disable", pass]);
        }
        let without = optimized(compiler, &self.text, &baseline)?;
        let with = optimized(compiler, &self.text, &["--passes", passes])?;
        let failure = |Assertion { line, function, claim }: &Assertion| {
            let (without, with) = (definition(&without, function), definition(&with, function));
            (!claim.holds(without, with)).then(|| {
                format!("line {line}: {claim:?} is false. Without `{pass}`:\n{without}\nWith it:\n{with}")
            })
        };
        all_of(self.assertions.iter().filter_map(failure))
    }
}

fn set_once<T>(slot: &mut Option<T>, value: T) -> Result<()> {
    slot.replace(value).map_or(Ok(()), |_| Err("the program has such a directive already".into()))
}

fn all_of(failures: impl Iterator<Item = String>) -> Result<()> {
    let failures: Vec<String> = failures.collect();
    if failures.is_empty() { Ok(()) } else { Err(failures.join("\n")) }
}

/// The text of a top-level function, which is empty if there is none.
fn definition<'a>(dump: &'a str, function: &str) -> &'a str {
    dump.split("\n\n").find(|section| defined_function(section) == Some(function)).unwrap_or("")
}

/// A file tests the pass that it is named after.
fn pass_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().display().to_string()
}

fn run_file(compiler: &Path, path: &Path) -> Result<()> {
    let cases = parse(&files::read_text(path)?)?;
    all_of(cases.iter().filter_map(|case| case.run(compiler, &pass_of(path)).err()))
}

fn every_pass_is_tested(compiler: &Path, paths: &[PathBuf]) -> Result<()> {
    let mut tested = BTreeSet::new();
    for path in paths {
        let assertions = parse(&files::read_text(path)?)?.into_iter().flat_map(|case| case.assertions);
        tested.extend(assertions.map(|assertion| (pass_of(path), assertion.claim.shows_firing())));
    }
    let any_text = paths.iter().find(|path| pass_of(path) == "cold").ok_or("`cold` has no test")?;
    let passes = process::listed_passes(compiler, &["opt", &any_text.to_string_lossy(), "--passes", "?"])?;
    // `flow` only runs the analysis, which the passes that need it test.
    let rewrites = passes.into_iter().filter(|pass| pass != "flow");
    let wanted = rewrites.flat_map(|pass| [(pass.clone(), true), (pass, false)]);
    all_of(wanted.filter(|test| !tested.contains(test)).map(|(pass, fires)| {
        format!(
            "tests/ir/passes/{pass}.cps lacks a test where the pass {}",
            if fires { "fires" } else { "must not" }
        )
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_cannot_assert_nothing_by_mistake() {
        for (source, complaint) in [
            (";; Prose: only\n(define (f) (return 1))", "either assertions or a verdict"),
            ("(tailwater-ir 1 open) ;; verifies\n(tailwater-ir 1 open)", "either assertions or a verdict"),
            (";; remove: car\n(define (f) (return 1))", "malformed"),
            (";; removes:\n(define (f) (return 1))", "malformed"),
            ("(define (f) (return 1))\n;; unchanged", "no function follows"),
        ] {
            assert!(parse(source).unwrap_err().contains(complaint), "{source}");
        }
    }

    #[test]
    fn no_claim_holds_of_text_or_a_function_that_is_not_there() {
        let claims = [Claim::Adds, Claim::Removes, Claim::Keeps].map(|claim| claim("cdr".into()));
        assert!(claims.iter().all(|claim| !claim.holds("(car x)", "(car y)")));
        assert!(!Claim::Unchanged.holds("", ""));
    }
}
