//! Takes a library's summary in place of its text, if the summary is still good.

use std::path::Path;
use std::sync::Arc;

use tailwater_core::{RecordId, Variable};
use tailwater_syntax::{FileId, Span};

use super::{Interface, LinkName, Need, OpenLibrary, digest};
use crate::expander::Expander;
use crate::libraries::{Exports, LibraryName};
use crate::scope::Meaning;
use crate::tree::Syntax;

impl Expander<'_> {
    /// Gives the exports of the library in this file, if its summary has them. If the summary has only
    /// the code, [`Expander::finish_library`] will find that it has been taken.
    pub fn recall_library(
        &mut self,
        name: &LibraryName,
        path: &Path,
        file: FileId,
        import: Syntax,
    ) -> Option<Exports> {
        let staging = self.staging.as_mut()?;
        let text = digest(self.sources.file(file).bytes());
        let key = digest((name, path, text, &self.options.search_path, &self.options.features));
        // The search for the file is made by every expansion, so it is no question of the library's.
        *staging.innermost() = OpenLibrary { key: Some(key), ..Default::default() };
        let interface = staging.summaries.recall(key)?;
        staging.has_recalled = true;
        let is_reused = self.reuse(key, &interface, import);
        let staging = self.staging.as_mut()?;
        staging.innermost().needs.clear();
        if !is_reused {
            return None;
        }
        let Some(exports) = interface.exports else {
            staging.innermost().reused = Some(interface);
            return None;
        };
        self.program.records.extend(interface.records);
        let exports: Exports = exports
            .into_iter()
            .map(|(outer, link_name)| {
                (self.tree.intern(&outer), Meaning::Variable(self.linked_variable(link_name)))
            })
            .collect();
        self.note_loaded(name, &exports, key, Vec::new());
        Some(exports)
    }

    fn reuse(&mut self, key: u128, interface: &Interface, import: Syntax) -> bool {
        if !interface.needs.iter().all(|need| self.holds_still(need, import)) {
            return false;
        }
        let Some(staging) = &mut self.staging else { return false };
        let start = |path| Some(self.sources.file(*self.files.by_path.get(path)?).whole().start);
        let moves: Option<Vec<_>> =
            interface.files.iter().map(|(path, old)| Some((*old, start(path)?))).collect();
        let first_record = RecordId(self.program.records.len() as u32);
        self.diagnostics.is_empty()
            && moves.is_some_and(|moves| staging.summaries.reuse(key, moves, first_record))
    }

    /// Asking has the effects that it had the first time: files are read and libraries are loaded.
    fn holds_still(&mut self, need: &Need, import: Syntax) -> bool {
        let digests = |this: &Self, name| {
            this.staging.as_ref()?.loaded.get(name).map(|library| (library.exports, library.scope))
        };
        match need {
            Need::File(path, expected) => self
                .open_file(path)
                .is_ok_and(|file| file.map(|file| digest(self.sources.file(file).bytes())) == *expected),
            Need::Exists(name, expected) => self.library_exists(name) == *expected,
            Need::Standard(name) => self.is_standard_library(name),
            Need::Exports(name, expected) => {
                self.library_exports(name, import).is_ok()
                    && digests(self, name).is_some_and(|now| now.0 == *expected)
            }
            Need::Scope(name, expected) => digests(self, name).is_some_and(|now| now.1 == *expected),
        }
    }

    /// The variable of that name, which is made if its library has not been expanded.
    fn linked_variable(&mut self, link_name: LinkName) -> Variable {
        let known = self.staging.as_ref().and_then(|staging| staging.variables.get(&link_name).copied());
        known.unwrap_or_else(|| {
            let variable = self.new_variable(Arc::clone(&link_name.name), Span::NONE);
            self.name_for_linking(variable, link_name);
            variable
        })
    }
}
