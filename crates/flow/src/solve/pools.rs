//! Keeps the sets of creation sites small (Ashley's projection, 4.3 and 6.1).
//!
//! A node that gets too many sites of one class holds a pool instead. A load from a pool gives what
//! any member holds and a store reaches every member, but the members stay apart for the nodes that
//! hold them alone: passing a list to a much-used procedure costs it no precision. Each such node has
//! a pool to itself until the budget is spent, and then all share one for each class. Closures have
//! only the shared pool, in which they are said to have escaped. A node with very many records, of
//! whatever types, puts them all in their shared pools and holds one source that stands for those.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Node, ObjectId, Solver, Source};
use crate::constraints::{Class, Part};

/// The most sites of one class that a node holds, but for closures.
const MAX_SITES: usize = 8;
/// The most sites of all record types together that a node holds.
const MAX_RECORD_SITES: usize = 48;
/// What the dial falls to in a program that passes large sets of closures through many variables.
const FEW_CLOSURES: usize = 4;
/// Pools of the parts of pools nest no deeper than this.
const MAX_DEPTH: u8 = 2;

pub struct Pools {
    of_node: FxHashMap<(Node, Class), Source>,
    shared: FxHashMap<Class, Source>,
    members: FxHashSet<(ObjectId, ObjectId)>,
    /// Pools and new members whose fields are not yet connected.
    pub unlinked: Vec<(Source, Source)>,
    /// How many members the pools may have in all before new ones go to the shared pools.
    budget: usize,
    /// How often a closure has joined more than a few others in a node, and how often that may be.
    closure_work: usize,
    closure_budget: usize,
}

impl Pools {
    pub fn new(program_size: usize) -> Pools {
        Pools {
            of_node: FxHashMap::default(),
            shared: FxHashMap::default(),
            members: FxHashSet::default(),
            unlinked: Vec::new(),
            budget: 4000 + program_size / 32,
            closure_work: 0,
            closure_budget: 10_000 + program_size / 8,
        }
    }
}

impl Solver<'_> {
    /// Each pool, with one of its members.
    pub fn memberships(&self) -> impl Iterator<Item = (ObjectId, ObjectId)> {
        self.pools.members.iter().copied()
    }

    /// Adds a creation site that has flowed here.
    pub(super) fn add_source(&mut self, node: Node, source: Source) {
        let data = &self.nodes[node];
        let class = source.class;
        let Err(position) = data.sources.binary_search(&source) else { return };
        if !data.mask.meets(class.ty()) {
            return;
        }
        if class >= Class::ANY_RECORD {
            let records =
                &data.sources[data.sources.partition_point(|other| other.class < Class::ANY_RECORD)..];
            if records.first().is_some_and(|first| first.class == Class::ANY_RECORD) {
                return self.share_record(source);
            }
            if class == Class::ANY_RECORD || records.len() >= MAX_RECORD_SITES {
                return self.merge_records(node, source);
            }
        }
        if self.options.limit == Some(0) {
            let pool = self.shared_pool(class);
            self.add_member(pool, source);
            return self.insert_source(node, pool);
        }
        if data.is_saturated && self.pools.of_node.contains_key(&(node, class)) {
            return self.absorb(node, source);
        }
        let start = data.sources[..position].partition_point(|other| other.class < class);
        let end = position + data.sources[position..].partition_point(|other| other.class == class);
        let (objects, members) = (&self.objects, &self.pools.members);
        let covers = |pool: Source, member: Source| {
            let member_data = &objects[member.object];
            member_data.first_pool == pool.object.into()
                || (member_data.has_more_pools
                    && objects[pool.object].is_pool
                    && members.contains(&(pool.object, member.object)))
        };
        // The pool of closures is older than any closure, so it comes first.
        let candidates = if class == Class::CLOSURE { start..end.min(start + 1) } else { start..end };
        if data.sources[candidates].iter().any(|&other| covers(other, source)) {
            return;
        }
        let is_pool = objects[source.object].is_pool;
        let mut count = end - start;
        if is_pool && count > 0 {
            // Pools may be members of each other, so only plain sites give way.
            let stays = |other: &mut Source| objects[other.object].is_pool || !covers(source, *other);
            let data = &mut self.nodes[node];
            let before = data.sources.len();
            data.sources.retain(stays);
            data.unseen.retain(stays);
            count -= before - data.sources.len();
        }
        if count < self.capacity(class) || (is_pool && class == Class::CLOSURE) {
            self.pools.closure_work += usize::from(class == Class::CLOSURE && count >= FEW_CLOSURES);
            return self.insert_source(node, source);
        }
        let data = &mut self.nodes[node];
        let crowd: Vec<Source> = data.sources.iter().copied().filter(|other| other.class == class).collect();
        data.sources.retain(|other| other.class != class);
        data.unseen.retain(|other| other.class != class);
        data.is_saturated = true;
        let pool = self.choose_pool(node, class, &crowd);
        self.pools.of_node.insert((node, class), pool);
        self.insert_source(node, pool);
        crowd.into_iter().chain([source]).for_each(|member| self.absorb(node, member));
    }

    fn merge_records(&mut self, node: Node, arriving: Source) {
        let data = &mut self.nodes[node];
        let first = data.sources.partition_point(|other| other.class < Class::ANY_RECORD);
        let crowd: Vec<Source> = data.sources.drain(first..).chain([arriving]).collect();
        data.unseen.retain(|other| other.class < Class::ANY_RECORD);
        crowd.into_iter().for_each(|member| self.share_record(member));
        let any = self.shared_pool(Class::ANY_RECORD);
        self.insert_source(node, any);
    }

    fn share_record(&mut self, member: Source) {
        let pool = self.shared_pool(member.class);
        self.add_member(pool, member);
    }

    /// The site that has the fields of those objects of a source that are of this class, if any can be.
    pub(super) fn site_of_class(&mut self, source: Source, class: Class) -> Option<Source> {
        if source.class == Class::ANY_RECORD && class.record().is_some() {
            return Some(self.shared_pool(class));
        }
        (source.class == class).then_some(source)
    }

    /// What the budgets have cost.
    pub(super) fn losses_of_pools(&self) -> impl Iterator<Item = &'static str> {
        let Pools { members, budget, closure_work, closure_budget, shared, .. } = &self.pools;
        let is_dialled = self.options.limit.is_some_and(|limit| limit > FEW_CLOSURES);
        let losses = [
            (
                members.len() > *budget && self.options.limit != Some(0),
                "flow: data that is passed around much was merged by type",
            ),
            (closure_work > closure_budget && is_dialled, "flow: closures escaped from smaller sets"),
            (
                shared.contains_key(&Class::ANY_RECORD),
                "flow: records that meet many others were merged by type",
            ),
        ];
        losses.into_iter().filter_map(|(is_lost, loss)| is_lost.then_some(loss))
    }

    fn capacity(&self, class: Class) -> usize {
        match self.options.limit {
            limit if class != Class::CLOSURE => limit.map_or(MAX_SITES, |limit| limit.min(MAX_SITES)),
            Some(limit) if self.pools.closure_work > self.pools.closure_budget => limit.min(FEW_CLOSURES),
            limit => limit.unwrap_or(usize::MAX),
        }
    }

    pub(super) fn insert_source(&mut self, node: Node, source: Source) {
        let data = &mut self.nodes[node];
        if let Err(position) = data.sources.binary_search(&source)
            && data.mask.meets(source.class.ty())
        {
            data.sources.insert(position, source);
            data.unseen.push(source);
            self.enqueue(node);
        }
    }

    fn is_over_budget(&self) -> bool {
        self.pools.members.len() > self.pools.budget
    }

    fn choose_pool(&mut self, node: Node, class: Class, crowd: &[Source]) -> Source {
        let data = &self.nodes[node];
        let has_shared = self.pools.shared.get(&class).is_some_and(|shared| crowd.contains(shared));
        if class == Class::CLOSURE || has_shared || self.is_over_budget() {
            return self.shared_pool(class);
        }
        match data.tail_of.expand() {
            Some(object) if class == Class::PAIR => Source { class, object },
            _ if data.depth >= MAX_DEPTH => self.shared_pool(class),
            _ => self.add_pool(class, data.depth + 1),
        }
    }

    fn shared_pool(&mut self, class: Class) -> Source {
        if class == Class::CLOSURE {
            return self.closures.unknown;
        }
        self.pools.shared.get(&class).copied().unwrap_or_else(|| {
            let pool = self.add_pool(class, MAX_DEPTH);
            self.pools.shared.insert(class, pool);
            pool
        })
    }

    fn add_pool(&mut self, class: Class, depth: u8) -> Source {
        let pool = self.add_object(class);
        self.objects[pool.object].is_pool = true;
        for field in 0..class.field_count(self.tables) {
            let content = self.content(pool.object, field);
            self.nodes[content].depth = depth;
            if (Part { class, field }) == Part::CDR {
                self.nodes[content].tail_of = pool.object.into();
            }
        }
        pool
    }

    /// Puts a site in the pool of a node that has overflowed.
    fn absorb(&mut self, node: Node, member: Source) {
        let mut pool = self.pools.of_node[&(node, member.class)];
        if pool == member || self.pools.members.contains(&(pool.object, member.object)) {
            return;
        }
        if self.is_over_budget() {
            pool = self.shared_pool(member.class);
            self.pools.of_node.insert((node, member.class), pool);
            self.insert_source(node, pool);
        }
        self.add_member(pool, member);
    }

    fn add_member(&mut self, pool: Source, member: Source) {
        let is_member = pool == member || self.objects[member.object].first_pool == pool.object.into();
        if !is_member && self.pools.members.insert((pool.object, member.object)) {
            let data = &mut self.objects[member.object];
            if data.first_pool.is_none() {
                data.first_pool = pool.object.into()
            } else {
                data.has_more_pools = true
            }
            self.pools.unlinked.push((pool, member));
        }
    }

    pub(super) fn link_member(&mut self, pool: Source, member: Source) {
        self.span = tailwater_syntax::Span::NONE;
        if pool.class == Class::CLOSURE {
            return self.escape(member);
        }
        for field in 0..pool.class.field_count(self.tables) {
            self.add_edge(self.content(member.object, field), self.content(pool.object, field));
            let (pool_input, pool_stored) = self.store_nodes(pool.object, field);
            let (member_input, member_stored) = self.store_nodes(member.object, field);
            self.add_edge(pool_input, member_input);
            self.add_edge(member_stored, pool_stored);
        }
    }
}
