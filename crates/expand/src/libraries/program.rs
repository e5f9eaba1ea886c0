//! The main program: its imports, the libraries in its file, and its body.

use std::path::Path;

use tailwater_core::Binding;
use tailwater_syntax::Span;

use super::State;
use crate::build;
use crate::expander::{Expanded, Expander};
use crate::forms::Form;
use crate::scope::Meaning;
use crate::tree::Syntax;

impl Expander<'_> {
    pub fn main_program(&mut self, path: &Path) -> Expanded<()> {
        let mut pending = self.read_main(path)?;
        pending.reverse();
        let module = self.new_module();
        self.in_module(module, |this| {
            match this.prologue(&mut pending)? {
                Some(imports) => this.import_all(&imports)?,
                None => this.import_standard_names(),
            }
            pending.reverse();
            let bindings = this.top_level(&pending);
            this.link_requested_libraries();
            this.finish_program(bindings);
            Ok(())
        })?;
        self.check_unused_libraries();
        self.note_unused_imports();
        Ok(())
    }

    /// Declares the libraries that stand before a program in its file, and does nothing else.
    pub fn declare_libraries_of(&mut self, path: &Path) -> Expanded<()> {
        let mut pending = self.read_main(path)?;
        pending.reverse();
        self.prologue(&mut pending)?;
        pending.retain(|&form| self.tree.head_word(form) == Some("define-library"));
        pending.into_iter().try_for_each(|form| self.declare_library(form))
    }

    /// Expands the top-level forms of a program, in the current module.
    pub fn top_level(&mut self, forms: &[Syntax]) -> Vec<Binding> {
        let items = self.scan(forms);
        let mut bindings = self.complete(&items);
        if !self.assigned_imports.is_empty() {
            bindings = self.copy_assigned_imports();
            bindings.extend(self.complete(&items));
        }
        bindings
    }

    /// Takes the leading imports and libraries from `pending`, which is in reverse order. Returns the
    /// import sets, if there is any `import`.
    fn prologue(&mut self, pending: &mut Vec<Syntax>) -> Expanded<Option<Vec<Syntax>>> {
        let mut imports: Option<Vec<Syntax>> = None;
        while let Some(form) = pending.pop() {
            match self.tree.head_word(form) {
                Some("import") => {
                    imports.get_or_insert_default().extend(&self.expect_list(form, "(import SET ...)")?[1..])
                }
                Some("define-library") => self.declare_library(form)?,
                Some("library") => return Err(self.r6rs_library(form)),
                Some("cond-expand") => {
                    pending.extend(self.spliced_forms(Form::CondExpand, form)?.into_iter().rev())
                }
                _ => {
                    pending.push(form);
                    break;
                }
            }
        }
        Ok(imports)
    }

    /// Whether a top-level form whose head is unbound is an import or a library after the prologue.
    pub fn is_declaration(&self, form: Syntax) -> bool {
        let is_fixed = self.is_evaluating
            && self.libraries.loading.is_empty()
            && !self.modules[self.environment.module.0 as usize].is_interactive;
        !is_fixed && matches!(self.tree.head_word(form), Some("import" | "define-library"))
    }

    pub fn declaration(&mut self, form: Syntax) -> Expanded<()> {
        // A macro may have written it, and it may load a library in the middle of another.
        self.entangle();
        if self.tree.head_word(form) == Some("define-library") {
            return self.declare_library(form);
        }
        let items = self.expect_list(form, "(import SET ...)")?;
        self.lasting_changes += 1;
        self.import_all(&items[1..])
    }

    /// Gives the program its own variable for each standard procedure that it assigns, so that the
    /// standard library itself is not affected.
    fn copy_assigned_imports(&mut self) -> Vec<Binding> {
        let mut bindings = Vec::new();
        for name in std::mem::take(&mut self.assigned_imports) {
            if let Some(Meaning::Standard(index)) = self.module().imports.remove(&name) {
                let variable = self.new_variable(self.tree.spelling(name).clone(), Span::NONE);
                self.lasting_changes += 1;
                // The copy stands where the import did: before any definition of the same name.
                self.module()
                    .definitions
                    .entry(name)
                    .or_default()
                    .insert(0, (0, Meaning::Variable(variable)));
                bindings.push(build::binding(variable, build::reference(Span::NONE, self.reach(index))));
            }
        }
        bindings
    }

    /// A library that nothing imports does not run, but its errors are reported.
    fn check_unused_libraries(&mut self) {
        let declared = self.libraries.states.iter().filter_map(|(name, state)| match state {
            State::Declared(syntax) => Some((name.clone(), *syntax)),
            _ => None,
        });
        let mut declared: Vec<_> = declared.collect();
        declared.sort_by_key(|&(_, syntax)| self.tree.span(syntax));
        let length = self.program.body.len();
        for (name, syntax) in declared {
            // Only the diagnostics matter.
            let _ = self.library_exports(&name, syntax);
        }
        self.program.body.truncate(length);
    }
}
