//! Pins, for both targets, what the runtime's assembly and its walk of frames assume of Cranelift.
//!
//! Each test compiles a small function with our settings, and looks at which registers its code names.

use std::collections::BTreeSet;

use cranelift_codegen::CompiledCode;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{self, InstBuilder, Signature, StackSlot, StackSlotData, StackSlotKind, Value};
use cranelift_codegen::isa::CallConv;
use tailwater_abi::memory::REGISTER_RESULTS;
use tailwater_ir::Rep;

use crate::conventions::{Direct, machine_type, signature};
use crate::unit::compile_function;
use crate::{Options, machine};

/// The registers that `runtime/src/assembly` names.
struct Target {
    triple: &'static str,
    arguments: &'static str,
    routine_arguments: &'static str,
    results: [&'static str; 2],
    /// What a continuation holds.
    callee_saved: &'static str,
    /// The allocation pointer, and those that the assembly changes without saving them.
    reserved: &'static str,
    frame_record: [&'static str; 2],
    breakpoint: &'static str,
}

const TARGETS: [Target; 2] = [
    Target {
        triple: "x86_64-unknown-linux-gnu",
        arguments: "rdi rsi rdx rcx r8 r9",
        routine_arguments: "rdi rsi rdx rcx",
        results: ["rax rcx rdx rsi", "xmm0 xmm1 xmm2 xmm3"],
        callee_saved: "r12 r13 r14 rbx",
        reserved: "r15",
        frame_record: ["pushq %rbp", "movq %rsp, %rbp"],
        breakpoint: "int3",
    },
    Target {
        triple: "aarch64-unknown-linux-gnu",
        arguments: "x2 x3 x4 x5 x6 x7",
        routine_arguments: "x0 x1 x2 x3",
        results: ["x2 x3 x4 x5", "d0 d1 d2 d3"],
        callee_saved: "d10 d11 d12 d13 d14 d15 d8 d9 x19 x20 x22 x23 x24 x25 x26 x27 x28",
        reserved: "x16 x17 x18 x21",
        frame_record: ["stp fp, lr, [sp, #-16]!", "mov fp, sp"],
        breakpoint: "brk",
    },
];

const WORD: ir::Type = ir::types::I64;

impl Target {
    /// Compiles a function with one stack slot. `body` gets its parameters, and gives its results.
    fn compile(
        &self,
        signature: Signature,
        slot_bytes: u32,
        body: impl FnOnce(&mut FuncCursor, &[Value], StackSlot) -> Vec<Value>,
    ) -> CompiledCode {
        let mut function = ir::Function::with_name_signature(Default::default(), signature.clone());
        let slot =
            function.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, slot_bytes, 3));
        let block = function.dfg.make_block();
        let params =
            signature.params.iter().map(|param| function.dfg.append_block_param(block, param.value_type));
        let params: Vec<_> = params.collect();
        let mut cursor = FuncCursor::new(&mut function);
        cursor.insert_block(block);
        let results = body(&mut cursor, &params, slot);
        cursor.ins().return_(&results);
        let options = Options {
            triple: self.triple.parse().unwrap(),
            verify: true,
            instrument: false,
            debug: None,
            names_from: None,
        };
        compile_function(function, &*machine::target_isa(&options).unwrap(), true).unwrap().0
    }

    /// The register of each parameter.
    fn parameter_registers(&self, signature: &Signature) -> String {
        let register = |index: usize| {
            let code = self.compile(signature.clone(), 8, |cursor, params, slot| {
                cursor.ins().stack_store(WORD, params[index], slot, 0);
                Vec::new()
            });
            let listing = listing(&code);
            let store = listing.lines().find(|line| line.contains("(%rsp)") || line.contains("[sp]"));
            registers(store.unwrap_or_else(|| panic!("{listing}"))).into_iter().collect::<String>()
        };
        (0..signature.params.len()).map(register).collect::<Vec<_>>().join(" ")
    }
}

fn listing(code: &CompiledCode) -> &str {
    code.vcode.as_deref().unwrap()
}

/// The registers that the text names, but for the stack, frame and link registers.
fn registers(text: &str) -> BTreeSet<&str> {
    let is_numbered = |word: &str| {
        ["xmm", "x", "r", "d"]
            .iter()
            .any(|prefix| word.strip_prefix(prefix).is_some_and(|n| n.parse::<u8>().is_ok()))
    };
    let words = text.split(|character: char| !character.is_ascii_alphanumeric());
    words
        .filter(|word| is_numbered(word) || ["rax", "rbx", "rcx", "rdx", "rsi", "rdi"].contains(word))
        .collect()
}

fn call(cursor: &mut FuncCursor, signature: Signature, arguments: &[Value]) -> Vec<Value> {
    let signature = cursor.func.import_signature(signature);
    let name = ir::ExternalName::testcase("callee");
    let callee =
        cursor.func.import_function(ir::ExtFuncData { name, signature, colocated: true, patchable: false });
    let call = cursor.ins().call(callee, arguments);
    cursor.func.dfg.inst_results(call).to_vec()
}

/// The signature that puts the most in registers.
fn widest_signature() -> Signature {
    Direct::new([Rep::Tagged, Rep::Double].repeat(20), &[]).signature
}

#[test]
fn arguments_and_results_are_in_the_registers_that_the_assembly_expects() {
    for target in TARGETS {
        assert_eq!(
            target.parameter_registers(&Direct::new([Rep::Tagged; 20], &[]).signature),
            target.arguments
        );
        for convention in [CallConv::PreserveAll, CallConv::SystemV] {
            let routine = signature(convention, [Rep::Tagged; 4], &[]);
            assert_eq!(target.parameter_registers(&routine), target.routine_arguments);
        }
        for (rep, expected) in [Rep::Tagged, Rep::Double].into_iter().zip(target.results) {
            let register = |index: usize| {
                let code = target.compile(signature(CallConv::Tail, [], &[]), 8, |cursor, _, slot| {
                    let results = call(cursor, signature(CallConv::Tail, [], &[rep; REGISTER_RESULTS]), &[]);
                    cursor.ins().stack_store(WORD, results[index], slot, 0);
                    Vec::new()
                });
                registers(listing(&code)).into_iter().collect::<String>()
            };
            assert_eq!((0..REGISTER_RESULTS).map(register).collect::<Vec<_>>().join(" "), expected);
        }
    }
}

#[test]
fn a_continuation_holds_every_register_that_a_procedure_must_preserve() {
    for target in TARGETS {
        let code = target.compile(signature(CallConv::Tail, [], &[]), 1024, |cursor, _, slot| {
            cursor.ins().debugtrap();
            let places = [Rep::Tagged, Rep::Double].repeat(40).into_iter().zip((0..).step_by(8));
            let load =
                |(rep, offset)| (cursor.ins().stack_load(WORD, machine_type(rep), slot, offset), offset);
            let values: Vec<_> = places.map(load).collect();
            call(cursor, signature(CallConv::PreserveAll, [], &[]), &[]);
            values
                .into_iter()
                .for_each(|(value, offset)| _ = cursor.ins().stack_store(WORD, value, slot, offset));
            Vec::new()
        });
        let (prologue, rest) = listing(&code).split_once(target.breakpoint).unwrap();
        assert_eq!(Vec::from_iter(registers(prologue)).join(" "), target.callee_saved);
        assert!(registers(rest).is_disjoint(&target.reserved.split(' ').collect()), "{rest}");
    }
}

#[test]
fn every_frame_starts_with_a_record_and_has_its_roots_at_the_bottom() {
    for target in TARGETS {
        let leaf = target.compile(widest_signature(), 0, |_, _, _| Vec::new());
        let start: Vec<_> = listing(&leaf).lines().take(2).map(str::trim).collect();
        assert_eq!(start, target.frame_record);

        let caller = target
            .compile(widest_signature(), 24, |cursor, params, _| call(cursor, widest_signature(), params));
        let layout = caller.buffer.frame_layout().unwrap();
        // Any argument on the stack would lie below the slot. Frames are copied two words at a time.
        assert_eq!(
            (layout.stackslots[StackSlot::from_u32(0)].offset, layout.frame_to_fp_offset % 16),
            (0, 0)
        );
    }
}

#[test]
fn only_a_huge_frame_is_probed() {
    for target in TARGETS {
        let is_probed = |bytes| {
            listing(&target.compile(widest_signature(), bytes, |_, _, _| Vec::new()))
                .contains("stack_probe_loop")
        };
        assert_eq!([4096, 1 << 20].map(is_probed), [false, true]);
    }
}
