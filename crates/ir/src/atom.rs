//! Operands.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use tailwater_abi::value;
use tailwater_core::LiteralId;

use crate::{Func, Type, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Atom {
    Var(Var),
    /// A constant of [`Type::IMMEDIATE`], as the word that it is at run time.
    Word(u64),
    /// The bits of a flonum. It serves in either representation.
    Flonum(u64),
    /// Any other literal. The program may change it.
    Literal(LiteralId),
    /// The one closure of a function that has no free variables.
    Closure(Func),
}

pub type Atoms = SmallVec<[Atom; 2]>;

impl Atom {
    pub const FALSE: Atom = Atom::Word(value::FALSE);
    pub const TRUE: Atom = Atom::Word(value::TRUE);
    pub const NULL: Atom = Atom::Word(value::NULL);
    pub const EOF: Atom = Atom::Word(value::EOF);
    pub const UNSPECIFIED: Atom = Atom::Word(value::UNSPECIFIED);

    pub fn fixnum(n: i64) -> Atom {
        Atom::Word(value::fixnum(n))
    }

    pub fn flonum(x: f64) -> Atom {
        Atom::Flonum(x.to_bits())
    }

    pub fn boolean(truth: bool) -> Atom {
        if truth { Atom::TRUE } else { Atom::FALSE }
    }

    /// The only value of a type, if it has just one.
    #[inline]
    pub fn only_value_of(ty: Type) -> Option<Atom> {
        match ty {
            Type::FALSE => Some(Atom::FALSE),
            Type::TRUE => Some(Atom::TRUE),
            Type::NULL => Some(Atom::NULL),
            Type::EOF => Some(Atom::EOF),
            Type::UNSPECIFIED => Some(Atom::UNSPECIFIED),
            _ => None,
        }
    }

    #[inline]
    pub fn var(self) -> Option<Var> {
        if let Atom::Var(var) = self { Some(var) } else { None }
    }

    #[inline]
    pub fn is_constant(self) -> bool {
        self.var().is_none()
    }

    #[inline]
    pub fn as_fixnum(self) -> Option<i64> {
        match self {
            Atom::Word(word) if word & value::TAG_MASK == value::FIXNUM_TAG => {
                Some(word as i64 >> value::TAG_BITS)
            }
            _ => None,
        }
    }

    /// The character whose code this fixnum is.
    pub fn as_code_point(self) -> Option<char> {
        char::from_u32(self.as_fixnum()?.try_into().ok()?)
    }

    pub fn as_flonum(self) -> Option<f64> {
        if let Atom::Flonum(bits) = self { Some(f64::from_bits(bits)) } else { None }
    }

    pub fn type_of_word(word: u64) -> Type {
        match word {
            value::FALSE => Type::FALSE,
            value::TRUE => Type::TRUE,
            value::NULL => Type::NULL,
            value::EOF => Type::EOF,
            value::UNSPECIFIED => Type::UNSPECIFIED,
            _ if word & 0xFF == value::CHAR_BYTE => Type::CHAR,
            _ if word & 0xFF == value::SYMBOL_BYTE => Type::SYMBOL,
            _ => Type::FIXNUM,
        }
    }
}

impl From<Var> for Atom {
    fn from(var: Var) -> Atom {
        Atom::Var(var)
    }
}
