//! A part of a program in ANF, with holes where it names the top-level variables of other parts.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tailwater_core::Variable;

use crate::{Func, Global, anf};

pub struct Fragment {
    /// Its `main` initializes its variables, and is not live if there is nothing to do. Nor is the
    /// function of a hole. Linking supplies the record types and the fault procedures.
    pub code: anf::Program,
    pub definitions: Vec<(Variable, Item)>,
    pub holes: Vec<(Hole, Item)>,
}

#[derive(Clone, Copy)]
pub enum Hole {
    Variable(Variable),
    /// The closure of a primitive, of which a program has only one.
    Primitive(&'static str),
}

/// What a top-level variable is in a fragment's code.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Item {
    Procedure(Func),
    Global(Global),
    Primitive(Arc<str>),
}

/// All that lowering needs to know of a variable that another fragment defines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Procedure,
    Global,
    Primitive(Arc<str>),
}

impl Item {
    pub fn kind(&self) -> ItemKind {
        match self {
            Item::Procedure(_) => ItemKind::Procedure,
            Item::Global(_) => ItemKind::Global,
            Item::Primitive(name) => ItemKind::Primitive(name.clone()),
        }
    }
}
