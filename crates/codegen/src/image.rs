//! Writes the data of the object file: the writable section, and the tables of
//! [`tailwater_abi::image`].

use std::mem::offset_of;

use cranelift_codegen::CompiledCode;
use cranelift_codegen::ir::StackSlot;
use cranelift_module::{DataDescription, FuncId, Linkage, Module, ModuleError};
use rustc_hash::FxHashMap;
use tailwater_abi::image::Program;
use tailwater_abi::{memory, symbols};
use tailwater_ir::Entry;

use crate::positions::Positions;
use crate::unit::{CallRecord, Shared};

pub struct Image<'a> {
    first_function: FuncId,
    call_sites: Vec<[u32; 3]>,
    root_lists: Vec<u32>,
    root_list_indices: FxHashMap<Vec<u32>, u32>,
    positions: Positions<'a>,
    texts: Texts,
}

/// The contents of [`Program::text`].
#[derive(Default)]
pub struct Texts {
    bytes: Vec<u8>,
    ranges: FxHashMap<String, [u32; 2]>,
}

impl Texts {
    /// The fields of a [`tailwater_abi::image::Text`].
    pub fn add(&mut self, text: &str) -> [u32; 2] {
        if let Some(&range) = self.ranges.get(text) {
            return range;
        }
        let range = [self.bytes.len() as u32, text.len() as u32];
        self.bytes.extend(text.as_bytes());
        self.ranges.insert(text.to_owned(), range);
        range
    }
}

impl<'a> Image<'a> {
    pub fn new(positions: Positions<'a>, first_function: FuncId) -> Image<'a> {
        Image {
            first_function,
            call_sites: Vec::new(),
            root_lists: Vec::new(),
            root_list_indices: FxHashMap::default(),
            positions,
            texts: Texts::default(),
        }
    }

    /// Describes the calls of a function that starts at `offset`.
    pub fn add_calls(&mut self, offset: u32, code: &CompiledCode, calls: &[CallRecord]) {
        let locations = code.buffer.get_srclocs_sorted();
        // No call passes arguments on the stack, so the bottom of the frame is the stack pointer.
        let layout = code.buffer.frame_layout().expect("a function has a frame");
        let slot = layout.stackslots[StackSlot::from_u32(0)].offset;
        for call in code.buffer.call_sites() {
            // Cranelift lists tail calls too, whose location is not that of a record.
            let location = locations.get(locations.partition_point(|location| location.end < call.ret_addr));
            let location = location.filter(|it| it.start < call.ret_addr);
            let Some(record) = location.and_then(|it| calls.get(it.loc.bits() as usize)) else { continue };
            let roots = self.root_list(record.roots.iter().map(|word| slot + 8 * word).collect());
            let position = self.positions.of_site(record.site, &mut self.texts);
            self.call_sites.push([offset + call.ret_addr, roots, position]);
        }
    }

    fn root_list(&mut self, offsets: Vec<u32>) -> u32 {
        *self.root_list_indices.entry(offsets).or_insert_with_key(|offsets| {
            let index = self.root_lists.len() as u32;
            self.root_lists.push(offsets.len() as u32);
            self.root_lists.extend(offsets);
            index
        })
    }

    pub fn define(mut self, shared: &mut Shared) -> Result<(), Box<ModuleError>> {
        define_writable_section(shared)?;
        let (program, data) = (shared.program, &shared.data);
        let symbols: Vec<_> = data.symbols.texts().map(|name| self.texts.add(name)).collect();
        let names = &program.tables.names;
        let record_names: Vec<_> =
            program.tables.records.values().map(|record| self.texts.add(&names[record.name])).collect();

        let id = shared.module.declare_data(symbols::PROGRAM, Linkage::Export, false, false)?;
        let mut description = DataDescription::new();
        let this = shared.module.declare_data_in_data(id, &mut description);
        let direct = |func| shared.entries[func].direct.expect("a root has a direct entry");
        for (field, function) in [
            (offset_of!(Program, entry), direct(program.main)),
            (offset_of!(Program, fault), direct(program.faults[1])),
            (offset_of!(Program, code), self.first_function),
        ] {
            let function = shared.module.declare_func_in_data(function, &mut description);
            description.write_function_addr(field as u32, function);
        }

        let mut bytes = vec![0; size_of::<Program>()];
        let set = |bytes: &mut [u8], field: usize, word: u64| {
            bytes[field..field + 8].copy_from_slice(&word.to_le_bytes())
        };
        set(&mut bytes, offset_of!(Program, argument_capacity), data.argument_capacity);
        for (field, start, end) in [
            (offset_of!(Program, counters), data.counters_address, data.counters_end),
            (offset_of!(Program, globals), data.globals_address, data.constants_address),
            (offset_of!(Program, constants), data.constants_address, data.end_address()),
        ] {
            set(&mut bytes, field, start);
            set(&mut bytes, field + 8, (end - start) / 8);
        }
        let flatten =
            |numbers: &[u32]| numbers.iter().flat_map(|number| number.to_le_bytes()).collect::<Vec<u8>>();
        for (field, length, contents) in [
            (offset_of!(Program, call_sites), self.call_sites.len(), flatten(self.call_sites.as_flattened())),
            (offset_of!(Program, root_lists), self.root_lists.len(), flatten(&self.root_lists)),
            (
                offset_of!(Program, positions),
                self.positions.entries.len(),
                flatten(self.positions.entries.as_flattened()),
            ),
            (offset_of!(Program, symbols), symbols.len(), flatten(symbols.as_flattened())),
            (offset_of!(Program, record_names), record_names.len(), flatten(record_names.as_flattened())),
            (offset_of!(Program, text), self.texts.bytes.len(), self.texts.bytes),
        ] {
            description.write_data_addr(field as u32, this, bytes.len() as i64);
            set(&mut bytes, field + 8, length as u64);
            bytes.extend(contents);
        }
        description.set_align(8);
        description.define(bytes.into());
        Ok(shared.module.define_data(id, &description)?)
    }
}

fn define_writable_section(shared: &mut Shared) -> Result<(), Box<ModuleError>> {
    let id = shared.module.declare_data(symbols::DATA, Linkage::Export, true, false)?;
    let mut description = DataDescription::new();
    description.set_custom_section(memory::DATA_SECTION);
    description.set_align(8);
    description.define(shared.data.words.iter().flat_map(|word| word.to_le_bytes()).collect());
    for &(func, index) in &shared.data.closures {
        if shared.program.functions[func].entry != Entry::Unused {
            let code = shared.entries[func].code().expect("a closure's function is live");
            let code = shared.module.declare_func_in_data(code, &mut description);
            description.write_function_addr(8 * index as u32, code);
        }
    }
    Ok(shared.module.define_data(id, &description)?)
}
