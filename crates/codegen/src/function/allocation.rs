//! Inline allocation and the write barrier.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use tailwater_abi::memory::{ALLOCATION_LIMIT, ALLOCATION_SLACK, YOUNG_END, YOUNG_POINTER_MASK};
use tailwater_abi::{symbols, value};
use tailwater_ir::{Atom, Entry, Op, Rep, Site, Statement, Type};

use super::shapes::Shape;
use super::{Builder, MEMORY, WORD};
use crate::Counter;

/// What one passed test of the limit allows. The rest is for boxing a flonum, which tests for itself.
const ROOM_AFTER_TEST: u64 = ALLOCATION_SLACK - 16;

impl Builder<'_, '_, '_> {
    pub(super) fn is_below_limit(&mut self) -> Value {
        let pointer = self.clif.ins().get_pinned_reg(WORD);
        self.compare_with(IntCC::UnsignedLessThan, pointer, ALLOCATION_LIMIT)
    }

    /// Collects if the nursery is full.
    pub(super) fn test_heap_limit(&mut self, site: Site) {
        self.bump_allocation_pointer();
        let (full, next) = (self.cold_block(), self.block());
        let junction = self.junction(next, 0);
        let has_room = self.is_below_limit();
        let arguments = self.junction_arguments(&junction, None);
        self.clif.ins().brif(has_room, next, &arguments, full, &[]);
        self.switch_to(full);
        self.around_collection(|this, roots| this.call_preserving(symbols::COLLECT, &[], site, roots));
        self.jump_to_junction(&junction, None);
        self.enter_junction(&junction);
        self.state.heap_room = ROOM_AFTER_TEST;
    }

    /// Gives a base register and the offset from it of room for `words`. Since it may collect, it
    /// comes before the operands are fetched.
    fn reserve(&mut self, words: usize, site: Site) -> (Value, i64) {
        let bytes = 8 * words as u64;
        assert!(bytes <= ROOM_AFTER_TEST, "one allocation fits in the heap's slack");
        if self.state.heap_room < bytes {
            self.test_heap_limit(site);
        }
        self.state.heap_room -= bytes;
        self.count_allocation();
        let (base, used) = self.unbumped.unwrap_or_else(|| (self.clif.ins().get_pinned_reg(WORD), 0));
        self.unbumped = Some((base, used + bytes as i64));
        (base, used)
    }

    pub(super) fn bump_allocation_pointer(&mut self) {
        if let Some((base, used)) = self.unbumped.take() {
            let pointer = self.clif.ins().iadd_imm_s(base, used);
            self.clif.ins().set_pinned_reg(pointer);
        }
    }

    /// Translates `Cons`, `Vector`, `Values`, `Record` or `Complex`.
    pub(super) fn construct(&mut self, statement: &Statement) -> Value {
        let shape = Shape::of(self.tables, statement);
        let (base, start) = self.reserve(shape.words, statement.site);
        self.fill(statement, &shape, base, start as i32);
        self.clif.ins().iadd_imm_s(base, start + shape.tag as i64)
    }

    /// Writes the object that a statement makes, at `start` from `base`.
    pub(super) fn fill(
        &mut self,
        Statement { op, args, .. }: &Statement,
        shape: &Shape,
        base: Value,
        start: i32,
    ) {
        if let Some(header) = shape.header {
            let header = self.word(header);
            self.clif.ins().store(MEMORY, header, base, start);
        }
        if let Op::Closure(func) = *op {
            let code = match self.shared.entries[func].code() {
                Some(code) if self.shared.program.functions[func].entry != Entry::Unused => {
                    self.address_of(code)
                }
                _ => self.word(0),
            };
            self.clif.ins().store(MEMORY, code, base, start + 8);
        }
        for (index, (&arg, word)) in args.iter().zip(shape.field_words(self.tables, *op)).enumerate() {
            let value = self.operand(arg, op.operand_rep(self.tables, index));
            self.clif.ins().store(MEMORY, value, base, start + 8 * word as i32);
        }
    }

    /// A list of a few values, just after the limit has been found not to be reached.
    pub(super) fn short_list(&mut self, items: &[Value]) -> Value {
        let base = self.clif.ins().get_pinned_reg(WORD);
        let mut list = self.constant(Atom::NULL);
        for (index, &item) in items.iter().enumerate().rev() {
            let start = 16 * index as i32;
            self.clif.ins().store(MEMORY, item, base, start);
            self.clif.ins().store(MEMORY, list, base, start + 8);
            list = self.clif.ins().iadd_imm_s(base, i64::from(start) + value::PAIR_TAG as i64);
        }
        self.unbumped = Some((base, 16 * items.len() as i64));
        self.bump_allocation_pointer();
        list
    }

    /// Translates a run of `Closure` statements, and defines their results.
    pub(super) fn make_closures(&mut self, group: &[Statement]) {
        let shapes: Vec<Shape> = group.iter().map(|statement| Shape::of(self.tables, statement)).collect();
        let (base, mut start) = self.reserve(shapes.iter().map(|shape| shape.words).sum(), group[0].site);
        let mut starts = Vec::new();
        for (statement, shape) in group.iter().zip(&shapes) {
            let closure = self.clif.ins().iadd_imm_s(base, start + shape.tag as i64);
            self.define(statement.result.expect("a closure is a result"), closure);
            starts.push(start as i32);
            start += 8 * shape.words as i64;
        }
        for ((statement, shape), start) in group.iter().zip(&shapes).zip(starts) {
            self.count(Counter::ClosureAllocated);
            self.fill(statement, shape, base, start);
        }
    }

    pub(super) fn needs_barrier(&self, stored: Atom) -> bool {
        stored.var().is_some_and(|var| self.tables.vars[var].rep == Rep::Tagged)
            && !self.type_of(stored).within(Type::IMMEDIATE)
    }

    /// Follows a store of `value` at `offset` from `base`, which is in `object`.
    pub(super) fn write_barrier(
        &mut self,
        object: Value,
        base: Value,
        offset: i32,
        value: Value,
        site: Site,
    ) {
        let (remember, done) = (self.cold_block(), self.block());
        let is_old = self.compare_with(IntCC::UnsignedGreaterThanOrEqual, object, YOUNG_END);
        self.continue_if(is_old, done);
        let masked = self.clif.ins().band_imm_s(value, YOUNG_POINTER_MASK as i64);
        let is_young = self.compare_with(IntCC::Equal, masked, 1);
        self.clif.ins().brif(is_young, remember, &[], done, &[]);
        self.switch_to(remember);
        let slot = self.clif.ins().iadd_imm_s(base, i64::from(offset));
        self.call_preserving(symbols::REMEMBER, &[slot], site, Vec::new());
        self.clif.ins().jump(done, &[]);
        self.switch_to(done);
    }
}
