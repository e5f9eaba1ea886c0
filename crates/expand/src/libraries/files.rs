//! Reading files into syntax, and `include`.

use std::borrow::Cow;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;
use tailwater_core::Literal;
use tailwater_syntax::{Diagnostic, Extent, FileId, Outcome, Reader, diagnose_read_error};

use crate::expander::{Expanded, Expander, Reported};
use crate::staging::{Need, digest};
use crate::tree::{Syntax, TreeBuilder};

const MAX_FILES: usize = 20_000;
/// Atoms and lists. It is their number, more than the size of their text, that takes memory.
const MAX_DATA: usize = 7_000_000;
/// A symbolic link can hide from the test for cycles, but not from this.
const MAX_INCLUDE_DEPTH: usize = 200;
/// More errors than this in the text of one file say nothing new.
const MAX_READ_ERRORS: usize = 20;

pub(crate) struct Files {
    pub standard: &'static [(&'static str, &'static [u8])],
    standard_ids: Vec<FileId>,
    /// Those of them that have been read.
    pub standard_read: Vec<(&'static str, &'static [u8])>,
    /// How many times a file of the user's has been looked for.
    opened: usize,
    /// The path of each file that was read, and the file that included it.
    origins: FxHashMap<FileId, (PathBuf, Option<FileId>)>,
    pub by_path: FxHashMap<PathBuf, FileId>,
    /// A compilation reads each file once, so that its positions are the same with summaries and without.
    /// An evaluator must see what the program has written since.
    pub reads_once: bool,
}

impl Files {
    pub fn new(standard: &'static [(&'static str, &'static [u8])]) -> Self {
        Files {
            standard,
            standard_ids: Vec::new(),
            standard_read: Vec::new(),
            opened: 0,
            origins: FxHashMap::default(),
            by_path: FxHashMap::default(),
            reads_once: false,
        }
    }
}

/// The path without `.` and with `..` cancelled, for comparing.
fn normalized(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => drop(result.pop()),
            _ => result.push(component),
        }
    }
    result
}

/// The length of a first line that names an interpreter. The reader itself skips one that starts `#!/`.
fn script_line_length(bytes: &[u8]) -> usize {
    let line = bytes.split(|&byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or_default();
    let starts_with =
        |word: &&str| line.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()));
    let is_directive = ["#!fold-case", "#!no-fold-case", "#!r6rs", "#!r7rs"].iter().any(starts_with);
    if line.starts_with(b"#!") && !is_directive { line.len() } else { 0 }
}

/// The system's message without its number.
fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}

impl Expander<'_> {
    pub fn read_main(&mut self, path: &Path) -> Expanded<Vec<Syntax>> {
        let bytes = self.host.read(path).map_err(|error| reason(&error));
        match bytes.and_then(|bytes| self.add_source(path, bytes)) {
            Ok(file) => self.read_forms(file, path, false, None),
            Err(reason) => Err(self.report(Diagnostic::error(
                "unreadable",
                format!("cannot read `{}`: {reason}", path.display()),
            ))),
        }
    }

    fn add_source(&mut self, path: &Path, bytes: Vec<u8>) -> Result<FileId, String> {
        let file = self.sources.add(path.to_string_lossy(), bytes)?;
        self.files.by_path.insert(path.to_owned(), file);
        Ok(file)
    }

    /// Adds a file to the sources, if it exists. The error says why it cannot be read.
    pub fn open_file(&mut self, path: &Path) -> Result<Option<FileId>, String> {
        if let Some(&file) = self.files.by_path.get(path).filter(|_| self.files.reads_once) {
            return Ok(Some(file));
        }
        match self.host.read(path) {
            Ok(bytes) => self.add_source(path, bytes).map(Some),
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(None),
            Err(error) => Err(reason(&error)),
        }
    }

    /// Opens the first of `paths` that exists, for the form `at`.
    pub fn open_first<'p>(
        &mut self,
        paths: &'p [PathBuf],
        at: Syntax,
        includer: Option<FileId>,
    ) -> Expanded<Option<(&'p Path, FileId)>> {
        self.files.opened += 1;
        if self.files.opened > MAX_FILES {
            return Err(self.exhaust(at, format!("the program reads more than {MAX_FILES} files")));
        }
        for path in paths {
            let file = self.open_file(path).map_err(|reason| {
                self.error("unreadable", at, format!("cannot read `{}`: {reason}", path.display()))
            })?;
            if let Some(staging) = &mut self.staging {
                staging
                    .note(Need::File(path.clone(), file.map(|file| digest(self.sources.file(file).bytes()))));
            }
            if let Some(file) = file {
                self.check_include_cycle(path, at, includer)?;
                return Ok(Some((path, file)));
            }
        }
        Ok(None)
    }

    /// The path of the file that a form is written in.
    pub fn path_of(&self, syntax: Syntax) -> Option<PathBuf> {
        Some(self.files.origins.get(&self.sources.file_of(self.tree.span(syntax))?.id())?.0.clone())
    }

    /// Gives every standard file its positions, read or not, so that they are the same in every program.
    pub fn add_standard_sources(&mut self) {
        let add =
            |&(name, bytes)| self.sources.add_library(format!("<standard>/{name}"), Cow::Borrowed(bytes));
        self.files.standard_ids = self.files.standard.iter().map(add).collect();
    }

    pub fn read_standard_file(&mut self, path: &Path, fold_case: bool) -> Option<Expanded<Vec<Syntax>>> {
        let index = self.files.standard.iter().position(|(name, _)| Path::new(name) == path)?;
        self.files.standard_read.push(self.files.standard[index]);
        Some(self.read_forms(self.files.standard_ids[index], path, fold_case, None))
    }

    pub fn read_forms(
        &mut self,
        id: FileId,
        path: &Path,
        fold_case: bool,
        includer: Option<FileId>,
    ) -> Expanded<Vec<Syntax>> {
        self.files.origins.insert(id, (path.to_owned(), includer));
        let file = self.sources.file(id);
        let start = file.span(Extent { start: 0, end: 0 }).start;
        let mut builder = TreeBuilder { tree: &mut self.tree, start };
        let mut reader = Reader::new(fold_case);
        reader.allowance = MAX_DATA - self.budget.data_read;
        let (mut forms, mut errors, mut position) =
            (Vec::new(), Vec::new(), script_line_length(file.bytes()));
        let last_error = loop {
            let mut collect = |error| {
                if errors.len() >= MAX_READ_ERRORS {
                    return Err(error);
                }
                errors.push(error);
                Ok(())
            };
            match reader.read_reporting(&mut builder, file.bytes(), &mut position, true, &mut collect) {
                Ok(Outcome::Datum(form)) => forms.push(form),
                Ok(Outcome::End | Outcome::NeedsMore) => break None,
                Err(error) => break Some(error),
            }
        };
        self.budget.data_read = MAX_DATA - reader.allowance;
        let diagnostics: Vec<_> =
            errors.iter().chain(&last_error).map(|error| diagnose_read_error(file, error)).collect();
        let reports: Vec<Reported> =
            diagnostics.into_iter().map(|diagnostic| self.report(diagnostic)).collect();
        if let Some(&last) = forms.last() {
            self.spend(reader.growth, last)?;
        }
        reports.first().map_or(Ok(forms), |&reported| Err(reported))
    }

    /// The forms of the files that the strings `names` name.
    pub fn included_forms(&mut self, names: &[Syntax], fold_case: bool) -> Expanded<Vec<Syntax>> {
        let mut forms = Vec::new();
        for &name in names {
            forms.extend(self.include(name, fold_case)?);
        }
        Ok(forms)
    }

    /// A file is looked for beside the one that names it, and then along the search path.
    fn include(&mut self, syntax: Syntax, fold_case: bool) -> Expanded<Vec<Syntax>> {
        let Some(Literal::String(name)) = self.tree.literal(syntax).cloned() else {
            return Err(self.expected(syntax, "the name of a file, as a string"));
        };
        let span = self.tree.span(syntax);
        let includer = self.sources.file_of(span).map(|file| file.id());
        let folder = includer.and_then(|id| self.files.origins.get(&id)?.0.parent());
        let mut paths: Vec<PathBuf> = folder.map(|folder| folder.join(&*name)).into_iter().collect();
        let forms = if includer.is_some() && !span.is_user() {
            self.read_standard_file(&normalized(&paths[0]), fold_case).transpose()?
        } else {
            for path in self.options.search_path.iter().map(|folder| folder.join(&*name)) {
                if !paths.contains(&path) {
                    paths.push(path);
                }
            }
            let found = self.open_first(&paths, syntax, includer)?;
            found.map(|(path, file)| self.read_forms(file, path, fold_case, includer)).transpose()?
        };
        forms.ok_or_else(|| {
            let looked: String = paths.iter().map(|path| format!("\n  {}", path.display())).collect();
            let diagnostic =
                self.diagnostic("missing-file", syntax, format!("cannot find `{name}` to include"), "");
            self.report(diagnostic.note(format!("looked for:{looked}")))
        })
    }

    fn check_include_cycle(&mut self, path: &Path, at: Syntax, includer: Option<FileId>) -> Expanded<()> {
        let origin = |id: Option<FileId>| self.files.origins.get(&id?);
        let chain: Vec<&PathBuf> =
            std::iter::successors(origin(includer), |inner| origin(inner.1)).map(|found| &found.0).collect();
        let wanted = normalized(path);
        if let Some(index) = chain.iter().position(|open| normalized(open) == wanted) {
            let cycle: String =
                chain[..=index].iter().rev().map(|open| format!("{} -> ", open.display())).collect();
            let diagnostic =
                self.diagnostic("include-cycle", at, format!("`{}` includes itself", wanted.display()), "");
            return Err(self.report(diagnostic.note(format!("the cycle is {cycle}{}", path.display()))));
        }
        if chain.len() > MAX_INCLUDE_DEPTH {
            return Err(
                self.exhaust(at, format!("files include each other more than {MAX_INCLUDE_DEPTH} deep"))
            );
        }
        Ok(())
    }
}
