//! The numbers that the libraries' record types have in one program.
//!
//! A summary numbers record types in its own way, and lists the link name for each of its numbers: the types
//! that it defines, and those that its imports' transfer functions name. No other type can be in its code or
//! its rules, but for the standard ones, which have the same numbers everywhere.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tailwater_core::RecordId;
use tailwater_expand::LinkName;
use tailwater_ir::Record;

use crate::summary::Connection;

/// What the numbers of record types mean in one summary.
#[derive(Default, Serialize, Deserialize)]
pub struct LocalRecords {
    defined: Vec<(Record, LinkName)>,
    imported: Vec<(Record, LinkName)>,
}

#[derive(Default)]
pub struct ProgramRecords {
    numbers: FxHashMap<LinkName, Record>,
    names: FxHashMap<Record, LinkName>,
}

impl ProgramRecords {
    /// For a summary that has just been made, and so has this program's numbers.
    pub fn describe(&self, defined: Vec<(RecordId, LinkName)>, holes: &[Connection]) -> LocalRecords {
        let named: BTreeSet<Record> = holes.iter().flat_map(|hole| hole.transfer.records()).collect();
        let imported =
            named.into_iter().filter_map(|record| Some((record, self.names.get(&record)?.clone())));
        LocalRecords {
            defined: defined.into_iter().map(|(id, name)| (Record::of_core(id), name)).collect(),
            imported: imported.collect(),
        }
    }

    /// This program's number for each of a stored summary's, if it has all the types that the summary imports.
    pub fn renumber(&self, local: &LocalRecords, first: RecordId) -> Option<FxHashMap<Record, Record>> {
        let numbers = (first.0..).map(|id| Record::of_core(RecordId(id)));
        let defined = local.defined.iter().zip(numbers).map(|((old, _), new)| Some((*old, new)));
        let imported = local.imported.iter().map(|(old, name)| Some((*old, *self.numbers.get(name)?)));
        defined.chain(imported).collect()
    }

    /// Adds the types that a summary defines, under the numbers that `place` gives them.
    pub fn define(&mut self, local: &LocalRecords, place: impl Fn(Record) -> Record) {
        for (record, name) in &local.defined {
            self.numbers.insert(name.clone(), place(*record));
            self.names.insert(place(*record), name.clone());
        }
    }
}
