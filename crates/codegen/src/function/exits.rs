//! The ends of continuations: jumps, branches and returns.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, JumpTableData, Value, types};
use cranelift_frontend::Switch;
use rustc_hash::FxHashMap;
use tailwater_abi::value;
use tailwater_ir::cps::{Block, Cont, Exit, ExitKind};
use tailwater_ir::{Author, Comparison, FixnumOp, Op, Rep, RoutineId, Site, Statement, Test, Type};

use super::Builder;
use super::frame::Junction;
use super::joins::Arrivals;
use super::statements::Operands;
use crate::Counter;

impl Builder<'_, '_, '_> {
    pub(super) fn exit(&mut self, cont: Cont) {
        let (function, tables) = (self.function, self.tables);
        let Exit { kind, args, site } = &function.body[cont].exit;
        let index = function.body[cont].statements.len();
        match *kind {
            ExitKind::Jump(next) => {
                let rep = |position: usize| tables.vars[function.body[next].params[position]].rep;
                let mut arguments = self.operands(args, rep, index).values.to_vec();
                for (position, &param) in function.body[next].params.iter().enumerate() {
                    if self.plan.needs_copy(args[position], param) {
                        arguments[position] = self.detached(arguments[position]);
                    }
                }
                if let Some(lanes) = self.lane_loop(cont, next) {
                    arguments = self.run_in_lanes(&lanes, next, arguments);
                }
                self.jump(next, arguments);
            }
            ExitKind::Branch(test, first, second) if self.is_selection(test, [first, second]) => {
                let operands = self.operands(args, |_| test.operand_rep(), index);
                self.select(test, &operands, [first, second]);
            }
            ExitKind::Branch(test, first, second) => {
                let operands = self.operands(args, |_| test.operand_rep(), index);
                self.branch(test, &operands, [first, second], *site);
            }
            ExitKind::Switch(ref cases, default) => {
                let operands = self.operands(args, |_| Rep::Tagged, index);
                self.switch(operands.values[0], cases, default);
            }
            ExitKind::Attempt(arithmetic, done, failed) => {
                let operands = self.operands(args, |_| Rep::Tagged, index);
                let edge = self.cold_block();
                let result = self.attempt(arithmetic, &operands, edge);
                self.depart(edge, failed, Vec::new());
                let result =
                    self.shift_tag(result, Rep::Tagged, tables.vars[function.body[done].params[0]].rep);
                self.jump(done, vec![result]);
            }
            ExitKind::Call(callee, next) => self.call(callee, args, next, *site, index),
            ExitKind::Return => {
                let operands = self.operands(args, |position| function.results[position], index);
                self.clif.ins().return_(&operands.values);
            }
            ExitKind::Fail(message) => {
                let operands = self.operands(args, |_| Rep::Tagged, index);
                self.fault(&tables.names[message], &operands.values, *site);
            }
            ExitKind::Unreachable => self.trap(),
        }
    }

    /// Whether a branch only picks an argument of a jump by the order of two numbers, as `min` does, or
    /// only counts.
    /// That is seldom predictable, so a conditional move is faster.
    fn is_selection(&self, test: Test, targets: [Cont; 2]) -> bool {
        let [first, second] = targets.map(|cont| &self.function.body[cont]);
        let ExitKind::Jump(join) = first.exit.kind else { return false };
        let pairs = first.exit.args.iter().zip(&second.exit.args).zip(&self.function.body[join].params);
        let is_count = |block: &Block| {
            matches!(&block.statements[..], [Statement { op: Op::Fixnum(FixnumOp::Add), args, .. }] if args[1].is_constant())
                && matches!(test, Test::Flonum(_))
        };
        let differing: Vec<Rep> =
            pairs.filter(|((a, b), _)| a != b).map(|(_, &param)| self.tables.vars[param].rep).collect();
        matches!(
            test,
            Test::Fixnum(Comparison::Less | Comparison::LessOrEqual)
                | Test::Flonum(Comparison::Less | Comparison::LessOrEqual)
        ) && first.exit.kind == second.exit.kind
            && [first, second]
                .iter()
                .all(|block| !block.cold && (block.statements.is_empty() || is_count(block)))
            && (first.statements.is_empty() || second.statements.is_empty())
            && differing.len() <= 2
            && !differing.contains(&Rep::Double)
    }

    fn select(&mut self, test: Test, operands: &Operands, targets: [Cont; 2]) {
        let body = &self.function.body;
        let [first, second] = targets.map(|cont| &body[cont].exit);
        let ExitKind::Jump(join) = first.kind else { unreachable!("it is a selection") };
        // An addition is harmless even where its result would be no fixnum.
        for Statement { result, args, .. } in targets.iter().flat_map(|&cont| &body[cont].statements) {
            let sum = result.expect("a sum has a result");
            let [left, right] = [0, 1].map(|at| self.operand(args[at], self.tables.vars[sum].rep));
            let value = self.clif.ins().iadd(left, right);
            self.define(sum, value);
        }
        let mut arguments = Vec::new();
        for ((&left, &right), &param) in first.args.iter().zip(&second.args).zip(&body[join].params) {
            let rep = self.tables.vars[param].rep;
            let (chosen, other) = (self.operand(left, rep), self.operand(right, rep));
            let holds = match test {
                Test::Fixnum(comparison) => self.compare_fixnums(comparison, operands),
                Test::Flonum(comparison) => self.compare_doubles(comparison, &operands.values),
                _ => unreachable!("it is a selection"),
            };
            arguments.push(if left == right { chosen } else { self.clif.ins().select(holds, chosen, other) });
        }
        targets.into_iter().for_each(|cont| self.arrivals[cont] = Arrivals::Bypassed);
        self.jump(join, arguments);
    }

    fn branch(&mut self, test: Test, operands: &Operands, targets: [Cont; 2], site: Site) {
        let values = &operands.values[..];
        let [yes, no] = targets.map(|cont| self.edge_to(cont));
        let mut junctions = None;
        let holds = match test {
            Test::Is(ty, author) => {
                if author == Author::Compiler {
                    self.count(Counter::TypeCheck);
                }
                self.test_type(values[0], operands.types[0], ty, yes, no);
                None
            }
            Test::Eq => Some(self.clif.ins().icmp(IntCC::Equal, values[0], values[1])),
            Test::Fixnum(comparison) => Some(self.compare_fixnums(comparison, operands)),
            Test::Word(comparison) => Some(self.compare_words(comparison, values)),
            Test::Flonum(comparison) => Some(self.compare_doubles(comparison, values)),
            Test::Eqv | Test::Generic(_) => {
                let to = junctions.insert([yes, no].map(|block| self.junction(block, 0)));
                match test {
                    Test::Generic(comparison) => self.generic_comparison(comparison, operands, to, site),
                    _ => self.eqv(operands, to, site),
                }
                None
            }
        };
        if let Some(holds) = holds {
            self.clif.ins().brif(holds, yes, &[], no, &[]);
        }
        let before = self.state.clone();
        for (side, block) in [yes, no].into_iter().enumerate() {
            self.state.clone_from(&before);
            if let Some(junctions) = &junctions {
                self.assume_junction(&junctions[side]);
            }
            for (&atom, &other) in operands.atoms.iter().zip(operands.types.iter().rev()) {
                self.narrow(atom, test.proves(side == 0, other));
            }
            self.depart(block, targets[side], Vec::new());
        }
    }

    pub(super) fn branch_to_junctions(&mut self, condition: Value, [yes, no]: &[Junction; 2]) {
        let arguments = self.junction_arguments(yes, None);
        self.clif.ins().brif(condition, yes.block, &arguments, no.block, &arguments);
    }

    pub(super) fn branch_on_routine(
        &mut self,
        routine: RoutineId,
        operands: &Operands,
        to: &[Junction; 2],
        site: Site,
    ) {
        let result = self.call_slow(routine, [operands.values[0], operands.values[1]], site);
        let holds = self.compare_with(IntCC::NotEqual, result, value::FALSE);
        self.branch_to_junctions(holds, to);
    }

    /// Only numbers on the heap are `eqv?` without being the same word.
    fn eqv(&mut self, operands: &Operands, to: &[Junction; 2], site: Site) {
        let (values, arguments) = (&operands.values, self.junction_arguments(&to[0], None));
        let (unlike, other, number, slow) =
            (self.block(), self.block(), self.cold_block(), self.cold_block());
        let same = self.clif.ins().icmp(IntCC::Equal, values[0], values[1]);
        self.clif.ins().brif(same, to[0].block, &arguments, unlike, &[]);
        self.switch_to(unlike);
        let both = self.clif.ins().band(values[0], values[1]);
        let differs = self.tag_difference(both, value::OBJECT_TAG);
        self.clif.ins().brif(differs, other, &[], number, &[]);
        self.switch_to(number);
        self.test_type(values[0], operands.types[0] - Type::IMMEDIATE, Type::NUMBER, slow, other);
        self.switch_to(other);
        self.clif.ins().jump(to[1].block, &arguments);
        self.switch_to(slow);
        self.branch_on_routine(RoutineId::tw_eqv, operands, to, site);
    }

    fn switch(&mut self, value: Value, cases: &[(u64, Cont)], default: Cont) {
        let mut edges = FxHashMap::default();
        for cont in cases.iter().map(|case| case.1).chain([default]) {
            edges.entry(cont).or_insert_with(|| {
                let edge = self.edge_to(cont);
                self.depart(edge, cont, Vec::new());
                edge
            });
        }
        // The rotation brings the bits that all cases share to the top, so that the cases are dense
        // and a value of another type is far from them.
        let lowest = cases.iter().map(|case| case.0 as i64).min().unwrap_or(0);
        let distance = |word: u64| word.wrapping_sub(lowest as u64);
        let shift = cases
            .iter()
            .fold(1 << value::PAYLOAD_SHIFT, |bits, case| bits | distance(case.0))
            .trailing_zeros();
        let moved = self.clif.ins().iadd_imm_s(value, lowest.wrapping_neg());
        let index = self.clif.ins().rotr_imm_u(moved, i64::from(shift));
        let entries: FxHashMap<u64, Cont> =
            cases.iter().map(|&(word, cont)| (distance(word) >> shift, cont)).collect();
        let highest = entries.keys().copied().max().unwrap_or(0);
        if highest >= 12 * cases.len() as u64 {
            let mut search = Switch::new();
            entries.iter().for_each(|(&entry, cont)| search.set_entry(entry.into(), edges[cont]));
            return search.emit(&mut self.clif, index, edges[&default]);
        }
        let in_table = self.compare_with(IntCC::UnsignedLessThanOrEqual, index, highest);
        self.continue_if(in_table, edges[&default]);
        let mut call = |cont: &Cont| self.clif.func.dfg.block_call(edges[cont], &[]);
        let table: Vec<_> =
            (0..=highest).map(|entry| call(entries.get(&entry).unwrap_or(&default))).collect();
        let table = JumpTableData::new(call(&default), &table);
        let (table, index) = (self.clif.create_jump_table(table), self.clif.ins().ireduce(types::I32, index));
        self.clif.ins().br_table(index, table);
    }
}
