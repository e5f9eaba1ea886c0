//! Finds the programs to time, with their inputs and expected outputs.

use std::path::{Path, PathBuf};

use tailwater_harness::{Result, files};

use crate::system::System;

pub struct Program {
    pub name: String,
    /// The Scheme file. The program's other files differ from it only in their extensions.
    pub source: PathBuf,
    /// Where it runs.
    pub folder: PathBuf,
}

/// The programs of these names in the folders, or all of them if there are no names.
pub fn find(folders: &[PathBuf], names: &[String]) -> Result<Vec<Program>> {
    let folders = folders.iter().map(|folder| folder.canonicalize().map_err(files::about(folder)));
    let folders: Vec<_> = folders.collect::<Result<_>>()?;
    let mut programs = Vec::new();
    if names.is_empty() {
        for folder in &folders {
            let sources = files::scheme_files(folder)?;
            if sources.is_empty() {
                return Err(format!("{} holds no .scm file", folder.display()));
            }
            programs.extend(sources.into_iter().map(|source| Program::new(source, folder)));
        }
    }
    for name in names {
        let mut places =
            folders.iter().map(|folder| Program::new(folder.join(format!("{name}.scm")), folder));
        let found = places.find(|program| program.source.exists());
        programs.push(found.ok_or_else(|| format!("there is no {name}.scm in {folders:?}"))?);
    }
    Ok(programs)
}

impl Program {
    pub fn new(source: PathBuf, folder: &Path) -> Self {
        let name = source.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Self { name, source, folder: folder.into() }
    }

    pub fn has_twins(&self) -> bool {
        System::TWINS.iter().any(|twin| twin.runs(self))
    }

    /// The program's file with this extension, if it has one.
    pub fn file(&self, extension: &str) -> Option<PathBuf> {
        Some(self.source.with_extension(extension)).filter(|path| path.exists())
    }

    pub fn stdin(&self) -> Option<PathBuf> {
        self.file("input").or_else(|| self.file("in"))
    }

    /// `NAME.out` is the output for `NAME.in`, so it says nothing about a run on `NAME.input`.
    pub fn expected_output(&self) -> Result<Option<Vec<u8>>> {
        self.file("out").filter(|_| self.file("input").is_none()).map(|path| files::read(&path)).transpose()
    }
}
