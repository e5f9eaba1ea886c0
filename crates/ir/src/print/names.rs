//! Gives each function, variable, record and global a word of its own.
//!
//! A word is the name in the source, then `.2`, `.3` and so on if an earlier thing of the same kind has
//! that name. A backslash takes the meaning from the character after it, and `\{HEX}` is any character.

use std::fmt::Write;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::words;
use crate::{Global, Op, Record, Tables};

/// What separates the parts of a binder, and so is escaped in the names of variables and records.
pub(crate) const BINDER_MARKS: &str = ":@";

/// Hands out the words for one kind of thing.
#[derive(Default)]
pub(super) struct Numbering<'a> {
    counts: FxHashMap<Option<&'a str>, usize>,
}

impl<'a> Numbering<'a> {
    /// A word that it has not given before. `marks` are further characters to escape.
    pub fn next(&mut self, name: &'a str, marks: &str) -> String {
        let mut word = escape(name, marks);
        match self.count(Some(name)) {
            1 => {}
            count => write!(word, ".{count}").expect("a string takes every write"),
        }
        if word.starts_with(['#', '\'']) || word == "." || is_number(&word) {
            word.insert(0, '\\');
        }
        word
    }

    /// Temporaries are `t1`, `t2` and so on.
    pub fn next_variable(&mut self, name: Option<&'a str>) -> String {
        let Some(name) = name else { return format!("t{}", self.count(None)) };
        let word = self.next(name, BINDER_MARKS);
        if is_temporary(&word) { format!("\\{word}") } else { word }
    }

    fn count(&mut self, name: Option<&'a str>) -> usize {
        let count = self.counts.entry(name).or_default();
        *count += 1;
        *count
    }
}

pub(crate) fn is_temporary(word: &str) -> bool {
    word.strip_prefix('t').is_some_and(is_digits)
}

pub(crate) fn is_number(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first))
        && !matches!(tailwater_number::parse(word, 10), Ok(None))
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn escape(name: &str, marks: &str) -> String {
    if name.is_empty() {
        return "\\{}".to_owned();
    }
    let false_suffix = name.rfind('.').filter(|&dot| is_digits(&name[dot + 1..]));
    let mut word = String::new();
    for (index, character) in name.char_indices() {
        if character.is_control() || (character.is_whitespace() && character != ' ') {
            word += &format!("\\{{{:x}}}", u32::from(character));
            continue;
        }
        if " ()\";|\\".contains(character) || marks.contains(character) || Some(index) == false_suffix {
            word.push('\\');
        }
        word.push(character);
    }
    word
}

/// The pieces of a word between the occurrences of `mark` that are not escaped.
pub(crate) fn split(word: &str, mark: char) -> impl Iterator<Item = &str> {
    let mut is_escaped = false;
    word.split(move |character| {
        let is_mark = character == mark && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        is_mark
    })
}

/// The name that a word was made from, unless it has a malformed escape.
pub(crate) fn name_of(word: &str) -> Option<String> {
    let suffix = split(word, '.').skip(1).last().filter(|last| is_digits(last));
    unescape(&word[..word.len() - suffix.map_or(0, |digits| digits.len() + 1)])
}

pub(super) fn unescape(mut rest: &str) -> Option<String> {
    let mut name = String::new();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        name += plain;
        if let Some(braced) = escaped.strip_prefix('{') {
            let (digits, after) = braced.split_once('}')?;
            if !digits.is_empty() {
                name.push(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?);
            }
            rest = after;
        } else {
            let mut characters = escaped.chars();
            name.push(characters.next()?);
            rest = characters.as_str();
        }
    }
    Some(name + rest)
}

/// The words for what a program's tables declare.
#[derive(Default)]
pub(crate) struct Declared {
    pub records: PrimaryMap<Record, RecordWords>,
    pub globals: SecondaryMap<Global, String>,
}

pub(crate) struct RecordWords {
    pub name: String,
    pub fields: Vec<String>,
}

impl RecordWords {
    pub fn maker(&self) -> String {
        format!("make-{}", self.name)
    }

    pub fn getter(&self, field: u32) -> String {
        format!("{}-{}", self.name, self.fields[field as usize])
    }

    pub fn setter(&self, field: u32) -> String {
        format!("set-{}!", self.getter(field))
    }

    /// The operations on the record, by their words.
    pub fn operations(&self, record: Record) -> impl Iterator<Item = (String, Op)> {
        let accessors = (0..self.fields.len() as u32).flat_map(move |field| {
            [
                (self.getter(field), Op::Field(record, field)),
                (self.setter(field), Op::SetField(record, field)),
            ]
        });
        accessors.chain([(self.maker(), Op::Record(record))])
    }
}

impl Declared {
    pub(super) fn new(tables: &Tables) -> Declared {
        let mut declared = Declared::default();
        let mut numbering = Numbering::default();
        for (global, data) in &tables.globals {
            declared.globals[global] = numbering.next(&tables.names[data.name], "");
        }
        declared.name_records(tables);
        declared
    }

    /// A record's name is part of the words for its operations, and takes the first number that leaves
    /// them all unique: a record `string` with a field `ref` is `string.2`.
    fn name_records(&mut self, tables: &Tables) {
        let mut numbering = Numbering::default();
        let mut taken: FxHashSet<String> = words::built_in_operations().map(|(word, _)| word).collect();
        for (record, data) in &tables.records {
            let mut field_numbering = Numbering::default();
            let fields =
                data.fields.iter().map(|field| field_numbering.next(&tables.names[field.0], BINDER_MARKS));
            let mut spelling = RecordWords { name: String::new(), fields: fields.collect() };
            loop {
                spelling.name = numbering.next(&tables.names[data.name], BINDER_MARKS);
                if spelling.name.starts_with(words::COMPLEMENT) {
                    spelling.name.insert(0, '\\');
                }
                let operations: FxHashSet<String> =
                    spelling.operations(record).map(|(word, _)| word).collect();
                if operations.len() == 2 * data.fields.len() + 1
                    && operations.is_disjoint(&taken)
                    && !words::is_reserved_type(&spelling.name)
                {
                    taken.extend(operations);
                    break;
                }
            }
            self.records.push(spelling);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_has_words_of_its_own_that_give_it_back() {
        let names = [
            "x", "x.2", "x\\.2", "t1", "a:b", "a b", "", ".", "1", "+", "#t", "'", "\n", "\\{a}", "|", "λ",
            ".5",
        ];
        let mut numbering = Numbering::default();
        let mut seen = FxHashSet::from_iter([numbering.next_variable(None)]);
        for name in names.into_iter().chain(names) {
            let word = numbering.next_variable(Some(name));
            assert_eq!(name_of(&word).as_deref(), Some(name), "{word}");
            assert!(!is_number(&word) && split(&word, ':').count() == 1, "{word}");
            assert!(seen.insert(word), "{name}");
        }
    }
}
