//! The constraints of each operation.

use tailwater_ir::cps::Cont;
use tailwater_ir::{Atom, Effect, Fact, Op, Place, Record, Statement, Type, Var};

use super::{Form, Generator, Shared};
use crate::constraints::{Class, Constraint, Part, Slot};

impl<Body: Form> Generator<'_, Body> {
    /// `place` is the statement's continuation in CPS, and its index there.
    pub(super) fn statement(&mut self, statement: &Statement, place: (Cont, u32)) {
        let Statement { result, op, ref args, site } = *statement;
        if !matches!(op, Op::Closure(_)) {
            self.finish_closures();
        }
        self.site = site;
        match result {
            Some(var) => self.definition(var, op, args),
            None => self.effect(op, args, place),
        }
    }

    /// Fails unless the operand has the type.
    pub(super) fn require(&mut self, atom: Atom, expected: Type, place: Option<(Cont, u32)>) {
        let expected = expected.observable();
        if !self.evident_type(atom).within(expected) {
            let value = self.slot(atom);
            self.emit(Constraint::Require { value, expected, place });
            self.narrow(atom, expected);
        }
    }

    fn effect(&mut self, op: Op, args: &[Atom], place: (Cont, u32)) {
        match (op, op.effect(&self.program.tables)) {
            (Op::Check(ty), _) => self.require(args[0], ty, Some(place)),
            (Op::Known(Fact::Type(ty)), _) => self.narrow(args[0], ty),
            (Op::CheckIndex, _) => {
                let constraint = Constraint::Index([self.slot(args[0]), self.slot(args[1])]);
                self.emit(constraint);
            }
            (_, Effect::Writes(Place::Car)) => self.store(Part::CAR, args[0], args[1]),
            (_, Effect::Writes(Place::Cdr)) => self.store(Part::CDR, args[0], args[1]),
            (_, Effect::Writes(Place::Field(record, field))) => {
                self.store(Part::of_record(record, field), args[0], args[1])
            }
            (_, Effect::Writes(Place::Global(global))) => self.store_global(global, args[0]),
            (_, Effect::Writes(Place::Element)) => {
                let value = match op {
                    Op::VectorSet => self.slot(args[2]),
                    Op::VectorFill => self.slot(args[1]),
                    Op::VectorMove => self.gather(args[2], Part::ELEMENTS),
                    _ => unreachable!("{op:?} stores elements, and has no rule that says which"),
                };
                let object = self.slot(args[0]);
                for part in parts_written(Some(args[1]).filter(|_| op == Op::VectorSet)) {
                    self.emit(Constraint::Store { part, object, value });
                }
            }
            _ if op.never_returns(&self.program.tables) => self.leave(),
            // No value that the analysis follows is kept in text, as a bare double, or by the runtime.
            (
                _,
                Effect::Writes(Place::Text | Place::Double)
                | Effect::External
                | Effect::Checks
                | Effect::Proves,
            ) => {}
            (_, Effect::Pure | Effect::Fresh | Effect::Reads(_)) => {}
        }
    }

    fn definition(&mut self, var: Var, op: Op, args: &[Atom]) {
        let ty = op.result_type(&self.program.tables, |_| Type::ANY);
        let result = self.bind(var, ty);
        match op {
            Op::Car => self.load(Part::CAR, args[0], var),
            Op::Cdr => self.load(Part::CDR, args[0], var),
            Op::Field(record, field) => self.load(Part::of_record(record, field), args[0], var),
            Op::GlobalRef(global) => self.load_global(global, var),
            Op::VectorRef => {
                self.load_into(result, args[0], Part::ELEMENT);
                self.load_into(result, args[0], Part::element_at(args[1]).unwrap_or(Part::PLACED_ELEMENT));
            }
            Op::ValuesRef(index) => self.load_into(result, args[0], Part::value(index)),
            Op::Length => {
                let object = self.slot(args[0]);
                self.emit(Constraint::Length { object, result });
            }
            Op::Cons | Op::Record(_) | Op::Vector | Op::Values => self.construct(var, op, args),
            Op::FlonumVector => self.construct(var, Op::Vector, args),
            Op::MakeVector | Op::MakeImmediateVector | Op::MakeFlonumVector => {
                self.copy(result, Op::MakeVector, args)
            }
            Op::MakeBlankVector | Op::Subvector | Op::VectorToValues | Op::ValuesToVector => {
                self.copy(result, op, args)
            }
            Op::Closure(func) => {
                self.vars[var].closure = func.into();
                for (index, &arg) in args.iter().enumerate() {
                    let captured = self.shared(Shared::Captured(func, index as u32));
                    self.flow(arg, captured);
                }
                self.emit(Constraint::Closure { func, result });
                if args.is_empty() && self.creations[func] == 1 {
                    self.new_closures.push(func);
                }
            }
            Op::Captured(func, index) => {
                let captured = self.shared(Shared::Captured(func, index));
                self.emit(Constraint::Flow(captured, result));
            }
            Op::TagFlonum | Op::UntagFlonum => self.flow(args[0], result),
            Op::Generic(_) | Op::Flonum(_) => {
                args.iter().for_each(|&arg| self.require(arg, op.proves(), None));
                let args = [self.slot(args[0]), self.slot(args[args.len() - 1])];
                self.emit(Constraint::Compute { op, args, result });
            }
            Op::Runtime(_) if ty.meets(Type::PAIR | Type::VECTOR) => self.emit(Constraint::Datum(result, ty)),
            _ => {
                let has_contents = Type::PAIR | Type::VECTOR | Type::VALUES | Type::RECORD | Type::PROCEDURE;
                assert!(
                    !ty.meets(has_contents),
                    "{op:?} gives an object, and has no rule for what that holds"
                );
                self.emit(Constraint::Seed(result, ty));
            }
        }
    }

    fn load_into(&mut self, result: Slot, object: Atom, part: Part) {
        let object = self.slot(object);
        self.emit(Constraint::Load { part, object, result });
    }

    /// A slot for everything in these parts of an object.
    fn gather(&mut self, object: Atom, parts: impl IntoIterator<Item = Part>) -> Slot {
        let result = self.temporary(Type::ANY);
        parts.into_iter().for_each(|part| self.load_into(result, object, part));
        result
    }

    /// An object that is made of its operands.
    fn construct(&mut self, var: Var, op: Op, args: &[Atom]) {
        let part = |index| match op {
            Op::Cons => Part { class: Class::PAIR, field: index },
            Op::Record(record) => Part::of_record(record, index),
            Op::Vector => Part::ELEMENT,
            _ => Part::value(index),
        };
        let mut fields = Vec::new();
        for (index, &arg) in (0..).zip(args) {
            let slot = self.slot(arg);
            if op == Op::Vector {
                fields.extend(parts_written(Some(Atom::fixnum(index.into()))).map(|part| (part.field, slot)));
            } else {
                fields.push((part(index).field, slot));
            }
        }
        if let Op::Vector | Op::Values = op {
            let length = if op == Op::Vector { Part::VECTOR_LENGTH } else { Part::VALUES_LENGTH };
            fields.push((length.field, self.slot(Atom::fixnum(args.len() as i64))));
        }
        let result = self.binding(var);
        self.emit(Constraint::Allocate { class: part(0).class, fields: fields.into(), result });
        if op == Op::Record(Record::BOX) {
            self.note_content(part(0), var.into(), args[0]);
        }
    }

    /// A vector or values object whose length is not in the text.
    fn copy(&mut self, result: Slot, op: Op, args: &[Atom]) {
        let values = || (0..Part::DISTINCT_VALUES).map(Part::value);
        let (length, element) = match op {
            Op::MakeVector => (self.slot(args[0]), self.slot(args[1])),
            Op::MakeBlankVector => (self.slot(args[0]), self.temporary(Type::ANY)),
            Op::Subvector => {
                let length = self.temporary(Type::FIXNUM);
                self.emit(Constraint::Seed(length, Type::FIXNUM));
                (length, self.gather(args[0], Part::ELEMENTS))
            }
            Op::VectorToValues => {
                (self.gather(args[0], [Part::VECTOR_LENGTH]), self.gather(args[0], Part::ELEMENTS))
            }
            _ => (self.gather(args[0], [Part::VALUES_LENGTH]), self.gather(args[0], values())),
        };
        let (class, fields) = if op == Op::VectorToValues {
            let elements = values().map(|part| (part.field, element));
            (Class::VALUES, elements.chain([(Part::VALUES_LENGTH.field, length)]).collect())
        } else {
            (Class::VECTOR, [(Part::VECTOR_LENGTH.field, length), (Part::ELEMENT.field, element)].into())
        };
        self.emit(Constraint::Allocate { class, fields, result });
    }
}

/// The parts of a vector that take what is put at an index, or at many.
fn parts_written(index: Option<Atom>) -> impl Iterator<Item = Part> {
    let placed = index.and_then(Part::element_at);
    [placed.map_or(Part::ELEMENT, |_| Part::PLACED_ELEMENT)].into_iter().chain(placed)
}
