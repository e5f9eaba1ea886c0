//! The `flow` dump: ANF, with what each variable and call may be.

use tailwater_flow::{Flow, Options, analyse_anf};
use tailwater_ir::listing::{self, Section};
use tailwater_ir::{
    Annotations, Atom, Callee, PrintOptions, Site, Type, Var, anf, constant_text, type_parts,
};

/// More procedures than this are counted and not named.
const MAX_NAMES: usize = 6;

pub fn flow_dump(program: &anf::Program, options: &Options, shown: &PrintOptions) -> String {
    listing::to_text(&flow_listing(program, options, shown))
}

pub(crate) fn flow_listing(program: &anf::Program, options: &Options, shown: &PrintOptions) -> Vec<Section> {
    anf::list(program, shown, &Notes { program, flow: analyse_anf(program, options) })
}

struct Notes<'a> {
    program: &'a anf::Program,
    flow: Flow,
}

impl Notes<'_> {
    fn procedures(&self, atom: Atom) -> String {
        let Some(funcs) = self.flow.procedures(atom) else { return "an escaped procedure".to_owned() };
        let name = |&func| &self.program.tables.names[self.program.functions[func].name];
        match funcs.len() {
            0 => "nothing".to_owned(),
            1..=MAX_NAMES => format!("{{{}}}", funcs.iter().map(name).collect::<Vec<_>>().join(" ")),
            count => format!("one of {count} procedures"),
        }
    }
}

impl Annotations for Notes<'_> {
    fn variable(&self, var: Var) -> Option<String> {
        let (tables, mut ty) = (&self.program.tables, self.flow.type_of(var));
        if let Some(constant) = self.flow.constant(var).filter(|_| ty != Type::PROCEDURE) {
            return Some(constant_text(tables, constant));
        }
        let mut parts = Vec::new();
        if Type::DATUM.within(ty) {
            parts.push("datum".to_owned());
            ty = ty - Type::DATUM.observable();
        }
        parts.extend(type_parts(tables, ty - Type::PROCEDURE).into_iter().map(str::to_owned));
        parts.extend(ty.meets(Type::PROCEDURE).then(|| self.procedures(var.into())));
        Some(if parts.is_empty() { "never bound".to_owned() } else { parts.join("|") })
    }

    fn call(&self, callee: Callee, args: &[Atom], _: Site) -> Option<String> {
        let is_evident = args[0].is_constant() || callee.known().is_some() || callee == Callee::Resume;
        (!is_evident).then(|| format!("calls {}", self.procedures(args[0])))
    }
}
