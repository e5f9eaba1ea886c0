//! Hands over the code of a library that has been expanded, with its interface.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_core::{Binding, RecordId, Variable};

use super::{Interface, LinkName, LoadedLibrary, Need, OpenLibrary, Unit, digest};
use crate::expander::Expander;
use crate::libraries::{Exports, LibraryName};
use crate::scope::Meaning;
use crate::tree::Syntax;

/// How things stand once the top level of a library has been scanned.
pub(crate) struct Scanned {
    pub definition: Syntax,
    pub variables: Vec<Variable>,
    pub first_record: usize,
    /// How many questions it has asked, which are all that its macros can depend on.
    pub need_count: usize,
}

impl Expander<'_> {
    /// Runs `work`, which loads a library, and keeps its questions apart from its importer's.
    pub fn in_library<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.staging.iter_mut().for_each(|staging| staging.open.push(OpenLibrary::default()));
        let result = work(self);
        self.staging.iter_mut().for_each(|staging| _ = staging.open.pop());
        result
    }

    /// The library shares its file with others, which reading the file declares. So it gets no summary.
    pub fn forget_key(&mut self) {
        self.staging.iter_mut().for_each(|staging| staging.innermost().key = None);
    }

    pub fn need_count(&mut self) -> usize {
        self.staging.as_mut().map_or(0, |staging| staging.innermost().needs.len())
    }

    /// Whether the code of the library being loaded has been taken from its summary.
    pub fn is_reused(&mut self) -> bool {
        self.staging.as_mut().is_some_and(|staging| staging.innermost().reused.is_some())
    }

    /// Gives up, for the program does something that ties its parts together.
    pub fn entangle(&mut self) {
        if let Some(staging) = &mut self.staging {
            staging.is_entangled = true;
            self.abandon();
        }
    }

    /// Adds the program's own body, after which the expansion of a library only finds its errors.
    pub fn finish_program(&mut self, bindings: Vec<Binding>) {
        self.add_unit(bindings, Vec::new(), None);
        if self.staging.as_ref().is_some_and(|staging| !staging.is_entangled) && self.diagnostics.is_empty() {
            self.staging = None;
        }
    }

    pub fn finish_library(
        &mut self,
        name: &LibraryName,
        scanned: Scanned,
        bindings: Vec<Binding>,
        exports: &Exports,
    ) {
        let variable =
            |&(_, meaning): &_| if let Meaning::Variable(variable) = meaning { Some(variable) } else { None };
        let exported: Vec<Variable> = exports.iter().filter_map(variable).collect();
        self.program.exported.extend(&exported);
        let Some(staging) = &mut self.staging else { return self.program.body.extend(bindings) };
        let library = std::mem::take(staging.innermost());
        let exports_syntax = exported.len() < exports.len();
        self.name_variables(name, &scanned.variables, (!exports_syntax).then_some(&exported));

        let home = self.sources.file_of(self.tree.span(scanned.definition));
        let text = library.key.unwrap_or_else(|| digest(home.map(|file| (file.name(), file.bytes()))));
        let scope = digest((text, &library.needs[..scanned.need_count]));
        let files = self.files_of(&library, scanned.definition);
        self.note_loaded(name, exports, scope, files.clone());
        if let Some(interface) = library.reused {
            // Its expressions may define record types too.
            self.program.records.truncate(scanned.first_record);
            return self.program.records.extend(interface.records);
        }
        let stored_as = library.key.and_then(|key| {
            Some((
                key,
                self.interface(library, files, scanned.first_record, (!exports_syntax).then_some(exports))?,
            ))
        });
        let mut link_name = link_namer(name);
        let records = (0..).map(RecordId).zip(&self.program.records).skip(scanned.first_record);
        let records = records.map(|(id, record)| (id, link_name(&record.name))).collect();
        self.add_unit(bindings, records, stored_as);
    }

    fn add_unit(
        &mut self,
        bindings: Vec<Binding>,
        records: Vec<(RecordId, LinkName)>,
        stored_as: Option<(u128, Interface)>,
    ) {
        let is_sound = self.diagnostics.is_empty() && !self.is_exhausted();
        let Some(staging) = &mut self.staging else { return self.program.body.extend(bindings) };
        let (program, link_names) = (&self.program, &staging.link_names);
        if is_sound && !staging.summaries.add(Unit { program, bindings, link_names, records, stored_as }) {
            self.entangle();
        }
    }

    /// Other units can refer to the `exported` variables or, through macros, to all.
    fn name_variables(
        &mut self,
        name: &LibraryName,
        variables: &[Variable],
        exported: Option<&Vec<Variable>>,
    ) {
        let exported: Option<FxHashSet<Variable>> =
            exported.map(|exported| exported.iter().copied().collect());
        let mut link_name = link_namer(name);
        for &variable in variables {
            let link_name = link_name(&self.program.variables[variable.0 as usize].name);
            if exported.as_ref().is_none_or(|exported| exported.contains(&variable)) {
                self.name_for_linking(variable, link_name);
            }
        }
    }

    pub(super) fn name_for_linking(&mut self, variable: Variable, link_name: LinkName) {
        if let Some(staging) = &mut self.staging {
            staging.variables.insert(link_name.clone(), variable);
            staging.link_names.insert(variable, link_name);
        }
    }

    pub(super) fn note_loaded(
        &mut self,
        name: &LibraryName,
        exports: &Exports,
        scope: u128,
        files: Vec<PathBuf>,
    ) {
        let identities =
            exports.iter().map(|&(outer, meaning)| (self.tree.spelling(outer), self.identity(meaning)));
        let (exports, module) = (digest(identities.collect::<Vec<_>>()), self.environment.module);
        if let Some(staging) = &mut self.staging {
            staging.libraries_of_modules.insert(module, name.clone());
            staging.loaded.insert(name.clone(), LoadedLibrary { exports, scope, files });
        }
    }

    /// A digest that is the same for this meaning in any expansion.
    fn identity(&self, meaning: Meaning) -> Option<u128> {
        let staging = self.staging.as_ref()?;
        Some(match meaning {
            Meaning::Variable(variable) => digest(staging.link_names.get(&variable)?),
            Meaning::Standard(index) => digest(("standard", self.standard_spelling(index))),
            Meaning::Form(form) => digest(("form", form.name())),
            Meaning::Macro(index) => {
                let home = self.macros[index as usize].home();
                let library = staging.libraries_of_modules.get(&home);
                let name = self.tree.spelling(*staging.macro_names.get(&index)?);
                digest(("macro", home == self.environment.module, library, name))
            }
            Meaning::Broken => return None,
        })
    }

    /// The library's own files, and those of the libraries whose macros it uses.
    fn files_of(&self, library: &OpenLibrary, definition: Syntax) -> Vec<PathBuf> {
        let mut files = Vec::from_iter(self.path_of(definition));
        for need in &library.needs {
            match (need, &self.staging) {
                (Need::File(path, Some(_)), _) => files.push(path.clone()),
                (Need::Scope(name, _), Some(staging)) => files.extend_from_slice(&staging.loaded[name].files),
                _ => {}
            }
        }
        files.sort_unstable();
        files.dedup();
        files
    }

    fn interface(
        &self,
        library: OpenLibrary,
        files: Vec<PathBuf>,
        first_record: usize,
        variable_exports: Option<&Exports>,
    ) -> Option<Interface> {
        let staging = self.staging.as_ref()?;
        let export = |&(outer, meaning): &_| {
            let Meaning::Variable(variable) = meaning else { return None };
            Some((self.tree.spelling(outer).clone(), staging.link_names.get(&variable)?.clone()))
        };
        let positioned = |path: PathBuf| {
            self.files.by_path.get(&path).map(|&file| (path, self.sources.file(file).whole()))
        };
        Some(Interface {
            needs: library.needs,
            files: files.into_iter().map(positioned).collect::<Option<_>>()?,
            records: self.program.records[first_record..].to_vec(),
            exports: variable_exports.and_then(|exports| exports.iter().map(export).collect()),
        })
    }
}

/// Gives link names to a library's definitions, which it must be shown in order.
fn link_namer(library: &LibraryName) -> impl FnMut(&Arc<str>) -> LinkName + use<> {
    let (library, mut counts) = (digest(library), FxHashMap::<Arc<str>, u32>::default());
    move |name| {
        let occurrence = *counts.entry(name.clone()).and_modify(|count| *count += 1).or_default();
        LinkName { library, name: name.clone(), occurrence }
    }
}
