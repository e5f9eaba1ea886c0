//! Stores the constraints of a fragment, and plugs those of many fragments into the constraints of a program.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, SecondaryMap};
use serde::{Deserialize, Serialize};
use tailwater_ir::link::Placement;
use tailwater_ir::stored::table;
use tailwater_ir::{Atom, Callee, Func, Global};

use crate::constraints::{Call, Class, Constraint, Constraints, Slot, SlotData, Template};

/// The constraints of a fragment, in the numbers that the fragment has for itself.
///
/// They lack what only contexts and a diagnosis need: the owners and names of slots, and source positions.
#[derive(Default, Serialize, Deserialize)]
pub struct Rules {
    #[serde(with = "table")]
    slots: PrimaryMap<Slot, SlotData>,
    templates: Vec<(Func, Template)>,
    constants: Vec<(Slot, Atom)>,
    globals: Vec<(Slot, Global)>,
}

/// The constraints of a linked program.
pub struct Plugged(pub(super) Constraints);

impl Rules {
    pub(super) fn new(Constraints { slots, mut templates, constants, globals, .. }: Constraints) -> Rules {
        let templates = templates.iter_mut().filter(|(_, template)| !template.code.is_empty());
        let take = |(func, template)| (func, Template { sites: Vec::new(), ..std::mem::take(template) });
        Rules { slots, templates: templates.map(take).collect(), constants, globals }
    }
}

/// Each fragment comes with its place in the program.
pub fn plug(fragments: Vec<Rules>, placements: &[Placement]) -> Plugged {
    let mut program = Constraints::default();
    program.slots.reserve(fragments.iter().map(|rules| rules.slots.len()).sum());
    // A global has one slot, whichever fragments name it.
    let mut global_slots = SecondaryMap::<Global, PackedOption<Slot>>::new();
    for (rules, placement) in fragments.into_iter().zip(placements) {
        let add_slot = |data: &SlotData| {
            let (ty, var) = (placement.ty(data.ty), data.var.map(|var| placement.var(var)));
            program.slots.push(SlotData { ty, var, owner: None, name: None })
        };
        let mut slots: PrimaryMap<Slot, Slot> = rules.slots.values().map(add_slot).collect();
        for (slot, global) in rules.globals {
            let shared = &mut global_slots[placement.global(global)];
            slots[slot] = shared.expand().unwrap_or(slots[slot]);
            *shared = slots[slot].into();
        }
        let constants = rules.constants.into_iter().map(|(slot, atom)| (slots[slot], placement.atom(atom)));
        program.constants.extend(constants);
        for (func, mut template) in rules.templates {
            Relocation { slots: &slots, placement }.template(&mut template);
            program.templates[placement.func(func)] = template;
        }
    }
    Plugged(program)
}

struct Relocation<'a> {
    slots: &'a PrimaryMap<Slot, Slot>,
    placement: &'a Placement,
}

impl Relocation<'_> {
    fn slots<'s>(&self, slots: impl IntoIterator<Item = &'s mut Slot>) {
        slots.into_iter().for_each(|slot| *slot = self.slots[*slot]);
    }

    fn class(&self, class: &mut Class) {
        if let Some(record) = class.record() {
            *class = Class::of_record(self.placement.record(record));
        }
    }

    fn template(&self, template: &mut Template) {
        self.slots(&mut template.slots);
        self.slots(template.params.iter_mut().chain(&mut template.results).chain(&mut template.closure));
        template.first_clause = template.first_clause.map(|first| self.placement.func(first));
        template.code.iter_mut().for_each(|constraint| self.constraint(constraint));
    }

    fn constraint(&self, constraint: &mut Constraint) {
        use Constraint::*;
        let placement = self.placement;
        match constraint {
            Goto(_) | Stop | Leave | Reach(_) => {}
            Wait(slot) => self.slots([slot]),
            Flow(first, second) | Length { object: first, result: second } => self.slots([first, second]),
            Index(args) | Decide { args, .. } => self.slots(args),
            Compute { args: [left, right], result, .. } => self.slots([left, right, result]),
            Seed(slot, ty) | Datum(slot, ty) | Require { value: slot, expected: ty, .. } => {
                self.slots([slot]);
                *ty = placement.ty(*ty);
            }
            Fail(message, irritants) => {
                *message = placement.name(*message);
                self.slots(irritants);
            }
            Allocate { class, fields, result } => {
                self.class(class);
                self.slots(fields.iter_mut().map(|field| &mut field.1).chain([result]));
            }
            Load { part, object, result: value }
            | LoadStored { part, object, result: value }
            | Store { part, object, value } => {
                self.class(&mut part.class);
                self.slots([object, value]);
            }
            Closure { func, result } => {
                *func = placement.func(*func);
                self.slots([result]);
            }
            Call(call) => self.call(call),
        }
    }

    fn call(&self, Call { callee, closure, operator, evident, args, results }: &mut Call) {
        if let Callee::Direct(func) | Callee::Capture(func) = callee {
            *func = self.placement.func(*func);
        }
        *operator = operator.map(|var| self.placement.var(var));
        *evident = evident.map(|func| self.placement.func(func));
        self.slots(args.iter_mut().chain(results).chain([closure]));
    }
}
