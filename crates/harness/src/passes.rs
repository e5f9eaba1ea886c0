//! Runs the tests of optimizations: programs whose `;; key: value` comments say what must be true of them.
//!
//! `docs/testing.md` lists the directives.

use std::path::{Path, PathBuf};

use libtest_mimic::Trial;
use serde_json::Value;

use crate::process::{self, Outcome};
use crate::{Result, files};

pub fn trials(compiler: &'static Path) -> Result<Vec<Trial>> {
    let trial = |source: PathBuf| Trial::test(files::test_name(&source), move || Ok(run(compiler, &source)?));
    Ok(files::scheme_files(&files::root().join("tests/passes"))?.into_iter().map(trial).collect())
}

#[derive(Debug, Default, PartialEq)]
struct Directives {
    stdin: String,
    stdout: String,
    exit: i32,
    flags: Vec<String>,
    assertions: Vec<Assertion>,
    /// Arguments of `--disable`, each of which must make some assertion false.
    needs: Vec<String>,
}

#[derive(Debug, PartialEq)]
enum Assertion {
    /// `table` is a key of `compare`'s JSON.
    Count {
        table: String,
        name: String,
        relation: String,
        bound: u64,
    },
    Text {
        present: bool,
        stage: String,
        function: Option<String>,
        text: String,
    },
}

fn parse(source: &str) -> Result<Directives> {
    let mut directives = Directives::default();
    for line in source.lines() {
        let Some((key, value)) = line.trim_start().strip_prefix(";; ").and_then(|rest| rest.split_once(':'))
        else {
            continue;
        };
        if !key.bytes().all(|byte| byte.is_ascii_lowercase()) {
            continue;
        }
        let value = value.strip_prefix(' ').unwrap_or(value);
        let malformed = || format!("malformed directive `{line}`");
        match key {
            "stdin" => directives.stdin += &format!("{value}\n"),
            "stdout" => directives.stdout += &format!("{value}\n"),
            "exit" => directives.exit = value.parse().map_err(|_| malformed())?,
            "flags" => directives.flags.extend(value.split_whitespace().map(String::from)),
            "needs" => directives.needs.push(value.into()),
            "static" | "dynamic" => {
                directives.assertions.push(parse_count(key, value).ok_or_else(malformed)?)
            }
            "present" | "absent" => directives.assertions.push(parse_text(key, value).ok_or_else(malformed)?),
            _ => return Err(format!("unknown directive `{line}`")),
        }
    }
    if directives.assertions.is_empty() {
        return Err("the test has no `static`, `dynamic`, `present` or `absent` directive".into());
    }
    Ok(directives)
}

fn parse_count(table: &str, value: &str) -> Option<Assertion> {
    let [name, relation, bound] = value.split_whitespace().collect::<Vec<_>>()[..] else { return None };
    holds(0, relation, 0)?;
    let bound = bound.parse().ok()?;
    Some(Assertion::Count { table: table.into(), name: name.into(), relation: relation.into(), bound })
}

fn parse_text(key: &str, value: &str) -> Option<Assertion> {
    let [stage, function, text] = value.splitn(3, ' ').collect::<Vec<_>>()[..] else { return None };
    let function = (function != "*").then(|| function.into());
    Some(Assertion::Text { present: key == "present", stage: stage.into(), function, text: text.into() })
}

fn holds(count: u64, relation: &str, bound: u64) -> Option<bool> {
    match relation {
        "=" => Some(count == bound),
        "<" => Some(count < bound),
        "<=" => Some(count <= bound),
        ">" => Some(count > bound),
        ">=" => Some(count >= bound),
        _ => None,
    }
}

fn run(compiler: &Path, source: &Path) -> Result<()> {
    let directives = parse(&files::read_text(source)?)?;
    let scratch = files::scratch_folder()?;
    let stdin = scratch.path().join("stdin");
    files::write(&stdin, &directives.stdin)?;
    let test = Test { compiler, source, stdin: &stdin, directives: &directives };

    // `compare` then shows that -O0 prints the same.
    let mut outcome = test.invoke("run", &["--no-cache"])?;
    if outcome.stdout.last().is_some_and(|&byte| byte != b'\n') {
        outcome.stdout.push(b'\n');
    }
    outcome.expect(directives.exit, directives.stdout.as_bytes())?;
    let failures = test.false_assertions(&[])?;
    if !failures.is_empty() {
        return Err(failures.join("\n"));
    }
    for passes in &directives.needs {
        if test.false_assertions(&["--disable", passes])?.is_empty() {
            return Err(format!("every assertion holds even with `--disable {passes}`"));
        }
    }
    Ok(())
}

struct Test<'a> {
    compiler: &'a Path,
    source: &'a Path,
    stdin: &'a Path,
    directives: &'a Directives,
}

impl Test<'_> {
    fn invoke(&self, subcommand: &str, flags: &[&str]) -> Result<Outcome> {
        let mut command = process::limited(self.compiler);
        command.arg(subcommand).arg(self.source).arg("--verify").args(&self.directives.flags).args(flags);
        process::run(&mut command, Some(self.stdin))
    }

    fn output_of(&self, subcommand: &str, flags: &[&str]) -> Result<String> {
        let outcome = self.invoke(subcommand, flags)?;
        let text = outcome.stdout_text();
        outcome.expect_status(0).map_err(|failure| format!("{subcommand} {flags:?}: {failure}{text}"))?;
        Ok(text)
    }

    /// Describes each assertion that is false under these extra flags.
    fn false_assertions(&self, flags: &[&str]) -> Result<Vec<String>> {
        let json =
            self.output_of("compare", &[flags, &["--format", "json", "--input", "/dev/stdin"]].concat())?;
        let comparison: Value = serde_json::from_str(&json).map_err(|error| format!("{error}: {json}"))?;
        let build = &comparison["builds"][1];
        let mut failures = Vec::new();
        for assertion in &self.directives.assertions {
            match assertion {
                Assertion::Count { table, name, relation, bound } => {
                    let count = build[table][name].as_u64().or(build[name].as_u64());
                    let count = count.ok_or_else(|| format!("`compare` has no count `{name}`"))?;
                    if holds(count, relation, *bound) != Some(true) {
                        failures.push(format!("{table} {name} is {count}, not {relation} {bound}"));
                    }
                }
                Assertion::Text { present, stage, function, text } => {
                    let mut flags = [flags, &["--stage", stage]].concat();
                    flags.extend(function.iter().flat_map(|name| ["--function", name]));
                    let dump = self.output_of("dump", &flags)?;
                    if dump.contains(text) != *present {
                        let verb = if *present { "lacks" } else { "contains" };
                        failures.push(format!("the {stage} dump {verb} {text:?}:\n{dump}"));
                    }
                }
            }
        }
        Ok(failures)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn directives_are_told_from_prose() {
        let source = ";; Note: prose\n;; stdin: 1\n;; stdin: 2\n  ;; absent: opt * (car x)\n(car 1)";
        let absent =
            Assertion::Text { present: false, stage: "opt".into(), function: None, text: "(car x)".into() };
        let expected =
            Directives { stdin: "1\n2\n".into(), assertions: vec![absent], ..Directives::default() };
        assert_eq!(parse(source), Ok(expected));
    }

    #[test]
    fn a_test_cannot_assert_nothing_by_mistake() {
        for (source, complaint) in [
            (";; stdout: 1", "has no"),
            (";; dinamic: type_checks = 0", "unknown"),
            (";; dynamic: type_checks == 0", "malformed"),
            (";; present: opt f", "malformed"),
        ] {
            assert!(parse(source).unwrap_err().contains(complaint), "{source}");
        }
    }
}
