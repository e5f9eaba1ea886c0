//! Builds one Cranelift function.
//!
//! Nothing stays in a register across a call, pointer or not: a variable is stored to the frame once,
//! before the first call that it outlives, and loaded when it is next used. So a function saves no
//! registers for its caller, and a path that makes no call does not touch the stack.

mod allocation;
mod calls;
mod entry;
mod exits;
mod foreign;
mod frame;
mod frame_objects;
mod generic;
mod joins;
mod lanes;
mod memory;
mod numbers;
mod plan;
mod ports;
mod shapes;
mod statements;
mod type_tests;
mod words;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{
    self, Block, InstBuilder, MemFlagsData, StackSlot, StackSlotData, StackSlotKind, Value, types,
};
use cranelift_entity::SecondaryMap;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{FuncId, Module};
use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_abi::image::PlaceCounter;
use tailwater_ir::cps::{self, Cont};
use tailwater_ir::{Atom, Func, Site, Tables, Var};
use tailwater_syntax::Span;

use crate::Counter;
use crate::unit::{CallRecord, Piece, Shared};
use frame::State;
use frame_objects::FrameObjects;
use joins::Arrivals;
use plan::{Plan, THRONG};

/// How many variables a crowded function holds in registers from one continuation to the next.
const MAX_HELD: usize = 24;
const WORD: ir::Type = types::I64;
/// Never `readonly` or `can_move`: Cranelift could then move a load past a collection.
const MEMORY: MemFlagsData = MemFlagsData::trusted();

pub fn build(shared: &mut Shared, context: &mut FunctionBuilderContext, func: Func, id: FuncId) -> Piece {
    let signature = shared.module.declarations().get_function_decl(id).signature.clone();
    let mut clif = ir::Function::with_name_signature(ir::UserFuncName::user(0, id.as_u32()), signature);
    let frame = clif.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 3));
    let (program, target) = (shared.program, shared.module.target_config());
    let mut builder = Builder {
        clif: FunctionBuilder::new(&mut clif, context),
        shared,
        tables: &program.tables,
        function: &program.functions[func],
        frame,
        frame_words: 0,
        objects: FrameObjects::default(),
        homes: FxHashMap::default(),
        state: State::default(),
        plan: Plan::default(),
        arrivals: SecondaryMap::new(),
        last_uses: FxHashMap::default(),
        unbumped: None,
        cold: false,
        span: program.functions[func].span,
        sites: vec![(0, Site::new(program.functions[func].span, program.functions[func].name))],
        counted_spans: FxHashSet::default(),
        callees: FxHashMap::default(),
        calls: Vec::new(),
    };
    builder.entry(func, id);
    let Builder { clif: mut finished, frame_words, calls, sites, .. } = builder;
    finished.seal_all_blocks();
    finished.finalize(target);
    clif.sized_stack_slots[frame].size = 8 * frame_words;
    Piece { id, func, clif, calls, sites }
}

struct Builder<'a, 'b, 'p> {
    clif: FunctionBuilder<'a>,
    shared: &'b mut Shared<'p>,
    tables: &'p Tables,
    function: &'p cps::Function,
    /// The one stack slot, which holds every saved variable.
    frame: StackSlot,
    frame_words: u32,
    objects: FrameObjects,
    /// The word of the frame for each variable that outlives a call.
    homes: FxHashMap<Var, u32>,
    state: State,
    plan: Plan,
    arrivals: SecondaryMap<Cont, Arrivals>,
    /// For each variable that the current continuation or a later one uses, the index of the last
    /// statement that needs it.
    last_uses: FxHashMap<Var, usize>,
    /// The allocation pointer, and the bytes allocated from it that the register does not show yet.
    unbumped: Option<(Value, i64)>,
    /// Whether the current block is.
    cold: bool,
    /// What is being translated.
    span: Span,
    /// For [`Piece::sites`].
    sites: Vec<(u32, Site)>,
    /// The places that already count their runs.
    counted_spans: FxHashSet<Span>,
    callees: FxHashMap<(FuncId, ir::Signature), ir::FuncRef>,
    calls: Vec<CallRecord>,
}

impl Builder<'_, '_, '_> {
    /// Translates the body, once the parameters are defined.
    fn body(&mut self) {
        self.continuation(Cont::ENTRY);
        for cont in self.plan.graph().order.clone().into_iter().skip(1) {
            if !matches!(self.arrivals[cont], Arrivals::Bypassed) {
                self.arrive(cont);
                self.continuation(cont);
            }
        }
    }

    fn continuation(&mut self, cont: Cont) {
        let block = &self.function.body[cont];
        self.last_uses = self.plan.last_uses(block);
        self.forget_dead_before(0);
        self.limit_registers();
        let mut index = 0;
        while index < block.statements.len() {
            self.move_to(block.statements[index].site);
            index = self.statements(&block.statements, index);
            if self.state.live.len() > THRONG {
                self.limit_registers();
            }
        }
        self.bump_allocation_pointer();
        self.move_to(block.exit.site);
        self.exit(cont);
    }

    fn limit_registers(&mut self) {
        let mut held = self.state.live.values().filter(|holding| holding.register.is_some());
        if self.plan.is_crowded && held.nth(MAX_HELD).is_some() {
            self.vacate_registers();
        }
    }

    /// Starts on the code of a place in the source. Its first piece of code stands for all in the count of runs.
    fn move_to(&mut self, site @ Site { span, .. }: Site) {
        self.span = span;
        self.sites.push((self.clif.func.dfg.num_insts() as u32, site));
        if self.shared.instrument && span.is_user() && self.counted_spans.insert(span) {
            self.count_here(PlaceCounter::Runs);
        }
    }

    /// A block as cold as the current one.
    fn block(&mut self) -> Block {
        let block = self.clif.create_block();
        if self.cold {
            self.clif.set_cold_block(block);
        }
        block
    }

    fn cold_block(&mut self) -> Block {
        let block = self.clif.create_block();
        self.clif.set_cold_block(block);
        block
    }

    fn switch_to(&mut self, block: Block) {
        self.clif.switch_to_block(block);
        self.cold = self.clif.func.layout.is_cold(block);
    }

    /// Goes on in a new block if the condition is not zero.
    fn continue_if(&mut self, condition: Value, otherwise: Block) {
        let next = self.block();
        self.clif.ins().brif(condition, next, &[], otherwise, &[]);
        self.switch_to(next);
    }

    fn leave_if(&mut self, condition: Value, target: Block) {
        let next = self.block();
        self.clif.ins().brif(condition, target, &[], next, &[]);
        self.switch_to(next);
    }

    fn word(&mut self, word: u64) -> Value {
        self.clif.ins().iconst(WORD, word as i64)
    }

    fn constant(&mut self, atom: Atom) -> Value {
        let word = self.shared.data.constant(atom);
        self.word(word)
    }

    fn compare_with(&mut self, condition: IntCC, value: Value, word: u64) -> Value {
        self.clif.ins().icmp_imm_s(condition, value, word as i64)
    }

    fn load_absolute(&mut self, ty: ir::Type, address: u64) -> Value {
        let address = self.word(address);
        self.clif.ins().load(ty, MEMORY, address, 0)
    }

    fn store_absolute(&mut self, value: Value, address: u64) {
        let address = self.word(address);
        self.clif.ins().store(MEMORY, value, address, 0);
    }

    fn count(&mut self, counter: Counter) {
        self.shared.static_counts[counter as usize] += 1;
        if self.shared.instrument {
            self.increment(self.shared.data.counters_address + 8 * counter as u64);
            if !matches!(counter, Counter::IndirectCall | Counter::ClosureAllocated) {
                self.count_here(PlaceCounter::Checks);
            }
        }
    }

    fn count_allocation(&mut self) {
        if self.shared.instrument {
            self.count_here(PlaceCounter::Allocations);
        }
    }

    fn count_here(&mut self, counter: PlaceCounter) {
        self.increment(self.shared.data.place_counter_address(self.span) + 8 * counter as u64);
    }

    fn increment(&mut self, address: u64) {
        let count = self.load_absolute(WORD, address);
        let count = self.clif.ins().iadd_imm_s(count, 1);
        self.store_absolute(count, address);
    }
}

/// The offset of a word of an object from its tagged pointer.
fn offset(tag: u64, word: usize) -> i32 {
    8 * word as i32 - tag as i32
}
