//! The standard libraries. They form one scope, and a definition is expanded only once something
//! refers to it, so a program pays for what it uses.

use std::collections::BTreeMap;
use std::path::Path;

use tailwater_core::{Binding, Expr, FAULT_PROCEDURES, Variable};
use tailwater_syntax::{Diagnostic, Span};

use super::order::initialization_order;
use super::{Declarations, Exports, LibraryName};
use crate::body::Init;
use crate::build;
use crate::expander::{Expanded, Expander, Reported};
use crate::forms::{Binder, Form};
use crate::scope::{Environment, Meaning, ModuleId};
use crate::tree::{Kind, Name, Place, Syntax};

/// The libraries `(scheme NAME)` of R7RS-small. The others of that form are SRFIs.
#[rustfmt::skip]
const REPORT_LIBRARIES: [&str; 16] = [
    "base", "case-lambda", "char", "complex", "cxr", "eval", "file", "inexact", "lazy", "load",
    "process-context", "r5rs", "read", "repl", "time", "write",
];

/// A definition with one of these prefixes accepts every call that the one without it does.
const EXTENSION_PREFIXES: [&str; 3] = ["srfi-13:", "srfi-39:", "srfi-48:"];

#[derive(Default)]
pub(crate) struct Standard {
    /// Each library's exports: the inner name, and the name that importers see.
    libraries: BTreeMap<LibraryName, Vec<(Syntax, Name)>>,
    definitions: Vec<Definition>,
    /// The definitions that have a variable, in the order in which they got it.
    reached: Vec<u32>,
}

struct Definition {
    binder: Binder,
    init: Init,
    syntax: Syntax,
    variable: Option<Variable>,
}

fn is_in_report(name: &LibraryName) -> bool {
    matches!(&name.0[..], [first, second] if first == "scheme" && REPORT_LIBRARIES.contains(&&**second))
}

/// Whether a file is read only when its library is imported.
fn is_optional(path: &str) -> bool {
    let in_scheme = path.strip_prefix("scheme/").and_then(|file| file.strip_suffix(".sld"));
    let is_internal = path.starts_with("tailwater/")
        && !matches!(path, "tailwater/ffi.sld" | "tailwater/numeric-vectors.sld" | "tailwater/repl.sld");
    !in_scheme.is_some_and(|name| REPORT_LIBRARIES.contains(&name)) && !is_internal
}

impl Standard {
    /// The libraries that a message may suggest, best first. `(scheme r5rs)` repeats the report's others.
    pub fn public_libraries(&self) -> impl Iterator<Item = &LibraryName> {
        let mut names: Vec<&LibraryName> = self.libraries.keys().filter(|name| !name.is_internal()).collect();
        names.sort_by_key(|name| (!is_in_report(name), name.0[0] != "srfi", name.0 == ["scheme", "r5rs"]));
        names.into_iter()
    }

    pub fn library_exporting(&self, name: Name) -> Option<&LibraryName> {
        self.public_libraries()
            .find(|library| self.libraries[library].iter().any(|&(_, outer)| outer == name))
    }
}

impl Expander<'_> {
    /// Reads the libraries that every program has, and finds their definitions without expanding them.
    pub fn load_standard_library(&mut self) -> Expanded<()> {
        self.add_standard_sources();
        let mut core = Vec::new();
        for &form in Form::ALL {
            let name = self.tree.intern(form.name());
            self.module().imports.insert(name, Meaning::Form(form));
            core.push((self.tree.add(Kind::Name(name), Place::NONE), name));
        }
        self.standard.libraries.insert(LibraryName(vec!["tailwater".to_owned(), "core".to_owned()]), core);
        let is_basic = |path: &&str| path.ends_with(".sld") && !is_optional(path);
        self.load_standard_files(self.files.standard.iter().map(|&(path, _)| path).filter(is_basic).collect())
    }

    /// Loads the libraries that no import has asked for, so that a message can suggest them.
    pub fn load_optional_libraries(&mut self) {
        let paths = self.files.standard.iter().map(|&(path, _)| path);
        // A failure has left its diagnostic.
        let _ = self
            .load_standard_files(paths.filter(|path| path.ends_with(".sld") && is_optional(path)).collect());
    }

    fn optional_file(&self, name: &LibraryName) -> Option<&'static str> {
        let wanted = format!("{}.sld", name.0.join("/"));
        self.files.standard.iter().map(|&(path, _)| path).find(|path| is_optional(path) && *path == wanted)
    }

    pub(super) fn has_standard_library(&self, name: &LibraryName) -> bool {
        self.standard.libraries.contains_key(name) || self.optional_file(name).is_some()
    }

    /// Whether importing this name gives a standard library.
    pub fn is_standard_library(&self, name: &LibraryName) -> bool {
        !self.libraries.states.contains_key(name) && self.has_standard_library(name)
    }

    /// What a standard library exports, if there is one of this name.
    pub(super) fn import_standard_library(&mut self, name: &LibraryName) -> Expanded<Option<Exports>> {
        if let Some(path) = self.optional_file(name) {
            self.load_standard_files(vec![path])?;
        }
        Ok(self.standard_exports(name))
    }

    /// Loads those of the files that are not loaded yet, and the optional libraries that they import.
    fn load_standard_files(&mut self, mut paths: Vec<&'static str>) -> Expanded<()> {
        let (mut body, mut renamings) = (Vec::new(), Vec::new());
        paths.reverse();
        while let Some(path) = paths.pop() {
            if self.files.standard_read.iter().any(|&(read, _)| read == path) {
                continue;
            }
            self.lasting_changes += 1;
            for form in
                self.read_standard_file(Path::new(path), false).expect("the path is from the table")?
            {
                let (name, declarations) = self.library_parts(form)?;
                let Declarations { imports, exports, body: forms } = self.declarations(declarations)?;
                paths.extend(
                    imports
                        .into_iter()
                        .filter_map(|set| self.optional_file(&self.library_of_import_set(set)?)),
                );
                renamings
                    .extend(exports.iter().filter(|&&(inner, outer)| self.tree.name(inner) != Some(outer)));
                self.standard.libraries.insert(name, exports);
                body.extend(forms);
            }
        }
        let errors = self.diagnostics.len();
        let depths = (std::mem::take(&mut self.procedure_depth), std::mem::take(&mut self.loop_depth));
        let records = self.program.records.len();
        self.in_module(ModuleId::STANDARD, |this| this.scan_standard(body, renamings));
        if self.staging.is_some() {
            // The summaries have numbered these already.
            self.program.records.truncate(records);
        }
        (self.procedure_depth, self.loop_depth) = depths;
        if self.diagnostics.len() == errors { Ok(()) } else { Err(Reported) }
    }

    fn scan_standard(&mut self, mut body: Vec<Syntax>, renamings: Vec<(Syntax, Name)>) {
        // Macros come first, since the libraries use each other's in any order.
        body.sort_by_key(|&form| self.tree.head_word(form) != Some("define-syntax"));
        let items = self.scan(&body);
        self.reject_items(&items);
        // A name that one library makes by renaming an export may be exported again by another.
        for (inner, outer) in renamings {
            if let Some(meaning) = self.tree.name(inner).and_then(|inner| self.standard_meaning(inner)) {
                self.module().imports.entry(outer).or_insert(meaning);
            }
        }
    }

    /// All that the public libraries export, of those that are loaded.
    pub fn public_standard_meanings(&self) -> Vec<Meaning> {
        let exports: Vec<Exports> =
            self.standard.public_libraries().filter_map(|name| self.standard_exports(name)).collect();
        exports.iter().flat_map(|exports| exports.iter()).map(|&(_, meaning)| meaning).collect()
    }

    pub fn standard_spelling(&self, index: u32) -> &str {
        self.tree.spelling(self.standard.definitions[index as usize].binder.name)
    }

    /// Of two standard definitions, the one that extends the other, so that both may be imported.
    pub fn wider_standard_meaning(&self, a: Meaning, b: Meaning) -> Option<Meaning> {
        let (Meaning::Standard(a), Meaning::Standard(b)) = (a, b) else { return None };
        let extends = |&(wide, narrow): &(u32, u32)| {
            let prefix = self.standard_spelling(wide).strip_suffix(self.standard_spelling(narrow));
            prefix.is_some_and(|prefix| EXTENSION_PREFIXES.contains(&prefix))
        };
        [(a, b), (b, a)].into_iter().find(extends).map(|(wide, _)| Meaning::Standard(wide))
    }

    pub fn add_standard_definition(&mut self, binder: Binder, init: Init, syntax: Syntax) -> Meaning {
        self.standard.definitions.push(Definition { binder, init, syntax, variable: None });
        Meaning::Standard(self.standard.definitions.len() as u32 - 1)
    }

    pub fn standard_meaning(&self, name: Name) -> Option<Meaning> {
        let environment = Environment { module: ModuleId::STANDARD, depth: 0 };
        self.resolve(name, environment).map(|found| found.meaning)
    }

    fn standard_exports(&self, name: &LibraryName) -> Option<Exports> {
        let export =
            |&(inner, outer): &(Syntax, Name)| Some((outer, self.standard_meaning(self.tree.name(inner)?)?));
        Some(self.standard.libraries.get(name)?.iter().filter_map(export).collect())
    }

    /// Gives the current module every name of the report's libraries.
    pub fn import_standard_names(&mut self) {
        let libraries = self.standard.libraries.keys().filter(|name| is_in_report(name));
        let exports: Vec<Exports> = libraries.filter_map(|name| self.standard_exports(name)).collect();
        let module = self.module();
        module.imports_implicitly = true;
        for &(name, meaning) in exports.iter().flat_map(|exports| exports.iter()) {
            module.imports.entry(name).or_insert(meaning);
        }
    }

    /// The variable of a standard definition, which the program will now include.
    pub fn reach(&mut self, index: u32) -> Variable {
        let Definition { binder, variable, .. } = self.standard.definitions[index as usize];
        variable.unwrap_or_else(|| {
            let variable =
                self.new_variable(self.tree.spelling(binder.name).clone(), self.tree.span(binder.syntax));
            self.program.variables[variable.0 as usize].standard = true;
            self.standard.definitions[index as usize].variable = Some(variable);
            self.standard.reached.push(index);
            self.lasting_changes += 1;
            variable
        })
    }

    fn reach_by_name(&mut self, spelling: &str) -> Expanded<Variable> {
        let name = self.tree.intern(spelling);
        match self.standard_meaning(name) {
            Some(Meaning::Standard(index)) => Ok(self.reach(index)),
            _ => Err(self
                .report(Diagnostic::error("internal", format!("the standard library lacks `{spelling}`")))),
        }
    }

    /// A call of a standard procedure, whatever its name means here.
    pub fn standard_call(&mut self, span: Span, name: &str, operands: Vec<Expr>) -> Expanded<Expr> {
        Ok(build::call(span, build::reference(span, self.reach_by_name(name)?), operands))
    }

    pub fn reach_whole_standard_library(&mut self) -> Expanded<()> {
        self.load_optional_libraries();
        if self.is_specific {
            let message = "a standard library may use `cond-expand` only inside a definition";
            return Err(self.report(Diagnostic::error("internal", message)));
        }
        for index in 0..self.standard.definitions.len() {
            self.reach(index as u32);
        }
        for (inner, _) in self.standard.libraries.values().flatten().copied().collect::<Vec<_>>() {
            let name = self.expect_name(inner)?;
            if self.standard_meaning(name).is_none() {
                self.undefined_export(name, inner);
            }
        }
        Ok(())
    }

    /// Expands the definitions that were reached, and those that they reach, and puts them first in the program.
    pub fn add_standard_definitions(&mut self) -> Expanded<()> {
        for name in FAULT_PROCEDURES {
            self.reach_by_name(name)?;
        }
        let mut expanded: Vec<(u32, Binding)> = Vec::new();
        while let Some(&index) = self.standard.reached.get(expanded.len()) {
            let Definition { ref init, syntax, .. } = self.standard.definitions[index as usize];
            let init = init.clone();
            self.is_specific = false;
            let value = self.in_module(ModuleId::STANDARD, |this| this.initializer(&init, syntax));
            let variable = self.reach(index);
            self.program.specific.extend(self.is_specific.then_some(variable));
            expanded.push((index, self.named_binding(variable, value)));
        }
        expanded.sort_by_key(|&(index, _)| index);
        let standard = initialization_order(expanded.into_iter().map(|(_, binding)| binding).collect());
        self.program.body.splice(0..0, standard);
        Ok(())
    }
}
