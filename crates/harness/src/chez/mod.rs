//! Compiles R7RS programs with Chez Scheme, as R6RS top-level programs.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Result, files, process};

/// The system's own Chez.
pub const COMMAND: &str = "scheme";
/// Takes the place of the program's imports.
const SHIM: &str = include_str!("r7rs.ss");
/// What follows the shim in a program that imports one of these libraries.
const EXTRAS: [(&[&str], &str); 2] = [
    (&["(srfi 69)", "(srfi 125)", "(scheme hash-table)"], include_str!("hash_tables.ss")),
    (
        &["(srfi 132)", "(scheme sort)"],
        "(%chez-import (only (chezscheme) list-sort vector-sort vector-sort!))",
    ),
];
/// The shim as a library, which [`install_library`] makes.
pub const LIBRARY: &str = "(r7rs)";

/// One installation of Chez Scheme.
pub struct Chez {
    command: PathBuf,
}

impl Chez {
    /// The copy that `scripts/get-chez` unpacks where the system's is too old, or else the system's.
    pub fn newest() -> Self {
        let unpacked = files::root().join("target/chez/scheme");
        Self { command: if unpacked.exists() { unpacked } else { COMMAND.into() } }
    }

    /// The one that `command` starts. A bare name is looked up in `PATH`.
    pub fn at(command: &Path) -> Result<Self> {
        if command.components().count() == 1 {
            return Ok(Self { command: command.into() });
        }
        // It runs in other folders, where a relative path would not find it.
        Ok(Self { command: std::path::absolute(command).map_err(files::about(command))? })
    }

    pub fn version(&self) -> Result<String> {
        let outcome = process::run(process::limited(&self.command).arg("--version"), None)?;
        outcome.expect_status(0)?;
        // Some versions print it to standard error.
        Ok((outcome.stdout_text() + &outcome.stderr).trim().into())
    }

    /// Compiles `source` into `folder`, and returns the command line that runs it.
    pub fn build(&self, source: &Path, folder: &Path, optimize_level: u8) -> Result<Vec<OsString>> {
        let text = files::read_text(source)?;
        let body = after_imports(&text).ok_or("the program does not start with an import")?;
        let imports = &text[..text.len() - body.len()];
        let is_imported = |libraries: &[&str]| libraries.iter().any(|library| imports.contains(library));
        let extras: String =
            EXTRAS.iter().filter(|extra| is_imported(extra.0)).map(|extra| extra.1).collect();
        files::write(&folder.join("program.ss"), format!("{SHIM}{extras}{body}"))?;
        let compiled = format!("chez-{optimize_level}.so");
        let form = format!("(compile-program \"program.ss\" \"{compiled}\")");
        process::run(&mut self.compiling(&form, folder, optimize_level)?, None)?
            .expect_status(0)
            .map_err(|failure| format!("Chez could not compile it: {failure}"))?;
        Ok(vec![self.command.clone().into(), "--program".into(), folder.join(compiled).into()])
    }

    fn compiling(&self, form: &str, folder: &Path, optimize_level: u8) -> Result<Command> {
        // Without inspector information the object file is smaller, is made sooner and loads sooner.
        let script = format!(
            "(parameterize ([optimize-level {optimize_level}] [generate-inspector-information #f]
                        [compile-imported-libraries #t])
           {form})"
        );
        files::write(&folder.join("compile.ss"), script)?;
        let mut command = process::limited(&self.command);
        command.args(["--script", "compile.ss"]).current_dir(folder);
        Ok(command)
    }
}

/// Compiles the shim into `folder` as [`LIBRARY`], so that the time for a program there leaves it out.
pub fn install_library(folder: &Path) -> Result<()> {
    let (_, module) = SHIM.split_once("(%chez-module\n  (").expect("the shim is one module");
    let library = format!("(library {LIBRARY} (export {}", module.replace("%chez-import", "import"));
    files::write(&folder.join("r7rs.sls"), library)?;
    process::run(&mut compiling("(compile-library \"r7rs.sls\")", folder, 2)?, None)?.expect_status(0)
}

/// A command with which the system's Chez evaluates `form`, a call of the compiler, in `folder`.
pub fn compiling(form: &str, folder: &Path, optimize_level: u8) -> Result<Command> {
    Chez { command: COMMAND.into() }.compiling(form, folder, optimize_level)
}

/// The text after the leading `import` forms, if there are any.
pub fn after_imports(text: &str) -> Option<&str> {
    let mut rest = text.trim_start();
    while rest.starts_with(';') {
        rest = rest.split_once('\n')?.1.trim_start();
    }
    rest = rest.strip_prefix("(import")?;
    let mut depth = 1;
    let end = rest.find(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth == 0
    })?;
    let body = &rest[end + 1..];
    after_imports(body).or(Some(body))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_imports_are_removed() {
        let text = "; (a\n(import (scheme base))\n(import (scheme read) (scheme write)) (f (g))";
        assert_eq!(after_imports(text), Some(" (f (g))"));
        assert_eq!(after_imports("(f)"), None);
    }
}
