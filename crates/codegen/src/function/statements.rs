//! Statements: checks, and the dispatch to the other kinds.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};
use smallvec::SmallVec;
use tailwater_abi::memory::YOUNG_START;
use tailwater_abi::value::{self, PAYLOAD_SHIFT, TAG_BITS};
use tailwater_ir::{Atom, CallOutcome, FixnumOp, Op, Rep, RoutineId, Site, Statement, Type};

use super::ports::transfer_of;
use super::{Builder, WORD};
use crate::Counter;

const OUT_OF_RANGE: &str = "index out of range:";

/// A statement's operands, with what was known of them before it.
pub struct Operands<'a> {
    pub atoms: &'a [Atom],
    pub values: SmallVec<[Value; 3]>,
    /// Each fixnum that is held bare, as it is. Cranelift drops the tagged form in `values` if nothing uses that.
    pub bare: SmallVec<[Option<Value>; 3]>,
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
                // One that lives in the frame is in no group, though the proofs that set it apart are gone.
                let in_frame = |next: &Statement| next.result.is_some_and(|var| self.objects.contains(var));
                let group = statements[index..]
                    .iter()
                    .take_while(|next| matches!(next.op, Op::Closure(_)) && !in_frame(next));
                let end = index + group.count();
                self.make_closures(&statements[index..end]);
                self.forget_dead_before(end);
                return end;
            }
            Op::Cons | Op::Vector | Op::FlonumVector | Op::Values | Op::Record(_) | Op::Complex => {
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
                let rep = statement.result.map_or(Rep::Tagged, |var| tables.vars[var].rep);
                let result = match self.bare_result(*op, &operands, rep) {
                    Some(bare) => Some(self.shift_tag(bare, Rep::Fixnum, rep)),
                    None => self
                        .operation(*op, &operands, needs_barrier, *site)
                        .map(|value| self.shift_tag(value, Rep::Tagged, rep)),
                };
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
            _ => op.is_call(self.tables) && op.may_collect(self.tables),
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
        let tables = self.tables;
        let held_bare = |atom: &Atom| atom.var().filter(|&var| tables.vars[var].rep == Rep::Fixnum);
        let bare = atoms.iter().map(|atom| held_bare(atom).map(|var| self.in_register(var))).collect();
        self.release(atoms.iter().copied(), index);
        Operands { atoms, values, bare, types }
    }

    /// The result without its tag, if it is a fixnum that comes that way or is wanted that way at no more cost.
    fn bare_result(&mut self, op: Op, operands: &Operands, wanted: Rep) -> Option<Value> {
        let first = operands.values.first().copied();
        match (op, wanted) {
            (Op::BytevectorRef, _) => Some(self.load(op, operands)),
            (Op::TagSmallWord, _) => first,
            (Op::CountOnes | Op::BitLength | Op::TrailingZeros, _) => Some(self.count_bits(op, first?)),
            (Op::Fixnum(op), Rep::Fixnum) => self.bare_fixnum(op, operands),
            (Op::Length, Rep::Fixnum) => Some(self.length(operands, wanted)),
            (Op::CharToFixnum, Rep::Fixnum) => {
                Some(self.clif.ins().ushr_imm_u(first?, i64::from(PAYLOAD_SHIFT)))
            }
            _ => None,
        }
    }

    /// It has an arm for every operation, so that a new one cannot be forgotten.
    fn operation(&mut self, op: Op, operands: &Operands, needs_barrier: bool, site: Site) -> Option<Value> {
        let values = &operands.values[..];
        let routine = |this: &mut Self, id| this.call_routine(id, values, site);
        Some(match op {
            Op::MakeVector => return routine(self, RoutineId::tw_make_vector),
            Op::MakeString => return routine(self, RoutineId::tw_make_string),
            Op::MakeBytevector => return routine(self, RoutineId::tw_make_bytevector),
            Op::MakeImmediateVector => return routine(self, RoutineId::tw_make_immediate_vector),
            Op::MakeFlonumVector => return routine(self, RoutineId::tw_make_flonum_vector),
            Op::MakeBlankVector => {
                let fill = self.constant(Atom::UNSPECIFIED);
                return self.call_routine(RoutineId::tw_make_vector, &[values[0], fill], site);
            }
            Op::Subvector => return routine(self, RoutineId::tw_subvector),
            Op::VectorToValues => return routine(self, RoutineId::tw_vector_to_values),
            Op::ValuesToVector => return routine(self, RoutineId::tw_values_to_vector),
            Op::VectorMove => return routine(self, RoutineId::tw_vector_move),
            Op::VectorFill => return routine(self, RoutineId::tw_vector_fill),
            Op::FlonumVectorMove => return routine(self, RoutineId::tw_flonum_vector_move),
            Op::FlonumVectorFill => return routine(self, RoutineId::tw_flonum_vector_fill),
            Op::Runtime(id) => {
                let data = &self.tables.routines[id];
                return match (transfer_of(op, self.tables), &data.foreign) {
                    (Some((transfer, routine)), _) => Some(self.transfer(transfer, routine, values, site)),
                    (_, Some(foreign)) => self.foreign(id, foreign, operands, site),
                    _ => routine(self, data.id.expect("it is not foreign")),
                };
            }
            Op::InLanes => return None,
            Op::Check(_) | Op::CheckIndex | Op::CheckByte | Op::CheckScalar => {
                self.check(op, operands, site);
                return None;
            }
            Op::SetCar
            | Op::SetCdr
            | Op::SetField(..)
            | Op::GlobalSet(_)
            | Op::VectorSet
            | Op::FlonumVectorSet
            | Op::StringSet
            | Op::BytevectorSet => {
                self.store(op, operands, needs_barrier, site);
                return None;
            }
            Op::Car | Op::Cdr | Op::Field(..) | Op::GlobalRef(_) | Op::Captured(..) | Op::ValuesRef(_) => {
                self.load(op, operands)
            }
            Op::VectorRef | Op::FlonumVectorRef | Op::StringRef | Op::RealPart | Op::ImaginaryPart => {
                self.load(op, operands)
            }
            Op::Length => self.length(operands, Rep::Tagged),
            Op::CharToFixnum => {
                let shifted = self.clif.ins().ushr_imm_u(values[0], i64::from(PAYLOAD_SHIFT - TAG_BITS));
                self.clif.ins().iadd_imm_s(shifted, -(value::CHAR_BYTE as i64 >> (PAYLOAD_SHIFT - TAG_BITS)))
            }
            Op::FixnumToChar => self.tag_char(values[0], TAG_BITS),
            Op::Generic(arithmetic) => self.generic_arithmetic(arithmetic, operands, site),
            Op::Fixnum(op) => self.fixnum(op, operands),
            Op::WrappingMultiplyAdd => {
                let is_sum = operands.atoms[1] == Atom::fixnum(1);
                let product = if is_sum { values[0] } else { self.fixnum(FixnumOp::Multiply, operands) };
                if operands.atoms[2] == Atom::fixnum(0) {
                    product
                } else {
                    self.clif.ins().iadd(product, values[2])
                }
            }
            Op::Word(op) => self.word_operation(op, operands),
            Op::Flonum(op) => self.flonum(op, values),
            Op::FixnumToFlonum => {
                let integer = self.untag_fixnum(operands, 0);
                self.clif.ins().fcvt_from_sint(types::F64, integer)
            }
            // Tagging cuts a number that is out of range to some fixnum.
            Op::FlonumToFixnum => {
                let integer = self.clif.ins().fcvt_to_sint_sat(WORD, values[0]);
                self.shift_tag(integer, Rep::Fixnum, Rep::Tagged)
            }
            Op::ImmediateBits => self.clif.ins().band_imm_s(values[0], !value::TAG_MASK as i64),
            Op::TagFlonum => self.tag_flonum(values[0], site),
            Op::UntagFlonum => self.untag_flonum(values[0]),
            Op::TagWord => self.tag_word(values[0], site),
            Op::UntagWord | Op::LowWord => self.low_word(operands),
            Op::BytevectorRef | Op::TagSmallWord | Op::CountOnes | Op::BitLength | Op::TrailingZeros => {
                unreachable!("{op:?} has a bare result")
            }
            Op::Cons
            | Op::Vector
            | Op::FlonumVector
            | Op::Values
            | Op::Record(_)
            | Op::Complex
            | Op::Closure(_)
            | Op::Known(_) => {
                unreachable!("{op:?} is not translated from its operands")
            }
        })
    }

    fn check(&mut self, op: Op, operands @ Operands { values, types, .. }: &Operands, site: Site) {
        let (passed, failed) = (self.block(), self.cold_block());
        let message = if let Op::Check(ty) = op {
            self.count(if ty == Type::PROCEDURE { Counter::ClosureCheck } else { Counter::TypeCheck });
            self.test_type(values[0], types[0], ty, passed, failed);
            format!("expected {}, got", self.tables.describe_expected(ty))
        } else {
            self.count(Counter::BoundsCheck);
            let (value, limit, message) = match op {
                Op::CheckIndex => {
                    let [index, length] = self.alike(operands);
                    (index, length, OUT_OF_RANGE)
                }
                Op::CheckByte => {
                    let (byte, limit) =
                        operands.bare[0].map_or((values[0], value::fixnum(256)), |bare| (bare, 256));
                    (byte, self.word(limit), "expected a byte, got")
                }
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
