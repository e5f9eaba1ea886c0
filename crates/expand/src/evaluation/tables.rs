//! What a program that uses `eval` carries: `(%evaluation-table)` and `(%evaluation-setup)`.
//!
//! The table is an ordinary vector of procedures, so the flow analysis needs no special case.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_core::{Clause, Expr, ExprKind, Lambda, Literal, Variable};
use tailwater_syntax::Span;

use super::setup::Setup;
use crate::build;
use crate::expander::{Expanded, Expander};
use crate::forms::Form;
use crate::libraries::LibraryName;
use crate::scope::Meaning;
use crate::tree::Syntax;

/// A standard definition whose name has this prefix stands in the table for the one without it.
const STAND_IN_PREFIX: &str = "%evaluated:";

/// Lets evaluated code share the user's compiled libraries, if `environment` is called with their
/// names quoted. Their text is expanded again at run time for its macros, but is not run again.
#[derive(Default)]
pub(crate) struct Linking {
    /// The quoted operands of calls of `environment`.
    requests: Vec<Syntax>,
    /// The top-level variables of each of the user's libraries, and the libraries that it imports.
    pub variables: FxHashMap<LibraryName, Vec<Variable>>,
    pub imports: FxHashMap<LibraryName, Vec<LibraryName>>,
    linked: BTreeSet<LibraryName>,
    /// At run time: where each linked library's accessors start in the table.
    pub compiled: FxHashMap<&'static str, usize>,
    /// At run time: the accessor of each linked variable.
    pub accessors: FxHashMap<Variable, usize>,
}

impl Expander<'_> {
    /// Notes the libraries that a call names, if it is a call of `environment`.
    pub fn note_environment_call(&mut self, operator: &Expr, operands: &[Syntax]) {
        let ExprKind::Ref(variable) = operator.kind else { return };
        let info = &self.program.variables[variable.0 as usize];
        if info.standard && &*info.name == "environment" && !self.is_evaluating {
            self.entangle();
            for &operand in operands {
                if self.head_meaning(operand) == Some(Meaning::Form(Form::Quote)) {
                    self.linking.requests.extend(self.tree.items_and_tail(operand).0.get(1));
                }
            }
        }
    }

    /// Adds the libraries that calls of `environment` name to the program. One that cannot be found is
    /// left for the call to look for.
    pub fn link_requested_libraries(&mut self) {
        while let Some(request) = self.linking.requests.pop() {
            let Some(name) = self.library_of_import_set(request).filter(|name| self.library_exists(name))
            else {
                continue;
            };
            // A failure has left its diagnostic.
            let _ = self.library_exports(&name, request);
            let mut pending = vec![name];
            while let Some(name) = pending.pop() {
                if self.linking.variables.contains_key(&name) && self.linking.linked.insert(name.clone()) {
                    pending.extend(self.linking.imports.get(&name).into_iter().flatten().cloned());
                }
            }
        }
    }

    /// The definitions that the public libraries export or that their macros use, by name.
    fn evaluable_definitions(&mut self) -> BTreeMap<String, u32> {
        let mut pending = self.public_standard_meanings();
        let (mut macros, mut found) = (FxHashSet::default(), BTreeMap::new());
        while let Some(meaning) = pending.pop() {
            match meaning {
                Meaning::Standard(index) => {
                    let name = self.standard_spelling(index).to_string();
                    let stand_in = self.tree.intern(&format!("{STAND_IN_PREFIX}{name}"));
                    match self.standard_meaning(stand_in) {
                        Some(Meaning::Standard(other)) => found.insert(name, other),
                        _ => found.insert(name, index),
                    };
                }
                Meaning::Macro(index) if macros.insert(index) => {
                    pending.extend(
                        self.macros[index as usize].names().filter_map(|name| self.standard_meaning(name)),
                    );
                }
                _ => {}
            }
        }
        found
    }

    /// A vector of the standard procedures, and then of the accessors of linked variables.
    pub fn evaluation_table(&mut self, span: Span) -> Expanded<Expr> {
        let definitions = self.evaluable_definitions().into_values();
        let mut entries: Vec<Expr> =
            definitions.map(|index| build::reference(span, self.reach(index))).collect();
        let linked = self.linking.linked.iter().flat_map(|name| &self.linking.variables[name]);
        for variable in linked.copied().collect::<Vec<_>>() {
            let value = self.temporary("value");
            let assignment = self.assignment(span, variable, build::reference(span, value));
            let clauses = vec![
                Clause { parameters: Vec::new(), rest: None, body: build::reference(span, variable) },
                Clause { parameters: vec![value], rest: None, body: assignment },
            ];
            entries.push(Expr { span, kind: ExprKind::Lambda(Lambda { name: None, clauses }) });
        }
        self.standard_call(span, "vector", entries)
    }

    pub fn evaluation_setup(&mut self, span: Span) -> Expr {
        let definitions = self.evaluable_definitions();
        let names: Vec<String> = self.linking.linked.iter().map(LibraryName::to_string).collect();
        let mut setup = Setup {
            features: self.options.features.iter().map(String::as_str).collect(),
            standard_names: definitions.keys().map(String::as_str).collect(),
            standard_files: self.files.standard_read.clone(),
            ..Setup::default()
        };
        let mut start = definitions.len();
        for (library, name) in self.linking.linked.iter().zip(&names) {
            setup.linked.push((name, start));
            start += self.linking.variables[library].len();
        }
        if !setup.linked.is_empty() {
            setup.search_path =
                self.options.search_path.iter().filter_map(|folder| folder.to_str()).collect();
            setup.user_files =
                self.sources.user_files().iter().map(|file| (file.name(), file.bytes())).collect();
        }
        let bytes = setup.encode();
        self.constant(span, Literal::Bytevector(bytes))
    }
}
