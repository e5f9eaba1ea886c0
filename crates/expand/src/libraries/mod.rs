//! `define-library`: finding, expanding and exporting from the user's libraries.

mod features;
mod files;
mod import;
mod order;
mod program;
mod standard;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tailwater_core::{Literal, Variable};
use tailwater_number::{Number, Real};
use tailwater_syntax::FileId;

pub(crate) use files::Files;
pub(crate) use standard::Standard;

use crate::body::Item;
use crate::expander::{Expanded, Expander, Reported};
use crate::scope::Meaning;
use crate::staging::{Need, Scanned};
use crate::suggest::nearest;
use crate::tree::{Name, Syntax};

pub(crate) type Exports = Rc<[(Name, Meaning)]>;

const EXTENSIONS: [&str; 3] = ["sld", "sls", "scm"];

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct LibraryName(Vec<String>);

impl LibraryName {
    /// These hold unchecked primitives, so no program may import them.
    fn is_internal(&self) -> bool {
        self.0[0] == "tailwater" && self.0 != ["tailwater", "ffi"] && self.0 != ["tailwater", "repl"]
    }
}

impl std::fmt::Display for LibraryName {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "({})", self.0.join(" "))
    }
}

#[derive(Clone, Default)]
pub(crate) struct Libraries {
    states: FxHashMap<LibraryName, State>,
    /// The libraries being expanded, each imported by the one before it, with the import that asked for it.
    loading: Vec<(LibraryName, Syntax)>,
}

impl Libraries {
    pub fn count(&self) -> usize {
        self.states.len()
    }
}

#[derive(Clone)]
enum State {
    /// Its `define-library` has been seen, and nothing has imported it yet.
    Declared(Syntax),
    Loading,
    Loaded(Exports),
    Failed,
}

/// The declarations of a library, by kind.
#[derive(Default)]
struct Declarations {
    imports: Vec<Syntax>,
    /// Each inner name, and the name that importers see.
    exports: Vec<(Syntax, Name)>,
    body: Vec<Syntax>,
}

impl Expander<'_> {
    fn try_library_name(&self, syntax: Syntax) -> Option<LibraryName> {
        let parts = self.tree.items(syntax)?.into_iter().map(|part| match self.tree.literal(part) {
            Some(Literal::Number(Number::Real(Real::Integer(number)))) => Some(number.to_string()),
            _ => self.tree.word(part).map(str::to_owned),
        });
        parts.collect::<Option<Vec<_>>>().filter(|parts| !parts.is_empty()).map(LibraryName)
    }

    fn library_name(&mut self, syntax: Syntax) -> Expanded<LibraryName> {
        self.try_library_name(syntax)
            .ok_or_else(|| self.expected(syntax, "a library name such as (scheme base)"))
    }

    /// The name and the declarations of a `define-library`.
    fn library_parts(&mut self, syntax: Syntax) -> Expanded<(LibraryName, Vec<Syntax>)> {
        let what = "(define-library NAME DECLARATION ...)";
        match self.expect_list(syntax, what)?[..] {
            [_, name, ref declarations @ ..] => Ok((self.library_name(name)?, declarations.to_vec())),
            _ => Err(self.expected(syntax, what)),
        }
    }

    fn declare_library(&mut self, syntax: Syntax) -> Expanded<()> {
        let (name, _) = self.library_parts(syntax)?;
        if self.libraries.states.contains_key(&name) && !self.module().is_interactive {
            return Err(self.error("duplicate-name", syntax, format!("the library {name} is defined twice")));
        }
        self.lasting_changes += 1;
        self.libraries.states.insert(name, State::Declared(syntax));
        Ok(())
    }

    /// What a library exports. The first call for a library adds its body to the program.
    pub fn library_exports(&mut self, name: &LibraryName, import: Syntax) -> Expanded<Exports> {
        if let Some((importer, _)) = self.libraries.loading.last() {
            self.linking.imports.entry(importer.clone()).or_default().push(name.clone());
        }
        let exports = self.load_library(name, import)?;
        self.staging.iter_mut().for_each(|staging| staging.note_import(name));
        Ok(exports)
    }

    fn load_library(&mut self, name: &LibraryName, import: Syntax) -> Expanded<Exports> {
        let declared = match self.libraries.states.get(name).cloned() {
            Some(State::Loaded(exports)) => return Ok(exports),
            Some(State::Failed) => return Err(Reported),
            Some(State::Loading) => return Err(self.import_cycle(name, import)),
            Some(State::Declared(syntax)) => Some(syntax),
            None if name.is_internal() && self.has_standard_library(name) => {
                return Err(self.error(
                    "missing-library",
                    import,
                    format!("{name} is internal to the standard library"),
                ));
            }
            None => match self.import_standard_library(name)? {
                Some(exports) => return Ok(exports),
                None => None,
            },
        };
        self.lasting_changes += 1;
        self.libraries.states.insert(name.clone(), State::Loading);
        self.libraries.loading.push((name.clone(), import));
        let module = self.new_module();
        let load = |this: &mut Self| match declared {
            Some(syntax) => this.library_body(syntax),
            None => this.find_library(name, import),
        };
        let exports = self.in_module(module, |this| this.in_library(|this| this.nested(import, load)));
        self.libraries.loading.pop();
        self.libraries.states.insert(name.clone(), exports.clone().map_or(State::Failed, State::Loaded));
        exports
    }

    fn import_cycle(&mut self, name: &LibraryName, import: Syntax) -> Reported {
        let message = format!("the library {name} imports itself");
        let mut diagnostic = self.diagnostic("import-cycle", import, message, "this import closes the cycle");
        let mut cycle = name.to_string();
        for (next, import) in self.libraries.loading.iter().skip_while(|(loading, _)| loading != name).skip(1)
        {
            diagnostic = diagnostic.secondary(self.tree.span(*import), "");
            cycle += &format!(" -> {next}");
        }
        self.report(diagnostic.note(format!("the cycle is {cycle} -> {name}")))
    }

    fn library_paths(&self, name: &LibraryName) -> Vec<PathBuf> {
        let stem = name.0.join("/");
        let in_folder =
            |folder: &PathBuf| EXTENSIONS.map(|extension| folder.join(format!("{stem}.{extension}")));
        self.options.search_path.iter().flat_map(in_folder).collect()
    }

    pub fn library_exists(&mut self, name: &LibraryName) -> bool {
        let exists = self.libraries.states.contains_key(name)
            || self.has_standard_library(name)
            || self.library_paths(name).iter().any(|path| self.host.read(path).is_ok());
        self.staging.iter_mut().for_each(|staging| staging.note(Need::Exists(name.clone(), exists)));
        exists
    }

    /// Loads a library from its file.
    fn find_library(&mut self, name: &LibraryName, import: Syntax) -> Expanded<Exports> {
        let paths = self.library_paths(name);
        let Some((path, file)) = self.open_first(&paths, import, None)? else {
            return Err(self.missing_library(name, import, &paths));
        };
        if let Some(exports) = self.recall_library(name, path, file, import) {
            return Ok(exports);
        }
        let definition = self.read_library(name, path, file, import)?;
        self.library_body(definition)
    }

    /// Returns the library's `define-library`. Others in the file are declared too.
    fn read_library(
        &mut self,
        name: &LibraryName,
        path: &Path,
        file: FileId,
        import: Syntax,
    ) -> Expanded<Syntax> {
        let forms = self.read_forms(file, path, false, None)?;
        if forms.len() > 1 {
            self.forget_key();
        }
        let (mut found, mut others) = (None, Vec::new());
        for &form in &forms {
            if self.tree.head_word(form) == Some("library") {
                return Err(self.r6rs_library(form));
            } else if self.tree.head_word(form) == Some("define-library") {
                let (defined, _) = self.library_parts(form)?;
                if defined == *name && found.is_none() {
                    found = Some(form);
                } else {
                    self.libraries.states.entry(defined.clone()).or_insert(State::Declared(form));
                    others.push((defined, form));
                }
            }
        }
        let Some(found) = found else {
            let message = format!("`{}` does not define the library {name}", path.display());
            let diagnostic =
                others.iter().fold(self.diagnostic("missing-library", import, message, ""), |all, other| {
                    all.secondary(self.tree.span(other.1), format!("it defines {}", other.0))
                });
            return Err(self.report(diagnostic));
        };
        match forms.into_iter().find(|&form| self.tree.head_word(form) != Some("define-library")) {
            Some(stray) => {
                Err(self.error("misplaced", stray, "a library's file may hold only `define-library` forms"))
            }
            None => Ok(found),
        }
    }

    fn missing_library(&mut self, name: &LibraryName, import: Syntax, paths: &[PathBuf]) -> Reported {
        let mut diagnostic =
            self.diagnostic("missing-library", import, format!("cannot find the library {name}"), "");
        if name.0[0] == "rnrs" || name.0[0] == "chezscheme" {
            diagnostic = diagnostic.note("this is an R6RS library, and the language is R7RS-small").help(
                "import (scheme base), (scheme write) and the like, or remove the import to get them all",
            );
            return self.report(diagnostic);
        }
        let looked: String = paths.iter().map(|path| format!("\n  {}", path.display())).collect();
        diagnostic = diagnostic.note(format!("looked for:{looked}"));
        self.load_optional_libraries();
        let known = self.standard.public_libraries().chain(self.libraries.states.keys());
        let known: Vec<String> = known.map(LibraryName::to_string).collect();
        diagnostic = match nearest(&name.to_string(), known.iter().map(String::as_str), 2) {
            Some(near) => diagnostic.help(format!("did you mean {near}?")),
            None => diagnostic.help("`-I DIR` adds a folder to the search"),
        };
        self.report(diagnostic)
    }

    fn r6rs_library(&mut self, form: Syntax) -> Reported {
        let diagnostic =
            self.diagnostic("other-dialect", form, "`library` is R6RS, and the language is R7RS-small", "");
        self.report(diagnostic.help("write (define-library NAME (export ...) (import ...) (begin ...))"))
    }

    fn declarations(&mut self, mut pending: Vec<Syntax>) -> Expanded<Declarations> {
        let what = "a library declaration: `export`, `import`, `begin`, `include` or `cond-expand`";
        let mut declarations = Declarations::default();
        pending.reverse();
        while let Some(declaration) = pending.pop() {
            let items = self.expect_list(declaration, what)?;
            let operands = items.get(1..).unwrap_or_default();
            match self.tree.head_word(declaration) {
                Some("import") => declarations.imports.extend(operands),
                Some("begin") => declarations.body.extend(operands),
                Some("include") => declarations.body.extend(self.included_forms(operands, false)?),
                Some("include-ci") => declarations.body.extend(self.included_forms(operands, true)?),
                Some("include-library-declarations") => {
                    pending.extend(self.included_forms(operands, false)?.into_iter().rev());
                }
                Some("cond-expand") => pending.extend(self.chosen_clause(operands)?.into_iter().rev()),
                Some("export") => {
                    for &export in operands {
                        declarations.exports.push(self.export_specification(export)?);
                    }
                }
                _ => return Err(self.expected(declaration, what)),
            }
        }
        Ok(declarations)
    }

    fn export_specification(&mut self, syntax: Syntax) -> Expanded<(Syntax, Name)> {
        match (self.tree.name(syntax), self.tree.items(syntax).as_deref()) {
            (Some(name), _) => Ok((syntax, name)),
            (_, Some(&[_, inner, outer])) if self.tree.head_word(syntax) == Some("rename") => {
                self.expect_name(inner)?;
                Ok((inner, self.expect_name(outer)?))
            }
            _ => Err(self.expected(syntax, "a name or (rename INNER OUTER)")),
        }
    }

    fn library_body(&mut self, syntax: Syntax) -> Expanded<Exports> {
        let (library, declarations) = self.library_parts(syntax)?;
        let Declarations { imports, exports, body } = self.declarations(declarations)?;
        self.import_all(&imports)?;
        let first_record = self.program.records.len();
        let items = self.scan(&body);
        let variables: Vec<Variable> = items.iter().filter_map(Item::defined_variable).collect();
        let need_count = self.need_count();
        let scanned = Scanned { definition: syntax, variables: variables.clone(), first_record, need_count };
        let mut bindings = Vec::new();
        if let Some(&first) = self.linking.compiled.get(&*library.to_string()) {
            self.linking.accessors.extend(variables.into_iter().zip(first..));
        } else if !self.is_reused() {
            self.linking.variables.insert(library.clone(), variables);
            bindings = self.complete(&items);
        }
        let exports = self.resolve_exports(exports)?;
        self.finish_library(&library, scanned, bindings, &exports);
        Ok(exports)
    }

    fn resolve_exports(&mut self, exports: Vec<(Syntax, Name)>) -> Expanded<Exports> {
        let mut meanings = FxHashMap::default();
        let mut list = Vec::new();
        for (inner, outer) in exports {
            let name = self.expect_name(inner)?;
            let meaning = self.meaning(name).unwrap_or_else(|| {
                self.undefined_export(name, inner);
                Meaning::Broken
            });
            match meanings.insert(outer, meaning) {
                None => list.push((outer, meaning)),
                Some(earlier) if earlier == meaning => {}
                Some(_) => {
                    let message = format!("two things are exported as `{}`", self.tree.spelling(outer));
                    self.error("duplicate-name", inner, message);
                }
            }
        }
        Ok(list.into())
    }
}
