//! Turns something that is assigned in several places into variables that are bound once.
//!
//! This is reaching definitions (Nielson, Nielson and Hankin, 2.1.2), solved only where the slot is
//! live. Where different values meet, the continuation gets a parameter.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_ir::cps::{Body, Cont, Graph};
use tailwater_ir::{Atom, Tables, VarData};

#[derive(Clone, Copy)]
pub(crate) enum Access {
    Read,
    Write(Atom),
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Atom(Atom),
    Parameter(Cont),
}

/// Gives the value of each read of one slot, in order. The accesses within a continuation must be in
/// their order there, and every path to a read must pass a write. New parameters are like `model`.
pub(crate) fn resolve_reads(
    tables: &mut Tables,
    body: &mut Body,
    graph: &Graph,
    model: VarData,
    accesses: &[(Cont, Access)],
) -> Vec<Atom> {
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

    let contents = contents_on_entry(graph, &live, &last_writes);
    let joins = || live.iter().copied().filter(|&cont| contents[&cont] == Content::Parameter(cont));
    let params: FxHashMap<Cont, _> = joins().map(|cont| (cont, tables.vars.push(model))).collect();
    let on_entry = |cont: Cont| match contents[&cont] {
        Content::Atom(atom) => atom,
        Content::Parameter(join) => params[&join].into(),
    };
    for join in joins() {
        body[join].params.push(params[&join]);
        for &source in &graph.predecessors[join] {
            body[source]
                .exit
                .args
                .push(last_writes.get(&source).copied().unwrap_or_else(|| on_entry(source)));
        }
    }
    reads.into_iter().map(|read| read.unwrap_or_else(on_entry)).collect()
}

/// Supposes that loops leave the slot alone, and starts again on finding some that do not.
fn contents_on_entry(
    graph: &Graph,
    live: &[Cont],
    last_writes: &FxHashMap<Cont, Atom>,
) -> FxHashMap<Cont, Content> {
    let mut changing = FxHashSet::default();
    let mut contents = FxHashMap::default();
    let on_exit = |contents: &FxHashMap<Cont, Content>, cont: Cont| {
        last_writes.get(&cont).map_or_else(|| contents[&cont], |&atom| Content::Atom(atom))
    };
    loop {
        for &cont in live {
            let sources = graph.predecessors[cont].iter().filter(|&&source| !graph.is_backward(source, cont));
            let mut arrivals = sources.map(|&source| on_exit(&contents, source));
            let first = arrivals.next().expect("a slot is written before it is read");
            let agree = !changing.contains(&cont) && arrivals.all(|other| other == first);
            contents.insert(cont, if agree { first } else { Content::Parameter(cont) });
        }
        let known = changing.len();
        changing.extend(live.iter().copied().filter(|&cont| {
            contents[&cont] != Content::Parameter(cont)
                && graph.predecessors[cont]
                    .iter()
                    .any(|&source| on_exit(&contents, source) != contents[&cont])
        }));
        if changing.len() == known {
            return contents;
        }
    }
}
