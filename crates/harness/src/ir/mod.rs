//! Tests IR text through `tailwater opt`: dumps read back, the files under `tests/ir`, and damaged text.

mod damage;
mod directives;

use std::path::{Path, PathBuf};

use libtest_mimic::Trial;

use crate::process::{self, Outcome};
use crate::{Result, files, programs};

/// The dumps of every test program that must read back.
const DUMPS: [&[&str]; 3] = [&["--stage", "cps"], &["--stage", "opt"], &["--stage", "closures"]];
/// Those of the programs in `tests/ir/text`, which are small, and hold what is hard to print.
const MORE_DUMPS: [&[&str]; 6] = [
    &["--stage", "closures", "-O0"],
    &["--stage", "closures", "-O1"],
    &["--stage", "closures", "--audit"],
    &["--stage", "opt", "--after", "contify"],
    &["--stage", "opt", "--after", "boxes"],
    &["--stage", "opt", "--after", "simplify"],
];

pub fn trials(compiler: &'static Path) -> Result<Vec<Trial>> {
    let mut trials = directives::trials(compiler)?;
    let mut read_back = |source: PathBuf, dumps: Vec<&'static [&'static str]>| {
        let name = format!("reads-back/{}", files::test_name(&source));
        let run = move || Ok(dumps.iter().try_for_each(|flags| reads_back(compiler, &source, flags))?);
        trials.push(Trial::test(name, run));
    };
    for folder in programs::FOLDERS {
        files::scheme_files(&files::root().join(folder))?
            .into_iter()
            .for_each(|source| read_back(source, DUMPS.into()));
    }
    let awkward = files::scheme_files(&files::root().join("tests/ir/text"))?;
    awkward.iter().for_each(|source| read_back(source.clone(), [&DUMPS[..], &MORE_DUMPS].concat()));
    trials.extend(damage::trials(compiler, &awkward));
    Ok(trials)
}

/// The complete dump of a program.
fn dump(compiler: &Path, source: &Path, flags: &[&str]) -> Result<String> {
    let mut command = process::limited(compiler);
    let outcome =
        process::run(command.arg("dump").arg(source).args(["--all", "--no-cache"]).args(flags), None)?;
    outcome.expect_status(0).map(|()| outcome.stdout_text())
}

/// Runs `opt` on the text, as the file `text.cps`.
fn opt(compiler: &Path, text: impl AsRef<[u8]>, flags: &[&str]) -> Result<Outcome> {
    let scratch = files::scratch_folder()?;
    files::write(&scratch.path().join("text.cps"), text)?;
    process::run(
        process::limited(compiler).args(["opt", "text.cps"]).args(flags).current_dir(scratch.path()),
        None,
    )
}

/// What `opt` prints, which must itself read back.
fn optimized(compiler: &Path, text: &str, flags: &[&str]) -> Result<String> {
    let outcome = opt(compiler, text, flags)?;
    outcome.expect_status(0)?;
    is_printed_unchanged(compiler, &outcome.stdout_text()).map(|()| outcome.stdout_text())
}

fn is_printed_unchanged(compiler: &Path, text: &str) -> Result<()> {
    opt(compiler, text, &[])?
        .expect(0, text.as_bytes())
        .map_err(|failure| format!("on reading back: {failure}"))
}

fn reads_back(compiler: &Path, source: &Path, flags: &[&str]) -> Result<()> {
    let outcome = dump(compiler, source, flags).and_then(|text| is_printed_unchanged(compiler, &text));
    outcome.map_err(|failure| format!("dump --all {}: {failure}", flags.join(" ")))
}
