//! How IR text spells types, constants, operations and tests. The parser looks words up here too.

use tailwater_abi::value;
use tailwater_core::{Literal, LiteralId};
use tailwater_number::{Number, Real};

use super::names::{self, Declared};
use crate::{
    Atom, Author, Callee, Comparison, Entry, Fact, Func, Global, Name, Op, Rep, Routine, Stage, Tables, Test,
    Type,
};

pub(crate) const STAGES: [(Stage, &str); 4] = [
    (Stage::Open, "open"),
    (Stage::Closed, "closed"),
    (Stage::Represented, "represented"),
    (Stage::Final, "final"),
];
pub(crate) const REPS: [(Rep, &str); 4] =
    [(Rep::Tagged, "value"), (Rep::Double, "double"), (Rep::Word, "word"), (Rep::Fixnum, "bare")];
pub(crate) const ENTRIES: [(Entry, &str); 3] =
    [(Entry::Generic, "generic"), (Entry::Exact, "exact"), (Entry::Unused, "unused")];
/// The calls that name no function.
pub(crate) const CALLS: [(Callee, &str); 4] = [
    (Callee::Generic, "call"),
    (Callee::Exact, "call-exact"),
    (Callee::Apply, "apply"),
    (Callee::Resume, "resume"),
];

/// Before the parts of a type, this stands for all the other values.
pub(crate) const COMPLEMENT: &str = "not-";

/// Kinds that no test tells from the rest of their class.
const HINTS: [(Type, &str); 4] = [
    (Type::FLONUM_MADE, "made-flonum"),
    (Type::FLONUM_READ, "read-flonum"),
    (Type::COMPLEX_MADE, "made-complex"),
    (Type::COMPLEX_POSSIBLE, "possible-complex"),
];
const WIDE_TYPES: [(Type, &str); 4] =
    [(Type::ANY, "any"), (Type::NONE, "none"), (Type::RECORD, "record"), (Type::DATUM, "datum")];

/// Literals may be huge or circular, so only this many of their parts are shown.
const LITERAL_PARTS: usize = 12;

/// The names of the kinds in a type, records included.
pub fn type_parts(tables: &Tables, ty: Type) -> Vec<&str> {
    let mut parts = ty.names();
    if Type::RECORD.within(ty) {
        parts.push("record");
    } else if ty.has_unlisted_records() {
        let records = tables.records.iter().filter(|&(record, _)| ty.meets(Type::record(record)));
        parts.extend(records.map(|(_, record)| &tables.names[record.name]).chain(["record"]));
    } else {
        let records = ty.records().filter_map(|record| tables.records.get(record));
        parts.extend(records.map(|record| &tables.names[record.name]));
    }
    parts
}

pub(super) fn word_in<T: PartialEq>(table: &[(T, &'static str)], meaning: T) -> &'static str {
    table.iter().find(|row| row.0 == meaning).expect("the table has a word for everything").1
}

pub(crate) fn meaning_in<T: Copy>(table: &[(T, &str)], word: &str) -> Option<T> {
    table.iter().find(|row| row.1 == word).map(|row| row.0)
}

pub(crate) fn built_in_type(word: &str) -> Option<Type> {
    Type::named(word).or(meaning_in(&HINTS, word)).or(meaning_in(&WIDE_TYPES, word))
}

/// Whether a record of this name would be taken for another type, or its test for another test.
pub(crate) fn is_reserved_type(word: &str) -> bool {
    built_in_type(word).is_some()
        || ["double", "word", "bare", "eq", "eqv", "true"].contains(&word)
        || word.starts_with(COMPLEMENT)
}

/// The words whose union is exactly this type. There are none if it has all but a few record types.
pub(super) fn union_words(declared: &Declared, ty: Type) -> Option<Vec<&str>> {
    let is_datum = Type::DATUM.within(ty) && ty != ty.observable();
    let rest = if is_datum { ty - Type::DATUM } else { ty };
    let hints = HINTS.iter().filter(|hint| rest & hint.0.observable() == hint.0);
    let mut words = hints.clone().fold(rest, |rest, hint| rest - hint.0).names();
    words.extend(hints.map(|hint| hint.1).chain(is_datum.then_some("datum")));
    if Type::RECORD.within(ty) {
        words.push("record");
    } else if ty.has_unlisted_records() {
        return None;
    } else {
        words.extend(ty.records().filter_map(|record| Some(declared.records.get(record)?.name.as_str())));
    }
    Some(words)
}

pub(super) fn type_word(declared: &Declared, ty: Type) -> String {
    match (union_words(declared, ty), union_words(declared, !ty)) {
        _ if ty == Type::NONE || ty == Type::ANY => word_in(&WIDE_TYPES, ty).to_owned(),
        (Some(parts), others) if others.as_ref().is_none_or(|others| parts.len() <= others.len()) => {
            parts.join("|")
        }
        (_, others) => {
            COMPLEMENT.to_owned() + &others.expect("a type or its complement has few records").join("|")
        }
    }
}

/// A type, and how the value is held if it is not tagged. That alone means the widest type that can be.
pub(super) fn held_as(declared: &Declared, ty: Type, rep: Rep) -> String {
    match rep {
        Rep::Tagged => type_word(declared, ty),
        _ if ty == rep.domain() => word_in(&REPS, rep).to_owned(),
        _ => type_word(declared, ty) + &rep_suffix(rep),
    }
}

pub(super) fn rep_suffix(rep: Rep) -> String {
    if rep == Rep::Tagged { String::new() } else { format!(":{}", word_in(&REPS, rep)) }
}

/// The type of [`type_word`]. `record` gives the type for the word of a record.
pub(crate) fn parse_type(word: &str, record: impl Fn(&str) -> Option<Type>) -> Option<Type> {
    let complement = word.strip_prefix(COMPLEMENT);
    let union = names::split(complement.unwrap_or(word), '|')
        .try_fold(Type::NONE, |union, part| Some(union | built_in_type(part).or_else(|| record(part))?))?;
    Some(if complement.is_some() { !union } else { union })
}

/// An operand that is not a variable or a closure, as it could be written.
pub fn constant(tables: &Tables, atom: Atom) -> String {
    match atom {
        Atom::FALSE => "#f".to_owned(),
        Atom::TRUE => "#t".to_owned(),
        Atom::NULL => "'()".to_owned(),
        Atom::EOF => "#!eof".to_owned(),
        Atom::UNSPECIFIED => "#!unspecified".to_owned(),
        Atom::Word(word) => {
            let payload = (word >> value::PAYLOAD_SHIFT) as u32;
            match Atom::type_of_word(word) {
                Type::CHAR => character(char::from_u32(payload).unwrap_or(char::REPLACEMENT_CHARACTER)),
                Type::SYMBOL => format!("'{}", symbol(&tables.symbols[Name::from_u32(payload)])),
                _ => (word as i64 >> value::TAG_BITS).to_string(),
            }
        }
        Atom::Flonum(bits) => Number::Real(Real::Flonum(f64::from_bits(bits))).to_string(),
        Atom::Literal(literal) => {
            let quote = if matches!(tables.literals[literal], Literal::Pair(..)) { "'" } else { "" };
            format!("{quote}{}", datum(tables, literal, &mut { LITERAL_PARTS }))
        }
        Atom::Var(_) | Atom::Closure(_) => unreachable!("the printer names variables and functions"),
    }
}

pub(super) fn symbol(name: &str) -> String {
    Literal::Symbol(name.into()).atom_text()
}

pub(super) fn string(text: &str) -> String {
    Literal::String(text.into()).atom_text()
}

fn character(c: char) -> String {
    if c.is_whitespace() || c.is_control() { format!("#\\x{:x}", u32::from(c)) } else { format!("#\\{c}") }
}

fn datum(tables: &Tables, literal: LiteralId, fuel: &mut usize) -> String {
    if *fuel == 0 {
        return "...".to_owned();
    }
    *fuel -= 1;
    match &tables.literals[literal] {
        Literal::Null => "()".to_owned(),
        Literal::Boolean(truth) => constant(tables, Atom::boolean(*truth)),
        Literal::Char(c) => character(*c),
        Literal::Number(number) => number.to_string(),
        Literal::Symbol(name) => symbol(name),
        Literal::String(text) => string(text),
        Literal::Bytevector(bytes) => {
            let mut parts: Vec<String> = bytes.iter().take(LITERAL_PARTS).map(u8::to_string).collect();
            parts.extend((bytes.len() > LITERAL_PARTS).then(|| "...".to_owned()));
            format!("#u8({})", parts.join(" "))
        }
        Literal::Vector(elements) => {
            let shown = elements.iter().take(*fuel + 1);
            format!("#({})", shown.map(|&element| datum(tables, element, fuel)).collect::<Vec<_>>().join(" "))
        }
        Literal::Pair(..) => {
            let (mut parts, mut rest) = (Vec::new(), literal);
            loop {
                match tables.literals[rest] {
                    Literal::Null => break,
                    _ if *fuel == 0 => parts.push("...".to_owned()),
                    Literal::Pair(first, next) => {
                        parts.push(datum(tables, first, fuel));
                        rest = next;
                        continue;
                    }
                    _ => parts.push(format!(". {}", datum(tables, rest, fuel))),
                }
                break;
            }
            format!("({})", parts.join(" "))
        }
    }
}

/// One operation for each word that is not a record's. The parser fills in the data of those that have any.
pub(crate) fn built_in_operations() -> impl Iterator<Item = (String, Op)> {
    let (func, global) = (Func::from_u32(0), Global::from_u32(0));
    let proofs = Fact::NAMED.into_iter().chain([Fact::Type(Type::ANY), Fact::Closure(func), Fact::Exact(0)]);
    let with_data = [
        Op::Check(Type::ANY),
        Op::GlobalRef(global),
        Op::GlobalSet(global),
        Op::ValuesRef(0),
        Op::Closure(func),
        Op::Captured(func, 0),
        Op::Runtime(Routine::from_u32(0)),
    ];
    let operations = Op::NAMED.iter().copied().chain(with_data).chain(proofs.map(Op::Known));
    operations.map(|op| (op.name().to_owned(), op))
}

/// The word that starts a statement.
pub(super) fn operation(declared: &Declared, op: Op) -> String {
    match op {
        Op::Record(record) => declared.records[record].maker(),
        Op::Field(record, index) => declared.records[record].getter(index),
        Op::SetField(record, index) => declared.records[record].setter(index),
        _ => op.name().to_owned(),
    }
}

/// The tests that are one fixed word.
pub(crate) fn built_in_tests() -> impl Iterator<Item = (String, Test)> {
    let comparisons = [Comparison::Equal, Comparison::Less, Comparison::LessOrEqual]
        .map(|comparison| [Test::Generic, Test::Fixnum, Test::Flonum, Test::Word].map(|on| on(comparison)));
    let others = [Test::TRUTHY, Test::Is(Type::FALSE, Author::Program), Test::Eq, Test::Eqv];
    comparisons.into_iter().flatten().chain(others).map(|known| (test(&Declared::default(), known), known))
}

pub(super) fn test(declared: &Declared, test: Test) -> String {
    let sign = |comparison| match comparison {
        Comparison::Equal => "=",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
    };
    match test {
        Test::TRUTHY => "true?".to_owned(),
        Test::Is(Type::FALSE, Author::Program) => "not".to_owned(),
        Test::Is(ty, Author::Program) => format!("{}?", type_word(declared, ty)),
        Test::Is(ty, Author::Compiler) => format!("guess {}", type_word(declared, ty)),
        Test::Eq => "eq?".to_owned(),
        Test::Eqv => "eqv?".to_owned(),
        Test::Generic(comparison) => sign(comparison).to_owned(),
        Test::Fixnum(comparison) => format!("fx{}", sign(comparison)),
        Test::Word(comparison) => format!("w{}", sign(comparison)),
        Test::Flonum(comparison) => format!("fl{}", sign(comparison)),
    }
}
