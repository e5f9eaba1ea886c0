//! The summaries of the standard libraries, which are made when the compiler is built.
//!
//! Each definition has one to itself, so that a program decodes only those that it reaches.

use std::io;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use tailwater_core::{Program, RecordType, Variable};
use tailwater_expand::Host;
use tailwater_flow::staged::called_procedures;
use tailwater_ir::{Fragment, ItemKind, lower_fragment, strongly_connected_components};
use tailwater_syntax::Sources;

use crate::summary::{Address, Summary};

#[derive(Serialize, Deserialize)]
struct Archive<'a> {
    records: Vec<RecordType>,
    /// Each name with its encoded summary, in the order of initialization.
    #[serde(borrow)]
    definitions: Vec<(&'a str, &'a [u8])>,
}

pub struct Standard<'a> {
    pub records: Vec<RecordType>,
    definitions: FxHashMap<&'a str, (usize, &'a [u8])>,
}

impl<'a> Standard<'a> {
    pub fn open(bytes: &'a [u8]) -> Standard<'a> {
        let Archive { records, definitions } =
            postcard::from_bytes(bytes).expect("the compiler holds an archive");
        let ranked = definitions.into_iter().enumerate().map(|(rank, (name, bytes))| (name, (rank, bytes)));
        Standard { records, definitions: ranked.collect() }
    }

    /// The summary of a definition, with its place in the order of initialization. There is none for one that
    /// must be expanded with each program.
    pub fn summary(&self, name: &str) -> Option<(usize, Summary)> {
        let &(rank, bytes) = self.definitions.get(name)?;
        Some((rank, postcard::from_bytes(bytes).expect("the archive holds summaries")))
    }
}

struct NoFiles;

impl Host for NoFiles {
    fn read(&mut self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }
}

/// The error is the text of the faults in the libraries.
pub fn summarize_standard_library() -> Result<Vec<u8>, String> {
    let mut sources = Sources::new();
    let core = tailwater_expand::expand_standard_library(&mut sources, &mut NoFiles)
        .map_err(|errors| tailwater_syntax::render(&errors, &sources, false))?;
    let name = |variable: Variable| &*core.variables[variable.0 as usize].name;
    let variables = || core.body.iter().filter_map(|binding| binding.variable);
    // A name that a macro has defined twice would be the address of both.
    let mut seen = FxHashSet::default();
    let ambiguous = variables().map(name).filter(|&name| !seen.insert(name));
    let left_out: FxHashSet<&str> = ambiguous.chain(core.specific.iter().copied().map(name)).collect();

    let mut summaries = lower_definitions(&core);
    analyse_callees_first(&mut summaries);
    let encode = |summary| postcard::to_allocvec(summary).expect("a summary can be encoded");
    let encoded: Vec<Vec<u8>> = summaries.iter().map(encode).collect();
    let definitions = variables().map(name).zip(encoded.iter().map(Vec::as_slice));
    let definitions = definitions.filter(|(name, _)| !left_out.contains(name)).collect();
    postcard::to_allocvec(&Archive { records: core.records.clone(), definitions })
        .map_err(|error| error.to_string())
}

fn lower_definitions(core: &Program) -> Vec<Summary> {
    let whole = lower_fragment(core, &core.body, &mut |_| unreachable!("the libraries import nothing else"));
    let kinds: FxHashMap<Variable, ItemKind> =
        whole.definitions.iter().map(|(variable, item)| (*variable, item.kind())).collect();
    let address =
        |variable: Variable| Some(Address::Standard(core.variables[variable.0 as usize].name.clone()));
    let fragments =
        core.body.chunks(1).map(|binding| lower_fragment(core, binding, &mut |other| kinds[&other].clone()));
    let summarize = |fragment: Fragment| {
        for (variable, item) in &fragment.definitions {
            assert_eq!(
                item.kind(),
                kinds[variable],
                "alone, {:?} is lowered otherwise",
                core.variables[variable.0 as usize].name
            );
        }
        Summary::of_fragment(fragment, address)
    };
    fragments.map(summarize).collect()
}

/// This is the order in which the analysis of a whole program takes its procedures.
fn analyse_callees_first(summaries: &mut [Summary]) {
    let indices: FxHashMap<Address, usize> = summaries
        .iter()
        .enumerate()
        .map(|(index, summary)| (summary.definitions[0].address.clone(), index))
        .collect();
    let callees = |summary: &Summary| {
        let called = called_procedures(&summary.code);
        let holes =
            summary.holes.iter().filter(|hole| hole.procedure().is_some_and(|func| called.contains(&func)));
        holes.filter_map(|hole| indices.get(&hole.address).copied()).collect()
    };
    let edges: Vec<Vec<usize>> = summaries.iter().map(callees).collect();
    for cycle in strongly_connected_components(&edges) {
        // The members of a cycle learn nothing from each other.
        for &index in &cycle {
            for hole in 0..summaries[index].holes.len() {
                summaries[index].holes[hole].transfer = match &summaries[index].holes[hole].address {
                    Address::Primitive(name) => Summary::of_primitive(name).definitions.remove(0).transfer,
                    address => summaries[indices[address]].definitions[0].transfer.clone(),
                };
            }
        }
        cycle.iter().for_each(|&index| summaries[index].analyse());
    }
}
