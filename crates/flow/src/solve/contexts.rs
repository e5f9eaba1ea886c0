//! Chooses the instance of a function that a call enters (Nielson, Nielson and Hankin, 3.6).
//!
//! An instance is a function, the instance that made its closure, and a context. A new context is
//! charged the weight of the function with all that is nested in it, so the budget bounds the instances
//! that it leads to as well. Once the budget is spent, calls enter the instance with no context.

use std::collections::BTreeSet;

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tailwater_ir::{Atom, Callee, Func, Type};

use super::calls::Arguments;
use super::{Instance, InstanceData, Node, Point, Solver, Source};
use crate::Context;
use crate::constraints::{Class, Label};

/// No heavier function is split, which also bounds how far a variable is looked for.
const MAX_WEIGHT: usize = 4000;
/// The heaviest function that [`Context::Auto`] splits, and the longest chain of calls that it follows.
const SMALL_WEIGHT: usize = 160;
const MAX_CHAIN: usize = 3;
/// The same for a diagnosis, which is worth more time.
const DIAGNOSED_WEIGHT: usize = 600;
const DIAGNOSED_CHAIN: usize = 6;
/// An argument with more alternatives than this is not split, nor a call with more combinations.
const MAX_ALTERNATIVES: usize = 4;
const MAX_COMBINATIONS: usize = 16;

/// What one argument is in a context of the Cartesian product algorithm.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Alternative {
    Kinds(Type),
    Closure(Source),
}

/// A call in the text.
type CallSite = (Func, u32);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Shared,
    Calls(CallSite, Option<CallSite>),
    Chain(Point),
    /// The recursive calls of an instance, in a diagnosis.
    Recursion(Instance),
    Product(Vec<Alternative>),
}

pub struct Contexts {
    instances: FxHashMap<(Func, Option<Instance>, Key), Instance>,
    /// The calls that have been connected, to an instance or to a port.
    links: FxHashSet<(Point, Option<Instance>)>,
    later_turns: FxHashSet<Instance>,
    budget: usize,
    /// The functions that the budget has denied a context.
    refused: BTreeSet<Func>,
    is_diagnosis: bool,
}

impl Contexts {
    pub fn new(program_size: usize, is_diagnosis: bool) -> Contexts {
        let budget = if is_diagnosis { 120_000 + program_size / 4 } else { 30_000 + program_size / 4 };
        Contexts {
            instances: FxHashMap::default(),
            links: FxHashSet::default(),
            later_turns: FxHashSet::default(),
            budget,
            refused: BTreeSet::new(),
            is_diagnosis,
        }
    }
}

impl Solver<'_> {
    /// What the budgets have cost, and in which function, if not in all.
    pub fn losses(&self) -> Vec<(&'static str, Option<Func>)> {
        let refused =
            self.contexts.refused.iter().map(|&func| ("flow: some calls were analysed together", Some(func)));
        refused.chain(self.losses_of_pools().map(|loss| (loss, None))).collect()
    }

    /// Only the Cartesian product algorithm comes back to a call that it has connected.
    pub(super) fn is_new_link(&mut self, point: Point, instance: Option<Instance>) -> bool {
        self.options.context != Context::Product || self.contexts.links.insert((point, instance))
    }

    pub(super) fn shared_instance(&mut self, func: Func, parent: Option<Instance>) -> Instance {
        self.instance(func, parent, Key::Shared, None).expect("the shared instance is free")
    }

    /// There is none if it would be new and the budget does not allow it.
    fn instance(
        &mut self,
        func: Func,
        parent: Option<Instance>,
        key: Key,
        caller: Option<Point>,
    ) -> Option<Instance> {
        let key = (func, parent, key);
        if let Some(&instance) = self.contexts.instances.get(&key) {
            return Some(instance);
        }
        let template = &self.constraints.templates[func];
        if key.2 != Key::Shared {
            if self.contexts.budget < template.weight {
                self.contexts.refused.insert(func);
                return None;
            }
            self.contexts.budget -= template.weight;
        }
        let base = (parent.is_some() || key.2 != Key::Shared).then(|| {
            let base = self.nodes.len() as u32;
            template.slots.iter().for_each(|&slot| _ = self.add_node(self.constraints.slots[slot].ty));
            base
        });
        let first_label = self.entered.len();
        self.entered.resize(first_label + template.labels.len(), false);
        let caller = caller.or_else(|| self.instances[parent?].caller);
        let instance =
            self.instances.push(InstanceData { func, parent: parent.into(), base, first_label, caller });
        self.contexts.instances.insert(key, instance);
        self.goto(instance, Label::new(0));
        Some(instance)
    }

    pub(super) fn call_clause(
        &mut self,
        arguments: &Arguments,
        source: Source,
        func: Func,
        parent: Option<Instance>,
    ) {
        let point = arguments.point.filter(|_| self.constraints.templates[func].weight <= MAX_WEIGHT);
        let split = point.and_then(|point| {
            let site = |point: Point| (self.instances[point.instance].func, point.index);
            let key = match self.options.context {
                Context::Monovariant | Context::Product => return None,
                Context::OneCall => Key::Calls(site(point), None),
                Context::TwoCalls => Key::Calls(site(point), self.instances[point.instance].caller.map(site)),
                Context::Auto => return self.chained_instance(point, func, parent),
            };
            self.instance(func, parent, key, Some(point))
        });
        if self.options.context == Context::Product
            && point.is_some()
            && self.call_product(arguments, source, func, parent)
        {
            return;
        }
        let instance = split.unwrap_or_else(|| self.shared_instance(func, parent));
        self.enter(arguments, source, instance, &[]);
    }

    /// Splits a small procedure by the chain of calls that leads to it. Recursion stays in its instance.
    fn chained_instance(&mut self, point: Point, func: Func, parent: Option<Instance>) -> Option<Instance> {
        let template = &self.constraints.templates[func];
        let (max_weight, max_chain) = if self.contexts.is_diagnosis {
            (DIAGNOSED_WEIGHT, DIAGNOSED_CHAIN)
        } else {
            (SMALL_WEIGHT, MAX_CHAIN)
        };
        if (template.is_nested && !self.contexts.is_diagnosis)
            || template.weight > max_weight
            || self.functions[func].cold
        {
            return None;
        }
        let mut link = Some(point);
        for _ in 0..max_chain {
            let Some(Point { instance, .. }) = link else {
                return self.instance(func, parent, Key::Chain(point), Some(point));
            };
            let mut enclosing =
                std::iter::successors(Some(instance), |&inner| self.instances[inner].parent.expand());
            if let Some(running) = enclosing.find(|&other| self.instances[other].func == func) {
                return self.recursive_instance(running, func, parent);
            }
            link = self.instances[instance].caller;
        }
        if link.is_none() { self.instance(func, parent, Key::Chain(point), Some(point)) } else { None }
    }

    /// A diagnosis keeps the first turn of a recursion apart, since a fault there is certain.
    fn recursive_instance(
        &mut self,
        running: Instance,
        func: Func,
        parent: Option<Instance>,
    ) -> Option<Instance> {
        let data = &self.instances[running];
        if data.parent.expand() != parent {
            return None;
        }
        if !self.contexts.is_diagnosis || self.contexts.later_turns.contains(&running) {
            return Some(running);
        }
        let later = self.instance(func, parent, Key::Recursion(running), data.caller)?;
        self.contexts.later_turns.insert(later);
        Some(later)
    }

    /// Enters one instance for each combination of arguments. Says whether that covers the call.
    fn call_product(
        &mut self,
        arguments: &Arguments,
        source: Source,
        func: Func,
        parent: Option<Instance>,
    ) -> bool {
        if let Callee::Apply | Callee::Capture(_) = arguments.callee {
            return false;
        }
        let mut combinations = vec![Vec::new()];
        for &arg in &arguments.args[..self.functions[func].required()] {
            let mut alternatives = self.alternatives(arg);
            if alternatives.len() > MAX_ALTERNATIVES
                || alternatives.len() * combinations.len() > MAX_COMBINATIONS
            {
                alternatives = vec![Alternative::Kinds(Type::ANY)];
            }
            let extend = |prefix: &Vec<Alternative>| -> Vec<Vec<Alternative>> {
                alternatives.iter().map(|&last| prefix.iter().copied().chain([last]).collect()).collect()
            };
            combinations = combinations.iter().flat_map(extend).collect();
        }
        for combination in combinations {
            let Some(instance) =
                self.instance(func, parent, Key::Product(combination.clone()), arguments.point)
            else {
                return false;
            };
            let mut given = SmallVec::<[usize; 4]>::new();
            for (index, alternative) in combination.into_iter().enumerate() {
                let param = self.node(instance, self.template(instance).params[index]);
                match alternative {
                    Alternative::Kinds(ty) => self.nodes[param].mask &= ty,
                    Alternative::Closure(closure) => {
                        self.add_closure(param, arguments.args[index], closure);
                        given.push(index);
                    }
                }
            }
            self.enter(arguments, source, instance, &given);
        }
        true
    }

    /// Gives a parameter one of the closures of its argument.
    fn add_closure(&mut self, param: Node, arg: Node, closure: Source) {
        match self.only_atom(self.nodes[arg].value) {
            Some(atom @ Atom::Closure(_)) => self.add_constant(param, atom),
            _ => self.add_type(param, Type::PROCEDURE),
        }
        self.add_source(param, closure);
    }

    fn alternatives(&self, node: Node) -> Vec<Alternative> {
        // These kinds usually come together, and telling them apart would gain nothing.
        const GROUPS: [Type; 4] =
            [Type::EXACT_REAL, Type::FLONUM, Type::PAIR.union(Type::NULL), Type::BOOLEAN];
        let data = &self.nodes[node];
        let groups = GROUPS.into_iter().filter(|group| group.meets(data.value.ty));
        let others =
            GROUPS.into_iter().fold(data.value.ty - Type::PROCEDURE, |rest, group| rest - group).kinds();
        let closures = data.sources.iter().take_while(|source| source.class == Class::CLOSURE);
        groups
            .chain(others)
            .map(Alternative::Kinds)
            .chain(closures.copied().map(Alternative::Closure))
            .collect()
    }
}
