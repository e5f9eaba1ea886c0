//! Writes constants in full, for text that is to be read back.
//!
//! A literal that the program reaches in more than one way has a label, as in Scheme: `#0="text"` where it
//! first appears, and `#0#` after that. Labels hold for the whole text.

use rustc_hash::FxHashMap;
use tailwater_core::{Literal, LiteralId};

use super::words;
use crate::cps::Program;
use crate::{Atom, Tables, with_stack};

/// Starts the word for a NaN other than the usual one. Its bits follow, in hexadecimal.
pub(crate) const NAN_PREFIX: &str = "#!nan-";

pub(super) struct LiteralWriter<'a> {
    tables: &'a Tables,
    references: FxHashMap<LiteralId, usize>,
    labels: FxHashMap<LiteralId, usize>,
}

impl<'a> LiteralWriter<'a> {
    pub fn new(program: &'a Program) -> Self {
        let tables = &program.tables;
        let blocks = program.live_functions().flat_map(|(_, function)| function.body.values());
        let literal = |atom| if let Atom::Literal(literal) = atom { Some(literal) } else { None };
        let operands =
            blocks.flat_map(|block| block.statements.iter().flat_map(|it| &it.args).chain(&block.exit.args));
        let mut pending: Vec<LiteralId> = operands.copied().filter_map(literal).collect();
        let mut references = FxHashMap::default();
        while let Some(literal) = pending.pop() {
            let count = references.entry(literal).or_default();
            *count += 1;
            match &tables.literals[literal] {
                Literal::Pair(first, rest) if *count == 1 => pending.extend([first, rest]),
                Literal::Vector(elements) if *count == 1 => pending.extend(elements),
                _ => {}
            }
        }
        LiteralWriter { tables, references, labels: FxHashMap::default() }
    }

    pub fn constant(&mut self, atom: Atom) -> String {
        match atom {
            Atom::Literal(literal) => {
                let is_list = matches!(self.tables.literals[literal], Literal::Pair(..));
                let mut text =
                    String::from(if is_list && !self.labels.contains_key(&literal) { "'" } else { "" });
                self.write(literal, &mut text);
                text
            }
            Atom::Flonum(bits) if f64::from_bits(bits).is_nan() && bits != f64::NAN.to_bits() => {
                format!("{NAN_PREFIX}{bits:x}")
            }
            _ => words::constant(self.tables, atom),
        }
    }

    fn is_shared(&self, literal: LiteralId) -> bool {
        self.references[&literal] > 1
    }

    fn write(&mut self, literal: LiteralId, text: &mut String) {
        let tables = self.tables;
        match tables.literal_atom(literal) {
            Atom::Literal(_) => {}
            flonum @ Atom::Flonum(_) => return *text += &self.constant(flonum),
            _ => return *text += &tables.literals[literal].atom_text(),
        }
        if let Some(label) = self.labels.get(&literal) {
            return *text += &format!("#{label}#");
        }
        if self.is_shared(literal) {
            *text += &format!("#{}=", self.labels.len());
            self.labels.insert(literal, self.labels.len());
        }
        match &tables.literals[literal] {
            Literal::Pair(first, rest) => with_stack(|| self.write_list(*first, *rest, text)),
            Literal::Vector(elements) => {
                *text += "#(";
                for (index, &element) in elements.iter().enumerate() {
                    *text += if index == 0 { "" } else { " " };
                    with_stack(|| self.write(element, text));
                }
                *text += ")";
            }
            other => *text += &other.atom_text(),
        }
    }

    fn write_list(&mut self, first: LiteralId, mut rest: LiteralId, text: &mut String) {
        *text += "(";
        self.write(first, text);
        while let Literal::Pair(next, after) = self.tables.literals[rest]
            && !self.is_shared(rest)
        {
            *text += " ";
            self.write(next, text);
            rest = after;
        }
        if self.tables.literals[rest] != Literal::Null {
            *text += " . ";
            self.write(rest, text);
        }
        *text += ")";
    }
}
