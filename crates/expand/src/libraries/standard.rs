//! The standard libraries. They form one scope, and a definition is expanded only once something
//! refers to it, so a program pays for what it uses.

use std::collections::BTreeMap;
use std::path::Path;

use tailwater_core::{Binding, Expr, FAULT_PROCEDURES, Variable};
use tailwater_syntax::{Diagnostic, Span};

use super::order::initialization_order;
use super::{Exports, LibraryName};
use crate::body::Init;
use crate::build;
use crate::expander::{Expanded, Expander, Reported};
use crate::forms::{Binder, Form};
use crate::scope::{Meaning, ModuleId};
use crate::tree::{Kind, Name, Place, Syntax};

/// The libraries `(scheme NAME)` of R7RS-small. The others of that form are SRFIs.
#[rustfmt::skip]
const REPORT_LIBRARIES: [&str; 16] = [
    "base", "case-lambda", "char", "complex", "cxr", "eval", "file", "inexact", "lazy", "load",
    "process-context", "r5rs", "read", "repl", "time", "write",
];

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

impl Standard {
    pub fn has_library(&self, name: &LibraryName) -> bool {
        self.libraries.contains_key(name)
    }

    /// The libraries that a message may suggest. `(scheme r5rs)` repeats the others, so it comes last.
    pub fn public_libraries(&self) -> impl Iterator<Item = &LibraryName> {
        let is_r5rs = |name: &&LibraryName| name.0 == ["scheme", "r5rs"];
        let public = self.libraries.keys().filter(|name| name.0[0] != "tailwater");
        public.clone().filter(move |name| !is_r5rs(name)).chain(public.filter(is_r5rs))
    }

    pub fn library_exporting(&self, name: Name) -> Option<&LibraryName> {
        self.public_libraries()
            .find(|library| self.libraries[library].iter().any(|&(_, outer)| outer == name))
    }
}

impl Expander<'_> {
    /// Reads every standard library, and finds its definitions without expanding them.
    pub fn load_standard_library(&mut self) -> Expanded<()> {
        let mut core = Vec::new();
        for &form in Form::ALL {
            let name = self.tree.intern(form.name());
            self.module().imports.insert(name, Meaning::Form(form));
            core.push((self.tree.add(Kind::Name(name), Place::NONE), name));
        }
        self.standard.libraries.insert(LibraryName(vec!["tailwater".to_owned(), "core".to_owned()]), core);
        let mut body = Vec::new();
        for (path, _) in self.files.standard.iter().filter(|(path, _)| path.ends_with(".sld")) {
            for form in
                self.read_standard_file(Path::new(path), false).expect("the path is from the table")?
            {
                let (name, declarations) = self.library_parts(form)?;
                let declarations = self.declarations(declarations)?;
                self.standard.libraries.insert(name, declarations.exports);
                body.extend(declarations.body);
            }
        }
        // Macros come first, since the libraries use each other's in any order.
        body.sort_by_key(|&form| self.tree.head_word(form) != Some("define-syntax"));
        let items = self.scan(&body);
        self.reject_items(&items);
        // A name that one library makes by renaming an export may be exported again by another.
        for (inner, outer) in self.standard.libraries.values().flatten().copied().collect::<Vec<_>>() {
            let inner = self.expect_name(inner)?;
            if let Some(meaning) = self.standard_meaning(inner).filter(|_| inner != outer) {
                self.module().imports.entry(outer).or_insert(meaning);
            }
        }
        if self.diagnostics.is_empty() { Ok(()) } else { Err(Reported) }
    }

    pub fn add_standard_definition(&mut self, binder: Binder, init: Init, syntax: Syntax) -> Meaning {
        self.standard.definitions.push(Definition { binder, init, syntax, variable: None });
        Meaning::Standard(self.standard.definitions.len() as u32 - 1)
    }

    fn standard_meaning(&self, name: Name) -> Option<Meaning> {
        let environment = crate::scope::Environment { module: ModuleId::STANDARD, depth: 0 };
        self.resolve(name, environment).map(|found| found.meaning)
    }

    pub(super) fn standard_exports(&self, name: &LibraryName) -> Option<Exports> {
        let export =
            |&(inner, outer): &(Syntax, Name)| Some((outer, self.standard_meaning(self.tree.name(inner)?)?));
        Some(self.standard.libraries.get(name)?.iter().filter_map(export).collect())
    }

    /// Gives the current module every name of the report's libraries.
    pub fn import_standard_names(&mut self) {
        let is_in_report =
            |name: &&LibraryName| name.0[0] == "scheme" && REPORT_LIBRARIES.contains(&&*name.0[1]);
        let libraries = self.standard.libraries.keys().filter(is_in_report);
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
            let value = self.in_module(ModuleId::STANDARD, |this| this.initializer(&init, syntax));
            let variable = self.reach(index);
            expanded.push((index, self.named_binding(variable, value)));
        }
        expanded.sort_by_key(|&(index, _)| index);
        let standard = initialization_order(expanded.into_iter().map(|(_, binding)| binding).collect());
        self.program.body.splice(0..0, standard);
        Ok(())
    }
}
