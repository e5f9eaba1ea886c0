//! A program in ANF, with what its summaries know of it.

use rustc_hash::FxHashMap;
use tailwater_core::RecordType;
use tailwater_flow::Flow;
use tailwater_flow::staged::{self, Plugged};
use tailwater_ir::link::{self, Part};
use tailwater_ir::{Func, Item, anf};

use crate::assembly::Member;
use crate::summary::Address;

pub struct Linked {
    /// Unless it was lowered whole, all that its top level does is to call the initializers.
    pub program: anf::Program,
    pub initializers: Vec<Func>,
    /// There are none if it was lowered whole, or its summaries have no rules.
    constraints: Option<Plugged>,
}

impl Linked {
    pub fn whole(core: &tailwater_core::Program) -> Linked {
        let program = tailwater_ir::lower(core);
        Linked { program, initializers: Vec::new(), constraints: None }
    }

    /// The members are in the order of initialization, and fill all their holes.
    pub(crate) fn new(
        members: Vec<Member>,
        faults: [Address; 3],
        records: &[RecordType],
        has_rules: bool,
    ) -> Linked {
        let mut providers: FxHashMap<Address, (usize, Item)> = FxHashMap::default();
        for (index, member) in members.iter().enumerate() {
            let definitions = member.summary.definitions.iter();
            providers
                .extend(definitions.map(|defined| (defined.address.clone(), (index, defined.item.clone()))));
        }
        let (mut parts, mut rules) = (Vec::new(), Vec::new());
        for Member { summary, moves, .. } in members {
            let holes = summary.holes.into_iter().filter(|hole| !matches!(hole.item, Item::Primitive(_)));
            let plugs = holes.map(|hole| {
                let (provider, item) = providers[&hole.address].clone();
                (hole.item, provider, item)
            });
            parts.push(Part { code: summary.code, plugs: plugs.collect(), moves });
            rules.push(summary.rules);
        }
        let top_level = Part::top_level(&parts);
        if has_rules {
            rules.push(staged::summarize(&top_level.code, &[], &[]).0);
        }
        parts.push(top_level);
        let faults = faults.map(|address| match providers[&address] {
            (part, Item::Procedure(func)) => (part, func),
            _ => panic!("the standard library defines each fault as a procedure"),
        });
        let (program, placements) = link::link(parts, faults, records);
        let constraints = has_rules.then(|| staged::plug(rules, &placements));
        Linked { initializers: link::initializers(&program), program, constraints }
    }

    /// The analysis of [`Linked::program`] with the dial at 0. Without rules to plug together, it starts from scratch.
    pub fn solve(&self) -> Flow {
        match &self.constraints {
            Some(plugged) => staged::solve(&self.program, plugged),
            None => staged::analyse_whole(&self.program),
        }
    }

    /// The program with a top level of one function, which [`Linked::solve`] says nothing of.
    pub fn spliced(&self) -> anf::Program {
        let mut program = self.program.clone();
        link::splice_initializers(&mut program, &self.initializers);
        program
    }

    pub fn into_spliced(mut self) -> anf::Program {
        link::splice_initializers(&mut self.program, &self.initializers);
        self.program
    }
}
