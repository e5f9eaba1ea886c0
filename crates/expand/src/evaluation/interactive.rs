//! What a prompt needs of a session: the names in scope, advice on the others, and late imports.
//!
//! In an interactive environment an unbound name gets a variable that awaits its definition. Until some
//! form gives that variable a value, the name counts as unbound here.

use std::path::PathBuf;

use tailwater_core::{Binding, Variable};
use tailwater_syntax::Span;

use super::Session;
use crate::build;
use crate::expander::Expander;
use crate::scope::{Meaning, ModuleId};
use crate::tree::Name;

impl Session {
    pub fn add_library_folder(&mut self, folder: PathBuf) {
        self.expander.options.search_path.push(folder);
    }

    /// In no order, and perhaps more than once.
    pub fn defined_names(&mut self, environment: u32) -> Vec<String> {
        self.without_awaited(ModuleId(environment), |expander| {
            let names = expander.visible_names(ModuleId(environment));
            let written = names.filter(|&name| expander.tree.parent(name).is_none());
            written.map(|name| expander.tree.spelling(name).to_string()).collect()
        })
    }

    /// What to do about an unbound name, such as which library to import.
    pub fn advise_on_name(&mut self, spelling: &str, environment: u32) -> Option<String> {
        self.expander.load_optional_libraries();
        let name = self.expander.tree.intern(spelling);
        self.without_awaited(ModuleId(environment), |expander| expander.advice(name))
    }

    pub(super) fn awaited(&self, module: ModuleId) -> Vec<(Name, Variable)> {
        let definitions = self.expander.modules[module.0 as usize].definitions.iter();
        let variables = definitions.filter_map(|(&name, history)| match history[..] {
            [(_, Meaning::Variable(variable))] => Some((name, variable)),
            _ => None,
        });
        variables.filter(|(_, variable)| !self.tables.assigned.contains(variable)).collect()
    }

    fn without_awaited<T>(&mut self, module: ModuleId, work: impl FnOnce(&Expander) -> T) -> T {
        let awaited = self.awaited(module);
        self.expander.in_module(module, |expander| {
            let definitions = &mut expander.module().definitions;
            let hidden: Vec<_> =
                awaited.iter().filter_map(|(name, _)| definitions.remove_entry(name)).collect();
            let result = work(expander);
            expander.module().definitions.extend(hidden);
            result
        })
    }
}

impl Expander<'_> {
    /// Gives each awaited variable what its name has just been imported as, so that a procedure may be
    /// defined before the import that it needs.
    pub(super) fn fill_from_imports(&mut self, awaited: Vec<(Name, Variable)>) -> Vec<Binding> {
        let fill = |(name, variable)| {
            let imported = match self.meaning(name)? {
                Meaning::Variable(other) if other != variable => other,
                Meaning::Standard(index) => self.reach(index),
                _ => return None,
            };
            Some(build::binding(variable, build::reference(Span::NONE, imported)))
        };
        awaited.into_iter().filter_map(fill).collect()
    }
}
