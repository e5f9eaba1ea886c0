//! Plugs fragments together into one program.
//!
//! The top level of the result calls the initializer of each part in turn. Every function keeps the shape
//! that it has in its fragment, so what was learned of a fragment can be carried to the program.

mod placement;

use cranelift_entity::PrimaryMap;
use tailwater_core::RecordType;
use tailwater_syntax::Span;

pub use placement::{Moves, Placement};

use crate::anf::{Expression, ExpressionKind, Program, Step};
use crate::{Atom, Callee, Entry, Func, Function, Item, Site, Tables, Type};

pub struct Part {
    pub code: Program,
    /// Each hole, with the index of the part that fills it and the item there.
    pub plugs: Vec<(Item, usize, Item)>,
    pub moves: Moves,
}

impl Part {
    /// The top level of a program that has these parts and then this one.
    pub fn top_level(parts: &[Part]) -> Part {
        let mut tables = Tables::default();
        let site = Site::new(Span::NONE, tables.names.intern("top-level"));
        let mut functions = PrimaryMap::new();
        let main = functions.push(Function::empty(site.who, Span { start: 0, end: 0 }));
        functions[main].entry = Entry::Unused;
        let mut plugs = Vec::new();
        for (index, Part { code, .. }) in parts.iter().enumerate() {
            if code.functions[code.main].live {
                let hole = functions.push(Function { live: false, ..Function::empty(site.who, site.span) });
                plugs.push((Item::Procedure(hole), index, Item::Procedure(code.main)));
                let args = smallvec::smallvec![Atom::Closure(hole)];
                let call = Expression { kind: ExpressionKind::Call(Callee::Generic), args, site };
                functions[main].body.steps.push(Step::Let(tables.temporary(site.span, Type::ANY), call));
            }
        }
        functions[main].body.last.site = site;
        Part { code: Program { functions, main, faults: [main; 3], tables }, plugs, moves: Moves::default() }
    }
}

/// The last of the parts is the top level. `faults` has the part and the function of each fault procedure.
pub fn link(
    mut parts: Vec<Part>,
    faults: [(usize, Func); 3],
    records: &[RecordType],
) -> (Program, Vec<Placement>) {
    let mut tables = Tables::default();
    tables.add_records(records);
    tables.vars.reserve(parts.iter().map(|part| part.code.tables.vars.len()).sum());
    let mut function_count = 0;
    let mut placements: Vec<Placement> =
        parts.iter_mut().map(|part| Placement::new(part, &mut tables, &mut function_count)).collect();
    for (index, part) in parts.iter().enumerate() {
        for (hole, provider, item) in &part.plugs {
            match (hole, item) {
                (&Item::Procedure(hole), &Item::Procedure(func)) => {
                    placements[index].functions[hole] = placements[*provider].functions[func];
                }
                (&Item::Global(hole), &Item::Global(global)) => {
                    placements[index].globals[hole] = placements[*provider].globals[global];
                }
                _ => unreachable!("a hole is filled by an item of its kind"),
            }
        }
    }
    let top_level = parts.len() - 1;
    let main = placements[top_level].func(parts[top_level].code.main);
    let mut functions = PrimaryMap::with_capacity(function_count);
    for (part, placement) in parts.into_iter().zip(&placements) {
        for (_, mut function) in part.code.functions.into_iter().filter(|(_, function)| function.live) {
            placement.relocate(&mut function);
            functions.push(function);
        }
    }
    let faults = faults.map(|(part, func)| placements[part].func(func));
    (Program { functions, main, faults, tables }, placements)
}

/// The functions that the top level of a linked program calls, in order.
pub fn initializers(program: &Program) -> Vec<Func> {
    let callee = |step: &Step| match step {
        Step::Let(_, Expression { args, .. }) if let Atom::Closure(func) = args[0] => func,
        _ => unreachable!("the top level only calls initializers by name"),
    };
    program.functions[program.main].body.steps.iter().map(callee).collect()
}

/// Puts the steps of the initializers, if there are any, in place of their calls, as if the program had been
/// lowered whole. The optimizer and the diagnosis learn more from one top level than from many.
pub fn splice_initializers(program: &mut Program, initializers: &[Func]) {
    if initializers.is_empty() {
        return;
    }
    let mut steps = Vec::new();
    for &func in initializers {
        let initializer = &mut program.functions[func];
        (initializer.live, initializer.span) = (false, Span::NONE);
        steps.append(&mut initializer.body.steps);
    }
    program.functions[program.main].body.steps = steps;
}
