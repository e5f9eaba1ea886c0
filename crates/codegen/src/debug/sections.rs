//! Moves the sections that gimli has written into the object file.

use cranelift_codegen::gimli::write::{EndianVec, RelocateWriter, Relocation, RelocationTarget};
use cranelift_codegen::gimli::{LittleEndian, SectionId};
use cranelift_object::object::write::{self, Object, StandardSection, SymbolId};
use cranelift_object::object::{RelocationEncoding, RelocationFlags, RelocationKind, SectionKind};
use rustc_hash::FxHashMap;

#[derive(Clone)]
pub struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
}

impl Default for Section {
    fn default() -> Section {
        Section { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() }
    }
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

/// Every address in them counts from `code`. Executables have fixed addresses, so none is relative.
pub fn add(object: &mut Object, sections: &[(SectionId, &Section)], code: SymbolId) -> Result<(), String> {
    let mut added = FxHashMap::default();
    for &(id, section) in sections {
        let (own, alignment) = match id {
            SectionId::EhFrame => (object.section_id(StandardSection::EhFrame), 8),
            _ => (object.add_section(Vec::new(), id.name().into(), SectionKind::Debug), 1),
        };
        object.append_section_data(own, section.bytes.slice(), alignment);
        added.insert(id, own);
    }
    for (id, section) in sections {
        for &Relocation { offset, size, target, addend, .. } in &section.relocations {
            let symbol = match target {
                RelocationTarget::Symbol(_) => code,
                RelocationTarget::Section(target) => object.section_symbol(added[&target]),
            };
            let (kind, encoding) = (RelocationKind::Absolute, RelocationEncoding::Generic);
            let flags = RelocationFlags::Generic { kind, encoding, size: 8 * size };
            let relocation = write::Relocation { offset: offset as u64, symbol, addend, flags };
            object.add_relocation(added[id], relocation).map_err(|error| error.to_string())?;
        }
    }
    Ok(())
}
