//! Generates large programs of several shapes, to measure how the compiler scales.
//!
//! All of a program's code is reached, and depends on a number that it tries to read, so none of it
//! can be dropped or evaluated early. It prints one checksum.

mod shapes;
mod templates;

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Result, chez, files};

const STANDARD_IMPORTS: &str = "(scheme base) (scheme cxr) (scheme inexact) (scheme read) (scheme write)";

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Shape {
    /// Libraries of 600 lines that import one another
    Libraries,
    /// One file of top-level definitions and commands
    TopLevel,
    /// The same as internal definitions of one body
    Body,
    /// One procedure
    Procedure,
    /// One `cond`, with a clause to three lines
    Cond,
    /// One quoted table, with four items to a line
    Table,
    /// Closures that all pass through one vector
    Closures,
    /// Uses of recursive macros
    Macros,
}

impl Shape {
    pub fn all() -> &'static [Shape] {
        clap::ValueEnum::value_variants()
    }
}

pub struct Program {
    libraries: Vec<Library>,
    /// It imports all the libraries.
    body: String,
}

/// The library `(parts part-N)`, where N is its place in [`Program::libraries`].
struct Library {
    imports: Vec<usize>,
    exports: String,
    body: String,
}

impl Program {
    /// A program of about this many lines. It is the same every time.
    pub fn generate(shape: Shape, lines: usize) -> Program {
        match shape {
            Shape::Libraries => shapes::libraries(lines),
            Shape::TopLevel => shapes::top_level(lines),
            Shape::Body => shapes::body(lines),
            Shape::Procedure => shapes::procedure(lines),
            Shape::Cond => shapes::cond(lines),
            Shape::Table => shapes::table(lines),
            Shape::Closures => shapes::closures(lines),
            Shape::Macros => shapes::macros(lines),
        }
    }

    /// Writes `main.scm`, whose path it returns, and the libraries as `parts/part-N.sld`.
    pub fn write(&self, folder: &Path) -> Result<PathBuf> {
        self.write_libraries(folder, "sld", |name, Library { imports, exports, body }| {
            let imports = import_form(STANDARD_IMPORTS, imports.iter().copied());
            format!("(define-library {name}\n(export {exports})\n{imports}\n(begin\n{body}))\n")
        })?;
        self.write_main(folder.join("main.scm"), STANDARD_IMPORTS)
    }

    /// Writes the same in R6RS, as `main.ss` and `parts/part-N.sls`.
    pub fn write_for_chez(&self, folder: &Path) -> Result<PathBuf> {
        self.write_libraries(folder, "sls", |name, Library { imports, exports, body }| {
            let imports = import_form(chez::LIBRARY, imports.iter().copied());
            format!("(library {name}\n(export {exports})\n{imports}\n{body})\n")
        })?;
        self.write_main(folder.join("main.ss"), chez::LIBRARY)
    }

    fn write_libraries(
        &self,
        folder: &Path,
        extension: &str,
        text: fn(&str, &Library) -> String,
    ) -> Result<()> {
        let parts = folder.join("parts");
        fs::create_dir_all(&parts).map_err(files::about(&parts))?;
        self.libraries.iter().enumerate().try_for_each(|(number, library)| {
            files::write(
                &parts.join(format!("part-{number}.{extension}")),
                text(&library_name(number), library),
            )
        })
    }

    fn write_main(&self, path: PathBuf, standard: &str) -> Result<PathBuf> {
        files::write(&path, format!("{}\n{}", import_form(standard, 0..self.libraries.len()), self.body))?;
        Ok(path)
    }
}

fn library_name(number: usize) -> String {
    format!("(parts part-{number})")
}

fn import_form(standard: &str, libraries: impl Iterator<Item = usize>) -> String {
    let names: Vec<_> = libraries.map(library_name).collect();
    format!("(import {standard} {})", names.join(" "))
}
