//! Where the header and each field lie in the objects that generated code makes.

use tailwater_abi::object::{Kind, closure_header, header, record_header};
use tailwater_abi::value::{CLOSURE_TAG, OBJECT_TAG, PAIR_TAG, VECTOR_TAG};
use tailwater_ir::{Func, Op, Record, Rep, Statement, Tables};

const RECORD_START: usize = 1;
/// After the header and the code.
const CLOSURE_START: usize = 2;

pub struct Shape {
    pub tag: u64,
    pub header: Option<u64>,
    pub words: usize,
    /// The fields run from here to the end. Bare doubles and words come first, up to `first_value`.
    first_field: usize,
    pub first_value: usize,
}

impl Shape {
    /// That of the object which a statement makes of its operands.
    pub fn of(tables: &Tables, Statement { op, args, .. }: &Statement) -> Shape {
        let count = args.len();
        let bare = (0..count).filter(|&index| op.operand_rep(tables, index) != Rep::Tagged).count();
        let (tag, header, first_field) = match *op {
            Op::Cons => (PAIR_TAG, None, 0),
            Op::Vector => (VECTOR_TAG, Some(header(Kind::Vector, count as u64)), 1),
            Op::FlonumVector => (VECTOR_TAG, Some(header(Kind::FlonumVector, count as u64)), 1),
            Op::Complex => (OBJECT_TAG, Some(header(Kind::Complex, 2)), 1),
            Op::Record(record) => {
                (OBJECT_TAG, Some(record_header(record.as_u32(), count as u16, bare as u16)), RECORD_START)
            }
            Op::Closure(_) => (CLOSURE_TAG, Some(closure_header(count as u32, bare as u16)), CLOSURE_START),
            _ => (OBJECT_TAG, Some(header(Kind::Values, count as u64)), 1),
        };
        Shape { tag, header, words: first_field + count, first_field, first_value: first_field + bare }
    }

    /// The word of each operand of the operation that makes it.
    pub fn field_words(&self, tables: &Tables, op: Op) -> impl Iterator<Item = usize> {
        let mut next = [self.first_value, self.first_field];
        (0..self.words - self.first_field).map(move |index| {
            let word = &mut next[usize::from(op.operand_rep(tables, index) != Rep::Tagged)];
            std::mem::replace(word, *word + 1)
        })
    }
}

pub fn field_word(tables: &Tables, record: Record, field: usize) -> usize {
    RECORD_START + position(&tables.records[record].fields, field, |field| field.1)
}

pub fn captured_word(tables: &Tables, func: Func, index: usize) -> usize {
    CLOSURE_START + tables.captured_reps.get(&func).map_or(index, |reps| position(reps, index, |&rep| rep))
}

fn position<Field>(fields: &[Field], index: usize, rep: impl Fn(&Field) -> Rep) -> usize {
    let bare = |fields: &[Field]| fields.iter().filter(|field| rep(field) != Rep::Tagged).count();
    if rep(&fields[index]) != Rep::Tagged { bare(&fields[..index]) } else { index + bare(&fields[index..]) }
}
