//! Calls of C, and loads and stores of its memory, with the conversions between its values and ours.
//!
//! On the way, an integer is a word, extended as its type says. A `float` is the low half of a double,
//! which is where both targets have it in a register and on the stack.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Value, types};
use cranelift_module::Module;
use tailwater_abi::foreign::{self, Call};
use tailwater_abi::memory::{DATA_START, State};
use tailwater_abi::value::{FIXNUM_MAX, FIXNUM_MIN, FIXNUM_TAG, OBJECT_TAG, TAG_BITS};
use tailwater_ir::{CallOutcome, Foreign, MachineType, Routine, RoutineId, Site, Type};

use super::statements::Operands;
use super::{Builder, MEMORY, WORD, offset};
use crate::conventions::on_c_stack;

const TAG_SHIFT: i64 = TAG_BITS as i64;
const CURRENT_CALL: u64 = DATA_START + offset_of!(State, foreign_call) as u64;
/// The program chooses the address, so it need not be aligned.
const FOREIGN_MEMORY: MemFlagsData = MemFlagsData::new();

impl Builder<'_, '_, '_> {
    pub(super) fn foreign(
        &mut self,
        routine: Routine,
        foreign: &Foreign,
        operands: &Operands,
        site: Site,
    ) -> Option<Value> {
        let typed = foreign.operands().into_iter().zip(&operands.values).zip(&operands.types);
        let values: Vec<_> = typed.map(|((ty, &value), &known)| self.export(ty, value, known)).collect();
        let result = match *foreign {
            Foreign::Call { ref params, outcome, .. } => {
                self.call_foreign(routine, params, outcome, &values, site)
            }
            Foreign::Address(_) => {
                let call = self.call_description(routine);
                Some(self.clif.ins().load(WORD, MEMORY, call, offset_of!(Call, function) as i32))
            }
            Foreign::Load(ty) => {
                let address = self.clif.ins().iadd(values[0], values[1]);
                Some(self.clif.ins().load(stored_type(ty), FOREIGN_MEMORY, address, 0))
            }
            Foreign::Store(ty) => {
                let address = self.clif.ins().iadd(values[0], values[1]);
                let value = self.narrowed(ty, values[2]);
                self.clif.ins().store(FOREIGN_MEMORY, value, address, 0);
                None
            }
        };
        match foreign.outcome() {
            CallOutcome::Nothing | CallOutcome::Started => None,
            CallOutcome::Value(ty) => Some(self.import(ty, result?, site)),
            CallOutcome::String => self.call_routine(RoutineId::tw_foreign_string, &[result?], site),
        }
    }

    fn call_description(&mut self, routine: Routine) -> Value {
        let data =
            self.shared.module.declare_data_in_func(self.shared.foreign_calls[&routine], self.clif.func);
        self.clif.ins().symbol_value(WORD, data)
    }

    /// Gives the result as memory would hold it.
    fn call_foreign(
        &mut self,
        routine: Routine,
        params: &[MachineType],
        outcome: CallOutcome,
        values: &[Value],
        site: Site,
    ) -> Option<Value> {
        let call = self.call_description(routine);
        self.store_absolute(call, CURRENT_CALL);
        let (function, arguments) = values.split_at(values.len() - params.len());
        if let [function] = *function {
            self.clif.ins().store(MEMORY, function, call, offset_of!(Call, function) as i32);
        }
        let (mut in_registers, mut next_word) = (Vec::new(), size_of::<Call>() as i32);
        let architecture = self.shared.module.isa().triple().architecture;
        for (&argument, is_on_stack) in arguments.iter().zip(on_c_stack(params, architecture)) {
            if is_on_stack {
                self.clif.ins().store(MEMORY, argument, call, next_word);
                next_word += 8;
            } else {
                in_registers.push(argument);
            }
        }
        let (entry, result) = match outcome {
            CallOutcome::Started => (foreign::START, None),
            CallOutcome::Nothing => (foreign::CALL, None),
            CallOutcome::String => (foreign::CALL, Some(MachineType::ADDRESS)),
            CallOutcome::Value(ty) => (foreign::CALL, Some(ty)),
        };
        let value = self.call_symbol(entry, &in_registers, result.map(|ty| ty.held_as().1), false, site);
        Some(self.narrowed(result?, value?))
    }

    /// From a register's form to memory's.
    fn narrowed(&mut self, ty: MachineType, value: Value) -> Value {
        match stored_type(ty) {
            types::F32 => {
                let word = self.reinterpret(WORD, value);
                let low = self.clif.ins().ireduce(types::I32, word);
                self.reinterpret(types::F32, low)
            }
            types::F64 | WORD => value,
            narrow => self.clif.ins().ireduce(narrow, value),
        }
    }

    fn reinterpret(&mut self, ty: ir::Type, value: Value) -> Value {
        self.clif.ins().bitcast(ty, MemFlagsData::new(), value)
    }

    /// From a Scheme value, which is `known` to have this type, to a register's form.
    fn export(&mut self, ty: MachineType, value: Value, known: Type) -> Value {
        match ty {
            MachineType::Double => value,
            MachineType::Float => {
                let single = self.clif.ins().fdemote(types::F32, value);
                let bits = self.reinterpret(types::I32, single);
                let word = self.clif.ins().uextend(WORD, bits);
                self.reinterpret(types::F64, word)
            }
            MachineType::Memory if !known.meets(Type::FIXNUM) => self.first_byte(value),
            MachineType::Memory if known.meets(Type::BYTEVECTOR) => {
                let is_object = self.tag_difference(value, FIXNUM_TAG);
                let (bytes, address) = (self.first_byte(value), self.clif.ins().sshr_imm_u(value, TAG_SHIFT));
                self.clif.ins().select(is_object, bytes, address)
            }
            MachineType::Integer { bits: 64, .. } if known.meets(Type::BIGNUM) => self.low_bits(value),
            MachineType::Memory | MachineType::Integer { .. } => self.clif.ins().sshr_imm_u(value, TAG_SHIFT),
        }
    }

    fn first_byte(&mut self, bytevector: Value) -> Value {
        self.clif.ins().iadd_imm_s(bytevector, i64::from(offset(OBJECT_TAG, 1)))
    }

    /// From memory's form to a Scheme value.
    fn import(&mut self, ty: MachineType, value: Value, site: Site) -> Value {
        let word = match ty {
            MachineType::Double => return value,
            MachineType::Float => return self.clif.ins().fpromote(types::F64, value),
            MachineType::Integer { bits: 64, is_signed } => {
                return self.exact_integer(value, is_signed, site);
            }
            MachineType::Integer { is_signed: true, .. } => self.clif.ins().sextend(WORD, value),
            MachineType::Integer { is_signed: false, .. } => self.clif.ins().uextend(WORD, value),
            MachineType::Memory => unreachable!("it is never a result"),
        };
        self.clif.ins().ishl_imm_u(word, TAG_SHIFT)
    }

    fn exact_integer(&mut self, word: Value, is_signed: bool, site: Site) -> Value {
        let (big, done) = (self.cold_block(), self.block());
        let junction = self.junction(done, 1);
        let least = if is_signed { FIXNUM_MIN } else { 0 };
        let distance = self.clif.ins().iadd_imm_s(word, -least);
        let greatest_distance = (FIXNUM_MAX - least) as u64;
        let fits = self.compare_with(IntCC::UnsignedLessThanOrEqual, distance, greatest_distance);
        self.continue_if(fits, big);
        let fixnum = self.clif.ins().ishl_imm_u(word, TAG_SHIFT);
        self.jump_to_junction(&junction, Some(fixnum));
        self.switch_to(big);
        let is_signed = self.word(is_signed.into());
        let bignum = self.call_slow(RoutineId::tw_foreign_integer, [word, is_signed], site);
        self.jump_to_junction(&junction, Some(bignum));
        self.enter_junction(&junction).expect("it has a result")
    }
}

fn stored_type(ty: MachineType) -> ir::Type {
    match ty {
        MachineType::Integer { bits, .. } => ir::Type::int(bits).expect("C has no other widths"),
        MachineType::Float => types::F32,
        MachineType::Double => types::F64,
        MachineType::Memory => WORD,
    }
}
