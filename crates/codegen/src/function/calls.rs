//! Calls: of procedures, of the runtime, and of the procedures that raise errors.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{
    self, ExtFuncData, InstBuilder, Signature, SourceLoc, TrapCode, Value, ValueDef, types,
};
use cranelift_codegen::isa::CallConv;
use cranelift_module::{FuncId, Module};
use tailwater_abi::memory::{DATA_START, GENERIC_REGISTER_ARGUMENTS, State};
use tailwater_abi::{symbols, value};
use tailwater_ir::cps::Cont;
use tailwater_ir::routine::result_rep;
use tailwater_ir::{Atom, Callee, Func, Rep, RoutineId, Site};

use super::plan::never_collects;
use super::{Builder, MEMORY, WORD, offset};
use crate::Counter;
use crate::conventions::{Direct, buffer_address, generic_signature, signature};
use crate::unit::CallRecord;

const ALLOCATION_POINTER: u64 = DATA_START + offset_of!(State, allocation_pointer) as u64;
const SLOW_RESULT: u64 = DATA_START + offset_of!(State, result) as u64;

/// A call that is ready to be made.
pub struct Prepared {
    code: Code,
    signature: Signature,
    arguments: Vec<Value>,
}

enum Code {
    Named(FuncId),
    At(Value),
}

impl Builder<'_, '_, '_> {
    fn reference(&mut self, id: FuncId, signature: Signature) -> ir::FuncRef {
        *self.callees.entry((id, signature)).or_insert_with_key(|(_, signature)| {
            let name =
                self.clif.func.declare_imported_user_function(ir::UserExternalName::new(0, id.as_u32()));
            let signature = self.clif.import_signature(signature.clone());
            let name = ir::ExternalName::user(name);
            self.clif.import_function(ExtFuncData { name, signature, colocated: true, patchable: false })
        })
    }

    pub(super) fn address_of(&mut self, id: FuncId) -> Value {
        let function =
            self.reference(id, self.shared.module.declarations().get_function_decl(id).signature.clone());
        self.clif.ins().func_addr(WORD, function)
    }

    fn make_call(&mut self, call: Prepared, site: Site, roots: Vec<u32>) -> Vec<Value> {
        self.clif.set_srcloc(SourceLoc::new(self.calls.len() as u32));
        self.calls.push(CallRecord { site, roots });
        let instruction = match call.code {
            Code::Named(id) => {
                let function = self.reference(id, call.signature);
                self.clif.ins().call(function, &call.arguments)
            }
            Code::At(address) => {
                let signature = self.clif.import_signature(call.signature);
                self.clif.ins().call_indirect(signature, address, &call.arguments)
            }
        };
        self.clif.set_srcloc(SourceLoc::default());
        self.clif.inst_results(instruction).to_vec()
    }

    pub(super) fn make_tail_call(&mut self, mut call: Prepared) {
        // They differ only if the callee never returns.
        call.signature.returns.clone_from(&self.clif.func.signature.returns);
        match call.code {
            Code::Named(id) => {
                let function = self.reference(id, call.signature);
                self.clif.ins().return_call(function, &call.arguments)
            }
            Code::At(address) => {
                let signature = self.clif.import_signature(call.signature);
                self.clif.ins().return_call_indirect(signature, address, &call.arguments)
            }
        };
    }

    fn prepare_routine(
        &mut self,
        symbol: &str,
        convention: CallConv,
        arguments: &[Value],
        results: &[Rep],
    ) -> Prepared {
        let rep = |&value: &Value| {
            if self.clif.func.dfg.value_type(value) == types::F64 { Rep::Double } else { Rep::Tagged }
        };
        let signature = signature(convention, arguments.iter().map(rep), results);
        Prepared {
            code: Code::Named(self.shared.import(symbol, &signature)),
            signature,
            arguments: arguments.to_vec(),
        }
    }

    fn prepare(&mut self, code: Code, convention: Direct, values: &[Value]) -> Prepared {
        let mut arguments = Vec::new();
        for (&value, address) in values.iter().zip(convention.addresses) {
            match address {
                Some(address) => self.store_absolute(value, address),
                None => arguments.push(value),
            }
        }
        Prepared { code, signature: convention.signature, arguments }
    }

    /// `values` holds the arguments and then, if the function needs it, the closure.
    pub(super) fn prepare_direct(&mut self, func: Func, values: &[Value]) -> Prepared {
        let id =
            self.shared.entries[func].direct.expect("a function that is called directly has such an entry");
        self.prepare(Code::Named(id), Direct::of(&self.shared.program.functions[func], self.tables), values)
    }

    fn code_of(&mut self, closure: Value) -> Code {
        self.count(Counter::IndirectCall);
        Code::At(self.clif.ins().load(WORD, MEMORY, closure, offset(value::CLOSURE_TAG, 1)))
    }

    fn prepare_generic(&mut self, closure: Value, count: Value, values: &[Value]) -> Prepared {
        let (in_registers, in_buffer) = values.split_at(values.len().min(GENERIC_REGISTER_ARGUMENTS));
        for (index, &value) in in_buffer.iter().enumerate() {
            self.store_absolute(value, buffer_address(GENERIC_REGISTER_ARGUMENTS + index));
        }
        // The callee does not look at the registers of arguments that are not there.
        let mut signature = generic_signature();
        signature.params.truncate(2 + in_registers.len());
        Prepared {
            code: self.code_of(closure),
            signature,
            arguments: [&[closure, count], in_registers].concat(),
        }
    }

    fn prepare_apply(&mut self, args: &[Atom], site: Site) -> Prepared {
        let list = self.operand(args[1], Rep::Tagged);
        let count = self.call_routine(RoutineId::tw_spread, &[list], site).expect("it has a result");
        let (improper, proper) = (self.cold_block(), self.block());
        let is_improper = self.compare_with(IntCC::SignedLessThan, count, 0);
        self.clif.ins().brif(is_improper, improper, &[], proper, &[]);
        let state = self.state.clone();
        self.switch_to(improper);
        let list = self.operand(args[1], Rep::Tagged);
        self.fault("expected a list, got", &[list], site);
        self.switch_to(proper);
        self.state = state;
        let values: Vec<_> = (0..GENERIC_REGISTER_ARGUMENTS)
            .map(|index| self.load_absolute(WORD, buffer_address(index)))
            .collect();
        let closure = self.operand(args[0], Rep::Tagged);
        self.prepare_generic(closure, count, &values)
    }

    /// Translates the exit at `index`.
    pub(super) fn call(
        &mut self,
        callee: Callee,
        args: &[Atom],
        next: Option<Cont>,
        site: Site,
        index: usize,
    ) {
        let tagged =
            |this: &mut Self| args.iter().map(|&arg| this.operand(arg, Rep::Tagged)).collect::<Vec<_>>();
        let mut call = match callee {
            Callee::Generic => {
                let (values, count) = (tagged(self), self.word(args.len() as u64 - 1));
                self.prepare_generic(values[0], count, &values[1..])
            }
            Callee::Exact => {
                let mut values = tagged(self);
                let code = self.code_of(values[0]);
                values.rotate_left(1);
                self.prepare(code, Direct::new(values.iter().map(|_| Rep::Tagged), &[Rep::Tagged]), &values)
            }
            Callee::Direct(func) | Callee::Capture(func) => {
                let (function, tables) = (&self.shared.program.functions[func], self.tables);
                let operands =
                    args[1..].iter().zip(&function.params).chain(args.iter().zip(&function.closure));
                let values: Vec<_> =
                    operands.map(|(&arg, &param)| self.operand(arg, tables.vars[param].rep)).collect();
                let mut call = self.prepare_direct(func, &values);
                if let (Callee::Capture(_), Code::Named(id)) = (callee, &call.code) {
                    call.arguments[0] = self.address_of(*id);
                    call.code = Code::Named(self.shared.import(symbols::CAPTURE, &call.signature));
                }
                call
            }
            Callee::Apply => self.prepare_apply(args, site),
            Callee::Resume => {
                let values = tagged(self);
                self.prepare_routine(symbols::RESUME, CallConv::Tail, &values, &[Rep::Tagged])
            }
        };
        // A join's parameter shares its register with all that is passed to it, which this call should not bind.
        for argument in &mut call.arguments {
            let entry = self.clif.func.layout.entry_block();
            if matches!(self.clif.func.dfg.value_def(*argument), ValueDef::Param(block, _) if Some(block) != entry)
            {
                *argument = self.detached(*argument);
            }
        }
        self.release(args.iter().copied(), index);
        let Some(next) = next else { return self.make_tail_call(call) };
        // Variables stay in registers only if the callee never returns after a collection. It may still
        // collect on another path, and then use the frame objects that it has been lent.
        let mut roots = if self.plan.keeps_registers(next) { Vec::new() } else { self.vacate_registers() };
        self.objects.add_roots(args.iter().filter_map(|arg| arg.var()), &mut roots);
        let results = self.make_call(call, site, roots);
        if !never_collects(callee, self.tables) {
            self.state.heap_room = 0;
        }
        self.jump(next, results);
    }

    /// A routine that allocates must be followed by a test of the limit.
    pub(super) fn call_routine(&mut self, id: RoutineId, arguments: &[Value], site: Site) -> Option<Value> {
        let signature = id.signature();
        assert_eq!(arguments.len(), signature.params.len(), "{id:?} is given what it takes");
        self.call_symbol(signature.symbol, arguments, result_rep(id), signature.allocates, site)
    }

    /// Calls a function that has the C convention.
    pub(super) fn call_symbol(
        &mut self,
        symbol: &str,
        arguments: &[Value],
        result: Option<Rep>,
        allocates: bool,
        site: Site,
    ) -> Option<Value> {
        let call = self.prepare_routine(symbol, CallConv::SystemV, arguments, result.as_slice());
        let roots = self.vacate_registers();
        if allocates {
            let pointer = self.clif.ins().get_pinned_reg(WORD);
            self.store_absolute(pointer, ALLOCATION_POINTER);
        }
        let results = self.make_call(call, site, roots);
        if allocates {
            let pointer = self.load_absolute(WORD, ALLOCATION_POINTER);
            self.clif.ins().set_pinned_reg(pointer);
        }
        results.first().copied()
    }

    pub(super) fn call_preserving(&mut self, symbol: &str, arguments: &[Value], site: Site, roots: Vec<u32>) {
        let arguments: Vec<Value> = arguments.iter().map(|&argument| self.detached(argument)).collect();
        let call = self.prepare_routine(symbol, CallConv::PreserveAll, &arguments, &[]);
        self.make_call(call, site, roots);
    }

    /// Runs a routine through [`symbols::SLOW`], on a path to a junction.
    pub(super) fn call_slow(&mut self, routine: RoutineId, [left, right]: [Value; 2], site: Site) -> Value {
        self.around_collection(|this, roots| {
            let routine = this.shared.import(routine.signature().symbol, &Signature::new(CallConv::SystemV));
            let who = this.shared.data.symbol(&this.tables.names[site.who]);
            let arguments = [left, right, this.address_of(routine), this.word(who)];
            this.call_preserving(symbols::SLOW, &arguments, site, roots);
        });
        self.load_absolute(WORD, SLOW_RESULT)
    }

    /// Ends the block by raising an error. That never returns, so nothing is kept alive for it.
    pub(super) fn fault(&mut self, message: &str, irritants: &[Value], site: Site) {
        let message = self.shared.data.message(format!("{}: {message}", &self.tables.names[site.who]));
        let mut values = vec![self.word(message)];
        values.extend(irritants.iter().map(|&irritant| self.detached(irritant)));
        let call = self.prepare_direct(self.shared.program.faults[irritants.len()], &values);
        self.make_call(call, site, Vec::new());
        self.trap();
    }

    pub(super) fn trap(&mut self) {
        self.clif.ins().trap(TrapCode::unwrap_user(1));
    }
}
