//! Turns something that is assigned in several places into variables that are bound once.
//!
//! Where different definitions reach a continuation, it gets a parameter.

use rustc_hash::FxHashMap;
use tailwater_flow::dataflow::{Access, Reaching, find_reaching};
use tailwater_ir::cps::{Block, Body, Cont, Graph};
use tailwater_ir::{Atom, Tables, Type, VarData};

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Atom(Atom),
    Parameter(Cont),
}

/// Gives the value of each read of one slot, in order. The accesses are as for [`find_reaching`]. New
/// parameters are like `model`, but for their type.
pub(crate) fn resolve_reads(
    tables: &mut Tables,
    body: &mut Body,
    graph: &Graph,
    model: VarData,
    accesses: &[(Cont, Access)],
) -> Vec<Atom> {
    let written = accesses.iter().filter_map(|(_, access)| access.written());
    if let Some(only) = written.clone().next().filter(|&first| written.clone().all(|other| other == first)) {
        return vec![only; accesses.len() - written.count()];
    }
    let model = VarData { ty: written.fold(Type::NONE, |ty, atom| ty | tables.type_of(atom)), ..model };
    let reaching = find_reaching(graph, accesses);
    let contents = contents_on_entry(graph, &reaching);
    let joins = || reaching.live.iter().copied().filter(|&cont| contents[&cont] == Content::Parameter(cont));
    let params: FxHashMap<Cont, _> = joins().map(|cont| (cont, tables.vars.push(model))).collect();
    let on_entry = |cont: Cont| match contents[&cont] {
        Content::Atom(atom) => atom,
        Content::Parameter(join) => params[&join].into(),
    };
    for join in joins() {
        body[join].params.push(params[&join]);
        for &source in &graph.predecessors[join] {
            let value = reaching.last_writes.get(&source).copied().unwrap_or_else(|| on_entry(source));
            body[source].exit.args.push(value);
        }
    }
    reaching.reads.iter().map(|read| read.unwrap_or_else(on_entry)).collect()
}

fn contents_on_entry(graph: &Graph, reaching: &Reaching) -> FxHashMap<Cont, Content> {
    let mut contents = FxHashMap::default();
    for &cont in &reaching.live {
        let on_exit = |source: &Cont| {
            reaching.last_writes.get(source).map_or_else(|| contents[source], |&atom| Content::Atom(atom))
        };
        let (backward, forward): (Vec<Cont>, Vec<Cont>) =
            graph.predecessors[cont].iter().partition(|&&source| graph.is_backward(source, cont));
        let loop_leaves_it_alone = || {
            backward.iter().all(|&source| graph.dominates(cont, source))
                && graph.loop_members(cont).iter().all(|member| !reaching.last_writes.contains_key(member))
        };
        let first = on_exit(&forward[0]);
        let content = match reaching.on_entry(cont) {
            Some(&[only]) => Content::Atom(only),
            _ if forward.iter().any(|source| on_exit(source) != first) => Content::Parameter(cont),
            _ if backward.is_empty() || loop_leaves_it_alone() => first,
            _ => Content::Parameter(cont),
        };
        contents.insert(cont, content);
    }
    contents
}

/// Puts its value in place of each variable that was read. A value may itself have been read.
pub(crate) fn replace_reads<'a>(
    blocks: impl Iterator<Item = &'a mut Block>,
    mut values: FxHashMap<Atom, Atom>,
) {
    for operand in blocks.flat_map(Block::operands_mut) {
        let last = std::iter::successors(Some(*operand), |atom| values.get(atom).copied()).last();
        let last = last.expect("the chain starts with the operand");
        while let Some(next) = values.get_mut(operand) {
            *operand = std::mem::replace(next, last);
        }
        *operand = last;
    }
}
