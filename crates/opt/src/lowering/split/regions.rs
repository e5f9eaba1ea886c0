//! Divides a body into regions of bounded weight, each with one way in.
//!
//! A region is a continuation, its *head*, with what that dominates down to the next heads.

use std::cmp::Reverse;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use tailwater_ir::Op;
use tailwater_ir::cps::{Block, Body, Cont, Exit, ExitKind, Graph};

/// The weight at which a region ends. In a loop it is a multiple, so that a small loop stays whole.
const FULL: usize = 1000;
/// Nothing lighter is worth a function. Long continuations and switches are divided at this size.
const LIGHT: usize = FULL / 8;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Region(u32);
entity_impl!(Region);

impl Region {
    /// The one that holds the entry.
    pub const FIRST: Region = Region(0);
}

pub(super) struct Regions {
    /// The head comes first.
    pub members: PrimaryMap<Region, Vec<Cont>>,
    pub of: SecondaryMap<Cont, Region>,
    /// The other regions that go to its head.
    pub predecessors: SecondaryMap<Region, Vec<Region>>,
}

pub(super) fn weight(block: &Block) -> usize {
    block.code().count() + 1
}

impl Regions {
    /// Adds continuations to the body where there are too few to cut at.
    pub fn choose(body: &mut Body) -> Regions {
        for cont in body.keys() {
            divide_switch(body, cont);
            divide_statements(body, cont);
        }
        let graph = Graph::new(body);
        let mut is_head = choose_heads(body, &graph);
        // A loop that is cut gets a second way in at its header, which shows only on the next round.
        loop {
            let mut regions = Regions::headed_by(&graph, &mut is_head);
            let mut is_complete = true;
            for &cont in &graph.order {
                let region = regions.of[cont];
                let sources = graph.predecessors[cont].iter().map(|&source| regions.of[source]);
                for source in sources.filter(|&source| source != region) {
                    is_complete &= std::mem::replace(&mut is_head[cont], true);
                    regions.predecessors[region].push(source);
                }
            }
            if is_complete {
                for sources in regions.predecessors.values_mut() {
                    sources.sort_unstable();
                    sources.dedup();
                }
                return regions;
            }
        }
    }

    /// Also makes a head of each continuation that a forward edge enters from another region.
    fn headed_by(graph: &Graph, is_head: &mut SecondaryMap<Cont, bool>) -> Regions {
        let (mut members, mut of) = (PrimaryMap::<Region, Vec<Cont>>::new(), SecondaryMap::new());
        for &cont in &graph.order {
            let above = of[graph.dominator(cont)];
            let mut sources = graph.predecessors[cont].iter();
            is_head[cont] |= sources.any(|&source| !graph.is_backward(source, cont) && of[source] != above);
            of[cont] = if is_head[cont] { members.push(Vec::new()) } else { above };
            members[of[cont]].push(cont);
        }
        Regions { members, of, predecessors: SecondaryMap::new() }
    }

    pub fn head(&self, region: Region) -> Cont {
        self.members[region][0]
    }
}

/// Goes up the dominator tree, and cuts off the heaviest branches of whatever has grown too heavy.
fn choose_heads(body: &Body, graph: &Graph) -> SecondaryMap<Cont, bool> {
    let depths = graph.loop_depths();
    let (mut is_head, mut weights) = (SecondaryMap::new(), SecondaryMap::<Cont, usize>::new());
    is_head[Cont::ENTRY] = true;
    for &cont in graph.order.iter().rev() {
        let mut children = graph.children[cont].to_vec();
        children.sort_by_key(|&child| Reverse(weights[child]));
        let mut total = weight(&body[cont]) + children.iter().map(|&child| weights[child]).sum::<usize>();
        for child in children {
            if weights[child] >= LIGHT && total > FULL * (1 + depths[child] as usize) {
                is_head[child] = true;
                total -= weights[child];
            }
        }
        weights[cont] = total;
    }
    is_head
}

/// Makes a chain of continuations out of one with many statements.
fn divide_statements(body: &mut Body, cont: Cont) {
    let mut end = body[cont].statements.len();
    for point in (1..end).rev() {
        // A run of closures is one recursive group, and a proof stays with the binding before it.
        let statements = &body[cont].statements[point - 1..=point];
        if end - point >= LIGHT
            && !statements[1].is_proof()
            && !statements.iter().all(|statement| matches!(statement.op, Op::Closure(_)))
        {
            let jump = Exit::new(ExitKind::Jump(body.next_key()), [], body[cont].exit.site);
            let block = &mut body[cont];
            let (statements, exit) =
                (block.statements.split_off(point), std::mem::replace(&mut block.exit, jump));
            let rest = Block { params: Vec::new(), statements, exit, cold: block.cold };
            body.push(rest);
            end = point;
        }
    }
}

/// Makes a switch with many cases into one that picks among smaller switches.
fn divide_switch(body: &mut Body, cont: Cont) {
    let (Block { exit, cold, .. }, mut groups) = (&body[cont], vec![Vec::new()]);
    let ExitKind::Switch(cases, default) = &exit.kind else { return };
    if cases.len() <= 2 * LIGHT {
        return;
    }
    let (mut cases, default, subject, site, cold) = (cases.clone(), *default, exit.args[0], exit.site, *cold);
    // Cases that share a continuation must stay in one switch.
    cases.sort_by_key(|case| case.1);
    for alike in cases.chunk_by(|left, right| left.1 == right.1) {
        match groups.last_mut().filter(|group| group.len() < LIGHT) {
            Some(group) => group.extend_from_slice(alike),
            None => groups.push(alike.to_vec()),
        }
    }
    let mut outer = Vec::new();
    for group in groups {
        let impossible = body.push(Block { cold: true, ..Block::new(Vec::new(), Exit::unreachable(site)) });
        outer.extend(group.iter().map(|case| (case.0, body.next_key())));
        let inner = Exit::new(ExitKind::Switch(group, impossible), [subject], site);
        body.push(Block { cold, ..Block::new(Vec::new(), inner) });
    }
    body[cont].exit.kind = ExitKind::Switch(outer, default);
}
