//! Every name that the report lists for a library is exported by it, and is used by some test program.

use std::collections::HashSet;
use std::path::Path;

use tailwater_harness::{Result, files, process};

/// Each library's name and the names that it exports.
fn libraries() -> Result<Vec<(String, String)>> {
    let text = files::read_text(&files::root().join("tests/standard-names.txt"))?;
    let sections = text.split("\n\n").skip(1).filter_map(|section| section.split_once('\n'));
    let libraries: Vec<_> = sections.map(|(library, names)| (library.to_owned(), names.to_owned())).collect();
    assert_eq!(libraries.len(), 16);
    Ok(libraries)
}

#[test]
fn every_name_is_exported() -> Result<()> {
    let folder = files::scratch_folder()?;
    let source = folder.path().join("names.scm");
    let imports: String =
        libraries()?.iter().map(|(library, names)| format!("(import (only {library} {names}))\n")).collect();
    files::write(&source, imports)?;
    process::build(
        Path::new(env!("CARGO_BIN_EXE_tailwater")),
        &source,
        &folder.path().join("names"),
        &["-O0"],
    )
}

#[test]
fn every_name_is_used_by_a_test_program() -> Result<()> {
    let mut used = HashSet::new();
    for folder in ["tests/cases", "tests/programs"] {
        for path in files::scheme_files(&files::root().join(folder))? {
            let text = String::from_utf8_lossy(&files::read(&path)?).into_owned();
            let code = text
                .lines()
                .filter(|line| !line.trim_start().starts_with(';') && !line.starts_with("(import"));
            used.extend(code.flat_map(|line| line.split([' ', '(', ')', '[', ']'])).map(str::to_owned));
        }
    }
    let libraries = libraries()?;
    let names = libraries.iter().flat_map(|(_, names)| names.split_whitespace());
    assert_eq!(names.filter(|&name| !used.contains(name)).collect::<Vec<_>>(), [""; 0]);
    Ok(())
}
