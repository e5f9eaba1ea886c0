//! Arithmetic and comparison on bare words, and their conversion to and from exact integers.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{BlockArg, InstBuilder, Value, types};
use tailwater_abi::object::Kind;
use tailwater_abi::value::{FIXNUM_MAX, OBJECT_TAG};
use tailwater_ir::{Comparison, FixnumOp, Rep, RoutineId, Site, Type, WordOp};

use super::statements::Operands;
use super::{Builder, MEMORY, WORD, offset};

impl Builder<'_, '_, '_> {
    pub(super) fn word_operation(&mut self, op: WordOp, operands: &Operands) -> Value {
        let (left, right) = (operands.values[0], operands.values[operands.values.len() - 1]);
        let right = if matches!(op, WordOp::Quotient | WordOp::Remainder) {
            self.untag_fixnum(operands, 1)
        } else {
            right
        };
        let constant = operands.atoms.last().and_then(|atom| atom.as_fixnum());
        self.on_bare(op, [left, right], constant)
    }

    /// `constant` is the second operand, if it is one.
    fn on_bare(&mut self, op: WordOp, [left, right]: [Value; 2], constant: Option<i64>) -> Value {
        let instruction = self.clif.ins();
        match op {
            WordOp::Low => left,
            WordOp::Add => instruction.iadd(left, right),
            WordOp::Subtract => instruction.isub(left, right),
            WordOp::Multiply => match constant.and_then(|factor| u64::try_from(factor).ok()) {
                Some(factor) if factor.is_power_of_two() => {
                    instruction.ishl_imm_u(left, i64::from(factor.ilog2()))
                }
                // A shift and an addition are one instruction on both targets.
                Some(factor @ (3 | 5 | 9)) => {
                    let shifted = instruction.ishl_imm_u(left, i64::from(factor.ilog2()));
                    self.clif.ins().iadd(left, shifted)
                }
                _ => instruction.imul(left, right),
            },
            WordOp::Quotient => instruction.udiv(left, right),
            WordOp::Remainder => instruction.urem(left, right),
            WordOp::And if constant == Some(u32::MAX.into()) => {
                let half = instruction.ireduce(types::I32, left);
                self.clif.ins().uextend(WORD, half)
            }
            WordOp::And => instruction.band(left, right),
            WordOp::Or => instruction.bor(left, right),
            WordOp::Xor => instruction.bxor(left, right),
            WordOp::ShiftLeft => instruction.ishl(left, right),
            WordOp::ShiftRight => instruction.ushr(left, right),
            WordOp::RotateLeft => instruction.rotl(left, right),
            WordOp::RotateLeft32 => {
                let half = instruction.ireduce(types::I32, left);
                let rotated = self.clif.ins().rotl(half, right);
                self.clif.ins().uextend(WORD, rotated)
            }
        }
    }

    /// Arithmetic on fixnums with a bare result. There is none for a division, which works on tagged ones.
    pub(super) fn bare_fixnum(&mut self, op: FixnumOp, operands: &Operands) -> Option<Value> {
        let order = if op == FixnumOp::Multiply && operands.atoms[0].is_constant() { [1, 0] } else { [0, 1] };
        let values = order.map(|index| self.untag_fixnum(operands, index));
        match op {
            FixnumOp::Quotient | FixnumOp::Remainder | FixnumOp::Modulo => None,
            FixnumOp::ShiftRight => Some(self.clif.ins().sshr(values[0], values[1])),
            _ => Some(self.on_bare(op.on_words(), values, operands.atoms[order[1]].as_fixnum())),
        }
    }

    pub(super) fn compare_words(&mut self, comparison: Comparison, values: &[Value]) -> Value {
        let condition = match comparison {
            Comparison::Equal => IntCC::Equal,
            Comparison::Less => IntCC::UnsignedLessThan,
            Comparison::LessOrEqual => IntCC::UnsignedLessThanOrEqual,
        };
        self.clif.ins().icmp(condition, values[0], values[1])
    }

    pub(super) fn tag_word(&mut self, word: Value, site: Site) -> Value {
        let (large, done) = (self.block(), self.block());
        let junction = self.junction(done, 1);
        let is_large = self.compare_with(IntCC::UnsignedGreaterThan, word, FIXNUM_MAX as u64);
        self.leave_if(is_large, large);
        let fixnum = self.shift_tag(word, Rep::Fixnum, Rep::Tagged);
        self.jump_to_junction(&junction, Some(fixnum));
        self.switch_to(large);
        self.finish_boxed(Kind::PositiveBignum, word, RoutineId::tw_box_word, &junction, site)
    }

    /// The low 64 bits of an exact integer, in two's complement.
    pub(super) fn low_word(&mut self, operands: &Operands) -> Value {
        if operands.types[0].within(Type::FIXNUM) || operands.bare[0].is_some() {
            return self.untag_fixnum(operands, 0);
        }
        self.low_bits(operands.values[0])
    }

    /// The low 64 bits of a tagged exact integer in two's complement.
    pub(super) fn low_bits(&mut self, integer: Value) -> Value {
        let (bignum, done) = (self.block(), self.block());
        let result = self.clif.append_block_param(done, WORD);
        let is_pointer = self.clif.ins().band_imm_u(integer, 1);
        self.leave_if(is_pointer, bignum);
        let bare = self.clif.ins().sshr_imm_u(integer, i64::from(tailwater_abi::value::TAG_BITS));
        self.clif.ins().jump(done, &[BlockArg::Value(bare)]);
        self.switch_to(bignum);
        let kind = self.clif.ins().uload8(WORD, MEMORY, integer, offset(OBJECT_TAG, 0));
        let magnitude = self.clif.ins().load(WORD, MEMORY, integer, offset(OBJECT_TAG, 1));
        let (is_negative, negated) = (
            self.compare_with(IntCC::Equal, kind, Kind::NegativeBignum.byte().into()),
            self.clif.ins().ineg(magnitude),
        );
        let low = self.clif.ins().select(is_negative, negated, magnitude);
        self.clif.ins().jump(done, &[BlockArg::Value(low)]);
        self.switch_to(done);
        result
    }
}
