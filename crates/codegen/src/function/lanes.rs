//! Runs the turns of a loop in groups, in vector registers, on the way into it. The loop itself runs the rest.
//!
//! Nothing here can collect, so addresses inside objects are safe to hold.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, Block, BlockArg, Endianness, InstBuilder, MemFlagsData, Value, types};
use tailwater_abi::value::{self, OBJECT_TAG, TAG_BITS, TAG_MASK, VECTOR_TAG};
use tailwater_ir::cps::lanes::{Node, Reduction, Term};
use tailwater_ir::cps::{Cont, LaneLoop};
use tailwater_ir::{Atom, FixnumOp, Op, Rep};

use super::{Builder, WORD, offset};

const REGISTER_BYTES: i32 = 16;
/// How many registers of elements a group has.
const PARTS: usize = 2;
const GROUP_BYTES: i64 = PARTS as i64 * REGISTER_BYTES as i64;
const UNALIGNED: MemFlagsData = MemFlagsData::new().with_notrap();
/// Lanes add in another order, so a sum that is tested for overflow must stay far from it in any order. These
/// limit its start, each addend and the number of turns, as powers of two.
const SUM_BITS: [u32; 3] = [58, 31, 28];

/// What is computed before the first group.
struct Setup<'a> {
    lanes: &'a LaneLoop,
    /// The address of each access on the first turn.
    addresses: Vec<Value>,
    /// For the nodes that come from outside the loop, their values in the first lanes.
    inputs: Vec<Option<Value>>,
    /// The tag bits of each lane, half of the greatest addend, and the bits that an addend plus that must lack.
    masks: [Value; 3],
}

fn arguments(values: impl IntoIterator<Item = Value>) -> Vec<BlockArg> {
    values.into_iter().map(BlockArg::Value).collect()
}

impl Builder<'_, '_, '_> {
    /// The loop that this jump enters, if it is to run in lanes. Counts and assertions need each turn apart.
    pub(super) fn lane_loop(&self, from: Cont, header: Cont) -> Option<LaneLoop> {
        let (body, graph) = (&self.function.body, self.plan.graph());
        let is_marked = body[header].statements.iter().any(|statement| statement.op == Op::InLanes);
        let is_wanted =
            is_marked && !self.shared.instrument && !self.cold && !graph.is_backward(from, header);
        is_wanted.then(|| LaneLoop::find(self.tables, body, graph, header))?
    }

    /// Takes the arguments of the loop's first turn, and gives those of the first turn that is left.
    pub(super) fn run_in_lanes(&mut self, lanes: &LaneLoop, header: Cont, first: Vec<Value>) -> Vec<Value> {
        let reps: Vec<Rep> =
            self.function.body[header].params.iter().map(|&it| self.tables.vars[it].rep).collect();
        let scale = if lanes.has_bytes { 0 } else { 3 };
        let start = self.shift_tag(first[lanes.counter], reps[lanes.counter], Rep::Fixnum);
        let totals: Vec<Value> = lanes
            .reductions
            .iter()
            .map(|it| self.shift_tag(first[it.position], reps[it.position], Rep::Tagged))
            .collect();
        // Every variable is fetched before the first branch, so that it stays in its register on all paths.
        self.fetch_inputs(lanes);
        let done = self.block();
        let changed = || lanes.reductions.iter().map(|it| it.position).chain([lanes.counter]);
        let mut rest = first.clone();
        changed().for_each(|position| rest[position] = self.clif.append_block_param(done, WORD));
        let skip = self.block();

        let end = self.sum(&lanes.end, None);
        let turns = self.clif.ins().isub(end, start);
        let spare = self.clif.ins().iadd_imm_s(turns, -(GROUP_BYTES >> scale));
        let is_short = self.compare_with(IntCC::SignedLessThan, spare, 0);
        self.leave_if(is_short, skip);
        self.test_sums(lanes, &totals, turns, skip);
        let setup = self.set_up(lanes, start, scale, skip);
        let last = self.clif.ins().ishl_imm_u(spare, scale);
        let (advance, partials) = self.groups(&setup, last);

        let mut results = Vec::new();
        for ((reduction, total), partial) in lanes.reductions.iter().zip(totals).zip(partials) {
            let folded = self.fold_lanes(lanes, reduction.op, partial);
            let total = self.combine(reduction.op, total, folded);
            results.push(self.shift_tag(total, Rep::Tagged, reps[reduction.position]));
        }
        let taken = self.clif.ins().ushr_imm_u(advance, scale);
        let counter = self.clif.ins().iadd(start, taken);
        results.push(self.shift_tag(counter, Rep::Fixnum, reps[lanes.counter]));
        self.clif.ins().jump(done, &arguments(results));
        self.switch_to(skip);
        self.clif.ins().jump(done, &arguments(changed().map(|position| first[position])));
        self.switch_to(done);
        rest
    }

    fn fetch_inputs(&mut self, lanes: &LaneLoop) {
        let mut atoms: Vec<Atom> = lanes.end.iter().map(|term| term.0).collect();
        for access in &lanes.accesses {
            atoms.extend(access.offset.iter().map(|term| term.0).chain([access.object]));
        }
        for node in &lanes.nodes {
            match node {
                Node::Uniform(atom, _) => atoms.push(*atom),
                Node::Counter(offset) => atoms.extend(offset.iter().map(|term| term.0)),
                _ => {}
            }
        }
        atoms.into_iter().filter_map(Atom::var).for_each(|var| _ = self.in_register(var));
    }

    /// As a bare fixnum.
    fn sum(&mut self, terms: &[Term], start: Option<Value>) -> Value {
        let start = start.unwrap_or_else(|| self.word(0));
        terms.iter().fold(start, |sum, &(atom, is_subtracted)| {
            let term = self.operand(atom, Rep::Fixnum);
            self.combine(if is_subtracted { FixnumOp::Subtract } else { FixnumOp::Add }, sum, term)
        })
    }

    fn test_sums(&mut self, lanes: &LaneLoop, totals: &[Value], turns: Value, skip: Block) {
        let [start_bits, addend_bits, turn_bits] = SUM_BITS;
        let turn_bits = if lanes.has_bytes { turn_bits + addend_bits - 8 } else { turn_bits };
        for (_, &total) in lanes.reductions.iter().zip(totals).filter(|(reduction, _)| reduction.is_checked) {
            let moved = self.clif.ins().iadd_imm_s(total, value::fixnum(1 << start_bits) as i64);
            let excess = [(moved, start_bits + 1 + TAG_BITS), (turns, turn_bits)];
            let [total, turns] =
                excess.map(|(value, bits)| self.clif.ins().ushr_imm_u(value, i64::from(bits)));
            let either = self.clif.ins().bor(total, turns);
            self.leave_if(either, skip);
        }
    }

    /// Goes to `skip` if a turn would store what a later turn of its group accesses earlier in the code.
    fn set_up<'a>(&mut self, lanes: &'a LaneLoop, start: Value, scale: i64, skip: Block) -> Setup<'a> {
        let mut addresses = Vec::<Value>::new();
        for access in &lanes.accesses {
            let (object, index) =
                (self.operand(access.object, Rep::Tagged), self.sum(&access.offset, Some(start)));
            let bytes = self.clif.ins().ishl_imm_u(index, scale);
            let address = self.clif.ins().iadd(object, bytes);
            for (&earlier, other) in addresses.iter().zip(&lanes.accesses) {
                if access.stored.is_some() && (other.object, &other.offset) != (access.object, &access.offset)
                {
                    let distance = self.clif.ins().isub(address, earlier);
                    let gap = self.clif.ins().iadd_imm_s(distance, -1);
                    let overlaps = self.compare_with(IntCC::UnsignedLessThan, gap, GROUP_BYTES as u64 - 1);
                    self.leave_if(overlaps, skip);
                }
            }
            addresses.push(address);
        }
        let inputs = lanes.nodes.iter().map(|node| self.input(lanes, node, start, skip)).collect();
        let limit = value::fixnum(1 << SUM_BITS[1]);
        let masks = [TAG_MASK, limit, !(2 * limit - 1)].map(|word| self.splat_word(word));
        Setup { lanes, addresses, inputs, masks }
    }

    fn input(&mut self, lanes: &LaneLoop, node: &Node, start: Value, skip: Block) -> Option<Value> {
        Some(match *node {
            Node::Uniform(atom, _) if lanes.has_bytes => {
                if lanes.tests_inputs && !atom.is_constant() {
                    let tagged = self.operand(atom, Rep::Tagged);
                    let excess = self.clif.ins().band_imm_s(tagged, !value::fixnum(255) as i64);
                    self.leave_if(excess, skip);
                }
                let bare = self.operand(atom, Rep::Fixnum);
                self.splat_byte(bare)
            }
            Node::Counter(ref offset) if lanes.has_bytes => {
                let (first, low) = (self.sum(offset, Some(start)), self.splat_word(0x0706_0504_0302_0100));
                let high = self.word(0x0F0E_0D0C_0B0A_0908);
                let steps = self.clif.ins().insertlane(low, high, 1);
                let (first, steps) = (self.splat_byte(first), self.reshape(types::I8X16, steps));
                self.clif.ins().iadd(first, steps)
            }
            Node::Uniform(atom, rep) => {
                let value = self.operand(atom, rep);
                self.clif.ins().splat(register_type(lanes, rep), value)
            }
            Node::Counter(ref offset) => {
                let first = self.sum(offset, Some(start));
                let first = self.shift_tag(first, Rep::Fixnum, Rep::Tagged);
                let (both, second) = (
                    self.clif.ins().splat(types::I64X2, first),
                    self.clif.ins().iadd_imm_s(first, value::fixnum(1) as i64),
                );
                self.clif.ins().insertlane(both, second, 1)
            }
            _ => return None,
        })
    }

    fn splat_byte(&mut self, word: Value) -> Value {
        let byte = self.clif.ins().ireduce(types::I8, word);
        self.clif.ins().splat(types::I8X16, byte)
    }

    fn splat_word(&mut self, word: u64) -> Value {
        let word = self.word(word);
        self.clif.ins().splat(types::I64X2, word)
    }

    /// Runs groups until one fails a test or starts past `last`. Gives how many bytes of each vector are done,
    /// and the lanes of each reduction.
    fn groups(&mut self, setup @ Setup { lanes, .. }: &Setup, last: Value) -> (Value, Vec<Value>) {
        let (group, done) = (self.block(), self.block());
        let mut first = vec![self.word(0)];
        for &Reduction { op, .. } in &lanes.reductions {
            let identity = self.splat_word(if op == FixnumOp::And { u64::MAX } else { 0 });
            first.push(if lanes.has_bytes && op != FixnumOp::Add {
                self.reshape(types::I8X16, identity)
            } else {
                identity
            });
        }
        let [state, results] = [group, done].map(|block| {
            let add =
                |&value: &Value| self.clif.append_block_param(block, self.clif.func.dfg.value_type(value));
            first.iter().map(add).collect::<Vec<Value>>()
        });
        self.clif.ins().jump(group, &arguments(first));
        self.switch_to(group);

        let (advance, mut failures) = (state[0], Vec::new());
        let start = offset(if lanes.has_bytes { OBJECT_TAG } else { VECTOR_TAG }, 1);
        let addresses: Vec<Value> =
            setup.addresses.iter().map(|&base| self.clif.ins().iadd(base, advance)).collect();
        let parts: [Vec<Value>; PARTS] = std::array::from_fn(|part| {
            let at = part as i32 * REGISTER_BYTES;
            self.compute(setup, &addresses, (advance, at), start + at, &mut failures)
        });
        if let Some(failed) = failures.into_iter().reduce(|a, b| self.clif.ins().bor(a, b)) {
            let (passed, failed) = (self.block(), self.clif.ins().vany_true(failed));
            self.clif.ins().brif(failed, done, &arguments(state.clone()), passed, &[]);
            self.switch_to(passed);
        }
        for (access, &address) in lanes.accesses.iter().zip(&addresses) {
            let Some(node) = access.stored else { continue };
            for (part, values) in parts.iter().enumerate() {
                self.clif.ins().store(UNALIGNED, values[node], address, start + part as i32 * REGISTER_BYTES);
            }
        }
        let mut next = vec![self.clif.ins().iadd_imm_s(advance, GROUP_BYTES)];
        for (&Reduction { op, node, .. }, &partial) in lanes.reductions.iter().zip(&state[1..]) {
            next.push(parts.iter().fold(partial, |partial, values| {
                let value = if lanes.has_bytes && op == FixnumOp::Add {
                    self.sum_bytes(values[node])
                } else {
                    values[node]
                };
                self.combine(op, partial, value)
            }));
        }
        let (has_more, next) =
            (self.clif.ins().icmp(IntCC::UnsignedLessThanOrEqual, next[0], last), arguments(next));
        self.clif.ins().brif(has_more, group, &next, done, &next);
        self.switch_to(done);
        (results[0], results[1..].to_vec())
    }

    /// The nodes for one register of elements, which lies `advance` bytes past the first. A failure has a bit
    /// set in each lane that fails.
    fn compute(
        &mut self,
        setup: &Setup,
        addresses: &[Value],
        advance: (Value, i32),
        at: i32,
        failures: &mut Vec<Value>,
    ) -> Vec<Value> {
        let (Setup { lanes, inputs, masks: [tags, bias, excess], .. }, mut values) =
            (setup, Vec::<Value>::new());
        for (node, &input) in lanes.nodes.iter().zip(inputs) {
            values.push(match (node, input) {
                // An element takes as many bytes as the counter in its lane grows by on each turn.
                (Node::Counter(_), Some(first)) => {
                    let taken = self.clif.ins().iadd_imm_s(advance.0, i64::from(advance.1));
                    let taken = if lanes.has_bytes {
                        self.splat_byte(taken)
                    } else {
                        self.clif.ins().splat(types::I64X2, taken)
                    };
                    self.clif.ins().iadd(first, taken)
                }
                (Node::Uniform(..) | Node::Counter(_), _) => input.expect("it was set up"),
                (&Node::Load(access, rep), _) => {
                    self.clif.ins().load(register_type(lanes, rep), UNALIGNED, addresses[access], at)
                }
                (&Node::Flonum(op, operands), _) => self.flonum(op, &operands.map(|node| values[node])),
                (&Node::Fixnum(op, operands, is_checked), _) => {
                    let [left, right] = operands.map(|node| values[node]);
                    let result = self.combine(op, left, right);
                    failures.extend(is_checked.then(|| self.overflow(op, left, right, result)));
                    result
                }
                (&Node::Shift(FixnumOp::ShiftLeft, node, count), _) => {
                    self.clif.ins().ishl_imm_u(values[node], i64::from(count))
                }
                (&Node::Shift(_, node, count), _) => {
                    let shifted = self.clif.ins().sshr_imm_u(values[node], i64::from(count));
                    let low = self.clif.ins().band(shifted, *tags);
                    self.clif.ins().bxor(shifted, low)
                }
                (&Node::IsFixnum(node), _) => {
                    failures.push(self.clif.ins().band(values[node], *tags));
                    values[node]
                }
            });
        }
        for reduction in lanes.reductions.iter().filter(|reduction| reduction.is_checked && !lanes.has_bytes)
        {
            let moved = self.clif.ins().iadd(values[reduction.node], *bias);
            failures.push(self.clif.ins().band(moved, *excess));
        }
        values
    }

    fn combine(&mut self, op: FixnumOp, left: Value, right: Value) -> Value {
        let instruction = self.clif.ins();
        match op {
            FixnumOp::Add => instruction.iadd(left, right),
            FixnumOp::Subtract => instruction.isub(left, right),
            FixnumOp::And => instruction.band(left, right),
            FixnumOp::Or => instruction.bor(left, right),
            FixnumOp::Xor => instruction.bxor(left, right),
            _ => unreachable!("{op:?} does not run in lanes"),
        }
    }

    /// A sum has overflowed if its sign is that of neither operand. A difference is checked as the sum that undoes it.
    fn overflow(&mut self, op: FixnumOp, left: Value, right: Value, result: Value) -> Value {
        let (sum, addend) = if op == FixnumOp::Add { (result, left) } else { (left, result) };
        let [first, second] = [addend, right].map(|operand| self.clif.ins().bxor(sum, operand));
        let wrong = self.clif.ins().band(first, second);
        self.clif.ins().ushr_imm_u(wrong, 63)
    }

    /// Adds up each half of the bytes.
    fn sum_bytes(&mut self, bytes: Value) -> Value {
        let words = (0..2).fold(bytes, |value, _| {
            let (low, high) = (self.clif.ins().uwiden_low(value), self.clif.ins().uwiden_high(value));
            self.clif.ins().iadd_pairwise(low, high)
        });
        let (low, high) = (self.clif.ins().uwiden_low(words), self.clif.ins().uwiden_high(words));
        self.clif.ins().iadd(low, high)
    }

    /// Combines the lanes of a reduction into a tagged fixnum.
    fn fold_lanes(&mut self, lanes: &LaneLoop, op: FixnumOp, partial: Value) -> Value {
        let has_byte_lanes = lanes.has_bytes && op != FixnumOp::Add;
        let words = if has_byte_lanes { self.reshape(types::I64X2, partial) } else { partial };
        let [low, high] = [0, 1].map(|lane| self.clif.ins().extractlane(words, lane));
        let mut word = self.combine(op, low, high);
        if has_byte_lanes {
            for bits in [32, 16, 8] {
                let high = self.clif.ins().ushr_imm_u(word, bits);
                word = self.combine(op, word, high);
            }
            word = self.clif.ins().band_imm_u(word, 255);
        }
        self.shift_tag(word, if lanes.has_bytes { Rep::Fixnum } else { Rep::Tagged }, Rep::Tagged)
    }

    fn reshape(&mut self, ty: ir::Type, value: Value) -> Value {
        self.clif.ins().bitcast(ty, MemFlagsData::new().with_endianness(Endianness::Little), value)
    }
}

fn register_type(lanes: &LaneLoop, rep: Rep) -> ir::Type {
    match rep {
        Rep::Double => types::F64X2,
        _ if lanes.has_bytes => types::I8X16,
        _ => types::I64X2,
    }
}
