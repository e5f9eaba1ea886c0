//! Compiles a program's functions on all cores, and lays them out in an object file.
//!
//! The threads take turns to build the next function, which each then compiles by itself. So the result
//! does not depend on their number or their timing, and few functions are in Cranelift's IR at once.

use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::{CompiledCode, Context};
use cranelift_module::{FuncId, Module, ModuleReloc};
use rayon::prelude::*;
use tailwater_ir::{Func, Site, cps};
use tailwater_syntax::Sources;

use crate::debug::{DebugInformation, locate_instructions};
use crate::image::Image;
use crate::positions::Positions;
use crate::unit::{CallRecord, Piece, Shared, compile_in};
use crate::{Object, Options, machine};

const FUNCTION_ALIGNMENT: u64 = 32;

pub fn compile(program: &cps::Program, sources: &Sources, options: &Options) -> Result<Object, String> {
    let isa = machine::target_isa(options)?;
    let mut shared = Shared::new(program, &isa, options)?;
    let pieces = shared.translate().enumerate().par_bridge();
    let mut compiled: Vec<_> = pieces
        .map_init(Context::new, |context, (index, piece)| {
            (index, Compiled::new(context, piece, &*isa, options).map(Box::new))
        })
        .collect();
    compiled.sort_unstable_by_key(|&(index, _)| index);
    let compiled: Vec<_> = compiled.into_iter().map(|(_, function)| function).collect::<Result<_, _>>()?;

    let (first, last) = (compiled[0].id, compiled[compiled.len() - 1].id);
    let mut image = Image::new(Positions::new(program, sources, options.names_from.as_deref()), first);
    let mut debug =
        options.debug.as_ref().map(|folder| DebugInformation::new(program, sources, folder, &*isa));
    let mut code_bytes: u64 = 0;
    for function in compiled {
        let Compiled { id, func, calls, sites, code, relocations } = &*function;
        code_bytes = code_bytes.next_multiple_of(FUNCTION_ALIGNMENT);
        image.add_calls(code_bytes as u32, code, calls);
        if let Some(debug) = &mut debug {
            debug.add_frame(code_bytes, code)?;
            if shared.entries[*func].direct.is_none_or(|body| body == *id) {
                debug.add_body(*func, code_bytes, code, sites);
            }
        }
        code_bytes += code.code_buffer().len() as u64;
        let defined =
            shared.module.define_function_bytes(*id, FUNCTION_ALIGNMENT, code.code_buffer(), relocations);
        defined.map_err(|error| error.to_string())?;
    }
    image.define(&mut shared).map_err(|error| error.to_string())?;
    let mut product = shared.module.finish();
    let last = product.object.symbol(product.function_symbol(last));
    assert_eq!(last.value + last.size, code_bytes, "the table of calls assumes how functions are laid out");
    if let Some(debug) = debug {
        let first = product.function_symbol(first);
        debug.write(&mut product.object, first, code_bytes)?;
    }
    let bytes = product.emit().map_err(|error| error.to_string())?;
    Ok(Object {
        bytes,
        static_counts: shared.static_counts,
        code_bytes,
        counted_spans: shared.data.counted_spans,
    })
}

struct Compiled {
    id: FuncId,
    func: Func,
    calls: Vec<CallRecord>,
    /// Only for debugging information.
    sites: Vec<Site>,
    code: CompiledCode,
    relocations: Vec<ModuleReloc>,
}

impl Compiled {
    fn new(
        context: &mut Context,
        mut piece: Piece,
        isa: &dyn TargetIsa,
        options: &Options,
    ) -> Result<Compiled, String> {
        let sites = if options.debug.is_some() { locate_instructions(&mut piece) } else { Vec::new() };
        let Piece { id, func, clif, calls, .. } = piece;
        let code = compile_in(context, clif, isa, false)?;
        let relocate = |relocation| ModuleReloc::from_mach_reloc(relocation, &context.func, id);
        let relocations = code.buffer.relocs().iter().map(relocate).collect();
        Ok(Compiled { id, func, calls, sites, code, relocations })
    }
}
