//! The summary of a library, of the program's own body, or of one standard definition.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tailwater_core::Variable;
use tailwater_expand::LinkName;
use tailwater_flow::staged::{self, Rules, Transfer};
use tailwater_ir::{Fragment, Func, Hole, Item, anf};

use crate::records::LocalRecords;

#[derive(Serialize, Deserialize)]
pub struct Summary {
    pub code: anf::Program,
    /// They are empty until it is analysed.
    pub rules: Rules,
    /// What other summaries can refer to.
    pub definitions: Vec<Connection>,
    /// What it refers to, and what it has assumed of each.
    pub holes: Vec<Connection>,
    pub records: LocalRecords,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Address {
    User(LinkName),
    Standard(Arc<str>),
    /// The closure of a primitive.
    Primitive(Arc<str>),
}

#[derive(Serialize, Deserialize)]
pub struct Connection {
    pub address: Address,
    pub item: Item,
    pub transfer: Transfer,
}

impl Connection {
    fn new(address: Address, item: Item) -> Connection {
        Connection { address, item, transfer: Transfer::default() }
    }

    pub fn procedure(&self) -> Option<Func> {
        if let Item::Procedure(func) = self.item { Some(func) } else { None }
    }

    /// Whether this definition is all that the hole has assumed.
    pub fn fits(&self, hole: &Connection) -> bool {
        self.item.kind() == hole.item.kind() && self.transfer == hole.transfer
    }
}

impl Summary {
    pub fn of_code(code: anf::Program) -> Summary {
        Summary {
            code,
            rules: Rules::default(),
            definitions: Vec::new(),
            holes: Vec::new(),
            records: LocalRecords::default(),
        }
    }

    /// `address` must have one for each hole. A definition that has none is private.
    pub fn of_fragment(fragment: Fragment, address: impl Fn(Variable) -> Option<Address>) -> Summary {
        let definitions = fragment.definitions.into_iter();
        let holes = fragment.holes.into_iter().map(|(hole, item)| match hole {
            Hole::Variable(variable) => {
                Connection::new(address(variable).expect("a hole has an address"), item)
            }
            Hole::Primitive(name) => Connection::new(Address::Primitive(name.into()), item),
        });
        Summary {
            definitions: definitions
                .filter_map(|(variable, item)| Some(Connection::new(address(variable)?, item)))
                .collect(),
            holes: holes.collect(),
            ..Summary::of_code(fragment.code)
        }
    }

    pub fn of_primitive(name: &Arc<str>) -> Summary {
        let (code, func) = tailwater_ir::lower_primitive(name);
        let definitions = vec![Connection::new(Address::Primitive(name.clone()), Item::Procedure(func))];
        let mut summary = Summary { definitions, ..Summary::of_code(code) };
        summary.analyse();
        summary
    }

    /// Finds its rules and the transfer functions of its definitions, from those of its holes.
    pub fn analyse(&mut self) {
        let holes: Vec<_> =
            self.holes.iter().filter_map(|hole| Some((hole.procedure()?, &hole.transfer))).collect();
        let exports: Vec<Func> = self.definitions.iter().filter_map(Connection::procedure).collect();
        let (rules, transfers) = staged::summarize(&self.code, &holes, &exports);
        let procedures = self.definitions.iter_mut().filter(|definition| definition.procedure().is_some());
        procedures.zip(transfers).for_each(|(definition, transfer)| definition.transfer = transfer);
        self.rules = rules;
    }
}
