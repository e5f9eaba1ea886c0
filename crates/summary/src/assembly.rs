//! Gathers the summaries of one program, from the expander, the store and the compiler's own archive.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_core::{FAULT_PROCEDURES, Program, RecordId, RecordType, Variable, verify_part};
use tailwater_expand::{Interface, Summaries, Unit};
use tailwater_ir::link::Moves;
use tailwater_ir::{Item, ItemKind, lower_fragment};
use tailwater_syntax::Span;

use crate::records::ProgramRecords;
use crate::standard::Standard;
use crate::summary::{Address, Connection, Summary};
use crate::{Linked, Request, Store, Work, timed};

pub struct Assembly<'a, 'store> {
    request: &'a Request<'a>,
    standard: Standard<'a>,
    store: Option<&'a mut (dyn Store + 'store)>,
    members: Vec<Member>,
    /// The member that defines each address, and the index among its definitions.
    providers: FxHashMap<Address, (usize, usize)>,
    /// The summaries whose interfaces the expander is looking into.
    recalled: FxHashMap<u128, Summary>,
    records: ProgramRecords,
    work: Work,
}

/// The transfer functions of its summary have the program's numbers, and the rest still needs `moves`.
pub struct Member {
    pub summary: Summary,
    pub moves: Moves,
    rank: Rank,
}

/// The order of the parts of a program, which must not depend on when each was first needed.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Standard(usize),
    Primitive(Arc<str>),
    User(usize),
}

impl<'a, 'store> Assembly<'a, 'store> {
    pub fn new(request: &'a Request<'a>, store: Option<&'a mut (dyn Store + 'store)>) -> Self {
        Assembly {
            request,
            standard: Standard::open(request.standard),
            store,
            members: Vec::new(),
            providers: FxHashMap::default(),
            recalled: FxHashMap::default(),
            records: ProgramRecords::default(),
            work: Work::default(),
        }
    }

    /// There is no result if the program reaches a standard definition that has no summary.
    pub fn finish(mut self, tables: Program) -> Option<(Linked, Work)> {
        let mut linking = std::time::Duration::ZERO;
        let linked = timed(&mut linking, || {
            let faults = FAULT_PROCEDURES.map(|name| Address::Standard(name.into()));
            let is_reached = self.reach(&faults)?;
            let members = std::mem::take(&mut self.members).into_iter().zip(is_reached);
            let mut members: Vec<Member> =
                members.filter_map(|(member, is_reached)| is_reached.then_some(member)).collect();
            members.sort_by(|first, second| first.rank.cmp(&second.rank));
            Some(Linked::new(members, faults, &tables.records, self.request.has_rules))
        })?;
        Some((linked, Work { linking, ..self.work }))
    }

    /// Loads all that the user's code leads to, and says of each member whether that includes it.
    fn reach(&mut self, roots: &[Address]) -> Option<Vec<bool>> {
        let users =
            (0..self.members.len()).filter(|&index| matches!(self.members[index].rank, Rank::User(_)));
        let mut pending: Vec<usize> = users.collect();
        for root in roots {
            pending.push(self.locate(root)?.0);
        }
        let mut reached = FxHashSet::default();
        while let Some(index) = pending.pop() {
            if reached.insert(index) {
                // The code has no trace of a variable that only names a primitive.
                let holes = self.members[index].summary.holes.iter();
                let holes = holes.filter(|hole| !matches!(hole.item, Item::Primitive(_)));
                for address in holes.map(|hole| hole.address.clone()).collect::<Vec<_>>() {
                    pending.push(self.locate(&address)?.0);
                }
            }
        }
        Some((0..self.members.len()).map(|index| reached.contains(&index)).collect())
    }

    /// The place of a definition, which is loaded if it is standard and has not been.
    fn locate(&mut self, address: &Address) -> Option<(usize, usize)> {
        if let Some(&place) = self.providers.get(address) {
            return Some(place);
        }
        let (rank, summary) = match address {
            Address::Standard(name) => {
                self.standard.summary(name).map(|(rank, summary)| (Rank::Standard(rank), summary))?
            }
            Address::Primitive(name) => (Rank::Primitive(name.clone()), Summary::of_primitive(name)),
            Address::User(_) => return None,
        };
        self.admit(Member { summary, moves: Moves::default(), rank });
        Some((self.members.len() - 1, 0))
    }

    fn definition(&mut self, address: &Address) -> Option<&Connection> {
        let (member, index) = self.locate(address)?;
        Some(&self.members[member].summary.definitions[index])
    }

    fn admit(&mut self, member: Member) {
        for (index, definition) in member.summary.definitions.iter().enumerate() {
            self.providers.insert(definition.address.clone(), (self.members.len(), index));
        }
        self.records.define(&member.summary.records, |record| member.moves.record(record));
        self.members.push(member);
    }

    /// A summary with rules and one without are stored side by side.
    fn stored_key(&self, key: u128) -> u128 {
        key ^ u128::from(self.request.has_rules)
    }

    /// There is none if the unit assigns a variable of another that is not kept in a global, or refers to a
    /// standard definition that has no summary.
    fn lower(&mut self, unit: &Unit) -> Option<Summary> {
        let info = |variable: Variable| &unit.program.variables[variable.0 as usize];
        let address = |variable| match unit.link_names.get(&variable) {
            Some(link_name) => Some(Address::User(link_name.clone())),
            None => info(variable).standard.then(|| Address::Standard(info(variable).name.clone())),
        };
        let mut is_separate = true;
        let fragment = lower_fragment(unit.program, &unit.bindings, &mut |variable| {
            let kind = address(variable).and_then(|address| Some(self.definition(&address)?.item.kind()));
            let kind = kind.filter(|kind| *kind == ItemKind::Global || !info(variable).assigned);
            is_separate &= kind.is_some();
            kind.unwrap_or(ItemKind::Global)
        });
        if self.request.verify {
            let own: FxHashSet<Variable> =
                fragment.definitions.iter().map(|definition| definition.0).collect();
            let all = (0..unit.program.variables.len() as u32).map(Variable);
            let outside = all.filter(|&variable| !own.contains(&variable) && address(variable).is_some());
            verify_part(unit.program, &unit.bindings, outside).unwrap_or_else(|fault| panic!("{fault}"));
        }
        let mut summary = is_separate.then(|| Summary::of_fragment(fragment, address))?;
        for hole in &mut summary.holes {
            hole.transfer = self.definition(&hole.address)?.transfer.clone();
        }
        Some(summary)
    }
}

impl Summaries for Assembly<'_, '_> {
    fn standard_records(&self) -> Vec<RecordType> {
        self.standard.records.clone()
    }

    fn recall(&mut self, key: u128) -> Option<Interface> {
        let stored_key = self.stored_key(key);
        let (interface, summary) = timed(&mut self.work.storage, || {
            postcard::from_bytes(&self.store.as_mut()?.load(stored_key)?).ok()
        })?;
        self.recalled.insert(key, summary);
        Some(interface)
    }

    fn reuse(&mut self, key: u128, files: Vec<(Span, u32)>, first_record: RecordId) -> bool {
        let Some(mut summary) = self.recalled.remove(&key) else { return false };
        let Some(records) = self.records.renumber(&summary.records, first_record) else { return false };
        let moves = Moves::new(files, records);
        for connection in summary.definitions.iter_mut().chain(&mut summary.holes) {
            connection.transfer.relocate(&moves);
        }
        let fits = summary
            .holes
            .iter()
            .all(|hole| self.definition(&hole.address).is_some_and(|found| found.fits(hole)));
        if fits {
            self.work.reused += 1;
            self.admit(Member { summary, moves, rank: Rank::User(self.members.len()) });
        }
        fits
    }

    fn add(&mut self, unit: Unit) -> bool {
        let mut lowering = self.work.lowering;
        let Some(mut summary) = timed(&mut lowering, || self.lower(&unit)) else { return false };
        self.work.lowering = lowering;
        drop(unit.bindings);
        summary.records = self.records.describe(unit.records, &summary.holes);
        if self.request.has_rules {
            timed(&mut self.work.analysis, || summary.analyse());
        }
        if let Some((key, interface)) = unit.stored_as {
            let key = self.stored_key(key);
            self.work.summarized += 1;
            timed(&mut self.work.storage, || {
                // Encoding fails only for a path that is not Unicode.
                if let Some(store) = &mut self.store
                    && let Ok(bytes) = postcard::to_allocvec(&(interface, &summary))
                {
                    store.save(key, &bytes);
                }
            });
        }
        self.admit(Member { summary, moves: Moves::default(), rank: Rank::User(self.members.len()) });
        true
    }
}
