//! Compiles R7RS programs with Chez Scheme, as R6RS top-level programs.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Result, files, process};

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

/// Compiles `source` into `folder`, and returns the file for `scheme --program`.
pub fn build(source: &Path, folder: &Path, optimize_level: u8) -> Result<PathBuf> {
    let text = files::read_text(source)?;
    let body = after_imports(&text).ok_or("the program does not start with an import")?;
    let imports = &text[..text.len() - body.len()];
    let is_imported = |libraries: &[&str]| libraries.iter().any(|library| imports.contains(library));
    let extras: String = EXTRAS.iter().filter(|extra| is_imported(extra.0)).map(|extra| extra.1).collect();
    files::write(&folder.join("program.ss"), format!("{SHIM}{extras}{body}"))?;
    let compiled = format!("chez-{optimize_level}.so");
    let form = format!("(compile-program \"program.ss\" \"{compiled}\")");
    process::run(&mut compiling(&form, folder, optimize_level)?, None)?
        .expect_status(0)
        .map_err(|failure| format!("Chez could not compile it: {failure}"))?;
    Ok(folder.join(compiled))
}

/// Compiles the shim into `folder` as [`LIBRARY`], so that the time for a program there leaves it out.
pub fn install_library(folder: &Path) -> Result<()> {
    let (_, module) = SHIM.split_once("(%chez-module\n  (").expect("the shim is one module");
    let library = format!("(library {LIBRARY} (export {}", module.replace("%chez-import", "import"));
    files::write(&folder.join("r7rs.sls"), library)?;
    process::run(&mut compiling("(compile-library \"r7rs.sls\")", folder, 2)?, None)?.expect_status(0)
}

/// A command that evaluates `form`, a call of the compiler, in `folder`.
pub fn compiling(form: &str, folder: &Path, optimize_level: u8) -> Result<Command> {
    // Without inspector information the object file is smaller, is made sooner and loads sooner.
    let script = format!(
        "(parameterize ([optimize-level {optimize_level}] [generate-inspector-information #f]
                        [compile-imported-libraries #t])
           {form})"
    );
    files::write(&folder.join("compile.ss"), script)?;
    let mut command = process::limited(COMMAND);
    command.args(["--script", "compile.ss"]).current_dir(folder);
    Ok(command)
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
