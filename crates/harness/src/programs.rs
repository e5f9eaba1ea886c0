//! Runs each test program at every level, on both targets, with and without stress on the collector.
//!
//! `docs/testing.md` describes the files of a test.

use std::env::{self, consts::ARCH};
use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::Trial;
use tailwater_abi::image::COUNTS_FILE_VARIABLE;

use crate::process::{self, ARCHITECTURES};
use crate::{Result, files};

pub(crate) const FOLDERS: [&str; 3] = ["tests/cases", "tests/programs", "examples"];
const LEVELS: [&str; 3] = ["O0", "O1", "O2"];
const MODES: [&str; 4] = ["plain", "stress", "audit", "valgrind"];
/// The settings of the analysis that each program is audited under: every context, and the dial at
/// 0, at 2, at its default and unlimited. The first is the program as it is really built.
const AUDITS: [(&str, &[&str]); 6] = [
    ("final", &["--audit"]),
    ("auto", &["--audit=passes", "--context", "auto"]),
    ("0cfa", &["--audit=passes", "--context", "0cfa", "--flow-limit", "0"]),
    ("1cfa", &["--audit=passes", "--context", "1cfa", "--flow-limit", "2"]),
    ("2cfa", &["--audit=passes", "--context", "2cfa", "--flow-limit", "none"]),
    ("cpa", &["--audit=passes", "--context", "cpa"]),
];
const EVALUATOR_SIGNS: [&str; 4] = ["(scheme eval)", "(scheme load)", "(scheme repl)", "-environment)"];
const MATRIX_VARIABLE: &str = "TAILWATER_TEST_MATRIX";
const VALGRIND_VARIABLE: &str = "TAILWATER_TEST_VALGRIND";
/// The programs that run under Valgrind unless that variable asks for all. They reach most of the runtime.
const VALGRIND_SAMPLE: [&str; 5] = [
    "programs/continuations/results-cross-a-capture",
    "programs/foreign/callbacks",
    "programs/foreign/calls",
    "programs/library/ports",
    "programs/numbers/arithmetic",
];
const STRESS_VARIABLE: &str = "TAILWATER_GC_STRESS";
/// About the most collections that a stressed run makes, which keeps heavy programs quick.
const STRESS_COLLECTIONS: u64 = 10_000;
/// The runtime counts the stress interval in pairs.
const BYTES_PER_STRESS_STEP: u64 = 16;

/// A trial for each program, target and level. Those outside the chosen matrix are listed as ignored.
pub fn trials(compiler: &'static Path) -> Result<Vec<Trial>> {
    let matrix = Matrix::parse(&env::var(MATRIX_VARIABLE).unwrap_or_default())?;
    let all_under_valgrind = env::var(VALGRIND_VARIABLE).is_ok_and(|value| value == "all");
    let mut trials = Vec::new();
    for folder in FOLDERS {
        for source in files::scheme_files(&files::root().join(folder))? {
            let name = files::test_name(&source);
            let plain = Test { compiler, source, architecture: ARCH, level: "O2", mode: Mode::Plain };
            let mut add = |suffix: String, test: Test, is_chosen: bool| {
                let trial = Trial::test(format!("{name}::{suffix}"), move || Ok(test.run()?));
                trials.push(trial.with_ignored_flag(!is_chosen));
            };
            for architecture in ARCHITECTURES {
                // -O1 differs from the others only before the back end, so one target covers it.
                for level in LEVELS.into_iter().filter(|&level| level != "O1" || architecture == ARCH) {
                    let mode = if matrix.modes.contains(&"stress") { Mode::Stress } else { Mode::Plain };
                    add(
                        format!("{architecture}-{level}"),
                        Test { architecture, level, mode, ..plain.clone() },
                        matrix.architectures.contains(&architecture) && matrix.levels.contains(&level),
                    );
                }
            }
            for (audit, settings) in AUDITS {
                let test = Test { mode: Mode::Audit(settings), ..plain.clone() };
                add(format!("audit-{audit}"), test, matrix.modes.contains(&"audit"));
            }
            if all_under_valgrind || VALGRIND_SAMPLE.contains(&&*name) {
                let test = Test { mode: Mode::Valgrind, ..plain };
                add("valgrind".into(), test, matrix.modes.contains(&"valgrind"));
            }
        }
    }
    Ok(trials)
}

#[derive(Debug, PartialEq)]
struct Matrix {
    levels: Vec<&'static str>,
    architectures: Vec<&'static str>,
    modes: Vec<&'static str>,
}

impl Matrix {
    /// Each word narrows its own dimension; a dimension that no word names stays whole.
    fn parse(text: &str) -> Result<Matrix> {
        let words = text.split([',', ' ']).filter(|word| !word.is_empty());
        let words: Vec<_> = words.map(|word| if word == "host" { ARCH } else { word }).collect();
        let known = [&LEVELS[..], &ARCHITECTURES, &MODES].concat();
        if let Some(word) = words.iter().find(|word| !known.contains(word)) {
            return Err(format!("{MATRIX_VARIABLE}: `{word}` is not one of host, {}", known.join(", ")));
        }
        let narrow = |all: &[&'static str]| {
            let named: Vec<_> = all.iter().copied().filter(|word| words.contains(word)).collect();
            if named.is_empty() { all.to_vec() } else { named }
        };
        Ok(Matrix { levels: narrow(&LEVELS), architectures: narrow(&ARCHITECTURES), modes: narrow(&MODES) })
    }
}

#[derive(Clone)]
struct Test {
    compiler: &'static Path,
    source: PathBuf,
    architecture: &'static str,
    level: &'static str,
    mode: Mode,
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Plain,
    /// A plain run, then one under stress.
    Stress,
    Audit(&'static [&'static str]),
    Valgrind,
}

impl Test {
    fn run(&self) -> Result<()> {
        let scratch = files::scratch_folder()?;
        let level = format!("-{}", self.level);
        let mut flags = vec![&*level, "--target", self.architecture, "--verify"];
        if let Mode::Audit(settings) = self.mode {
            flags.extend(settings);
        }
        // `eval` brings every standard procedure in one table, where no limit takes minutes.
        let text = String::from_utf8_lossy(&fs::read(&self.source).map_err(files::about(&self.source))?)
            .into_owned();
        if EVALUATOR_SIGNS.iter().any(|sign| text.contains(sign)) {
            flags.iter_mut().filter(|flag| **flag == "none").for_each(|flag| *flag = "200");
        }
        process::build(self.compiler, &self.source, &scratch.path().join("program"), &flags)?;
        self.execute(scratch.path(), None)?;
        if self.mode == Mode::Stress {
            let interval = self.stress_interval(scratch.path())?;
            self.execute(scratch.path(), Some(&interval))
                .map_err(|failure| format!("with {STRESS_VARIABLE}={interval}: {failure}"))?;
        }
        Ok(())
    }

    /// The test's own interval, or one that grows with what the plain run allocated.
    fn stress_interval(&self, scratch: &Path) -> Result<String> {
        if let Some((_, interval)) = self.environment()?.into_iter().find(|(name, _)| name == STRESS_VARIABLE)
        {
            return Ok(interval);
        }
        let counts = fs::read_to_string(scratch.join("counts")).unwrap_or_default();
        let bytes =
            counts.lines().find_map(|line| line.strip_prefix("allocated_bytes ")?.parse::<u64>().ok());
        let bytes = bytes.ok_or("the program did not report how much it allocated")?;
        // An odd interval is less likely to fall in step with a loop.
        Ok(((bytes / BYTES_PER_STRESS_STEP / STRESS_COLLECTIONS) | 1).to_string())
    }

    fn execute(&self, scratch: &Path, stress_interval: Option<&str>) -> Result<()> {
        let folder = files::scratch_folder()?;
        let program = scratch.join("program");
        let mut command = match self.mode {
            Mode::Valgrind => process::under_valgrind(&program),
            _ => process::executable(&program, self.architecture, &process::default_time_limit()),
        };
        command.current_dir(folder.path()).envs(self.environment()?);
        command.env(COUNTS_FILE_VARIABLE, scratch.join("counts"));
        match stress_interval {
            Some(interval) => command.env(STRESS_VARIABLE, interval),
            None => command.env_remove(STRESS_VARIABLE),
        };
        let outcome = process::run(&mut command, self.companion("in").as_deref())?;
        let status = match self.companion_text("exit")?.trim() {
            "" => 0,
            text => text.parse().map_err(|_| format!("the .exit file holds `{text}`, not a status"))?,
        };
        outcome.expect(status, &files::read(&self.source.with_extension("out"))?)?;
        match self.companion_text("err")?.lines().find(|line| !outcome.stderr.contains(line)) {
            Some(line) => Err(format!("standard error lacks {line:?}:\n{}", outcome.stderr)),
            None => Ok(()),
        }
    }

    fn environment(&self) -> Result<Vec<(String, String)>> {
        let setting = |line: &str| match line.split_once('=') {
            Some((name, value)) => Ok((name.into(), value.into())),
            None => Err(format!("the .env file holds `{line}`, not NAME=VALUE")),
        };
        self.companion_text("env")?.lines().filter(|line| !line.is_empty()).map(setting).collect()
    }

    fn companion(&self, extension: &str) -> Option<PathBuf> {
        Some(self.source.with_extension(extension)).filter(|path| path.exists())
    }

    fn companion_text(&self, extension: &str) -> Result<String> {
        self.companion(extension).map_or(Ok(String::new()), |path| files::read_text(&path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_narrows_only_its_own_dimension() {
        let expected = Matrix { levels: vec!["O0", "O2"], architectures: vec![ARCH], modes: MODES.to_vec() };
        assert_eq!(Matrix::parse("O2,host O0"), Ok(expected));
        assert!(Matrix::parse("O3").unwrap_err().contains("`O3` is not one of"));
    }
}
