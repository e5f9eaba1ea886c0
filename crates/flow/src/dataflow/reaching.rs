//! Reaching definitions (Nielson, Nielson and Hankin, 2.1.2) of one slot, solved only where it is live.
//!
//! A slot is anything that is given values in several places: an assigned variable, a field of an
//! object that stays in its function, or an expression that is available.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tailwater_ir::Atom;
use tailwater_ir::cps::{Cont, Graph};

use crate::monotone::{Lattice, Solver};

/// More definitions than this are not told apart.
const MAX_DEFINITIONS: usize = 4;

#[derive(Clone, Copy)]
pub enum Access {
    Read,
    Write(Atom),
}

impl Access {
    pub fn written(self) -> Option<Atom> {
        if let Access::Write(value) = self { Some(value) } else { None }
    }
}

pub struct Reaching {
    /// For each read, the value last written in its continuation, or else that continuation.
    pub reads: Vec<Result<Atom, Cont>>,
    /// The continuations at whose start the slot is live, in the graph's order.
    pub live: Vec<Cont>,
    pub last_writes: FxHashMap<Cont, Atom>,
    on_entry: FxHashMap<Cont, Definitions>,
}

/// The values written, in order. There is one more than the limit if there are more.
#[derive(Clone, Default, PartialEq)]
struct Definitions(SmallVec<[Atom; 2]>);

impl Lattice for Definitions {
    fn join(&self, other: &Definitions) -> Definitions {
        if self.0.len() > MAX_DEFINITIONS {
            return self.clone();
        }
        let mut values: SmallVec<_> = self.0.iter().chain(&other.0).copied().collect();
        values.sort_unstable();
        values.dedup();
        values.truncate(MAX_DEFINITIONS + 1);
        Definitions(values)
    }
}

impl Reaching {
    /// The values that the slot may have at the start of a continuation where it is live, if they are few.
    pub fn on_entry(&self, cont: Cont) -> Option<&[Atom]> {
        Some(&self.on_entry[&cont].0[..]).filter(|values| values.len() <= MAX_DEFINITIONS)
    }
}

/// The accesses within a continuation must be in their order there, and every path to a read must
/// pass a write.
pub fn find_reaching(graph: &Graph, accesses: &[(Cont, Access)]) -> Reaching {
    let mut last_writes = FxHashMap::default();
    let mut reads = Vec::new();
    for &(cont, access) in accesses {
        match access {
            Access::Read => reads.push(last_writes.get(&cont).copied().ok_or(cont)),
            Access::Write(atom) => _ = last_writes.insert(cont, atom),
        }
    }
    let mut live: Vec<Cont> = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending: Vec<Cont> = reads.iter().filter_map(|read| read.err()).collect();
    while let Some(cont) = pending.pop() {
        if seen.insert(cont) {
            live.push(cont);
            pending
                .extend(graph.predecessors[cont].iter().filter(|source| !last_writes.contains_key(source)));
        }
    }
    live.sort_unstable_by(|&left, &right| {
        graph.is_backward(left, right).cmp(&graph.is_backward(right, left))
    });

    let mut solver = Solver::<Cont, Definitions, Cont>::new(live.clone());
    while let Some(cont) = solver.next_node() {
        for source in &graph.predecessors[cont] {
            let arriving = match last_writes.get(source) {
                Some(&value) => Definitions(smallvec::smallvec![value]),
                None => solver.read(*source).clone(),
            };
            solver.join(cont, &arriving);
        }
    }
    Reaching { reads, live, last_writes, on_entry: solver.into_facts() }
}
