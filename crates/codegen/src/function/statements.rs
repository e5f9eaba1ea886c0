//! Statements: checks, loads and stores, and the dispatch to the other kinds.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};
use smallvec::SmallVec;
use tailwater_abi::memory::YOUNG_START;
use tailwater_abi::object::LENGTH_SHIFT;
use tailwater_abi::value::{self, CLOSURE_TAG, OBJECT_TAG, PAIR_TAG, PAYLOAD_SHIFT, TAG_BITS, VECTOR_TAG};
use tailwater_ir::{Atom, CallOutcome, Op, Rep, RoutineId, Site, Statement, Type};

use super::ports::transfer_of;
use super::shapes::{captured_word, field_word};
use super::{Builder, MEMORY, WORD, offset};
use crate::Counter;
use crate::conventions::machine_type;

const OUT_OF_RANGE: &str = "index out of range:";

/// A statement's operands, with what was known of them before it.
pub struct Operands<'a> {
    pub atoms: &'a [Atom],
    pub values: SmallVec<[Value; 3]>,
    pub types: SmallVec<[Type; 3]>,
}

impl Builder<'_, '_, '_> {
    /// Translates the statement at `index`, or the group that it starts, and gives the next index.
    pub(super) fn statements(&mut self, statements: &[Statement], index: usize) -> usize {
        if self.check_small_index(statements, index) {
            return index + 2;
        }
        let statement = &statements[index];
        let Statement { op, args, site, .. } = statement;
        let result = match op {
            Op::Known(_) => unreachable!("proofs have been erased"),
            _ if statement.result.is_some_and(|var| self.tables.frame_objects.contains(&var)) => {
                self.make_in_frame(statement);
                self.forget_dead_before(index + 1);
                return index + 1;
            }
            Op::Closure(_) => {
                let group = statements[index..].iter().take_while(|next| matches!(next.op, Op::Closure(_)));
                let end = index + group.count();
                self.make_closures(&statements[index..end]);
                self.forget_dead_before(end);
                return end;
            }
            Op::Cons | Op::Vector | Op::Values | Op::Record(_) | Op::Complex => {
                let object = self.construct(statement);
                self.release(args.iter().copied(), index);
                Some(object)
            }
            _ => {
                if !matches!(
                    op,
                    Op::Car | Op::Cdr | Op::Field(..) | Op::Captured(..) | Op::GlobalRef(_) | Op::Fixnum(_)
                ) {
                    self.bump_allocation_pointer();
                }
                let needs_barrier = args.last().is_some_and(|&stored| self.needs_barrier(stored));
                let tables = self.tables;
                let operands = self.operands(args, |index| op.operand_rep(tables, index), index);
                let result = self.operation(*op, &operands, needs_barrier, *site);
                args.iter().for_each(|&arg| self.narrow(arg, op.proves()));
                result
            }
        };
        if let (Some(var), Some(value)) = (statement.result, result) {
            self.define(var, value);
            self.release([var.into()], index);
        }
        let allocated_elsewhere = match *op {
            Op::Runtime(routine) => match &self.tables.routines[routine].foreign {
                // A bignum is made on a slow path, which tests the limit itself.
                Some(foreign) => foreign.outcome() == CallOutcome::String,
                // An assertion may stand where the code must not collect.
                None if op.is_assertion(self.tables) => false,
                None => self.tables.routines[routine].allocates && op.is_call(self.tables),
            },
            _ => matches!(op, Op::MakeVector | Op::Subvector | Op::VectorToValues | Op::ValuesToVector),
        };
        if allocated_elsewhere {
            if !matches!(op, Op::Runtime(routine) if !self.tables.routines[*routine].result.meets(!Type::IMMEDIATE))
            {
                self.count_allocation();
            }
            self.test_heap_limit(*site);
        }
        index + 1
    }

    /// Translates the check of a fixnum and of its use as an index with one comparison, if it can. Any
    /// other exact number is an address, which as a fixnum would be far above a small length.
    fn check_small_index(&mut self, statements: &[Statement], index: usize) -> bool {
        let [first, second, ..] = &statements[index..] else { return false };
        let is_small = |length: Atom| matches!(length, Atom::Word(word) if word < YOUNG_START);
        let fits = (first.op, second.op) == (Op::Check(Type::FIXNUM), Op::CheckIndex)
            && first.args[0] == second.args[0]
            && is_small(second.args[1])
            && self.type_of(first.args[0]).within(Type::NUMBER - Type::FLONUM);
        if !fits {
            return false;
        }
        self.bump_allocation_pointer();
        let operands = self.operands(&second.args, |_| Rep::Tagged, index + 1);
        let (passed, failed) = (self.block(), self.cold_block());
        self.count(Counter::BoundsCheck);
        let in_range = self.clif.ins().icmp(IntCC::UnsignedLessThan, operands.values[0], operands.values[1]);
        self.clif.ins().brif(in_range, passed, &[], failed, &[]);
        self.switch_to(failed);
        self.check(first.op, &operands, first.site);
        self.fault(OUT_OF_RANGE, &operands.values[..1], second.site);
        self.switch_to(passed);
        self.narrow(first.args[0], Type::FIXNUM);
        true
    }

    /// Fetches the operands of the statement at `index`, and forgets those that it is the last to use.
    pub(super) fn operands<'a>(
        &mut self,
        atoms: &'a [Atom],
        rep: impl Fn(usize) -> Rep,
        index: usize,
    ) -> Operands<'a> {
        let values =
            atoms.iter().enumerate().map(|(position, &atom)| self.operand(atom, rep(position))).collect();
        let types = atoms.iter().map(|&atom| self.type_of(atom)).collect();
        self.release(atoms.iter().copied(), index);
        Operands { atoms, values, types }
    }

    fn operation(&mut self, op: Op, operands: &Operands, needs_barrier: bool, site: Site) -> Option<Value> {
        let values = &operands.values[..];
        if let Some((base, offset)) = self.address(op, operands) {
            return self.access(op, values, (base, offset), needs_barrier, site);
        }
        if let Some((transfer, routine)) = transfer_of(op, self.tables) {
            return Some(self.transfer(transfer, routine, values, site));
        }
        Some(match op {
            Op::MakeVector => return self.call_routine(RoutineId::tw_make_vector, values, site),
            Op::Subvector => return self.call_routine(RoutineId::tw_subvector, values, site),
            Op::VectorToValues => return self.call_routine(RoutineId::tw_vector_to_values, values, site),
            Op::ValuesToVector => return self.call_routine(RoutineId::tw_values_to_vector, values, site),
            Op::VectorMove => return self.call_routine(RoutineId::tw_vector_move, values, site),
            Op::VectorFill => return self.call_routine(RoutineId::tw_vector_fill, values, site),
            Op::Runtime(id) => {
                let routine = &self.tables.routines[id];
                if let Some(foreign) = &routine.foreign {
                    return self.foreign(id, foreign, operands, site);
                }
                return self.call_routine(routine.id.expect("it is not foreign"), values, site);
            }
            Op::Check(_) | Op::CheckIndex | Op::CheckByte | Op::CheckScalar => {
                self.check(op, operands, site);
                return None;
            }
            Op::Length => {
                let header = if operands.types[0].within(Type::VECTOR) {
                    self.clif.ins().load(WORD, MEMORY, values[0], offset(VECTOR_TAG, 0))
                } else if operands.types[0].meets(Type::VECTOR) {
                    let object = self.clif.ins().band_imm_s(values[0], !value::TAG_MASK as i64);
                    self.clif.ins().load(WORD, MEMORY, object, 0)
                } else {
                    self.clif.ins().load(WORD, MEMORY, values[0], offset(OBJECT_TAG, 0))
                };
                self.clif.ins().ushr_imm_u(header, i64::from(LENGTH_SHIFT))
            }
            Op::CharToFixnum => {
                let shifted = self.clif.ins().ushr_imm_u(values[0], i64::from(PAYLOAD_SHIFT - TAG_BITS));
                self.clif.ins().iadd_imm_s(shifted, -(value::CHAR_BYTE as i64 >> (PAYLOAD_SHIFT - TAG_BITS)))
            }
            Op::FixnumToChar => self.tag_char(values[0], TAG_BITS),
            _ => self.numeric(op, operands, site),
        })
    }

    /// `code` has already been shifted left by `shifted`.
    fn tag_char(&mut self, code: Value, shifted: u32) -> Value {
        let payload = self.clif.ins().ishl_imm_u(code, i64::from(PAYLOAD_SHIFT - shifted));
        self.clif.ins().iadd_imm_s(payload, value::CHAR_BYTE as i64)
    }

    /// Where the operation loads or stores, if that is what it does.
    fn address(&mut self, op: Op, Operands { atoms, values, .. }: &Operands) -> Option<(Value, i32)> {
        let mut element = |tag, shift: i64| match atoms[1].as_fixnum() {
            Some(index @ 0..0x100_0000) => {
                (values[0], offset(tag, 1) + ((index << TAG_BITS) >> shift) as i32)
            }
            _ => {
                let bytes = if shift == 0 { values[1] } else { self.clif.ins().ushr_imm_u(values[1], shift) };
                (self.clif.ins().iadd(values[0], bytes), offset(tag, 1))
            }
        };
        Some(match op {
            Op::VectorRef | Op::VectorSet => element(VECTOR_TAG, 0),
            Op::StringRef | Op::StringSet => element(OBJECT_TAG, 1),
            Op::BytevectorRef | Op::BytevectorSet => element(OBJECT_TAG, 3),
            Op::Car | Op::SetCar => (values[0], offset(PAIR_TAG, 0)),
            Op::Cdr | Op::SetCdr => (values[0], offset(PAIR_TAG, 1)),
            Op::Field(record, field) | Op::SetField(record, field) => {
                (values[0], offset(OBJECT_TAG, field_word(self.tables, record, field as usize)))
            }
            Op::RealPart => (values[0], offset(OBJECT_TAG, 1)),
            Op::ImaginaryPart => (values[0], offset(OBJECT_TAG, 2)),
            Op::ValuesRef(index) => (values[0], offset(OBJECT_TAG, 1 + index as usize)),
            Op::Captured(func, index) => {
                (values[0], offset(CLOSURE_TAG, captured_word(self.tables, func, index as usize)))
            }
            Op::GlobalRef(global) | Op::GlobalSet(global) => {
                (self.word(self.shared.data.global_address(global)), 0)
            }
            _ => return None,
        })
    }

    fn access(
        &mut self,
        op: Op,
        values: &[Value],
        (base, at): (Value, i32),
        barrier: bool,
        site: Site,
    ) -> Option<Value> {
        match op {
            Op::StringRef => {
                let code = self.clif.ins().uload32(MEMORY, base, at);
                return Some(self.tag_char(code, 0));
            }
            Op::BytevectorRef => {
                let byte = self.clif.ins().uload8(WORD, MEMORY, base, at);
                return Some(self.clif.ins().ishl_imm_u(byte, i64::from(TAG_BITS)));
            }
            Op::StringSet => {
                let code = self.clif.ins().ushr_imm_u(values[2], i64::from(PAYLOAD_SHIFT));
                self.clif.ins().istore32(MEMORY, code, base, at);
            }
            Op::BytevectorSet => {
                let byte = self.clif.ins().ushr_imm_u(values[2], i64::from(TAG_BITS));
                let byte = self.clif.ins().ireduce(types::I8, byte);
                self.clif.ins().store(MEMORY, byte, base, at);
            }
            Op::GlobalSet(_) | Op::SetCar | Op::SetCdr | Op::VectorSet | Op::SetField(..) => {
                let value = values[values.len() - 1];
                self.clif.ins().store(MEMORY, value, base, at);
                if barrier && !matches!(op, Op::GlobalSet(_)) {
                    self.write_barrier(values[0], base, at, value, site);
                }
            }
            _ => {
                return Some(self.clif.ins().load(
                    machine_type(op.result_rep(self.tables)),
                    MEMORY,
                    base,
                    at,
                ));
            }
        }
        None
    }

    fn check(&mut self, op: Op, Operands { values, types, .. }: &Operands, site: Site) {
        let (passed, failed) = (self.block(), self.cold_block());
        let message = if let Op::Check(ty) = op {
            self.count(if ty == Type::PROCEDURE { Counter::ClosureCheck } else { Counter::TypeCheck });
            self.test_type(values[0], types[0], ty, passed, failed);
            format!("expected {}, got", self.tables.describe_expected(ty))
        } else {
            self.count(Counter::BoundsCheck);
            let (value, limit, message) = match op {
                Op::CheckIndex => (values[0], values[1], OUT_OF_RANGE),
                Op::CheckByte => (values[0], self.word(value::fixnum(256)), "expected a byte, got"),
                _ => {
                    // This moves the surrogates to just below zero, and keeps the rest below the limit.
                    let swapped = self.clif.ins().bxor_imm_u(values[0], value::fixnum(0xD800) as i64);
                    let moved = self.clif.ins().iadd_imm_s(swapped, value::fixnum(-0x800) as i64);
                    (
                        moved,
                        self.word(value::fixnum(0x11_0000 - 0x800)),
                        "expected a Unicode scalar value, got",
                    )
                }
            };
            let in_range = self.clif.ins().icmp(IntCC::UnsignedLessThan, value, limit);
            self.clif.ins().brif(in_range, passed, &[], failed, &[]);
            message.to_owned()
        };
        self.switch_to(failed);
        self.fault(&message, &values[..1], site);
        self.switch_to(passed);
    }
}
