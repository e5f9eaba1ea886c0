//! One program's Cranelift functions: declared, and built in order.

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{self, Signature};
use cranelift_codegen::isa::{OwnedTargetIsa, TargetIsa};
use cranelift_codegen::{CompiledCode, Context};
use cranelift_entity::SecondaryMap;
use cranelift_frontend::FunctionBuilderContext;
use cranelift_module::{DataId, FuncId, Linkage, Module};
use cranelift_object::{ObjectBuilder, ObjectModule};
use rustc_hash::FxHashMap;
use tailwater_abi::image::COUNTERS;
use tailwater_ir::cps::{self, ExitKind};
use tailwater_ir::{Atom, Callee, Entry, Func, Op, Routine, Site};
use tailwater_syntax::Span;

use crate::conventions::{Direct, generic_signature};
use crate::data::Data;
use crate::foreign::define_foreign_calls;
use crate::{Options, function, machine};

/// All the functions at once, for listings.
pub struct Unit<'a> {
    pub(crate) isa: OwnedTargetIsa,
    pub(crate) shared: Shared<'a>,
    pub(crate) pieces: Vec<Piece>,
}

/// What the functions of a program share while they are built.
pub(crate) struct Shared<'a> {
    pub program: &'a cps::Program,
    pub module: ObjectModule,
    pub data: Data<'a>,
    pub entries: SecondaryMap<Func, Entries>,
    pub foreign_calls: FxHashMap<Routine, DataId>,
    pub instrument: bool,
    pub static_counts: [u64; COUNTERS.len()],
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Entries {
    /// If there is none, the body is part of the generic entry.
    pub direct: Option<FuncId>,
    pub generic: Option<FuncId>,
    /// Whether the runtime allocates for it before it starts, so that it must test the heap's limit.
    pub follows_allocation: bool,
}

/// One Cranelift function.
pub(crate) struct Piece {
    pub id: FuncId,
    pub func: Func,
    pub clif: ir::Function,
    /// Indexed by the source location of a call instruction.
    pub calls: Vec<CallRecord>,
    /// Each place in the source, after the number of the first instruction that was made for it.
    pub sites: Vec<(u32, Site)>,
}

impl Piece {
    pub fn span_of(&self, instruction: ir::Inst) -> Span {
        self.sites[self.site_index(instruction)].1.span
    }

    pub fn site_index(&self, instruction: ir::Inst) -> usize {
        self.sites.partition_point(|&(first, _)| first <= instruction.as_u32()) - 1
    }
}

pub(crate) struct CallRecord {
    pub site: Site,
    /// Indices of words in the function's one stack slot.
    pub roots: Vec<u32>,
}

impl Entries {
    /// What its closures point to.
    pub fn code(self) -> Option<FuncId> {
        self.generic.or(self.direct)
    }
}

impl<'a> Shared<'a> {
    pub fn new(program: &'a cps::Program, isa: &OwnedTargetIsa, options: &Options) -> Result<Self, String> {
        let builder = ObjectBuilder::new(isa.clone(), "program", cranelift_module::default_libcall_names());
        let mut shared = Shared {
            program,
            module: ObjectModule::new(builder.map_err(|error| error.to_string())?),
            data: Data::new(program, options.instrument),
            entries: SecondaryMap::new(),
            foreign_calls: FxHashMap::default(),
            instrument: options.instrument,
            static_counts: Default::default(),
        };
        shared.declare_entries();
        shared.foreign_calls = define_foreign_calls(&mut shared);
        Ok(shared)
    }

    /// Builds each function when it is asked for. Their order fixes the addresses of the constants.
    pub fn translate(&mut self) -> impl Iterator<Item = Piece> + Send {
        let entries = self.program.live_functions().flat_map(|(func, _)| {
            let Entries { generic, direct, .. } = self.entries[func];
            generic.into_iter().chain(direct).map(move |id| (func, id))
        });
        let (entries, mut context) = (entries.collect::<Vec<_>>(), FunctionBuilderContext::new());
        entries.into_iter().map(move |(func, id)| function::build(self, &mut context, func, id))
    }

    pub fn import(&mut self, symbol: &str, signature: &Signature) -> FuncId {
        // Routines may be called with several signatures, and the module needs none of them.
        let blank = Signature::new(signature.call_conv);
        let declared = self.module.get_name(symbol);
        match declared {
            Some(cranelift_module::FuncOrDataId::Func(id)) => id,
            _ => self.module.declare_function(symbol, Linkage::Import, &blank).expect("the name is new"),
        }
    }

    fn declare_entries(&mut self) {
        let program = self.program;
        let (mut called, mut has_closure) =
            (SecondaryMap::<Func, bool>::new(), SecondaryMap::<Func, bool>::new());
        program.roots().into_iter().for_each(|root| called[root] = true);
        for block in program.live_functions().flat_map(|(_, function)| function.body.values()) {
            if let ExitKind::Call(callee @ (Callee::Direct(func) | Callee::Capture(func)), _) =
                block.exit.kind
            {
                called[func] = true;
                self.entries[func].follows_allocation |= callee == Callee::Capture(func);
            }
            for atom in block.operands() {
                if let Atom::Closure(func) = atom {
                    has_closure[func] = true;
                }
            }
            for statement in &block.statements {
                if let Op::Closure(func) = statement.op {
                    has_closure[func] = true;
                }
            }
        }
        let mut uses_of_name = FxHashMap::default();
        for (func, function) in program.live_functions() {
            let is_generic = has_closure[func] && function.entry == Entry::Generic;
            let is_merged = is_generic && !called[func] && !function.rest && function.alternate.is_none();
            // No name that a C program can spell ends this way, so none hides a symbol of the runtime.
            let name = program.tables.names[function.name].replace('\0', "");
            let uses = uses_of_name.entry(name.clone()).and_modify(|uses| *uses += 1).or_insert(0);
            let mut declare = |suffix: &str, signature| {
                let symbol = format!("{name}.{uses}{suffix}");
                self.module.declare_function(&symbol, Linkage::Local, &signature).expect("the name is new")
            };
            let direct = (!is_merged).then(|| declare("", Direct::of(function, &program.tables).signature));
            let generic =
                is_generic.then(|| declare(if is_merged { "" } else { ".entry" }, generic_signature()));
            let entries = &mut self.entries[func];
            (entries.direct, entries.generic) = (direct, generic);
            entries.follows_allocation |= function.rest;
        }
    }
}

impl<'a> Unit<'a> {
    /// Translates the program to Cranelift's IR.
    pub fn new(program: &'a cps::Program, options: &Options) -> Result<Unit<'a>, String> {
        let isa = machine::target_isa(options)?;
        let mut shared = Shared::new(program, &isa, options)?;
        let pieces = shared.translate().collect();
        Ok(Unit { isa, shared, pieces })
    }
}

/// The context keeps the function, and its memory for the next.
pub(crate) fn compile_in(
    context: &mut Context,
    clif: ir::Function,
    isa: &dyn TargetIsa,
    with_listing: bool,
) -> Result<CompiledCode, String> {
    context.clear();
    context.func = clif;
    context.set_disasm(with_listing);
    if let Err(error) = context.compile(isa, &mut ControlPlane::default()) {
        return Err(cranelift_codegen::print_errors::pretty_error(error.func, error.inner));
    }
    Ok(context.take_compiled_code().expect("it has just been compiled"))
}

pub(crate) fn compile_function(
    clif: ir::Function,
    isa: &dyn TargetIsa,
    with_listing: bool,
) -> Result<(CompiledCode, ir::Function), String> {
    let mut context = Context::new();
    Ok((compile_in(&mut context, clif, isa, with_listing)?, context.func))
}
