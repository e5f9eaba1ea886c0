//! Finds what each slot stands for. One that has a single source is that source, and gets no node.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tailwater_ir::{Atom, Func, Record, Tables, Type, with_stack};

use super::rules::{Local, Shared, Term};
use crate::constraints::{Class, Constraint, Constraints, Part, Slot};
use crate::value::literal_length;

#[derive(Clone, Copy)]
pub struct Operand {
    pub node: Local,
    pub ty: Type,
    /// The procedure, if it is a closure under the name that it was made with.
    pub closure: Option<Func>,
}

impl Operand {
    pub fn masked(self, mask: Type) -> Operand {
        Operand { ty: self.ty & mask, ..self }
    }
}

#[derive(Clone, Copy, Default)]
enum Origin<'a> {
    #[default]
    Unwritten,
    Constant(Atom),
    Only(&'a Constraint),
    Several,
}

pub struct Operands<'a> {
    tables: &'a Tables,
    constraints: &'a Constraints,
    origins: SecondaryMap<Slot, Origin<'a>>,
    resolved: SecondaryMap<Slot, Option<Operand>>,
    shared_nodes: FxHashMap<Shared, Local>,
    /// The box of an assigned variable goes nowhere, so each has nodes of its own.
    box_nodes: FxHashMap<(Slot, Shared), Local>,
    mask_numbers: FxHashMap<Type, u32>,
    pub node_count: u32,
    pub shared: Vec<(Local, Shared)>,
    pub masks: Vec<Type>,
}

impl<'a> Operands<'a> {
    pub fn new(tables: &'a Tables, constraints: &'a Constraints) -> Operands<'a> {
        let mut operands = Operands {
            tables,
            constraints,
            origins: SecondaryMap::with_capacity(constraints.slots.len()),
            resolved: SecondaryMap::with_capacity(constraints.slots.len()),
            shared_nodes: FxHashMap::default(),
            box_nodes: FxHashMap::default(),
            mask_numbers: FxHashMap::default(),
            node_count: 0,
            shared: Vec::new(),
            masks: Vec::new(),
        };
        for template in constraints.templates.values() {
            for constraint in &template.code {
                if let Some(slot) = written_slot(constraint) {
                    let origin = &mut operands.origins[slot];
                    *origin = if let Origin::Unwritten = origin {
                        Origin::Only(constraint)
                    } else {
                        Origin::Several
                    };
                }
            }
            for &slot in template.results.iter().chain(&template.params) {
                operands.origins[slot] = Origin::Several;
                operands.resolve(slot);
            }
        }
        for &(slot, atom) in &constraints.constants {
            operands.origins[slot] = Origin::Constant(atom);
        }
        for &(slot, global) in &constraints.globals {
            operands.origins[slot] = Origin::Several;
            operands.resolved[slot] = Some(operands.shared(Shared::Global(global)));
        }
        operands
    }

    fn add_node(&mut self) -> Local {
        self.node_count += 1;
        self.node_count - 1
    }

    pub fn shared(&mut self, key: Shared) -> Operand {
        let node = *self.shared_nodes.entry(key).or_insert(self.node_count);
        if node == self.node_count {
            self.add_node();
            self.shared.push((node, key));
        }
        Operand { node, ty: Type::ANY, closure: None }
    }

    pub fn anything(&mut self, ty: Type) -> Operand {
        self.shared(Shared::Anything).masked(ty)
    }

    /// `key` is the content of a part of the object, or what is stored there.
    pub fn field(&mut self, object: Slot, key: Shared) -> Operand {
        let (Shared::Content(part) | Shared::Stored(part)) = key else { unreachable!("it names a field") };
        if part.class != Class::of_record(Record::BOX) {
            return self.shared(key);
        }
        let node = *self.box_nodes.entry((object, key)).or_insert(self.node_count);
        self.node_count += u32::from(node == self.node_count);
        Operand { node, ty: Type::ANY, closure: None }
    }

    pub fn term(&mut self, operand: Operand) -> Term {
        let mask = *self.mask_numbers.entry(operand.ty).or_insert_with(|| {
            self.masks.push(operand.ty);
            self.masks.len() as u32 - 1
        });
        Term { node: operand.node, mask }
    }

    /// Whether the slot is just another name for the source of its one constraint.
    pub fn is_alias(&self, slot: Slot) -> bool {
        matches!(self.origins[slot], Origin::Only(_))
    }

    pub fn resolve(&mut self, slot: Slot) -> Operand {
        if let Some(operand) = self.resolved[slot] {
            return operand;
        }
        let source = match self.origins[slot] {
            Origin::Constant(atom) => Some(self.constant(atom)),
            Origin::Only(constraint) => with_stack(|| self.source(constraint)),
            Origin::Unwritten | Origin::Several => None,
        };
        let operand = source.unwrap_or_else(|| {
            self.origins[slot] = Origin::Several;
            Operand { node: self.add_node(), ty: Type::ANY, closure: None }
        });
        *self.resolved[slot].insert(operand.masked(self.constraints.slots[slot].ty))
    }

    fn constant(&mut self, atom: Atom) -> Operand {
        let closure = if let Atom::Closure(func) = atom { Some(func) } else { None };
        Operand { closure, ..self.shared(Shared::Constant(atom)) }
    }

    /// What a constraint puts in its slot, if one operand can say that.
    pub fn source(&mut self, constraint: &Constraint) -> Option<Operand> {
        Some(match *constraint {
            Constraint::Flow(from, _) => self.resolve(from),
            Constraint::Seed(_, ty) | Constraint::Datum(_, ty) => self.anything(ty),
            Constraint::Allocate { class, .. } => self.anything(class.ty()),
            Constraint::Closure { func, .. } => {
                Operand { closure: Some(func), ..self.anything(Type::PROCEDURE) }
            }
            Constraint::Load { part, object, .. } => self.field(object, Shared::Content(part)),
            Constraint::LoadStored { part, object, .. } => self.field(object, Shared::Stored(part)),
            Constraint::Length { object, .. } => return self.length(object),
            _ => return None,
        })
    }

    fn length(&mut self, object: Slot) -> Option<Operand> {
        let part = match self.resolve(object).ty {
            Type::VECTOR => Some(Part::VECTOR_LENGTH),
            Type::VALUES => Some(Part::VALUES_LENGTH),
            _ => None,
        };
        Some(match (self.origins[object], part) {
            (Origin::Constant(atom), _) if let Some(length) = literal_length(self.tables, atom) => {
                self.constant(length).masked(Type::FIXNUM)
            }
            (Origin::Only(Constraint::Allocate { fields, .. }), Some(part)) => {
                self.resolve(fields.iter().find(|field| field.0 == part.field)?.1)
            }
            (_, Some(part)) => self.shared(Shared::Content(part)),
            (_, None) => self.anything(Type::FIXNUM),
        })
    }
}

pub fn written_slot(constraint: &Constraint) -> Option<Slot> {
    match *constraint {
        Constraint::Flow(_, result)
        | Constraint::Seed(result, _)
        | Constraint::Datum(result, _)
        | Constraint::Compute { result, .. }
        | Constraint::Allocate { result, .. }
        | Constraint::Load { result, .. }
        | Constraint::LoadStored { result, .. }
        | Constraint::Length { result, .. }
        | Constraint::Closure { result, .. } => Some(result),
        Constraint::Call(ref call) => Some(call.results[0]),
        _ => None,
    }
}
