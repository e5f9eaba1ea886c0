//! Generic arithmetic and comparison: fixnums and self-tagged flonums inline, the rest in the runtime.

use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Value, types};
use tailwater_abi::value::{FIXNUM_TAG, FLONUM_TAG};
use tailwater_ir::{Arithmetic, Comparison, RoutineId, Site, Type};

use super::Builder;
use super::frame::Junction;
use super::statements::Operands;
use crate::Counter;

impl Builder<'_, '_, '_> {
    /// Emits the inline paths of an operation, each of which ends its block, and then starts the
    /// block that they go to when they give up. `converts` says of each operand whether, as a fixnum
    /// beside a flonum, it may be converted.
    fn dispatch(
        &mut self,
        operands: &Operands,
        converts: [bool; 2],
        on_fixnums: impl FnOnce(&mut Self, Block),
        on_doubles: Option<impl FnOnce(&mut Self, [Value; 2], Block)>,
    ) {
        let types = &operands.types;
        let on_fixnums = types.iter().all(|ty| ty.meets(Type::FIXNUM)).then_some(on_fixnums);
        // An operand is converted only if the other is sure to be a flonum by then.
        let converted = (0..2).find(|&index| {
            let (own, other) = (types[index], types[1 - index]);
            let is_mixed =
                !other.meets(Type::FIXNUM) || (!own.meets(Type::FLONUM) && other.meets(Type::FLONUM_MADE));
            converts[index] && own.meets(Type::FIXNUM) && other.meets(Type::FLONUM) && is_mixed
        });
        let on_doubles =
            on_doubles.filter(|_| converted.is_some() || types.iter().all(|ty| ty.meets(Type::FLONUM)));
        let untested = || {
            (0..2)
                .filter(|&index| operands.atoms[index].var().is_some() && !types[index].within(Type::FIXNUM))
        };
        untested().for_each(|_| self.count(Counter::TypeCheck));
        let slow = self.cold_block();
        if let Some(on_fixnums) = on_fixnums {
            let other = match on_doubles {
                Some(_) if types.iter().any(|ty| ty.meets(Type::FLONUM_MADE)) => self.block(),
                Some(_) => self.cold_block(),
                None => slow,
            };
            let tags =
                untested().map(|index| operands.values[index]).reduce(|a, b| self.clif.ins().bor(a, b));
            if let Some(tags) = tags {
                let differs = self.tag_difference(tags, FIXNUM_TAG);
                self.leave_if(differs, other);
            }
            on_fixnums(self, slow);
            self.switch_to(other);
        } else if on_doubles.is_none() {
            self.clif.ins().jump(slow, &[]);
            self.switch_to(slow);
        }
        if let Some(on_doubles) = on_doubles {
            let doubles = [0, 1].map(|index| self.as_double(operands, index, converted == Some(index), slow));
            on_doubles(self, doubles, slow);
            self.switch_to(slow);
        }
    }

    fn as_double(&mut self, operands: &Operands, index: usize, converts: bool, otherwise: Block) -> Value {
        let (atom, value) = (operands.atoms[index], operands.values[index]);
        if let Some(constant) = atom.as_flonum().or(atom.as_fixnum().map(|n| n as f64)) {
            return self.clif.ins().f64const(constant);
        }
        let joined = converts.then(|| {
            let (other, joined) = (self.block(), self.block());
            self.clif.append_block_param(joined, types::F64);
            let differs = self.tag_difference(value, FIXNUM_TAG);
            self.leave_if(differs, other);
            let double = self.fixnum_to_double(value);
            self.clif.ins().jump(joined, &[BlockArg::Value(double)]);
            self.switch_to(other);
            joined
        });
        let differs = self.tag_difference(value, FLONUM_TAG);
        self.leave_if(differs, otherwise);
        let double = self.untag_self_tagged(value);
        let Some(joined) = joined else { return double };
        self.clif.ins().jump(joined, &[BlockArg::Value(double)]);
        self.switch_to(joined);
        self.clif.block_params(joined)[0]
    }

    pub(super) fn generic_arithmetic(
        &mut self,
        arithmetic: Arithmetic,
        operands: &Operands,
        site: Site,
    ) -> Value {
        let done = self.block();
        let junction = &self.junction(done, 1);
        let on_fixnums = |this: &mut Self, slow| {
            let result = match arithmetic {
                Arithmetic::Divide => this.divide_evenly(operands, slow),
                _ => this.attempt(arithmetic, operands, slow),
            };
            this.jump_to_junction(junction, Some(result));
        };
        let on_doubles = arithmetic.on_flonums().map(|op| {
            move |this: &mut Self, doubles: [Value; 2], slow| {
                let result = this.flonum(op, &doubles);
                this.finish_self_tagged(result, junction, slow);
            }
        });
        // Division by an exact zero is an error.
        let is_not_zero = operands.atoms[1].as_fixnum().is_some_and(|divisor| divisor != 0);
        self.dispatch(operands, [true, !arithmetic.divides() || is_not_zero], on_fixnums, on_doubles);
        let routine = match arithmetic {
            Arithmetic::Add => RoutineId::tw_add,
            Arithmetic::Subtract => RoutineId::tw_subtract,
            Arithmetic::Multiply => RoutineId::tw_multiply,
            Arithmetic::Divide => RoutineId::tw_divide,
            Arithmetic::Quotient => RoutineId::tw_quotient,
            Arithmetic::Remainder => RoutineId::tw_remainder,
            Arithmetic::Modulo => RoutineId::tw_modulo,
            Arithmetic::And => RoutineId::tw_bitwise_and,
            Arithmetic::Or => RoutineId::tw_bitwise_or,
            Arithmetic::Xor => RoutineId::tw_bitwise_xor,
            Arithmetic::ShiftLeft => RoutineId::tw_shift_left,
            Arithmetic::ShiftRight => RoutineId::tw_shift_right,
        };
        let result = self.call_slow(routine, [operands.values[0], operands.values[1]], site);
        self.jump_to_junction(junction, Some(result));
        self.enter_junction(junction).expect("it has a result")
    }

    pub(super) fn generic_comparison(
        &mut self,
        comparison: Comparison,
        operands: &Operands,
        to: &[Junction; 2],
        site: Site,
    ) {
        let on_fixnums = |this: &mut Self, _| {
            let holds = this.compare_fixnums(comparison, operands);
            this.branch_to_junctions(holds, to);
        };
        let on_doubles = |this: &mut Self, doubles: [Value; 2], _| {
            let holds = this.compare_doubles(comparison, &doubles);
            this.branch_to_junctions(holds, to);
        };
        // Comparison does not round.
        let is_double =
            |index: usize| operands.atoms[index].as_fixnum().is_some_and(|n| n as f64 as i64 == n);
        self.dispatch(operands, [0, 1].map(is_double), on_fixnums, Some(on_doubles));
        let routine = match comparison {
            Comparison::Equal => RoutineId::tw_number_equal,
            Comparison::Less => RoutineId::tw_less,
            Comparison::LessOrEqual => RoutineId::tw_less_or_equal,
        };
        self.branch_on_routine(routine, operands, to, site);
    }
}
