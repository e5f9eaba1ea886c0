//! Quoted data, as a flat graph: it may be shared, circular or very deep.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use tailwater_number::Number;
use tailwater_syntax::{CHARACTER_NAMES, symbol_needs_bars};

/// One object: two uses of the same id are `eq?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LiteralId(pub u32);

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Literal {
    Null,
    Boolean(bool),
    Char(char),
    Number(#[cfg_attr(feature = "serde", serde(with = "crate::stored_number"))] Number),
    Symbol(Arc<str>),
    String(Arc<str>),
    Bytevector(Vec<u8>),
    Pair(LiteralId, LiteralId),
    Vector(Vec<LiteralId>),
}

impl Literal {
    fn for_each_part(&mut self, mut visit: impl FnMut(&mut LiteralId)) {
        match self {
            Literal::Pair(first, rest) => [first, rest].into_iter().for_each(visit),
            Literal::Vector(items) => items.iter_mut().for_each(&mut visit),
            _ => {}
        }
    }

    /// How it is written. The contents of a pair or a vector are left out: see [`Literals::text`].
    pub fn atom_text(&self) -> String {
        match self {
            Literal::Null => "()".to_owned(),
            Literal::Boolean(value) => if *value { "#t" } else { "#f" }.to_owned(),
            Literal::Char(character) => match CHARACTER_NAMES.iter().find(|(_, named)| named == character) {
                Some((name, _)) => format!("#\\{name}"),
                None if character.is_control() || character.is_whitespace() => {
                    format!("#\\x{:x}", *character as u32)
                }
                None => format!("#\\{character}"),
            },
            Literal::Number(number) => number.to_string(),
            Literal::Symbol(name) if symbol_needs_bars(name) => escaped(name, '|'),
            Literal::Symbol(name) => name.to_string(),
            Literal::String(text) => escaped(text, '"'),
            Literal::Bytevector(bytes) => {
                format!("#u8({})", bytes.iter().map(u8::to_string).collect::<Vec<_>>().join(" "))
            }
            Literal::Pair(..) => "(...)".to_owned(),
            Literal::Vector(_) => "#(...)".to_owned(),
        }
    }
}

fn escaped(text: &str, quote: char) -> String {
    let mut result = String::from(quote);
    for character in text.chars() {
        match character {
            '\n' => result.push_str("\\n"),
            '\t' => result.push_str("\\t"),
            _ if character == quote || character == '\\' => result.extend(['\\', character]),
            _ if character.is_control() => result.push_str(&format!("\\x{:x};", character as u32)),
            _ => result.push(character),
        }
    }
    result.push(quote);
    result
}

/// About how much of a list or a vector is shown.
const MAX_TEXT_BYTES: usize = 200;

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Literals(Vec<Literal>);

impl Literals {
    pub fn add(&mut self, literal: Literal) -> LiteralId {
        self.0.push(literal);
        LiteralId(self.0.len() as u32 - 1)
    }

    /// Adds all the literals of another table, and gives the number that their ids have grown by.
    pub fn append(&mut self, other: Literals) -> u32 {
        let first = self.0.len() as u32;
        self.0.extend(other.0.into_iter().map(|mut literal| {
            literal.for_each_part(|part| part.0 += first);
            literal
        }));
        first
    }

    /// Copies a literal of another table, with its parts. Those of one quotation lie together, so this
    /// takes the least range of ids that holds them all, and needs no search for sharing.
    pub fn copy_from(&mut self, other: &Literals, root: LiteralId) -> LiteralId {
        let (mut low, mut high, mut pending) = (root.0, root.0, vec![root.0]);
        while let Some(id) = pending.pop() {
            let mut widen = |&LiteralId(part): &LiteralId| {
                pending.extend((part..low).chain(high + 1..part + 1));
                (low, high) = (low.min(part), high.max(part));
            };
            match &other[LiteralId(id)] {
                Literal::Pair(first, rest) => [first, rest].into_iter().for_each(widen),
                Literal::Vector(items) => items.iter().for_each(&mut widen),
                _ => {}
            }
        }
        let first = self.0.len() as u32;
        self.0.extend(other.0[low as usize..=high as usize].iter().cloned().map(|mut literal| {
            literal.for_each_part(|part| part.0 = part.0 - low + first);
            literal
        }));
        LiteralId(root.0 - low + first)
    }

    pub fn get(&self, id: LiteralId) -> Option<&Literal> {
        self.0.get(id.0 as usize)
    }

    /// The literal as an expression, quoted if need be. Long and circular data end in `...`.
    pub fn text(&self, id: LiteralId) -> String {
        let needs_quote = matches!(self[id], Literal::Null | Literal::Symbol(_) | Literal::Pair(..));
        let mut text = String::from(if needs_quote { "'" } else { "" });
        self.write(id, &mut text);
        text
    }

    fn write(&self, id: LiteralId, text: &mut String) {
        match &self[id] {
            Literal::Pair(..) => {
                let mut rest = id;
                text.push('(');
                while let Literal::Pair(car, cdr) = self[rest] {
                    if !self.write_item(car, text) {
                        break;
                    }
                    rest = cdr;
                }
                if !matches!(self[rest], Literal::Null | Literal::Pair(..)) {
                    text.push_str(". ");
                    self.write_item(rest, text);
                }
            }
            Literal::Vector(items) => {
                text.push_str("#(");
                items.iter().all(|&item| self.write_item(item, text));
            }
            atom => return text.push_str(&atom.atom_text()),
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push(')');
    }

    /// Writes an item and a space, and says whether there was room.
    fn write_item(&self, id: LiteralId, text: &mut String) -> bool {
        let has_room = text.len() < MAX_TEXT_BYTES;
        if has_room {
            self.write(id, text);
        } else {
            text.push_str("...");
        }
        text.push(' ');
        has_room
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Literal> {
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
