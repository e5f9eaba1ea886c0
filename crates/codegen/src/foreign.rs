//! The [`Call`] of each routine that names or calls something in C.

use std::mem::offset_of;

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::CallConv;
use cranelift_module::{DataDescription, DataId, Module};
use rustc_hash::FxHashMap;
use tailwater_abi::foreign::Call;
use tailwater_ir::{Foreign, Routine};

use crate::conventions::on_c_stack;
use crate::unit::Shared;

pub fn define_foreign_calls(shared: &mut Shared) -> FxHashMap<Routine, DataId> {
    let (program, architecture) = (shared.program, shared.module.isa().triple().architecture);
    let mut calls = FxHashMap::default();
    for (routine, data) in &program.tables.routines {
        let (foreign, params) = match &data.foreign {
            Some(foreign @ Foreign::Call { params, .. }) => (foreign, &params[..]),
            Some(foreign @ Foreign::Address(_)) => (foreign, &[][..]),
            _ => continue,
        };
        let stack_words = on_c_stack(params, architecture).filter(|&is_on_stack| is_on_stack).count();
        let mut bytes = vec![0; size_of::<Call>() + 8 * stack_words];
        bytes[offset_of!(Call, stack_words)..][..8].copy_from_slice(&(stack_words as u64).to_le_bytes());
        let mut description = DataDescription::new();
        description.define(bytes.into());
        description.set_align(8);
        // The linker must look for the symbol even if the optimizer has dropped every use.
        description.set_used(true);
        if let Some(symbol) = foreign.symbol() {
            let function = shared.import(&symbol.name, &Signature::new(CallConv::SystemV));
            let function = shared.module.declare_func_in_data(function, &mut description);
            description.write_function_addr(offset_of!(Call, function) as u32, function);
        }
        let id = shared.module.declare_anonymous_data(true, false).expect("it has no name to clash");
        shared.module.define_data(id, &description).expect("it has just been declared");
        calls.insert(routine, id);
    }
    calls
}
