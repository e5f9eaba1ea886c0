//! Lowers a part of a program, making a hole for each variable that it takes from the rest.

use tailwater_core::{self as core, Binding, Variable};
use tailwater_syntax::Span;

use super::{Lowerer, Meaning, primitives};
use crate::*;

/// `bindings` are a stretch of the top level, and `outside` is asked about the other variables there.
/// None of those may be used before it is initialized, and only a global may be assigned.
pub fn lower_fragment(
    core: &core::Program,
    bindings: &[Binding],
    outside: &mut dyn FnMut(Variable) -> ItemKind,
) -> Fragment {
    let mut lowerer = Lowerer::new(core, bindings, Some(outside));
    let main = lowerer.top_level(bindings);
    let variables = || bindings.iter().filter_map(|binding| binding.variable);
    if variables().any(|variable| lowerer.info(variable).standard) {
        lowerer.functions[main].span = Span::NONE;
    }
    let definitions = variables().map(|variable| (variable, lowerer.meanings[&variable].item())).collect();
    Fragment {
        definitions,
        holes: std::mem::take(&mut lowerer.holes),
        code: lowerer.into_fragment_code(main),
    }
}

/// The code of a fragment that defines only the closure of a primitive, and its function.
pub fn lower_primitive(name: &str) -> (anf::Program, Func) {
    let core = core::Program::default();
    let mut lowerer = Lowerer::new(&core, &[], None);
    let main = lowerer.top_level(&[]);
    let func = lowerer.primitive_function(primitives::named(name));
    (lowerer.into_fragment_code(main), func)
}

impl Meaning {
    fn item(self) -> Item {
        match self {
            Meaning::Value(Atom::Closure(func)) => Item::Procedure(func),
            Meaning::Global(global) => Item::Global(global),
            Meaning::Primitive(primitive) => Item::Primitive(primitive.name.into()),
            _ => unreachable!("only a local variable has another meaning"),
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn meaning(&mut self, variable: Variable) -> Meaning {
        if let Some(&meaning) = self.meanings.get(&variable) {
            return meaning;
        }
        let name = &self.info(variable).name;
        let meaning = match self.outside.as_mut().expect("a whole program binds all its variables")(variable)
        {
            ItemKind::Procedure => Meaning::Value(Atom::Closure(self.add_stub(name))),
            ItemKind::Global => self.add_global(name, Span::NONE),
            ItemKind::Primitive(primitive) => Meaning::Primitive(primitives::named(&primitive)),
        };
        self.holes.push((Hole::Variable(variable), meaning.item()));
        self.meanings.insert(variable, meaning);
        meaning
    }

    /// The function that stands for a procedure of another fragment.
    pub(super) fn add_stub(&mut self, name: &str) -> Func {
        let name = self.tables.names.intern(name);
        self.functions.push(Function { live: false, ..Function::empty(name, Span::NONE) })
    }

    fn into_fragment_code(mut self, main: Func) -> anf::Program {
        self.functions[main].live = !self.functions[main].body.steps.is_empty();
        Program { functions: self.functions, main, faults: [main; 3], tables: self.tables }
    }
}
