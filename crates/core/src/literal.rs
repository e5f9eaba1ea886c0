//! Quoted data, as a flat graph: it may be shared, circular or very deep.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use tailwater_number::Number;

/// One object: two uses of the same id are `eq?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LiteralId(pub u32);

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Null,
    Boolean(bool),
    Char(char),
    Number(Number),
    Symbol(Arc<str>),
    String(Arc<str>),
    Bytevector(Vec<u8>),
    Pair(LiteralId, LiteralId),
    Vector(Vec<LiteralId>),
}

#[derive(Clone, Debug, Default)]
pub struct Literals(Vec<Literal>);

impl Literals {
    pub fn add(&mut self, literal: Literal) -> LiteralId {
        self.0.push(literal);
        LiteralId(self.0.len() as u32 - 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Literal> {
        self.0.iter()
    }
}

impl Index<LiteralId> for Literals {
    type Output = Literal;

    fn index(&self, id: LiteralId) -> &Literal {
        &self.0[id.0 as usize]
    }
}

impl IndexMut<LiteralId> for Literals {
    fn index_mut(&mut self, id: LiteralId) -> &mut Literal {
        &mut self.0[id.0 as usize]
    }
}
