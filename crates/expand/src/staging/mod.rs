//! Expands a program a library at a time, and leaves out each library whose summary is still good.
//!
//! The code of a library goes to [`Summaries`] as soon as it is expanded. With it goes an [`Interface`],
//! which lists every question that the expansion asked of the world and the answer that it got. A later
//! expansion asks them again in the same order, and takes the summary if all the answers are the same.

mod recall;
mod units;

use std::hash::Hash;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_core::{Binding, Program, RecordId, RecordType, Variable};
use tailwater_syntax::Span;
use xxhash_rust::xxh3::Xxh3Default;

pub(crate) use units::Scanned;

use crate::libraries::LibraryName;
use crate::scope::ModuleId;
use crate::tree::Name;

/// Takes the code of each library and of the program, in the order in which they are to run.
pub trait Summaries {
    /// The record types of all the standard libraries, which have the first numbers.
    fn standard_records(&self) -> Vec<RecordType>;

    /// The interface of the summary that is stored under a key.
    fn recall(&mut self, key: u128) -> Option<Interface>;

    /// Takes the recalled summary as the next library's, unless its code does not fit that of those before it.
    /// `moves` has the positions that each of its files had, and where the file starts now. Its record
    /// types are now numbered from `first_record`.
    fn reuse(&mut self, key: u128, moves: Vec<(Span, u32)>, first_record: RecordId) -> bool;

    /// Says whether the unit could be compiled apart from the others.
    fn add(&mut self, unit: Unit) -> bool;
}

/// A library, or the program's own body.
pub struct Unit<'a> {
    /// It has the tables of all the units so far, and no body.
    pub program: &'a Program,
    pub bindings: Vec<Binding>,
    /// It has each variable of a library that another unit can refer to.
    pub link_names: &'a FxHashMap<Variable, LinkName>,
    /// The record types that it defines, in order, if it is a library.
    pub records: Vec<(RecordId, LinkName)>,
    /// There is none for a unit that has no file to itself.
    pub stored_as: Option<(u128, Interface)>,
}

/// Names a top-level variable or a record type of a library in any program.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LinkName {
    library: u128,
    name: Arc<str>,
    /// A macro may define a name that is spelt like an earlier one.
    occurrence: u32,
}

/// What the expander needs in order to do without expanding a library.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Interface {
    needs: Vec<Need>,
    /// The files that its code has positions in, and the positions that they had.
    files: Vec<(PathBuf, Span)>,
    records: Vec<RecordType>,
    /// There are none if it exports more than variables of libraries. Its top level is then read again for
    /// its macros, but no expression in it is expanded.
    exports: Option<Vec<(Arc<str>, LinkName)>>,
}

/// A question and its answer.
#[derive(Clone, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Need {
    /// The digest of a file, if there is one.
    File(PathBuf, Option<u128>),
    Exists(LibraryName, bool),
    /// It imports this library, and no library of the user's has the name.
    Standard(LibraryName),
    /// It imports this library. The digest covers what each exported name refers to, and no code.
    Exports(LibraryName, u128),
    /// It uses a macro of this library, which may refer to anything there.
    Scope(LibraryName, u128),
}

pub(crate) struct Staging<'a> {
    summaries: &'a mut dyn Summaries,
    /// The libraries being loaded, each imported by the one before it.
    open: Vec<OpenLibrary>,
    loaded: FxHashMap<LibraryName, LoadedLibrary>,
    libraries_of_modules: FxHashMap<ModuleId, LibraryName>,
    link_names: FxHashMap<Variable, LinkName>,
    variables: FxHashMap<LinkName, Variable>,
    /// The name that each top-level macro is first defined with.
    pub macro_names: FxHashMap<u32, Name>,
    pub has_recalled: bool,
    /// Whether the program has turned out to need expanding as a whole.
    pub is_entangled: bool,
}

#[derive(Default)]
struct OpenLibrary {
    key: Option<u128>,
    needs: Vec<Need>,
    /// The other modules whose macros it has used.
    scopes: FxHashSet<ModuleId>,
    /// The interface of its summary, if that has been taken.
    reused: Option<Interface>,
}

struct LoadedLibrary {
    /// The digests for [`Need::Exports`] and [`Need::Scope`].
    exports: u128,
    scope: u128,
    /// The files that the templates of its macros may have positions in.
    files: Vec<PathBuf>,
}

impl<'a> Staging<'a> {
    pub fn new(summaries: &'a mut dyn Summaries) -> Staging<'a> {
        Staging {
            summaries,
            open: Vec::new(),
            loaded: FxHashMap::default(),
            libraries_of_modules: FxHashMap::default(),
            link_names: FxHashMap::default(),
            variables: FxHashMap::default(),
            macro_names: FxHashMap::default(),
            has_recalled: false,
            is_entangled: false,
        }
    }

    pub fn note(&mut self, need: Need) {
        if let Some(library) = self.open.last_mut() {
            library.needs.push(need);
        }
    }

    pub fn note_import(&mut self, name: &LibraryName) {
        self.note(match self.loaded.get(name) {
            Some(library) => Need::Exports(name.clone(), library.exports),
            None => Need::Standard(name.clone()),
        });
    }

    pub fn note_macro_use(&mut self, home: ModuleId) {
        if let Some(name) = self.libraries_of_modules.get(&home)
            && let Some(library) = self.open.last_mut()
            && library.scopes.insert(home)
        {
            library.needs.push(Need::Scope(name.clone(), self.loaded[name].scope));
        }
    }

    fn innermost(&mut self) -> &mut OpenLibrary {
        self.open.last_mut().expect("a library is being loaded")
    }
}

pub(crate) fn digest(value: impl Hash) -> u128 {
    let mut hasher = Xxh3Default::new();
    value.hash(&mut hasher);
    hasher.digest128()
}
