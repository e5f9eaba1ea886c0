//! How arguments and results travel.

use cranelift_codegen::ir::{AbiParam, Signature, Type, types};
use cranelift_codegen::isa::CallConv;
use tailwater_abi::memory::{ARGUMENT_BUFFER, GENERIC_REGISTER_ARGUMENTS, REGISTER_ARGUMENTS};
use tailwater_ir::{MachineType, Rep, Tables, cps};
use target_lexicon::Architecture;

const REGISTER_DOUBLES: usize = 8;

pub fn machine_type(rep: Rep) -> Type {
    if rep == Rep::Double { types::F64 } else { types::I64 }
}

pub fn signature(convention: CallConv, params: impl IntoIterator<Item = Rep>, results: &[Rep]) -> Signature {
    let param = |rep| AbiParam::new(machine_type(rep));
    Signature {
        params: params.into_iter().map(param).collect(),
        returns: results.iter().copied().map(param).collect(),
        call_conv: convention,
    }
}

/// The closure, the count and the first arguments.
pub fn generic_signature() -> Signature {
    signature(CallConv::Tail, [Rep::Tagged; 2 + GENERIC_REGISTER_ARGUMENTS], &[Rep::Tagged])
}

pub fn buffer_address(index: usize) -> u64 {
    ARGUMENT_BUFFER + 8 * index as u64
}

/// For each parameter of a C function, whether the registers of its kind have run out.
pub fn on_c_stack(params: &[MachineType], architecture: Architecture) -> impl Iterator<Item = bool> {
    let room = [if architecture == Architecture::X86_64 { 6 } else { 8 }, REGISTER_DOUBLES];
    let mut seen = [0, 0];
    params.iter().map(move |param| {
        let kind = usize::from(param.held_as().1 == Rep::Double);
        seen[kind] += 1;
        seen[kind] > room[kind]
    })
}

/// A direct or exact call passes the parameters and then the closure, so a function that does not
/// need its closure can ignore it.
pub struct Direct {
    /// For each argument, its address if it does not travel in a register.
    pub addresses: Vec<Option<u64>>,
    pub signature: Signature,
}

impl Direct {
    pub fn new(reps: impl IntoIterator<Item = Rep>, results: &[Rep]) -> Direct {
        let mut room = [REGISTER_ARGUMENTS, REGISTER_DOUBLES];
        let (mut in_registers, mut addresses) = (Vec::new(), Vec::new());
        for rep in reps {
            let room = &mut room[usize::from(rep == Rep::Double)];
            addresses.push((*room == 0).then(|| buffer_address(addresses.len() - in_registers.len())));
            if *room > 0 {
                *room -= 1;
                in_registers.push(rep);
            }
        }
        Direct { addresses, signature: signature(CallConv::Tail, in_registers, results) }
    }

    pub fn of(function: &cps::Function, tables: &Tables) -> Direct {
        Direct::new(
            function.params.iter().chain(&function.closure).map(|&var| tables.vars[var].rep),
            &function.results,
        )
    }
}
