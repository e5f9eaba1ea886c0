//! How dumps spell types, constants, operations and tests.

use tailwater_abi::value;
use tailwater_core::{Literal, LiteralId};
use tailwater_number::{Number, Real};

use crate::{Atom, Author, Comparison, Fact, Name, Op, Record, Tables, Test, Type};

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

fn type_name(tables: &Tables, ty: Type) -> String {
    let (parts, others) = (type_parts(tables, ty), type_parts(tables, !ty.observable()));
    match (parts.len(), others.len()) {
        (0, _) => "none".to_owned(),
        (_, 0) => "any".to_owned(),
        _ if parts.len() > others.len() => format!("not-{}", others.join("|")),
        _ => parts.join("|"),
    }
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
                Type::SYMBOL => format!("'{}", &tables.symbols[Name::from_u32(payload)]),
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
        Literal::Symbol(name) => name.to_string(),
        Literal::String(text) => format!("{text:?}"),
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

/// The name in its row, and what it refers to: `Check(PAIR)` is `check pair`.
pub(super) fn operation(tables: &Tables, op: Op) -> String {
    let record_name = |record: Record| &tables.names[tables.records[record].name];
    let field = |record: Record, index: u32| {
        format!("{}-{}", record_name(record), &tables.names[tables.records[record].fields[index as usize].0])
    };
    match op {
        Op::Check(ty) => format!("check {}", type_name(tables, ty)),
        Op::Record(record) => format!("make-{}", record_name(record)),
        Op::Field(record, index) => field(record, index),
        Op::SetField(record, index) => format!("set-{}!", field(record, index)),
        Op::GlobalRef(global) => format!("global {}", &tables.names[tables.globals[global].name]),
        Op::GlobalSet(global) => format!("set-global! {}", &tables.names[tables.globals[global].name]),
        Op::ValuesRef(index) => format!("values-ref {index}"),
        Op::Captured(_, index) => format!("captured {index}"),
        Op::Known(Fact::Type(ty)) => format!("known {}", type_name(tables, ty)),
        Op::Known(Fact::Exact(count)) => format!("known-exact {count}"),
        Op::Runtime(routine) => format!("runtime {}", &tables.names[tables.routines[routine].symbol]),
        _ => op.name().to_owned(),
    }
}

pub(super) fn test(tables: &Tables, test: Test) -> String {
    let sign = |comparison| match comparison {
        Comparison::Equal => "=",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
    };
    match test {
        Test::Is(Type::TRUTHY, _) => "true?".to_owned(),
        Test::Is(Type::FALSE, _) => "not".to_owned(),
        Test::Is(ty, Author::Program) => format!("{}?", type_name(tables, ty)),
        Test::Is(ty, Author::Compiler) => format!("guess {}", type_name(tables, ty)),
        Test::Eq => "eq?".to_owned(),
        Test::Eqv => "eqv?".to_owned(),
        Test::Generic(comparison) => sign(comparison).to_owned(),
        Test::Fixnum(comparison) => format!("fx{}", sign(comparison)),
        Test::Flonum(comparison) => format!("fl{}", sign(comparison)),
    }
}
