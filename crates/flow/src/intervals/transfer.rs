//! What each statement and each edge adds to the facts, and what the facts prove of it.
//!
//! A value of no type is one that has not been seen to arrive yet. It blocks no path, so that a long
//! chain of calls is not discovered one visit at a time, and nothing is reported of code that uses it.

use tailwater_ir::cps::{Cont, Exit, ExitKind};
use tailwater_ir::{
    Arithmetic, Atom, Callee, Comparison, Fact, FixnumOp, Op, Statement, Test, Type, Var, WordOp,
};

use super::facts::{SIZED, Value};
use super::interval::Interval;
use super::{Cell, Phase, RangeFinding, Visit};
use crate::monotone::Lattice;

const MAX_BYTE: i64 = 255;
const LAST_BEFORE_SURROGATES: i64 = 0xD7FF;

impl Visit<'_, '_> {
    pub(super) fn block(&mut self, cont: Cont) {
        let block = &self.program.functions[self.func].body[cont];
        for (position, statement) in block.statements.iter().enumerate() {
            self.store(statement);
            match statement.result {
                Some(result) => self.compute(cont, position, result, statement),
                None => self.check(cont, position, statement),
            }
        }
        let args = &block.exit.args;
        match block.exit.kind {
            ExitKind::Jump(next) => self.jump(cont, next, args),
            ExitKind::Branch(..) | ExitKind::Attempt(..) if self.phase != Phase::Reporting => {}
            ExitKind::Branch(test, first, second) => self.decide(cont, test, args, [first, second]),
            ExitKind::Attempt(arithmetic, ..) => {
                if let Some(op) = self.safe_operation(arithmetic, args) {
                    let (op, args) = self.cheapest(op, args);
                    self.report(RangeFinding::AttemptSucceeds(cont, op, args));
                }
            }
            ExitKind::Call(callee, next) => self.call(callee, args, next.is_none()),
            ExitKind::Return => {
                for (index, &arg) in args.iter().enumerate() {
                    self.write(Cell::Result(self.func, index), self.facts.value(arg));
                }
            }
            _ => {}
        }
    }

    fn call(&mut self, callee: Callee, args: &[Atom], is_tail: bool) {
        if let Some(func) = callee.known() {
            for (&param, &arg) in self.program.functions[func].params.iter().zip(&args[1..]) {
                let is_direct = callee == Callee::Direct(func);
                let value = if is_direct { self.facts.value(arg) } else { Value::of_type(Type::ANY) };
                self.write(Cell::Parameter(param), value);
            }
        }
        if is_tail && callee != Callee::Resume && callee != Callee::Direct(self.func) {
            for index in 0..self.program.functions[self.func].results.len() {
                let value = self.result_of(callee, index, Type::ANY);
                self.write(Cell::Result(self.func, index), value);
            }
        }
    }

    fn result_of(&mut self, callee: Callee, index: usize, ty: Type) -> Value {
        match callee {
            Callee::Direct(func) => self.read(Cell::Result(func, index), ty),
            _ => Value::of_type(ty),
        }
    }

    fn store(&mut self, Statement { op, args, .. }: &Statement) {
        for (index, &arg) in (0..).zip(args) {
            let cell = match *op {
                Op::GlobalSet(global) => Cell::Global(global),
                Op::Record(record) => Cell::Field(record, index),
                Op::SetField(record, field) if index == 1 => Cell::Field(record, field),
                Op::Closure(func) => Cell::Captured(func, index),
                _ => continue,
            };
            self.write(cell, self.facts.value(arg));
        }
    }

    fn check(&mut self, cont: Cont, position: usize, Statement { op, args, .. }: &Statement) {
        let Some(value) = args.first().map(|&arg| self.facts.value(arg)) else { return };
        let (holds, allowed) = match *op {
            Op::Check(ty) | Op::Known(Fact::Type(ty)) => {
                self.facts.assume_type(args[0], ty);
                return;
            }
            Op::CheckIndex => {
                let is_below = self.phase == Phase::Reporting
                    && self.facts.excess(args[0], args[1]).is_some_and(|excess| excess < 0);
                self.assume_fixnums(args);
                self.facts.assume_at_most(args[0], args[1], -1);
                (is_below && value.range.low >= 0, Interval::LENGTHS)
            }
            Op::CheckByte => (value.range.within(0, MAX_BYTE), Interval::new(0, MAX_BYTE)),
            Op::CheckScalar => (value.range.within(0, LAST_BEFORE_SURROGATES), scalar_values()),
            _ => return,
        };
        if holds && value.is_fixnum() {
            self.report(RangeFinding::CheckHolds(cont, position));
        }
        self.facts.assume_range(args[0], allowed);
    }

    fn compute(
        &mut self,
        cont: Cont,
        position: usize,
        result: Var,
        statement @ Statement { op, args, .. }: &Statement,
    ) {
        let tables = &self.program.tables;
        let recorded = tables.vars[result].ty;
        let value = match *op {
            Op::Fixnum(op) => return self.fixnum_statement(cont, position, result, op, args, false),
            Op::Generic(arithmetic) => {
                if let Some(op) = self.safe_operation(arithmetic, args) {
                    return self.fixnum_statement(cont, position, result, op, args, true);
                }
                args.iter().for_each(|&arg| _ = self.facts.assume_type(arg, arithmetic.domain()));
                generic_result(arithmetic, self.facts.value(args[0]), self.facts.value(args[1]))
            }
            Op::Word(op) => {
                let (left, right) = (self.facts.value(args[0]), self.facts.value(args[args.len() - 1]));
                match op.on_fixnums().filter(|&op| agrees_with_words(op, left, right)) {
                    Some(op) => return self.fixnum_statement(cont, position, result, op, args, true),
                    None => word_result(op, left, right),
                }
            }
            Op::Length if self.facts.value(args[0]).ty.within(SIZED) => {
                let range = self.facts.range(args[0]);
                if let Some(length) = range.only_value() {
                    let operands = [Atom::fixnum(length), Atom::fixnum(0)];
                    self.report(RangeFinding::Computes(cont, position, FixnumOp::Add, operands));
                }
                self.bind(result, Value::fixnum(range));
                self.facts.assume_equal(result.into(), args[0]);
                return;
            }
            _ if let Some(length) = statement.length_made().filter(|_| recorded.within(SIZED)) => {
                self.assume_fixnums(&[length]);
                self.bind(result, Value::new(recorded, self.facts.range(length)));
                self.facts.assume_equal(result.into(), length);
                return;
            }
            Op::Length => Value::fixnum(Interval::LENGTHS),
            Op::BytevectorRef => Value::fixnum(Interval::new(0, MAX_BYTE)),
            Op::CountOnes | Op::BitLength | Op::TrailingZeros => Value::fixnum(Interval::new(0, 61)),
            Op::CharToFixnum => Value::fixnum(scalar_values()),
            Op::GlobalRef(global) => self.read(Cell::Global(global), recorded),
            Op::Field(record, index) => self.read(Cell::Field(record, index), recorded),
            Op::Captured(func, index) => self.read(Cell::Captured(func, index), recorded),
            op => Value::of_type(op.result_type(tables, |index| tables.type_of(args[index]))),
        };
        self.bind(result, value);
    }

    fn assume_fixnums(&mut self, args: &[Atom]) {
        args.iter().for_each(|&arg| _ = self.facts.assume_type(arg, Type::FIXNUM));
    }

    fn fixnum_statement(
        &mut self,
        cont: Cont,
        position: usize,
        result: Var,
        op: FixnumOp,
        args: &[Atom],
        was_generic: bool,
    ) {
        self.assume_fixnums(args);
        let (cheaper, operands) = self.cheapest(op, args);
        if was_generic || cheaper != op {
            self.report(RangeFinding::Computes(cont, position, cheaper, operands));
        }
        if self.facts.range(args[0]).apply(op, self.facts.range(args[1])).1 {
            self.bind_true_result(result, op, args);
        } else {
            self.bind(result, Value::of_type(Type::FIXNUM));
        }
    }

    /// Binds the result of an operation that has not wrapped around, and relates it to its operands.
    fn bind_true_result(&mut self, result: Var, op: FixnumOp, args: &[Atom]) {
        let (left, right) = (self.facts.range(args[0]), self.facts.range(args[1]));
        let mut range = left.apply(op, right).0;
        if op == FixnumOp::Multiply && args[0] == args[1] {
            range = range.meet(Interval::new(0, i64::MAX));
        }
        if op == FixnumOp::Subtract && !args[1].is_constant() {
            let least = self.facts.excess(args[1], args[0]).map_or(i64::MIN, |excess| -excess);
            range = range.meet(Interval::new(least, i64::MAX));
        }
        self.bind(result, Value::fixnum(range));
        if range.is_empty() {
            return;
        }
        let mut lies_between = |operand: Atom, low: Option<i64>, high: i64| {
            self.facts.assume_at_most(result.into(), operand, high);
            low.into_iter().for_each(|low| _ = self.facts.assume_at_most(operand, result.into(), -low));
        };
        match op {
            FixnumOp::Add => {
                lies_between(args[0], Some(right.low), right.high);
                lies_between(args[1], Some(left.low), left.high);
            }
            FixnumOp::Subtract => lies_between(args[0], Some(-right.high), -right.low),
            FixnumOp::Remainder | FixnumOp::Modulo if right.low >= 0 => lies_between(args[1], None, -1),
            FixnumOp::Quotient | FixnumOp::ShiftRight if left.low >= 0 => lies_between(args[0], None, 0),
            FixnumOp::And if right.low >= 0 => lies_between(args[1], None, 0),
            FixnumOp::And if left.low >= 0 => lies_between(args[0], None, 0),
            _ => {}
        }
    }

    /// The operation on fixnums that does this arithmetic, if it can neither fail nor overflow.
    fn safe_operation(&self, arithmetic: Arithmetic, args: &[Atom]) -> Option<FixnumOp> {
        let (op, left, right) =
            (arithmetic.on_fixnums()?, self.facts.value(args[0]), self.facts.value(args[1]));
        let may_trap = arithmetic.divides() && (right.range.contains(0) || right.range.contains(-1));
        (left.is_fixnum() && right.is_fixnum() && !may_trap && left.range.apply(op, right.range).1)
            .then_some(op)
    }

    fn cheapest(&self, op: FixnumOp, args: &[Atom]) -> (FixnumOp, [Atom; 2]) {
        let (left, right) = (self.facts.range(args[0]), self.facts.range(args[1]));
        let is_natural = left.low >= 0 && !left.is_empty();
        let divisor = right.only_value().filter(|&divisor| divisor > 0);
        let (op, operand) = match (op, divisor.filter(|divisor| divisor.count_ones() == 1)) {
            (FixnumOp::Quotient, Some(power)) if is_natural => {
                (FixnumOp::ShiftRight, Some(power.ilog2().into()))
            }
            (FixnumOp::Remainder, Some(power)) if is_natural => (FixnumOp::And, Some(power - 1)),
            (FixnumOp::Modulo, Some(power)) => (FixnumOp::And, Some(power - 1)),
            (FixnumOp::Modulo, _) if is_natural && right.low >= 0 => (FixnumOp::Remainder, divisor),
            _ => (op, divisor),
        };
        (op, [args[0], operand.map_or(args[1], Atom::fixnum)])
    }

    fn decide(&mut self, cont: Cont, test: Test, args: &[Atom], targets: [Cont; 2]) {
        let is_known =
            |value: Value| value.is_fixnum() || !(value.ty.is_empty() || matches!(test, Test::Generic(_)));
        if args.iter().all(|&arg| is_known(self.facts.value(arg))) {
            let possible = [true, false].map(|outcome| {
                let mark = self.facts.mark();
                let is_possible = self.assume_test(test, args, outcome);
                self.facts.forget_since(mark);
                is_possible
            });
            if possible[0] != possible[1] {
                self.report(RangeFinding::AlwaysGoesTo(cont, targets[usize::from(possible[1])]));
            }
        }
    }

    /// Learns what the edge from an exit other than a jump proves, and says whether it can be taken.
    pub(super) fn follow(&mut self, source: Cont, target: Cont) -> bool {
        let body = &self.program.functions[self.func].body;
        let Exit { kind, args, .. } = &body[source].exit;
        let is_waiting = args.iter().any(|&arg| self.facts.value(arg).ty.is_empty());
        match *kind {
            ExitKind::Branch(test, first, _) => is_waiting || self.assume_test(test, args, target == first),
            ExitKind::Attempt(arithmetic, first, _) if target == first => {
                self.assume_fixnums(args);
                let op = arithmetic.on_fixnums().expect("an attempt is not a division");
                self.bind_true_result(body[target].params[0], op, args);
                true
            }
            ExitKind::Attempt(arithmetic, ..) => {
                !is_waiting && self.safe_operation(arithmetic, args).is_none()
            }
            ExitKind::Call(callee, _) => {
                for (index, &param) in body[target].params.iter().enumerate() {
                    let value = self.result_of(callee, index, self.program.tables.vars[param].ty);
                    self.bind(param, value);
                }
                true
            }
            _ => true,
        }
    }

    fn assume_test(&mut self, test: Test, args: &[Atom], outcome: bool) -> bool {
        let (comparison, domain) = match test {
            Test::Is(..) => return self.facts.assume_type(args[0], test.proves(outcome, Type::ANY)),
            Test::Flonum(_) | Test::Word(_) => return true,
            Test::Fixnum(comparison) => (comparison, Type::FIXNUM),
            Test::Generic(comparison) => (comparison, comparison.domain()),
            Test::Eq | Test::Eqv => {
                let values = [0, 1].map(|index| self.facts.value(args[index]));
                match (outcome, values.iter().any(|value| value.is_fixnum())) {
                    (true, true) => (Comparison::Equal, Type::FIXNUM),
                    // Two objects of the same length may be different.
                    (false, true) if values.iter().all(|value| !value.ty.meets(SIZED)) => {
                        (Comparison::Equal, Type::ANY)
                    }
                    _ => return true,
                }
            }
        };
        args.iter().all(|&arg| self.facts.assume_type(arg, domain))
            && self.facts.assume_outcome(comparison, args[0], args[1], outcome)
    }
}

fn scalar_values() -> Interval {
    Interval::new(0, u32::from(char::MAX).into())
}

/// Whether the operands and the result are all fixnums that are not negative, so that words would give the same.
fn agrees_with_words(op: FixnumOp, left: Value, right: Value) -> bool {
    let (range, all_fit) = left.range.apply(op, right.range);
    let is_natural = |value: Value| value.is_fixnum() && value.range.low >= 0;
    // A mask that is not negative takes the same bits of a negative fixnum as of its word.
    let is_masked = op == FixnumOp::And && left.is_fixnum() && right.is_fixnum();
    ((is_natural(left) && is_natural(right)) || is_masked) && all_fit && range.low >= 0
}

fn word_result(op: WordOp, left: Value, right: Value) -> Value {
    if left.ty.is_empty() || right.ty.is_empty() {
        return Value::default();
    }
    let bound = |value: Value| (value.is_fixnum() && value.range.low >= 0).then_some(value.range.high);
    let most = match op {
        WordOp::And => bound(left).into_iter().chain(bound(right)).min(),
        WordOp::Remainder => bound(right).map(|divisor| divisor - 1),
        WordOp::ShiftRight if right.is_fixnum() && right.range.within(4, 63) => {
            Some((u64::MAX >> right.range.low) as i64)
        }
        WordOp::RotateLeft32 => Some(u32::MAX.into()),
        _ => None,
    };
    let natural = Interval::new(0, most.unwrap_or(i64::MAX));
    Value::new(if most.is_some() { Type::FIXNUM } else { Type::EXACT_INTEGER }, natural)
}

fn generic_result(arithmetic: Arithmetic, left: Value, right: Value) -> Value {
    let ty = arithmetic.result_type(left.ty, right.ty).observable();
    let Some(op) = arithmetic.on_fixnums() else { return Value::of_type(ty) };
    // With a flonum operand the result is a flonum, which has no range.
    let is_small = |value: Value| value.ty.within(Type::FIXNUM | Type::FLONUM);
    if is_small(left) && is_small(right) {
        let (range, all_fit) = left.range.apply(op, right.range);
        let others = Value::of_type(ty - if all_fit { Type::EXACT_INTEGER } else { Type::FIXNUM });
        return others.join(&Value::fixnum(range));
    }
    match op {
        FixnumOp::And if right.is_fixnum() && right.range.low >= 0 && !ty.is_empty() => {
            Value::fixnum(Interval::new(0, right.range.high))
        }
        FixnumOp::Remainder | FixnumOp::Modulo if is_small(right) => {
            Value::new(ty, Interval::FIXNUMS.apply(op, right.range).0)
        }
        _ => Value::of_type(ty),
    }
}
