//! What `-g` adds to the object file: DWARF's lines, procedures and unwind tables.
//!
//! The machine code is the same as without it. Variables are not described.

mod lines;
mod scopes;
mod sections;

use std::path::Path;

use cranelift_codegen::CompiledCode;
use cranelift_codegen::gimli::write::{Address, AttributeValue, DwarfUnit, EhFrame, FrameTable, Sections};
use cranelift_codegen::gimli::{self, Encoding, Format, SectionId};
use cranelift_codegen::ir::SourceLoc;
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::isa::unwind::UnwindInfo;
use cranelift_object::object::write::{Object, SymbolId};
use tailwater_ir::{Func, Site, cps};
use tailwater_syntax::Sources;

use crate::unit::Piece;
use lines::Lines;
use scopes::Scopes;
use sections::Section;

/// Valgrind, for one, does not read all of version 5.
const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };

/// Gives every instruction a source location, and returns the site that each location stands for.
/// Those of calls come first, and keep their numbers.
pub fn locate_instructions(piece: &mut Piece) -> Vec<Site> {
    let layout = &piece.clif.layout;
    let instructions: Vec<_> = layout.blocks().flat_map(|block| layout.block_insts(block)).collect();
    // Cranelift stores each location as its distance from the first, and takes -1 for none.
    piece.clif.params.ensure_base_srcloc(SourceLoc::new(0));
    for instruction in instructions {
        if piece.clif.srcloc(instruction).is_default() {
            let location = piece.calls.len() + piece.site_index(instruction);
            piece.clif.set_srcloc(instruction, SourceLoc::new(location as u32));
        }
    }
    piece.calls.iter().map(|call| call.site).chain(piece.sites.iter().map(|&(_, site)| site)).collect()
}

/// The place in the code that is this many bytes from the start of the first function.
fn address(offset: u64) -> Address {
    Address::Symbol { symbol: 0, addend: offset as i64 }
}

fn text(text: &str) -> Vec<u8> {
    text.replace('\0', "").into_bytes()
}

pub struct DebugInformation<'a> {
    isa: &'a dyn TargetIsa,
    dwarf: DwarfUnit,
    lines: Lines<'a>,
    scopes: Scopes<'a>,
    frames: FrameTable,
}

impl<'a> DebugInformation<'a> {
    /// The names of the sources are relative to `folder`.
    pub fn new(
        program: &'a cps::Program,
        sources: &'a Sources,
        folder: &Path,
        isa: &'a dyn TargetIsa,
    ) -> Self {
        let folder = text(&folder.to_string_lossy());
        let main_file = text(sources.user_files().first().map_or("program", |file| file.name()));
        let lines = Lines::new(sources, &folder, &main_file);
        let mut dwarf = DwarfUnit::new(ENCODING);
        let root = dwarf.unit.get_mut(dwarf.unit.root());
        let producer = text(concat!("Tailwater ", env!("CARGO_PKG_VERSION")));
        root.set(gimli::DW_AT_producer, AttributeValue::String(producer));
        root.set(gimli::DW_AT_name, AttributeValue::String(main_file));
        root.set(gimli::DW_AT_comp_dir, AttributeValue::String(folder));
        root.set(gimli::DW_AT_low_pc, AttributeValue::Address(address(0)));
        DebugInformation { isa, dwarf, lines, scopes: Scopes::new(program), frames: FrameTable::default() }
    }

    /// Says how to unwind through the code that starts at `offset`.
    pub fn add_frame(&mut self, offset: u64, code: &CompiledCode) -> Result<(), String> {
        let unwinding = code.create_unwind_info(self.isa).map_err(|error| error.to_string())?;
        if let (Some(UnwindInfo::SystemV(unwinding)), Some(common)) =
            (unwinding, self.isa.create_systemv_cie())
        {
            let common = self.frames.add_cie(common);
            self.frames.add_fde(common, unwinding.to_fde(address(offset)));
        }
        Ok(())
    }

    /// Describes the body of a function. `sites` is from [`locate_instructions`].
    pub fn add_body(&mut self, func: Func, offset: u64, code: &CompiledCode, sites: &[Site]) {
        let located = code.buffer.get_srclocs_sorted().iter().filter(|range| !range.loc.is_default());
        let located =
            located.map(|range| (offset + u64::from(range.start), sites[range.loc.bits() as usize]));
        let extent = offset..offset + code.code_buffer().len() as u64;
        self.scopes.add_function(&mut self.dwarf.unit, &mut self.lines, func, extent, located);
    }

    /// `first_function` starts the code, which is `code_bytes` long.
    pub fn write(
        mut self,
        object: &mut Object,
        first_function: SymbolId,
        code_bytes: u64,
    ) -> Result<(), String> {
        let unit = &mut self.dwarf.unit;
        unit.get_mut(unit.root()).set(gimli::DW_AT_high_pc, AttributeValue::Udata(code_bytes));
        unit.line_program = self.lines.finish();
        let mut debugging = Sections::new(Section::default());
        self.dwarf.write(&mut debugging).map_err(|error| error.to_string())?;
        let mut unwinding = EhFrame(Section::default());
        self.frames.write_eh_frame(&mut unwinding).map_err(|error| error.to_string())?;
        let ids =
            [SectionId::DebugAbbrev, SectionId::DebugInfo, SectionId::DebugLine, SectionId::DebugRanges];
        let written = ids.into_iter().filter_map(|id| Some((id, debugging.get(id)?)));
        sections::add(
            object,
            &written.chain([(SectionId::EhFrame, &unwinding.0)]).collect::<Vec<_>>(),
            first_function,
        )
    }
}
