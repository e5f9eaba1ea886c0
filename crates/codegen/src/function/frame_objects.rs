//! Objects that live in the frame, at its start. A variable that is bound to one needs no register and
//! is no root. The object's fields are roots while it is live or is an operand of a call in progress, and
//! so are the fields of the frame objects that it holds.

use cranelift_codegen::ir::{InstBuilder, Value};
use rustc_hash::FxHashMap;
use tailwater_ir::cps::Body;
use tailwater_ir::{Statement, Tables, Var};

use super::frame::Holding;
use super::shapes::Shape;
use super::{Builder, WORD};

#[derive(Default)]
pub struct FrameObjects {
    places: FxHashMap<Var, Place>,
    /// How much of the frame they take.
    pub words: u32,
}

struct Place {
    start: u32,
    shape: Shape,
    fields: Vec<Var>,
}

impl FrameObjects {
    pub fn new(body: &Body, tables: &Tables) -> FrameObjects {
        let mut objects = FrameObjects::default();
        for statement in body.values().flat_map(|block| &block.statements) {
            if let Some(var) = statement.result.filter(|var| tables.frame_objects.contains(var)) {
                let (start, shape) = (objects.words, Shape::of(tables, statement));
                let fields = statement.args.iter().filter_map(|arg| arg.var()).collect();
                objects.words += shape.words as u32;
                objects.places.insert(var, Place { start, shape, fields });
            }
        }
        objects
    }

    pub fn contains(&self, var: Var) -> bool {
        self.places.contains_key(&var)
    }

    /// Adds the words that hold roots because of these variables.
    pub fn add_roots(&self, vars: impl Iterator<Item = Var>, roots: &mut Vec<u32>) {
        if self.places.is_empty() {
            return;
        }
        let mut pending: Vec<Var> = vars.collect();
        while let Some(var) = pending.pop() {
            let Some(Place { start, shape, fields }) = self.places.get(&var) else { continue };
            let words = start + shape.first_value as u32..start + shape.words as u32;
            // A slot that was listed twice would be updated twice.
            if !words.is_empty() && !roots.contains(&words.start) {
                roots.extend(words);
                pending.extend(fields);
            }
        }
    }
}

impl Builder<'_, '_, '_> {
    pub(super) fn make_in_frame(&mut self, statement: &Statement) {
        let var = statement.result.expect("an allocation has a result");
        let start = 8 * self.objects.places[&var].start as i32;
        let base = self.clif.ins().stack_addr(WORD, self.frame, start);
        self.fill(statement, &Shape::of(self.tables, statement), base, 0);
        self.state.live.insert(var, Holding { register: None, saved: true, ty: self.tables.vars[var].ty });
    }

    pub(super) fn address_in_frame(&mut self, var: Var) -> Value {
        let Place { start, shape, .. } = &self.objects.places[&var];
        let offset = 8 * *start as i32 + shape.tag as i32;
        self.clif.ins().stack_addr(WORD, self.frame, offset)
    }
}
