//! The expander's part in `eval`.
//!
//! When a program is compiled, `tables` makes what it will need: the text of the libraries, and the
//! procedures that evaluated code can name. When it runs, a [`Session`] expands each datum and
//! encodes the Core as data, for the evaluator in `(tailwater evaluator)`.

mod encode;
mod input;
mod interactive;
mod setup;
mod tables;

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_core::{Binding, Literal, Literals, Variable};
use tailwater_syntax::{Builder, Diagnostic, Sources};

pub(crate) use tables::Linking;

use crate::expander::{Budget, Expanded, Expander, Reported};
use crate::scope::{Meaning, ModuleId};
use crate::tree::Syntax;
use crate::{Host, Options};
use encode::Encoder;
use input::Input;
use setup::Setup;

/// The objects of a running program.
pub trait Heap: Builder {
    fn view(&self, datum: Self::Datum) -> View<Self::Datum>;
    /// A number that only this object has, during one call of the session.
    fn identity(&self, datum: Self::Datum) -> u64;
}

pub enum View<Datum> {
    /// Any datum but a pair or a vector.
    Atom(Literal),
    Pair(Datum, Datum),
    Vector(Vec<Datum>),
    /// An object with no written form, such as a procedure.
    Opaque,
}

/// The expander of a running program, with the macros and definitions of its environments.
pub struct Session {
    expander: Expander<'static>,
    tables: Tables,
    /// The immutable environments, of which equal ones are made only once.
    fixed: Vec<ModuleId>,
}

/// What the evaluator knows things by.
#[derive(Default)]
struct Tables {
    /// The index of each standard procedure in the program's table, by the name of its definition.
    standard: FxHashMap<&'static str, usize>,
    /// The index of each top-level variable in the evaluator's table.
    globals: FxHashMap<Variable, usize>,
    /// Those of them that some form defines or assigns.
    assigned: FxHashSet<Variable>,
    /// The opaque objects that the templates of macros may hold, which are kept in globals too.
    kept: FxHashMap<Syntax, usize>,
    record_types: usize,
}

impl Tables {
    fn next_global(&self) -> usize {
        self.globals.len() + self.kept.len()
    }
}

/// Gives the files that were compiled into the program, in preference to those on disk.
struct Overlay {
    files: Vec<(&'static str, &'static [u8])>,
    disk: Box<dyn Host>,
}

impl Host for Overlay {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        match self.files.iter().find(|(name, _)| Path::new(name) == path) {
            Some((_, bytes)) => Ok(bytes.to_vec()),
            None => self.disk.read(path),
        }
    }
}

impl Session {
    /// `setup` is the value of `(%evaluation-setup)`. The caller's stack must be able to grow.
    pub fn new(setup: &'static [u8], disk: Box<dyn Host>) -> Session {
        let setup = Setup::decode(setup);
        let host = Box::leak(Box::new(Overlay { files: setup.user_files, disk }));
        let options = Options {
            search_path: setup.search_path.iter().chain(&[""]).map(PathBuf::from).collect(),
            features: setup.features.into_iter().map(str::to_owned).collect(),
        };
        let main = host.files.first().map(|&(name, _)| Path::new(name));
        let mut expander = Expander::new(Sources::new(), host, options, setup.standard_files.leak());
        expander.is_evaluating = true;
        expander.linking.compiled = setup.linked.into_iter().collect();
        expander
            .load_standard_library()
            .and_then(|()| main.map_or(Ok(()), |main| expander.declare_libraries_of(main)))
            .expect("these files were expanded when the program was compiled");
        let standard = setup.standard_names.into_iter().zip(0..).collect();
        Session { expander, tables: Tables { standard, ..Tables::default() }, fixed: Vec::new() }
    }

    /// Makes an environment from a list of import sets, or from all the standard names if there is none.
    /// Returns its number, and the code that runs the libraries that it is the first to import.
    pub fn environment<H: Heap>(
        &mut self,
        heap: &mut H,
        imports: Option<H::Datum>,
        is_mutable: bool,
    ) -> Result<(u32, H::Datum), String> {
        let new = self.expander.new_module();
        let mut module = new;
        let mut fixed = std::mem::take(&mut self.fixed);
        let code = self.run(heap, imports, module, |expander, imports| {
            match imports {
                Some(imports) => {
                    let sets = expander.expect_list(imports, "a list of import sets")?;
                    expander.import_all(&sets)?;
                }
                None => expander.import_standard_names(),
            }
            expander.module().is_interactive = is_mutable;
            let imports = |id: ModuleId| &expander.modules[id.0 as usize].imports;
            match fixed.iter().find(|&&other| !is_mutable && imports(other) == imports(module)) {
                Some(&other) => module = other,
                None => {
                    fixed.extend((!is_mutable).then_some(module));
                    expander.lasting_changes += 1;
                }
            }
            Ok(Vec::new())
        });
        self.fixed = fixed;
        if (module != new || code.is_err()) && self.expander.modules.len() == new.0 as usize + 1 {
            self.fixed.retain(|&other| other != new);
            self.expander.modules.pop();
        }
        Ok((module.0, code?))
    }

    /// The code of a top-level form, in the environment of the given number.
    pub fn expand<H: Heap>(
        &mut self,
        heap: &mut H,
        form: H::Datum,
        environment: u32,
    ) -> Result<H::Datum, String> {
        let is_import = matches!(heap.view(form), View::Pair(head, _)
            if matches!(heap.view(head), View::Atom(Literal::Symbol(word)) if &*word == "import"));
        let awaited = if is_import { self.awaited(ModuleId(environment)) } else { Vec::new() };
        self.run(heap, Some(form), ModuleId(environment), |expander, form| {
            let form = form.expect("a form was given");
            let mut bindings = expander.top_level(&[form]);
            bindings.extend(expander.fill_from_imports(awaited));
            let module = expander.module();
            if !module.is_interactive && !module.definitions.is_empty() {
                module.definitions.clear();
                let message = "this environment is immutable: a definition needs (interaction-environment)";
                return Err(expander.error("misplaced", form, message));
            }
            Ok(bindings)
        })
    }

    fn run<H: Heap>(
        &mut self,
        heap: &mut H,
        datum: Option<H::Datum>,
        module: ModuleId,
        work: impl FnOnce(&mut Expander<'static>, Option<Syntax>) -> Expanded<Vec<Binding>>,
    ) -> Result<H::Datum, String> {
        let expander = &mut self.expander;
        let (mark, changes) = (expander.tree.mark(), expander.lasting_changes);
        let (macros, variables) = (expander.macros.len(), expander.program.variables.len());
        let libraries = expander.libraries.clone();
        expander.budget = Budget::default();
        expander.program.literals = Literals::default();
        expander.program.records.clear();

        let mut input = Input::default();
        let syntax = datum.map(|datum| input.read(heap, datum, &mut expander.tree));
        expander.foreign.extend(input.steps_of_syntax.keys());
        let result = expander.in_module(module, |expander| work(expander, syntax));
        let mut body = std::mem::take(&mut expander.program.body);
        body.extend(result.unwrap_or_else(|Reported| Vec::new()));

        let is_lasting = expander.lasting_changes != changes;
        let code = match expander.diagnostics.first() {
            Some(diagnostic) => Err(describe(diagnostic, &expander.sources)),
            None => {
                let keeps_syntax = is_lasting
                    && (expander.macros.len() > macros || expander.libraries.count() > libraries.count());
                Encoder::new(heap, expander, &mut self.tables, &input).encode(&body, keeps_syntax)
            }
        };
        if code.is_err() {
            // The bodies of the libraries that this call loaded will not run, nor are its objects kept.
            expander.libraries = libraries;
            let is_void = |meaning| {
                matches!(meaning, Meaning::Macro(index) if index as usize >= macros)
                    || meaning == Meaning::Broken
            };
            expander.modules[module.0 as usize].definitions.retain(|_, history| {
                history.retain(|&(_, meaning)| !is_void(meaning));
                !history.is_empty()
            });
        }
        expander.diagnostics.clear();
        expander.unbound.clear();
        expander.foreign = self.tables.kept.keys().copied().collect();
        expander.foreign_literals = FxHashMap::default();
        // Most calls define nothing new, and so a loop of them runs in constant space.
        if !is_lasting {
            expander.tree.release(mark);
            expander.macros.truncate(macros);
            expander.program.variables.truncate(variables);
        }
        code
    }
}

/// A diagnostic on one line, for an error object.
fn describe(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let location = sources.locate(diagnostic.span()).filter(|_| diagnostic.span().is_user());
    let mut text = location.map(|location| format!("{location}: ")).unwrap_or_default() + &diagnostic.message;
    for note in &diagnostic.notes {
        text += "; ";
        text += &note.trim_start_matches("help: ").replace("\n  ", " ");
    }
    text
}
