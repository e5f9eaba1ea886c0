//! The constraints that the generators write and the solver reads.
//!
//! Each function has a template: straight runs of constraints, each from a label to a `Stop`. The
//! solver installs a run only when a `Goto` names its label, and pauses at a `Wait` until some value
//! gets there, so code that cannot run constrains nothing (Flanagan and Felleisen).

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tailwater_ir::cps::Cont;
use tailwater_ir::{Atom, Callee, Func, Global, Name, Op, Record, Site, Tables, Test, Type, Var};

use crate::generate::ClauseTransfer;

/// A set variable: a variable of the program, a narrowed view of one, a constant or a temporary.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Slot(u32);
entity_impl!(Slot, "slot");

/// The start of a run in one template. The first is the function's entry.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Label(u32);
entity_impl!(Label, "label");

#[derive(Default)]
pub struct Constraints {
    pub slots: PrimaryMap<Slot, SlotData>,
    pub templates: SecondaryMap<Func, Template>,
    pub constants: Vec<(Slot, Atom)>,
    pub globals: Vec<(Slot, Global)>,
    pub transfers: FxHashMap<Func, ClauseTransfer>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct SlotData {
    /// No other value may enter it.
    pub ty: Type,
    /// The function that has a copy of it in each context, and its index among that one's slots.
    #[serde(skip)]
    pub owner: Option<(Func, u32)>,
    /// The variable whose binding it is.
    pub var: Option<Var>,
    /// The name of the variable that it is the binding or a view of.
    #[serde(skip)]
    pub name: Option<Name>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Template {
    pub code: Vec<Constraint>,
    /// Where each constraint comes from.
    #[serde(skip)]
    pub sites: Vec<Site>,
    #[serde(with = "tailwater_ir::stored::table")]
    pub labels: PrimaryMap<Label, u32>,
    pub slots: Vec<Slot>,
    pub closure: Option<Slot>,
    pub params: Vec<Slot>,
    /// There is always one, so that a function with no results can be seen to return.
    pub results: Vec<Slot>,
    /// The first clause of its `case-lambda`, if it is a later one.
    pub first_clause: Option<Func>,
    /// Whether its closures may see the variables of the function that makes them.
    pub is_nested: bool,
    /// The number of constraints in it and in the functions nested in it.
    #[serde(skip)]
    pub weight: usize,
    /// For a diagnosis, the start of each step of the top level.
    #[serde(skip)]
    pub restarts: Vec<Label>,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Constraint {
    /// The second includes the first.
    Flow(Slot, Slot),
    /// It includes every value of a type that has no creation sites.
    Seed(Slot, Type),
    /// It includes every tree of data whose root has this type.
    Datum(Slot, Type),
    Wait(Slot),
    Goto(Label),
    Stop,
    /// Control leaves the function here without a fault. It constrains nothing.
    Leave,
    Reach(Cont),
    /// Values outside the type go to the handlers. `place` is that of an [`Op::Check`].
    Require {
        value: Slot,
        expected: Type,
        place: Option<(Cont, u32)>,
    },
    /// The operands go to the handlers.
    Fail(Name, Box<[Slot]>),
    /// An index and a length. It constrains nothing, and is there to be diagnosed.
    Index([Slot; 2]),
    Compute {
        op: Op,
        args: [Slot; 2],
        result: Slot,
    },
    /// Goes to the label for each outcome that the test can have.
    Decide {
        test: Test,
        args: [Slot; 2],
        labels: [Option<Label>; 2],
    },
    Allocate {
        class: Class,
        fields: Box<[(u32, Slot)]>,
        result: Slot,
    },
    Load {
        part: Part,
        object: Slot,
        result: Slot,
    },
    /// Like `Load`, but gives only what has been stored since the object was made.
    LoadStored {
        part: Part,
        object: Slot,
        result: Slot,
    },
    Store {
        part: Part,
        object: Slot,
        value: Slot,
    },
    Length {
        object: Slot,
        result: Slot,
    },
    Closure {
        func: Func,
        result: Slot,
    },
    Call(Box<Call>),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Call {
    pub callee: Callee,
    pub closure: Slot,
    /// The variable that holds the closure.
    pub operator: Option<Var>,
    /// The first clause of the closure, if the text shows it.
    pub evident: Option<Func>,
    pub args: Vec<Slot>,
    pub results: Vec<Slot>,
}

/// Creation sites of one class have the same fields, and no test tells them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Class(u32);

impl Class {
    pub const CLOSURE: Class = Class(0);
    pub const PAIR: Class = Class(1);
    pub const VECTOR: Class = Class(2);
    pub const VALUES: Class = Class(3);
    pub const CONTINUATION: Class = Class(4);
    /// Records of any type. It has no fields: those of each type's shared pool stand for them.
    pub const ANY_RECORD: Class = Class(5);
    const FIRST_RECORD: u32 = 6;

    pub fn of_record(record: Record) -> Class {
        Class(Class::FIRST_RECORD + record.as_u32())
    }

    pub fn record(self) -> Option<Record> {
        self.0.checked_sub(Class::FIRST_RECORD).map(Record::from_u32)
    }

    pub fn ty(self) -> Type {
        const TYPES: [Type; 6] =
            [Type::PROCEDURE, Type::PAIR, Type::VECTOR, Type::VALUES, Type::CONTINUATION, Type::RECORD];
        self.record().map_or_else(|| TYPES[self.0 as usize], Type::record)
    }

    pub fn field_count(self, tables: &Tables) -> u32 {
        const COUNTS: [u32; 6] = [0, 2, 3 + Part::DISTINCT_ELEMENTS, Part::DISTINCT_VALUES + 1, 1, 0];
        self.record()
            .map_or_else(|| COUNTS[self.0 as usize], |record| tables.records[record].fields.len() as u32)
    }
}

/// One field of the objects of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Part {
    pub class: Class,
    pub field: u32,
}

impl Part {
    pub const CAR: Part = Part { class: Class::PAIR, field: 0 };
    pub const CDR: Part = Part { class: Class::PAIR, field: 1 };
    pub const VECTOR_LENGTH: Part = Part { class: Class::VECTOR, field: 0 };
    /// What may be at any index of a vector.
    pub const ELEMENT: Part = Part { class: Class::VECTOR, field: 1 };
    /// All that is in the fields of [`Part::element_at`].
    pub const PLACED_ELEMENT: Part = Part { class: Class::VECTOR, field: 2 };
    /// What a read at an unknown index may give.
    pub const ELEMENTS: [Part; 2] = [Part::ELEMENT, Part::PLACED_ELEMENT];
    const DISTINCT_ELEMENTS: u32 = 8;
    pub const VALUES_LENGTH: Part = Part { class: Class::VALUES, field: 0 };
    /// What a raw continuation is resumed with.
    pub const RESUMED: Part = Part { class: Class::CONTINUATION, field: 0 };
    /// Later values of a values object share the last of this many fields.
    pub const DISTINCT_VALUES: u32 = 8;

    pub fn value(index: u32) -> Part {
        Part { class: Class::VALUES, field: 1 + index.min(Part::DISTINCT_VALUES - 1) }
    }

    /// The field for what is put at a small constant index. It keeps apart the slots of a vector that
    /// stands for a record.
    pub fn element_at(index: Atom) -> Option<Part> {
        let index =
            u32::try_from(index.as_fixnum()?).ok().filter(|&index| index < Part::DISTINCT_ELEMENTS)?;
        Some(Part { class: Class::VECTOR, field: 3 + index })
    }

    pub fn of_record(record: Record, field: u32) -> Part {
        Part { class: Class::of_record(record), field }
    }
}
