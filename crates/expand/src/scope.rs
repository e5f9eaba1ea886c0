//! What each name means where it stands.
//!
//! Expansion is depth first, and a local macro's aliases never leave its scope. So the scopes that
//! matter are always a prefix of those now open, an environment is just a depth, and each name keeps
//! its own stack of local bindings: a look-up does not depend on how deeply the code nests.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_core::Variable;
use tailwater_syntax::Span;

use crate::expander::Expander;
use crate::forms::Form;
use crate::tree::{Name, Syntax};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Variable(Variable),
    /// An index into the standard library's definitions, which get a variable when they are reached.
    Standard(u32),
    Macro(u32),
    Form(Form),
    /// Its definition had an error, so its uses are passed over in silence.
    Broken,
}

/// The top level of the program or of a library. The standard libraries share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ModuleId(pub u32);

impl ModuleId {
    pub const STANDARD: ModuleId = ModuleId(0);
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Environment {
    pub module: ModuleId,
    /// How many of the open local scopes it sees.
    pub depth: u32,
}

#[derive(Default)]
pub(crate) struct Module {
    pub imports: FxHashMap<Name, Meaning>,
    /// Each import set with the names that it gives, and the imported names that have been looked up.
    pub import_sets: Vec<(Syntax, Vec<Name>)>,
    pub used_imports: RefCell<FxHashSet<Name>>,
    /// Each meaning that the module gives a name, with the position of the form that gives it.
    pub definitions: FxHashMap<Name, Vec<(u32, Meaning)>>,
    /// The position of the top-level form being expanded, or else of the next one.
    pub position: u32,
    /// Whether it has the standard names without asking for them.
    pub imports_implicitly: bool,
    /// Whether it is a mutable environment of `eval`, where a name may be defined after its use.
    pub is_interactive: bool,
}

impl Module {
    pub fn allows_assigned_imports(&self) -> bool {
        self.imports_implicitly || self.is_interactive
    }
}

#[derive(Default)]
pub(crate) struct Locals {
    bindings: Vec<Local>,
    /// For each name, one more than the index of its innermost binding, or 0.
    innermost: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Local {
    name: Name,
    meaning: Meaning,
    depth: u32,
    shadowed: u32,
    binder: Syntax,
}

impl Locals {
    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.bindings.iter().map(|local| local.name)
    }

    fn find(&self, name: Name, depth: u32) -> Option<&Local> {
        let mut index = *self.innermost.get(name.0 as usize).filter(|_| depth > 0)?;
        loop {
            let local = &self.bindings[index.checked_sub(1)? as usize];
            if local.depth <= depth {
                return Some(local);
            }
            index = local.shadowed;
        }
    }
}

pub(crate) struct Resolution {
    pub meaning: Meaning,
    /// The module that imports the name and what it calls it, if that is how the name is bound.
    pub import: Option<(ModuleId, Name)>,
}

impl Expander<'_> {
    pub fn new_module(&mut self) -> ModuleId {
        self.modules.push(Module::default());
        ModuleId(self.modules.len() as u32 - 1)
    }

    pub fn module(&mut self) -> &mut Module {
        &mut self.modules[self.environment.module.0 as usize]
    }

    pub fn in_module<T>(&mut self, module: ModuleId, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.environment, Environment { module, depth: 0 });
        let result = work(self);
        self.environment = outer;
        result
    }

    /// Runs `work` in a new local scope.
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let count = self.locals.bindings.len();
        self.environment.depth += 1;
        let result = work(self);
        self.environment.depth -= 1;
        for local in self.locals.bindings.drain(count..).rev() {
            self.locals.innermost[local.name.0 as usize] = local.shadowed;
        }
        result
    }

    /// Binds a name in the innermost scope, even if that scope binds it already.
    pub fn rebind_local(&mut self, name: Name, binder: Syntax, meaning: Meaning) {
        let Locals { bindings, innermost } = &mut self.locals;
        let index = name.0 as usize;
        if innermost.len() <= index {
            innermost.resize(index + 1, 0);
        }
        bindings.push(Local {
            name,
            meaning,
            depth: self.environment.depth,
            shadowed: innermost[index],
            binder,
        });
        innermost[index] = bindings.len() as u32;
    }

    pub fn bind_local(&mut self, name: Name, binder: Syntax, meaning: Meaning) {
        let depth = self.environment.depth;
        if let Some(earlier) = self.locals.find(name, depth).filter(|local| local.depth == depth) {
            let message = format!("`{}` is bound twice", self.tree.spelling(name));
            let diagnostic = self.diagnostic("duplicate-name", binder, message, "bound again here");
            self.report(diagnostic.secondary(self.tree.span(earlier.binder), "first bound here"));
        }
        self.rebind_local(name, binder, meaning);
    }

    pub fn bind_top_level(&mut self, name: Name, meaning: Meaning) {
        self.lasting_changes += 1;
        if let (Meaning::Macro(index), Some(staging)) = (meaning, &mut self.staging) {
            staging.macro_names.entry(index).or_insert(name);
        }
        let module = self.module();
        module.definitions.entry(name).or_default().push((module.position, meaning));
    }

    /// In an interactive module, makes a variable for an unbound name, for a later definition to fill.
    pub fn await_definition(&mut self, mut name: Name) -> Option<Variable> {
        let mut module = self.environment.module;
        while let Some((parent, environment)) = self.tree.parent(name) {
            (name, module) = (parent, environment.module);
        }
        let spelling = self.tree.spelling(name).clone();
        if !self.modules[module.0 as usize].is_interactive
            || matches!(&*spelling, "import" | "define-library")
        {
            return None;
        }
        let variable = self.new_variable(spelling, Span::NONE);
        self.in_module(module, |this| this.bind_top_level(name, Meaning::Variable(variable)));
        Some(variable)
    }

    /// The latest meaning that the current module itself has given to a name.
    pub fn own_definition(&mut self, name: Name) -> Option<Meaning> {
        Some(self.module().definitions.get(&name)?.last()?.1)
    }

    pub fn meaning(&self, name: Name) -> Option<Meaning> {
        self.resolve(name, self.environment).map(|resolution| resolution.meaning)
    }

    pub fn head_meaning(&self, form: Syntax) -> Option<Meaning> {
        self.meaning(self.tree.name(self.tree.pair(form)?.0)?)
    }

    pub fn resolve(&self, mut name: Name, mut environment: Environment) -> Option<Resolution> {
        loop {
            if let Some(local) = self.locals.find(name, environment.depth) {
                return Some(Resolution { meaning: local.meaning, import: None });
            }
            if let Some(resolution) = self.resolve_top_level(name, environment.module) {
                return Some(resolution);
            }
            (name, environment) = self.tree.parent(name)?;
            self.budget.work.update(|done| done + 1);
        }
    }

    /// A definition holds for the whole module, with two exceptions that programs written for a
    /// REPL rely on. A macro that is defined again changes only for the forms that follow. And code
    /// that runs before a definition, as in `(define old-car car)`, sees the import that it replaces.
    fn resolve_top_level(&self, name: Name, id: ModuleId) -> Option<Resolution> {
        let module = &self.modules[id.0 as usize];
        let imported = || {
            let meaning = *module.imports.get(&name)?;
            module.used_imports.borrow_mut().insert(name);
            Some(Resolution { meaning, import: Some((id, name)) })
        };
        let own = |&(_, meaning): &(u32, Meaning)| Resolution { meaning, import: None };
        let Some(history) = module.definitions.get(&name) else {
            return imported();
        };
        let is_delayed = self.procedure_depth > 0;
        let made =
            history.partition_point(|&(position, _)| position < module.position + u32::from(is_delayed));
        match history[..made].last() {
            Some(latest) => Some(own(latest)),
            None => imported().filter(|_| !is_delayed).or_else(|| history.first().map(own)),
        }
    }

    /// Whether `syntax` is an auxiliary keyword such as `else`. One that was not imported still counts.
    pub fn is_keyword(&self, syntax: Syntax, form: Form) -> bool {
        self.tree.name(syntax).is_some_and(|name| match self.meaning(name) {
            Some(meaning) => meaning == Meaning::Form(form),
            None => &**self.tree.spelling(name) == form.name(),
        })
    }

    /// Whether `name`, here, means what `other` means in `environment`.
    pub fn means_the_same(&self, name: Name, other: Name, environment: Environment) -> bool {
        match (self.meaning(name), self.resolve(other, environment).map(|found| found.meaning)) {
            (Some(meaning), Some(other_meaning)) => meaning == other_meaning,
            (None, None | Some(Meaning::Form(_))) | (Some(Meaning::Form(_)), None) => {
                self.tree.symbol(name) == self.tree.symbol(other)
            }
            _ => false,
        }
    }
}
