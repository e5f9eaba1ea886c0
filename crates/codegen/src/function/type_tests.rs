//! Tests of a value's type, using the fewest probes that tell apart the kinds that it may be.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value, types};
use tailwater_abi::object::{Kind, record_header};
use tailwater_abi::value::{self, OBJECT_TAG};
use tailwater_ir::{Atom, Type};

use super::{Builder, MEMORY, offset};

/// Each but `RequireObject` accepts the value if it matches, and otherwise leaves it to the next.
#[derive(Clone, Copy)]
enum Probe {
    Word(u64),
    LowByte(u8),
    Tag(u64),
    /// Rejects a value that does not have [`OBJECT_TAG`].
    RequireObject,
    /// The header's kind is from the first byte to the second.
    Kinds(u8, u8),
    RecordType(u32),
}

const OBJECT_KINDS: [(Type, Kind); 11] = [
    (Type::STRING, Kind::String),
    (Type::BYTEVECTOR, Kind::Bytevector),
    (Type::VALUES, Kind::Values),
    (Type::RECORD, Kind::Record),
    (Type::FLONUM, Kind::Flonum),
    (Type::BIGNUM, Kind::PositiveBignum),
    (Type::BIGNUM, Kind::NegativeBignum),
    (Type::RATIO, Kind::Ratio),
    (Type::COMPLEX, Kind::Complex),
    (Type::PORT, Kind::Port),
    (Type::CONTINUATION, Kind::Continuation),
];

/// Probes that accept every value of `wanted`, and none of `others`. There are none if they would have to
/// list infinitely many record types.
fn probes(wanted: Type, others: Type) -> Option<Vec<Probe>> {
    if wanted.has_unlisted_records() && others.meets(Type::RECORD) {
        return None;
    }
    let mut probes = Vec::new();
    for (ty, tag) in [
        (Type::FIXNUM, value::FIXNUM_TAG),
        (Type::PAIR, value::PAIR_TAG),
        (Type::FLONUM, value::FLONUM_TAG),
        (Type::PROCEDURE, value::CLOSURE_TAG),
        (Type::VECTOR, value::VECTOR_TAG),
    ] {
        probes.extend(wanted.meets(ty).then_some(Probe::Tag(tag)));
    }
    let immediates = Type::IMMEDIATE - Type::FIXNUM;
    if (wanted & immediates).kinds().count() > 1 && !others.meets(immediates) {
        probes.push(Probe::Tag(value::IMMEDIATE_TAG));
    } else {
        let booleans = if Type::BOOLEAN.within(wanted) { Type::BOOLEAN } else { Type::NONE };
        for (ty, byte) in [
            (booleans, value::BOOLEAN_BYTE),
            (Type::CHAR, value::CHAR_BYTE),
            (Type::SYMBOL, value::SYMBOL_BYTE),
        ] {
            probes.extend(wanted.meets(ty).then_some(Probe::LowByte(byte as u8)));
        }
        for kind in (wanted - booleans).kinds() {
            if let Some(Atom::Word(word)) = Atom::only_value_of(kind) {
                probes.push(Probe::Word(word));
            }
        }
    }
    let objects = OBJECT_KINDS.iter().fold(Type::NONE, |ty, kind| ty | kind.0);
    if !wanted.meets(objects) {
        return Some(probes);
    }
    if !others.meets(objects) {
        probes.push(Probe::Tag(OBJECT_TAG));
        return Some(probes);
    }
    probes.extend((!others.within(objects - Type::FLONUM)).then_some(Probe::RequireObject));
    for (ty, kind) in OBJECT_KINDS.into_iter().filter(|&(ty, _)| wanted.meets(ty) && !others.meets(ty)) {
        match probes.last_mut() {
            Some(Probe::Kinds(_, last)) if *last + 8 == kind.byte() && ty != Type::RECORD => {
                *last = kind.byte()
            }
            _ => probes.push(Probe::Kinds(kind.byte(), kind.byte())),
        }
    }
    if others.meets(Type::RECORD) {
        probes.extend(
            wanted.records().map(|record| Probe::RecordType(record_header(record.as_u32(), 0, 0) as u32)),
        );
    }
    Some(probes)
}

fn cost(probes: &[Probe]) -> usize {
    let weight = |probe: &Probe| match probe {
        Probe::Word(_) | Probe::LowByte(_) | Probe::Tag(value::FIXNUM_TAG) => 2,
        _ => 3,
    };
    probes.iter().map(weight).sum()
}

impl Builder<'_, '_, '_> {
    /// Zero if the value has the tag.
    pub(super) fn tag_difference(&mut self, value: Value, tag: u64) -> Value {
        let moved = if tag == 0 { value } else { self.clif.ins().iadd_imm_s(value, -(tag as i64)) };
        self.clif.ins().band_imm_u(moved, value::TAG_MASK as i64)
    }

    /// Ends the block. The value is known to be of type `known`.
    pub(super) fn test_type(&mut self, value: Value, known: Type, ty: Type, yes: Block, no: Block) {
        let (inside, outside) = (known.observable() & ty, known.observable() - ty);
        if inside.meets(Type::COMPLEX) && outside.meets(Type::COMPLEX) {
            // The header does not give a complex number's exactness, but its real part does.
            let (inexact, exact) = if inside.meets(Type::INEXACT_COMPLEX) { (yes, no) } else { (no, yes) };
            let (complex, other) = (self.block(), self.block());
            self.test_type(value, known, Type::COMPLEX, complex, other);
            self.switch_to(complex);
            let real = self.clif.ins().load(types::I64, MEMORY, value, offset(OBJECT_TAG, 1));
            self.test_type(real, Type::REAL, Type::FLONUM, inexact, exact);
            self.switch_to(other);
            return self.test_type(value, known - Type::COMPLEX, ty, yes, no);
        }
        let ways = [(probes(inside, outside), yes, no), (probes(outside, inside), no, yes)];
        let (probes, matched, unmatched) = ways
            .into_iter()
            .filter_map(|(probes, matched, unmatched)| Some((probes?, matched, unmatched)))
            .min_by_key(|way| cost(&way.0))
            .expect("of two disjoint types, one has finitely many record types");
        if probes.is_empty() {
            self.clif.ins().jump(unmatched, &[]);
        }
        for (index, &probe) in probes.iter().enumerate() {
            let is_last = index + 1 == probes.len();
            let differs = self.differs(value, probe);
            if let Probe::RequireObject = probe {
                self.leave_if(differs, unmatched);
            } else if is_last {
                self.clif.ins().brif(differs, unmatched, &[], matched, &[]);
            } else {
                // A flonum is nearly always self-tagged.
                let rare = matches!(probe, Probe::Tag(value::FLONUM_TAG))
                    && self.clif.func.layout.is_cold(unmatched);
                let next = if rare { self.cold_block() } else { self.block() };
                self.clif.ins().brif(differs, next, &[], matched, &[]);
                self.switch_to(next);
            }
        }
    }

    /// Not zero if the value does not match.
    fn differs(&mut self, value: Value, probe: Probe) -> Value {
        let header = |this: &mut Self, ty| this.clif.ins().load(ty, MEMORY, value, offset(OBJECT_TAG, 0));
        match probe {
            Probe::Word(word) => self.compare_with(IntCC::NotEqual, value, word),
            Probe::LowByte(byte) => {
                let low = self.clif.ins().ireduce(types::I8, value);
                self.compare_with(IntCC::NotEqual, low, byte.into())
            }
            Probe::Tag(tag) => self.tag_difference(value, tag),
            Probe::RequireObject => self.tag_difference(value, OBJECT_TAG),
            Probe::Kinds(first, last) => {
                let kind = header(self, types::I8);
                if first == last {
                    return self.compare_with(IntCC::NotEqual, kind, first.into());
                }
                let distance = self.clif.ins().iadd_imm_s(kind, -i64::from(first));
                self.compare_with(IntCC::UnsignedGreaterThan, distance, (last - first).into())
            }
            Probe::RecordType(half) => {
                let found = header(self, types::I32);
                self.compare_with(IntCC::NotEqual, found, half.into())
            }
        }
    }
}
