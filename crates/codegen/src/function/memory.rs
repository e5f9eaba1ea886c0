//! Loads and stores.

use cranelift_codegen::ir::{InstBuilder, Value, types};
use tailwater_abi::object::LENGTH_SHIFT;
use tailwater_abi::value::{self, CLOSURE_TAG, OBJECT_TAG, PAIR_TAG, PAYLOAD_SHIFT, TAG_BITS, VECTOR_TAG};
use tailwater_ir::{Op, Rep, Site, Type};

use super::shapes::{captured_word, field_word};
use super::statements::Operands;
use super::{Builder, MEMORY, WORD, offset};
use crate::conventions::machine_type;

/// A base register, and an offset from it.
pub type Address = (Value, i32);

impl Builder<'_, '_, '_> {
    /// The length of a vector, a string, a bytevector or several values, as a tagged fixnum or a bare one.
    pub(super) fn length(&mut self, operands: &Operands, rep: Rep) -> Value {
        let (object, ty) = (operands.values[0], operands.types[0]);
        let header = if ty.within(Type::VECTOR) {
            self.clif.ins().load(WORD, MEMORY, object, offset(VECTOR_TAG, 0))
        } else if ty.meets(Type::VECTOR) {
            let address = self.clif.ins().band_imm_s(object, !value::TAG_MASK as i64);
            self.clif.ins().load(WORD, MEMORY, address, 0)
        } else {
            self.clif.ins().load(WORD, MEMORY, object, offset(OBJECT_TAG, 0))
        };
        if rep == Rep::Fixnum {
            return self.clif.ins().ushr_imm_u(header, i64::from(PAYLOAD_SHIFT));
        }
        let length = self.clif.ins().ushr_imm_u(header, i64::from(LENGTH_SHIFT));
        let has_late_kind =
            ty.meets(Type::VALUES) || (ty.meets(Type::VECTOR) && self.tables.has_flonum_vectors);
        if has_late_kind { self.clif.ins().band_imm_s(length, !value::TAG_MASK as i64) } else { length }
    }

    /// `code` has already been shifted left by `shifted`.
    pub(super) fn tag_char(&mut self, code: Value, shifted: u32) -> Value {
        let payload = self.clif.ins().ishl_imm_u(code, i64::from(PAYLOAD_SHIFT - shifted));
        self.clif.ins().iadd_imm_s(payload, value::CHAR_BYTE as i64)
    }

    /// Where the element is that the first two operands name. Each takes `1 << scale` bytes.
    pub(super) fn element(&mut self, operands: &Operands, tag: u64, scale: u32) -> Address {
        let (object, start) = (operands.values[0], offset(tag, 1));
        let bytes = match (operands.atoms[1].as_fixnum(), operands.bare[1]) {
            (Some(index @ 0..0x100_0000), _) => return (object, start + (index << scale) as i32),
            (_, Some(index)) if scale == 0 => index,
            (_, Some(index)) => self.clif.ins().ishl_imm_u(index, i64::from(scale)),
            _ if scale == TAG_BITS => operands.values[1],
            _ => self.clif.ins().ushr_imm_u(operands.values[1], i64::from(TAG_BITS - scale)),
        };
        (self.clif.ins().iadd(object, bytes), start)
    }

    /// Where an operation loads or stores.
    fn address(&mut self, op: Op, operands: &Operands) -> Address {
        let field = |tag, word| (operands.values[0], offset(tag, word));
        match op {
            Op::VectorRef | Op::VectorSet | Op::FlonumVectorRef | Op::FlonumVectorSet => {
                self.element(operands, VECTOR_TAG, 3)
            }
            Op::StringRef | Op::StringSet => self.element(operands, OBJECT_TAG, 2),
            Op::BytevectorRef | Op::BytevectorSet => self.element(operands, OBJECT_TAG, 0),
            Op::Car | Op::SetCar => field(PAIR_TAG, 0),
            Op::Cdr | Op::SetCdr => field(PAIR_TAG, 1),
            Op::Field(record, index) | Op::SetField(record, index) => {
                field(OBJECT_TAG, field_word(self.tables, record, index as usize))
            }
            Op::RealPart => field(OBJECT_TAG, 1),
            Op::ImaginaryPart => field(OBJECT_TAG, 2),
            Op::ValuesRef(index) => field(OBJECT_TAG, 1 + index as usize),
            Op::Captured(func, index) => field(CLOSURE_TAG, captured_word(self.tables, func, index as usize)),
            Op::GlobalRef(global) | Op::GlobalSet(global) => {
                (self.word(self.shared.data.global_address(global)), 0)
            }
            _ => unreachable!("{op:?} is no load or store"),
        }
    }

    /// A byte comes bare.
    pub(super) fn load(&mut self, op: Op, operands: &Operands) -> Value {
        let (base, at) = self.address(op, operands);
        match op {
            Op::StringRef => {
                let code = self.clif.ins().uload32(MEMORY, base, at);
                self.tag_char(code, 0)
            }
            Op::BytevectorRef => self.clif.ins().uload8(WORD, MEMORY, base, at),
            _ => self.clif.ins().load(machine_type(op.result_rep(self.tables)), MEMORY, base, at),
        }
    }

    pub(super) fn store(&mut self, op: Op, operands: &Operands, needs_barrier: bool, site: Site) {
        let ((base, at), value) = (self.address(op, operands), operands.values[operands.values.len() - 1]);
        match op {
            Op::StringSet => {
                let code = self.clif.ins().ushr_imm_u(value, i64::from(PAYLOAD_SHIFT));
                self.clif.ins().istore32(MEMORY, code, base, at);
            }
            Op::BytevectorSet => {
                let byte = self.untag_fixnum(operands, 2);
                let byte = self.clif.ins().ireduce(types::I8, byte);
                self.clif.ins().store(MEMORY, byte, base, at);
            }
            _ => {
                self.clif.ins().store(MEMORY, value, base, at);
                if needs_barrier && !matches!(op, Op::GlobalSet(_)) {
                    self.write_barrier(operands.values[0], base, at, value, site);
                }
            }
        }
    }
}
