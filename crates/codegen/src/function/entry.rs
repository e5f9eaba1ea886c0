//! How a function starts: directly, or generically, with an argument count to dispatch on.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{BlockArg, InstBuilder, Value};
use cranelift_module::FuncId;
use tailwater_abi::memory::GENERIC_REGISTER_ARGUMENTS;
use tailwater_abi::value;
use tailwater_ir::{Atom, Func, RoutineId, Site};
use tailwater_syntax::Span;

use super::frame_objects::FrameObjects;
use super::plan::Plan;
use super::{Builder, WORD};
use crate::Counter;
use crate::conventions::{Direct, buffer_address, machine_type};

impl Builder<'_, '_, '_> {
    pub(super) fn entry(&mut self, func: Func, id: FuncId) {
        let start = self.block();
        self.clif.append_block_params_for_function_params(start);
        self.switch_to(start);
        let registers = self.clif.block_params(start).to_vec();
        if self.shared.entries[func].direct != Some(id) {
            return self.generic_entry(func, &registers);
        }
        let mut registers = registers.into_iter();
        let variables = self.function.params.iter().chain(&self.function.closure);
        let values =
            variables.zip(Direct::of(self.function, self.tables).addresses).map(|(&var, address)| {
                match address {
                    Some(address) => self.load_absolute(machine_type(self.tables.vars[var].rep), address),
                    None => registers.next().expect("the signature has it"),
                }
            });
        let values = values.collect();
        self.start_body(func, values);
    }

    fn start_body(&mut self, func: Func, values: Vec<Value>) {
        self.plan = Plan::new(&self.function.body, self.tables);
        self.objects = FrameObjects::new(&self.function.body, self.tables);
        self.frame_words = self.objects.words;
        for (&var, value) in self.function.params.iter().chain(&self.function.closure).zip(values) {
            self.define(var, value);
        }
        if self.shared.entries[func].follows_allocation {
            self.test_heap_limit(self.entry_site());
        }
        self.body();
    }

    /// An error here is the caller's, so it has no position of its own.
    fn entry_site(&self) -> Site {
        Site::new(Span::NONE, self.function.name)
    }

    fn generic_entry(&mut self, first: Func, registers: &[Value]) {
        let program = self.shared.program;
        let (closure, count, arguments) = (registers[0], registers[1], &registers[2..]);
        let wrong = self.cold_block();
        self.count(Counter::ArityCheck);
        for func in program.clauses(first) {
            let clause = &program.functions[func];
            let (matched, next) =
                (self.block(), if clause.alternate.is_some() { self.block() } else { wrong });
            let condition = if clause.rest { IntCC::UnsignedGreaterThanOrEqual } else { IntCC::Equal };
            let matches = self.compare_with(condition, count, clause.required() as u64);
            self.clif.ins().brif(matches, matched, &[], next, &[]);
            self.switch_to(matched);
            let argument = |index: usize| {
                arguments
                    .get(index)
                    .copied()
                    .unwrap_or_else(|| self.load_absolute(WORD, buffer_address(index)))
            };
            let mut values: Vec<Value> = (0..clause.required()).map(argument).collect();
            if clause.rest {
                values.push(self.rest_list(count, arguments, clause.required()));
            }
            values.extend(clause.closure.map(|_| closure));
            if self.shared.entries[func].direct.is_some() {
                let call = self.prepare_direct(func, &values);
                self.make_tail_call(call);
            } else {
                self.start_body(func, values);
            }
            self.switch_to(next);
        }
        let describe = |func: Func| {
            let clause = &program.functions[func];
            format!("{}{}", if clause.rest { "at least " } else { "" }, clause.required())
        };
        let counts = program.clauses(first).map(describe).collect::<Vec<_>>().join(" or ");
        let plural = if counts == "1" || counts == "at least 1" { "" } else { "s" };
        let count = self.clif.ins().ishl_imm_u(count, i64::from(value::TAG_BITS));
        self.fault(&format!("expected {counts} argument{plural}, got"), &[count], self.entry_site());
    }

    fn rest_list(&mut self, count: Value, arguments: &[Value], required: usize) -> Value {
        let (some, done) = (self.block(), self.block());
        let list = self.clif.append_block_param(done, WORD);
        let (is_empty, empty) =
            (self.compare_with(IntCC::Equal, count, required as u64), self.constant(Atom::NULL));
        self.clif.ins().brif(is_empty, done, &[BlockArg::Value(empty)], some, &[]);
        self.switch_to(some);
        if required < GENERIC_REGISTER_ARGUMENTS {
            let long = self.block();
            let has_room = self.is_below_limit();
            self.continue_if(has_room, long);
            for end in required + 1..=GENERIC_REGISTER_ARGUMENTS {
                let next = if end == GENERIC_REGISTER_ARGUMENTS { long } else { self.block() };
                let matches = self.compare_with(IntCC::Equal, count, end as u64);
                self.continue_if(matches, next);
                let made = self.short_list(&arguments[required..end]);
                self.clif.ins().jump(done, &[BlockArg::Value(made)]);
                self.switch_to(next);
            }
        }
        for (index, &argument) in arguments.iter().enumerate().skip(required) {
            self.store_absolute(argument, buffer_address(index));
        }
        let skip = self.word(required as u64);
        let made = self.call_routine(RoutineId::tw_rest_list, &[count, skip], self.entry_site());
        self.clif.ins().jump(done, &[BlockArg::Value(made.expect("it has a result"))]);
        self.switch_to(done);
        list
    }
}
