//! The part of an abstract value that is not its creation sites: a set of kinds, and one constant or many.

use rustc_hash::FxHashMap;
use tailwater_core::{Literal, LiteralId};
use tailwater_ir::{Arithmetic, Atom, Op, Tables, Test, Type};

/// A node that gets more record types than this is taken to hold any record. That bounds how often it grows,
/// and so keeps the solver linear in the number of record types.
const MAX_RECORD_TYPES: usize = 128;

/// Which values a set holds of the kinds that have more than one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Constant(u32);

impl Constant {
    const NONE: Constant = Constant(0);
    const MANY: Constant = Constant(1);
    const FIRST: u32 = 2;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Value {
    pub ty: Type,
    constant: Constant,
}

impl Value {
    pub fn any_of(ty: Type) -> Value {
        Value { ty, constant: Constant::MANY }
    }

    pub fn masked(self, mask: Type) -> Value {
        Value { ty: self.ty & mask, ..self }
    }

    /// Says whether that changed it.
    pub fn join(&mut self, other: Value) -> bool {
        let before = *self;
        self.ty |= other.ty;
        if !other.ty.within(Type::SINGLETON) && other.constant != self.constant {
            self.constant = if self.constant == Constant::NONE { other.constant } else { Constant::MANY };
        }
        *self != before
    }

    /// The join at a node of the solver, which admits only values of the type `mask`. Says whether it changed.
    #[inline]
    pub fn widen(&mut self, other: Value, mask: Type) -> bool {
        let has_grown = self.join(other.masked(mask));
        if has_grown && self.ty.has_more_records_than(MAX_RECORD_TYPES) {
            self.ty |= Type::RECORD & mask;
        }
        has_grown
    }
}

/// Numbers the constants that values hold.
#[derive(Default)]
pub struct Constants {
    atoms: Vec<Atom>,
    numbers: FxHashMap<Atom, Constant>,
}

impl Constants {
    /// The value to join to `into` for a constant. Most items of a large table are never numbered.
    pub fn value(&mut self, tables: &Tables, atom: Atom, into: Value) -> Value {
        let ty = tables.type_of(atom);
        // The extra kind says that products such as `(* +i angle)` are likely to be complex.
        let mut value = Value::any_of(if ty == Type::EXACT_COMPLEX { ty | Type::COMPLEX_MADE } else { ty });
        if into.constant != Constant::MANY {
            value.constant = *self.numbers.entry(atom).or_insert_with(|| {
                self.atoms.push(atom);
                Constant(Constant::FIRST + self.atoms.len() as u32 - 1)
            });
        }
        value
    }

    /// The same for a literal of the program, or a part of one.
    pub fn literal_value(&mut self, tables: &Tables, literal: LiteralId, into: Value) -> Value {
        match tables.literals[literal] {
            // This saves looking the symbol up by its text.
            Literal::Symbol(_) if into.constant == Constant::MANY => Value::any_of(Type::SYMBOL),
            _ => self.value(tables, tables.literal_atom(literal), into),
        }
    }

    /// The only member of a set, if it has just one and that is a constant.
    pub fn only_atom(&self, value: Value) -> Option<Atom> {
        if value.ty.meets(Type::SINGLETON) || value.ty.is_empty() {
            return Atom::only_value_of(value.ty);
        }
        value.constant.0.checked_sub(Constant::FIRST).map(|index| self.atoms[index as usize])
    }

    /// Whether a test of two operands can hold, and whether it can fail to.
    pub fn outcomes(&self, test: Test, [left, right]: [Value; 2]) -> [bool; 2] {
        if left.ty.is_empty() || right.ty.is_empty() {
            return [false; 2];
        }
        let holds = match (test, self.only_atom(left), self.only_atom(right)) {
            (Test::Eq | Test::Eqv, ..) if !left.ty.observable().meets(right.ty) => Some(false),
            (Test::Eq | Test::Eqv, Some(Atom::Word(left)), Some(Atom::Word(right))) => Some(left == right),
            (Test::Generic(comparison) | Test::Fixnum(comparison), Some(left), Some(right)) => {
                left.as_fixnum().zip(right.as_fixnum()).map(|(left, right)| comparison.holds(left, right))
            }
            _ => None,
        };
        holds.map_or([true; 2], |holds| [holds, !holds])
    }
}

/// What arithmetic gives, which is nothing until both operands have a value.
pub fn computed(tables: &Tables, constants: &Constants, op: Op, args: [Value; 2]) -> Value {
    let is_mask = |arg| constants.only_atom(arg).and_then(Atom::as_fixnum).is_some_and(|mask| mask >= 0);
    let mask = if let Op::Flonum(_) = op { Type::FLONUM } else { Type::ANY };
    let types = args.map(|arg| arg.ty & mask);
    Value::any_of(if types.contains(&Type::NONE) {
        Type::NONE
    } else if op == Op::Generic(Arithmetic::And) && args.into_iter().any(is_mask) {
        op.result_type(tables, |index| types[index]) & Type::FIXNUM
    } else {
        op.result_type(tables, |index| types[index])
    })
}

/// The length of a literal string, bytevector or vector.
pub fn literal_length(tables: &Tables, atom: Atom) -> Option<Atom> {
    let Atom::Literal(literal) = atom else { return None };
    let length = match &tables.literals[literal] {
        Literal::String(text) => text.chars().count(),
        Literal::Bytevector(bytes) => bytes.len(),
        Literal::Vector(items) => items.len(),
        _ => return None,
    };
    Some(Atom::fixnum(length as i64))
}

/// Besides the values that fail checks, errors report counts, indices and operands of arithmetic.
pub fn usual_irritants() -> Type {
    (Type::NUMBER - Type::FLONUM_MADE - Type::COMPLEX_MADE) | Type::UNSPECIFIED
}
