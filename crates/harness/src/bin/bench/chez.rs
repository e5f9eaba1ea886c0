//! Compiles an R7RS benchmark with Chez Scheme, as one R6RS top-level program.

use std::path::{Path, PathBuf};

use tailwater_harness::{Result, files, process};

pub const COMMAND: &str = "scheme";
/// Takes the place of the program's imports.
const SHIM: &str = include_str!("chez_r7rs.ss");

/// Compiles `source` into `folder`, and returns the file for `scheme --program`.
pub fn build(source: &Path, folder: &Path, optimize_level: u8) -> Result<PathBuf> {
    let text = files::read_text(source)?;
    let body = after_imports(&text).ok_or("the program does not start with an import")?;
    files::write(&folder.join("program.ss"), format!("{SHIM}{body}"))?;
    let compiled = format!("chez-{optimize_level}.so");
    // Without inspector information the object file is smaller and loads sooner.
    let script = format!(
        "(parameterize ([optimize-level {optimize_level}] [generate-inspector-information #f])
           (compile-program \"program.ss\" \"{compiled}\"))"
    );
    files::write(&folder.join("compile.ss"), script)?;
    process::run(process::limited(COMMAND).args(["--script", "compile.ss"]).current_dir(folder), None)?
        .expect_status(0)
        .map_err(|failure| format!("Chez could not compile it: {failure}"))?;
    Ok(folder.join(compiled))
}

/// The text after the leading `import` forms, if there are any.
fn after_imports(text: &str) -> Option<&str> {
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
