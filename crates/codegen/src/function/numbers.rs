//! Arithmetic and comparison on fixnums and on bare doubles, and the tagging of flonums.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, MemFlagsData, Value, types};
use tailwater_abi::object::{Kind, header};
use tailwater_abi::value::{self, FLONUM_BIAS, FLONUM_ROTATION, FLONUM_TAG, OBJECT_TAG};
use tailwater_ir::{Arithmetic, Comparison, FixnumOp, FlonumOp, Op, RoutineId, Site};

use super::frame::Junction;
use super::statements::Operands;
use super::{Builder, MEMORY, WORD, offset};
use crate::Counter;

const TAG_BITS: i64 = value::TAG_BITS as i64;

impl Builder<'_, '_, '_> {
    /// Works on the tagged fixnum, whose tag is all zeros, and gives a bare count.
    pub(super) fn count_bits(&mut self, op: Op, fixnum: Value) -> Value {
        match op {
            Op::CountOnes => self.clif.ins().popcnt(fixnum),
            Op::TrailingZeros => {
                let zeros = self.clif.ins().ctz(fixnum);
                self.clif.ins().iadd_imm_s(zeros, -TAG_BITS)
            }
            _ => {
                // With ones in its tag, zero has as many leading zeros as a fixnum has bits.
                let padded = self.clif.ins().bor_imm_u(fixnum, value::TAG_MASK as i64);
                let (width, zeros) = (self.word(64 - TAG_BITS as u64), self.clif.ins().clz(padded));
                self.clif.ins().isub(width, zeros)
            }
        }
    }

    pub(super) fn fixnum_to_double(&mut self, fixnum: Value) -> Value {
        let integer = self.clif.ins().sshr_imm_u(fixnum, TAG_BITS);
        self.clif.ins().fcvt_from_sint(types::F64, integer)
    }

    pub(super) fn untag_fixnum(&mut self, operands: &Operands, index: usize) -> Value {
        match (operands.atoms[index].as_fixnum(), operands.bare[index]) {
            (Some(n), _) => self.word(n as u64),
            (_, Some(bare)) => bare,
            _ => self.clif.ins().sshr_imm_u(operands.values[index], TAG_BITS),
        }
    }

    /// One operand as it is, and the other without its tag.
    fn factors(&mut self, operands: &Operands) -> (Value, Value) {
        let untagged = usize::from(
            !operands.atoms[0].is_constant()
                && (operands.bare[0].is_none() || operands.atoms[1].is_constant()),
        );
        (operands.values[1 - untagged], self.untag_fixnum(operands, untagged))
    }

    pub(super) fn fixnum(&mut self, op: FixnumOp, operands: &Operands) -> Value {
        let (left, right) = (operands.values[0], operands.values[1]);
        let constant = operands.atoms[1].as_fixnum();
        let divisor = constant.filter(|&divisor| divisor > 0);
        match op {
            FixnumOp::Add => self.clif.ins().iadd(left, right),
            FixnumOp::Subtract => match constant {
                Some(n) => self.clif.ins().iadd_imm_s(left, (n << TAG_BITS).wrapping_neg()),
                None => self.clif.ins().isub(left, right),
            },
            FixnumOp::Multiply => {
                for (value, atom) in [(left, operands.atoms[1]), (right, operands.atoms[0])] {
                    if let Some(factor) = atom.as_fixnum().filter(|factor| factor.count_ones() == 1) {
                        return self.clif.ins().ishl_imm_u(value, i64::from(factor.trailing_zeros()));
                    }
                }
                let (tagged, untagged) = self.factors(operands);
                self.clif.ins().imul(tagged, untagged)
            }
            FixnumOp::Quotient => {
                let quotient = match divisor {
                    Some(divisor) => self.divide_by_constant(left, divisor),
                    None => self.clif.ins().sdiv(left, right),
                };
                self.clif.ins().ishl_imm_u(quotient, TAG_BITS)
            }
            FixnumOp::Remainder => match divisor {
                Some(divisor) => {
                    let quotient = self.divide_by_constant(left, divisor);
                    let product = self.clif.ins().imul(quotient, right);
                    self.clif.ins().isub(left, product)
                }
                None => self.clif.ins().srem(left, right),
            },
            FixnumOp::Modulo => self.modulo(operands, divisor),
            FixnumOp::And => self.clif.ins().band(left, right),
            FixnumOp::Or => self.clif.ins().bor(left, right),
            FixnumOp::Xor => self.clif.ins().bxor(left, right),
            FixnumOp::ShiftLeft => {
                let count = self.untag_fixnum(operands, 1);
                self.clif.ins().ishl(left, count)
            }
            FixnumOp::ShiftRight => {
                let count = self.untag_fixnum(operands, 1);
                let shifted = self.clif.ins().sshr(left, count);
                self.clif.ins().band_imm_s(shifted, !value::TAG_MASK as i64)
            }
        }
    }

    /// `/` on fixnums, which gives up unless the result is one.
    pub(super) fn divide_evenly(&mut self, operands: &Operands, otherwise: Block) -> Value {
        let remainder = self.attempt(Arithmetic::Remainder, operands, otherwise);
        self.leave_if(remainder, otherwise);
        self.fixnum(FixnumOp::Quotient, operands)
    }

    /// The untagged quotient, by Granlund and Montgomery's multiplication. A fixnum has 61 bits, so
    /// the multiplier fits in a word, and the tag makes up the shift to the product's high word.
    fn divide_by_constant(&mut self, dividend: Value, divisor: i64) -> Value {
        let shift = (divisor as u64).next_power_of_two().trailing_zeros();
        if divisor.count_ones() == 1 {
            // A shift rounds down, so a negative dividend is first moved up.
            let bits = i64::from(shift) + TAG_BITS;
            let sign = self.clif.ins().sshr_imm_u(dividend, 63);
            let bias = self.clif.ins().ushr_imm_u(sign, 64 - bits);
            let moved = self.clif.ins().iadd(dividend, bias);
            return self.clif.ins().sshr_imm_u(moved, bits);
        }
        let multiplier = self.word(((1u128 << (61 + shift)) / divisor as u128) as u64 + 1);
        let high = self.clif.ins().smulhi(dividend, multiplier);
        let floor = self.clif.ins().sshr_imm_u(high, i64::from(shift));
        let is_negative = self.clif.ins().ushr_imm_u(dividend, 63);
        self.clif.ins().iadd(floor, is_negative)
    }

    fn modulo(&mut self, operands: &Operands, positive_divisor: Option<i64>) -> Value {
        let (left, right) = (operands.values[0], operands.values[1]);
        if let Some(divisor) = positive_divisor.filter(|divisor| divisor.count_ones() == 1) {
            return self.clif.ins().band_imm_s(left, (divisor - 1) << TAG_BITS);
        }
        let remainder = self.fixnum(FixnumOp::Remainder, operands);
        let signs =
            if positive_divisor.is_some() { remainder } else { self.clif.ins().bxor(remainder, right) };
        let signs_differ = self.clif.ins().sshr_imm_u(signs, 63);
        let correction = self.clif.ins().band(signs_differ, right);
        let corrected = self.clif.ins().iadd(remainder, correction);
        if positive_divisor.is_some() {
            corrected
        } else {
            self.clif.ins().select(remainder, corrected, remainder)
        }
    }

    /// Arithmetic on two fixnums, which goes to `failed` if it cannot give a fixnum.
    pub(super) fn attempt(&mut self, arithmetic: Arithmetic, operands: &Operands, failed: Block) -> Value {
        let (left, right) = (operands.values[0], operands.values[1]);
        let op = arithmetic.on_fixnums().expect("it is defined on fixnums");
        if arithmetic.divides() {
            if operands.atoms[1].as_fixnum().is_none_or(|divisor| divisor == 0 || divisor == -1) {
                let successor = self.clif.ins().iadd_imm_s(right, value::fixnum(1) as i64);
                let is_safe = self.compare_with(IntCC::UnsignedGreaterThan, successor, value::fixnum(1));
                self.continue_if(is_safe, failed);
            }
            return self.fixnum(op, operands);
        }
        if arithmetic.stays_small() {
            return self.fixnum(op, operands);
        }
        self.count(Counter::OverflowCheck);
        let step = match (op, operands.atoms[0].as_fixnum(), operands.atoms[1].as_fixnum()) {
            (FixnumOp::Add, _, Some(n)) => Some((left, n)),
            (FixnumOp::Add, Some(n), _) => Some((right, n)),
            (FixnumOp::Subtract, _, Some(n)) if n != value::FIXNUM_MIN => Some((left, -n)),
            _ => None,
        };
        let (result, overflowed) = match (step, op) {
            // Cranelift cannot branch on the overflow flag, so a comparison is shorter.
            (Some((start, step)), _) => {
                let sum = self.clif.ins().iadd_imm_s(start, step << TAG_BITS);
                let wrapped = if step < 0 { IntCC::SignedGreaterThan } else { IntCC::SignedLessThan };
                (sum, self.clif.ins().icmp(wrapped, sum, start))
            }
            (_, FixnumOp::ShiftLeft) => {
                let (shifted, count) = (self.fixnum(op, operands), self.untag_fixnum(operands, 1));
                let back = self.clif.ins().sshr(shifted, count);
                (shifted, self.clif.ins().icmp(IntCC::NotEqual, back, left))
            }
            (_, FixnumOp::Add) => self.clif.ins().sadd_overflow(left, right),
            (_, FixnumOp::Subtract) => self.clif.ins().ssub_overflow(left, right),
            _ => {
                let (tagged, untagged) = self.factors(operands);
                self.clif.ins().smul_overflow(tagged, untagged)
            }
        };
        self.leave_if(overflowed, failed);
        result
    }

    pub(super) fn flonum(&mut self, op: FlonumOp, values: &[Value]) -> Value {
        let instruction = self.clif.ins();
        match op {
            FlonumOp::Add => instruction.fadd(values[0], values[1]),
            FlonumOp::Subtract => instruction.fsub(values[0], values[1]),
            FlonumOp::Multiply => instruction.fmul(values[0], values[1]),
            FlonumOp::Divide => instruction.fdiv(values[0], values[1]),
            FlonumOp::Sqrt => instruction.sqrt(values[0]),
            FlonumOp::Abs => instruction.fabs(values[0]),
            FlonumOp::Negate => instruction.fneg(values[0]),
            FlonumOp::CopySign => instruction.fcopysign(values[0], values[1]),
            FlonumOp::Floor => instruction.floor(values[0]),
            FlonumOp::Ceiling => instruction.ceil(values[0]),
            FlonumOp::Truncate => instruction.trunc(values[0]),
            FlonumOp::Round => instruction.nearest(values[0]),
        }
    }

    /// Goes to the junction with the self-tagged form of a double, or to `otherwise` if it has none.
    pub(super) fn finish_self_tagged(&mut self, double: Value, junction: &Junction, otherwise: Block) {
        let bits = self.clif.ins().bitcast(WORD, MemFlagsData::new(), double);
        let biased = self.clif.ins().iadd_imm_s(bits, FLONUM_BIAS as i64);
        let word = self.clif.ins().rotl_imm_u(biased, i64::from(FLONUM_ROTATION));
        let differs = self.tag_difference(word, FLONUM_TAG);
        let arguments = self.junction_arguments(junction, Some(word));
        self.clif.ins().brif(differs, otherwise, &[], junction.block, &arguments);
    }

    pub(super) fn tag_flonum(&mut self, double: Value, site: Site) -> Value {
        let (extreme, done) = (self.cold_block(), self.block());
        let junction = self.junction(done, 1);
        self.finish_self_tagged(double, &junction, extreme);

        self.switch_to(extreme);
        let bits = self.clif.ins().bitcast(WORD, MemFlagsData::new(), double);
        self.finish_boxed(Kind::Flonum, bits, RoutineId::tw_box_flonum, &junction, site)
    }

    /// Goes to the junction with a new object of one word, and enters that. `routine` makes the same object.
    pub(super) fn finish_boxed(
        &mut self,
        kind: Kind,
        bits: Value,
        routine: RoutineId,
        junction: &Junction,
        site: Site,
    ) -> Value {
        let (full, has_room) = (self.cold_block(), self.is_below_limit());
        self.continue_if(has_room, full);
        let (base, first_word) = (self.clif.ins().get_pinned_reg(WORD), self.word(header(kind, 1)));
        self.clif.ins().store(MEMORY, first_word, base, 0);
        self.clif.ins().store(MEMORY, bits, base, 8);
        self.unbumped = Some((base, 16));
        self.bump_allocation_pointer();
        let boxed = self.clif.ins().iadd_imm_s(base, OBJECT_TAG as i64);
        self.jump_to_junction(junction, Some(boxed));

        self.switch_to(full);
        let boxed = self.call_slow(routine, [bits, bits], site);
        self.jump_to_junction(junction, Some(boxed));
        self.enter_junction(junction).expect("it has a result")
    }

    pub(super) fn untag_self_tagged(&mut self, word: Value) -> Value {
        let biased = self.clif.ins().rotr_imm_u(word, i64::from(FLONUM_ROTATION));
        let bits = self.clif.ins().iadd_imm_s(biased, (FLONUM_BIAS as i64).wrapping_neg());
        self.clif.ins().bitcast(types::F64, MemFlagsData::new(), bits)
    }

    pub(super) fn untag_flonum(&mut self, word: Value) -> Value {
        let (boxed, done) = (self.cold_block(), self.block());
        let result = self.clif.append_block_param(done, types::F64);
        let is_pointer = self.clif.ins().band_imm_u(word, 1);
        self.leave_if(is_pointer, boxed);
        let double = self.untag_self_tagged(word);
        self.clif.ins().jump(done, &[BlockArg::Value(double)]);
        self.switch_to(boxed);
        let double = self.clif.ins().load(types::F64, MEMORY, word, offset(OBJECT_TAG, 1));
        self.clif.ins().jump(done, &[BlockArg::Value(double)]);
        self.switch_to(done);
        result
    }

    /// Two fixnums in the same form: bare if either is held so.
    pub(super) fn alike(&mut self, operands: &Operands) -> [Value; 2] {
        let is_bare = operands.bare.iter().any(Option::is_some);
        [0, 1].map(|index| if is_bare { self.untag_fixnum(operands, index) } else { operands.values[index] })
    }

    pub(super) fn compare_fixnums(&mut self, comparison: Comparison, operands: &Operands) -> Value {
        let values = self.alike(operands);
        let condition = match comparison {
            Comparison::Equal => IntCC::Equal,
            Comparison::Less => IntCC::SignedLessThan,
            Comparison::LessOrEqual => IntCC::SignedLessThanOrEqual,
        };
        self.clif.ins().icmp(condition, values[0], values[1])
    }

    pub(super) fn compare_doubles(&mut self, comparison: Comparison, values: &[Value]) -> Value {
        let condition = match comparison {
            Comparison::Equal => FloatCC::Equal,
            Comparison::Less => FloatCC::LessThan,
            Comparison::LessOrEqual => FloatCC::LessThanOrEqual,
        };
        self.clif.ins().fcmp(condition, values[0], values[1])
    }
}
