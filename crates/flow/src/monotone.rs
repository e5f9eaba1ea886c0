//! A worklist solver for monotone frameworks.
//!
//! Facts live in cells. An analysis visits the node that [`Solver::next_node`] names, reading and
//! joining into cells, and is sent back to any node that read a cell which has since grown. A node is
//! a function, a continuation or a variable, as suits the analysis, and the direction is in what it reads.
//! Source: Nielson, Nielson and Hankin, chapter 6, with the widening of 4.2.

use std::collections::BTreeSet;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tailwater_ir::cps::{self, Cont, ExitKind};
use tailwater_ir::{Func, strongly_connected_components};

/// A cell that has been read is widened once it has grown this often.
const EXACT_GROWTHS: u8 = 3;

/// The default value is the least.
pub(crate) trait Lattice: Clone + Default + PartialEq {
    fn join(&self, other: &Self) -> Self;

    /// An upper bound of `larger`, which lies above `self`, such that every rising chain is short.
    fn widen(&self, larger: Self) -> Self {
        larger
    }
}

impl Lattice for bool {
    fn join(&self, other: &bool) -> bool {
        self | other
    }
}

#[derive(Default)]
struct Cell<Fact> {
    fact: Fact,
    growths: u8,
    /// The places in the order of the nodes that have read the present fact.
    readers: SmallVec<[usize; 2]>,
}

pub(crate) struct Solver<Key, Fact, Node = Func> {
    cells: FxHashMap<Key, Cell<Fact>>,
    order: Vec<Node>,
    pending: BTreeSet<usize>,
    current: Option<usize>,
}

impl<Key: Eq + Hash, Fact: Lattice, Node: Copy> Solver<Key, Fact, Node> {
    /// The nodes are visited in sweeps, each in this order.
    pub(crate) fn new(order: Vec<Node>) -> Self {
        Solver { cells: FxHashMap::default(), pending: (0..order.len()).collect(), order, current: None }
    }

    /// Adds a node that has turned out to matter.
    pub(crate) fn add_node(&mut self, node: Node) {
        self.pending.insert(self.order.len());
        self.order.push(node);
    }

    pub(crate) fn next_node(&mut self) -> Option<Node> {
        let later = self.pending.range(self.current.map_or(0, |current| current + 1)..).next();
        self.current = later.or(self.pending.first()).copied();
        self.pending.remove(&self.current?);
        Some(self.order[self.current?])
    }

    pub(crate) fn read(&mut self, key: Key) -> &Fact {
        let cell = self.cells.entry(key).or_default();
        if cell.readers.last() != self.current.as_ref() {
            cell.readers.extend(self.current);
        }
        &cell.fact
    }

    pub(crate) fn join(&mut self, key: Key, fact: &Fact) {
        let cell = self.cells.entry(key).or_default();
        let joined = cell.fact.join(fact);
        if joined != cell.fact {
            cell.growths = cell.growths.saturating_add(u8::from(!cell.readers.is_empty()));
            cell.fact = if cell.growths > EXACT_GROWTHS { cell.fact.widen(joined) } else { joined };
            self.pending.extend(cell.readers.drain(..));
        }
    }

    pub(crate) fn into_facts(self) -> FxHashMap<Key, Fact> {
        self.cells.into_iter().map(|(key, cell)| (key, cell.fact)).collect()
    }
}

/// The live functions, each after those that it calls directly, unless they call it back.
pub(crate) fn callees_first(program: &cps::Program) -> Vec<Func> {
    let callees = |function: &cps::Function| {
        let calls = function.body.values().filter_map(|block| match block.exit.kind {
            ExitKind::Call(callee, _) => callee.known(),
            _ => None,
        });
        calls.map(|func| func.as_u32() as usize).collect()
    };
    let edges: Vec<Vec<usize>> = program.functions.values().map(callees).collect();
    let order = strongly_connected_components(&edges).into_iter().flatten();
    order.map(|index| Func::from_u32(index as u32)).filter(|&func| program.functions[func].live).collect()
}

/// Every continuation of the live functions, those of callers first.
pub(crate) fn all_continuations(program: &cps::Program) -> Vec<(Func, Cont)> {
    let conts = |func: Func| program.functions[func].body.keys().map(move |cont| (func, cont));
    callees_first(program).into_iter().rev().flat_map(conts).collect()
}
