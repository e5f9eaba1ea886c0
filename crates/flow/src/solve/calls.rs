//! Connects calls to the clauses that they may run.
//!
//! A call of an escaped closure goes through a port, one for each number of arguments, which every
//! escaped closure listens at. So escape costs a sum of calls and closures rather than a product, and
//! arguments and results still have types.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tailwater_ir::{Callee, Entry, Func, Type};

use super::graph::Watcher;
use super::{Instance, Node, Object, ObjectId, Point, Solver, Source};
use crate::Context;
use crate::constraints::{Call, Class, Constraint, Part};

/// Longer rest lists share the site of their last pair.
const DISTINCT_REST_PAIRS: usize = 4;

pub(super) type Nodes = SmallVec<[Node; 4]>;

pub struct Closures {
    /// The pool of those that have escaped.
    pub unknown: Source,
    pub escaped: Vec<Source>,
    sources: FxHashMap<(Func, Option<Instance>), Source>,
    /// For each first clause, its sites, and the direct calls that may be given any of them.
    direct: SecondaryMap<Func, (Vec<Source>, Vec<Point>)>,
    ports: Vec<Arguments>,
    /// For a list that is applied, the nodes of its elements and tails so far.
    spreads: FxHashMap<Node, Vec<(Node, Node)>>,
}

impl Closures {
    pub(super) fn new(objects: &mut PrimaryMap<ObjectId, Object>) -> Closures {
        let class = Class::CLOSURE;
        let object = objects.push(Object::new(0));
        objects[object].is_pool = true;
        Closures {
            unknown: Source { class, object },
            escaped: Vec::new(),
            sources: FxHashMap::default(),
            direct: SecondaryMap::new(),
            ports: Vec::new(),
            spreads: FxHashMap::default(),
        }
    }
}

/// The nodes of a call or a port.
#[derive(Clone)]
pub(super) struct Arguments {
    pub callee: Callee,
    /// The operand of a direct call, which need not be a closure of the function that is called.
    closure: Option<Node>,
    pub args: Nodes,
    results: Nodes,
    pub point: Option<Point>,
}

impl Solver<'_> {
    /// The site of the closures of `func` that `maker` makes.
    pub(super) fn closure(&mut self, func: Func, maker: Option<Instance>) -> Source {
        let is_nested = self.constraints.templates[func].is_nested;
        let parent = maker.filter(|&maker| is_nested && self.instances[maker].base.is_some());
        if let Some(&source) = self.closures.sources.get(&(func, parent)) {
            return source;
        }
        let source = self.add_object(Class::CLOSURE);
        self.objects[source.object].closure = Some((func, parent));
        self.closures.sources.insert((func, parent), source);
        self.closures.direct[func].0.push(source);
        for point in self.closures.direct[func].1.clone() {
            self.apply(point, source);
        }
        source
    }

    pub(super) fn install_call(&mut self, point: Point, call: &Call) {
        if self.options.context == Context::Product {
            for &slot in &call.args {
                self.watch(self.node(point.instance, slot), Watcher::Again(point));
            }
        }
        if let Callee::Apply = call.callee {
            let list = self.node(point.instance, call.args[0]);
            let tails = self.all_tails(list);
            self.add_edge(tails, self.irritants);
        }
        match self.direct_procedure(call) {
            None => self.watch(self.node(point.instance, call.closure), Watcher::Each(point)),
            Some(first) => {
                // Unless there are contexts, all the closures of a function are alike.
                let has_variables = self.constraints.templates[first].is_nested && call.operator.is_some();
                if !has_variables || self.options.context == Context::Monovariant {
                    self.closure(first, None);
                } else {
                    self.closures.direct[first].1.push(point);
                }
                self.call_again(point, call);
            }
        }
    }

    /// The first clause of the function that a call names, unless its operand shows which closure it is.
    fn direct_procedure(&self, call: &Call) -> Option<Func> {
        let func = call.callee.known()?;
        let first = self.constraints.templates[func].first_clause.unwrap_or(func);
        (call.evident != Some(first)).then_some(first)
    }

    pub(super) fn call_again(&mut self, point: Point, call: &Call) {
        let sources = match self.direct_procedure(call) {
            Some(first) => self.closures.direct[first].0.clone(),
            None => self.nodes[self.node(point.instance, call.closure)].sources.to_vec(),
        };
        sources.into_iter().for_each(|source| self.call_source(point, call, source));
    }

    pub(super) fn call_source(&mut self, point: Point, call: &Call, source: Source) {
        if source.class != Class::CLOSURE {
            return;
        }
        let node = |&slot| self.node(point.instance, slot);
        let arguments = Arguments {
            callee: call.callee,
            closure: call.callee.known().map(|_| node(&call.closure)),
            args: call.args.iter().map(node).collect(),
            results: call.results.iter().map(node).collect(),
            point: Some(point),
        };
        if source != self.closures.unknown {
            return self.call_closure(&arguments, source);
        }
        if self.is_new_link(point, None) {
            let port = self.port(call.callee == Callee::Apply, call.args.len());
            arguments.args.iter().zip(&port.args).for_each(|(&from, &to)| self.add_edge(from, to));
            self.add_edge(port.results[0], arguments.results[0]);
        }
    }

    fn port(&mut self, is_apply: bool, count: usize) -> Arguments {
        let callee = if is_apply { Callee::Apply } else { Callee::Generic };
        if let Some(port) =
            self.closures.ports.iter().find(|port| port.callee == callee && port.args.len() == count)
        {
            return port.clone();
        }
        let args = (0..count).map(|_| self.add_node(Type::ANY)).collect();
        let results = smallvec::smallvec![self.add_node(Type::ANY)];
        let port = Arguments { callee, closure: None, args, results, point: None };
        self.closures.ports.push(port.clone());
        for source in self.closures.escaped.clone() {
            self.call_closure(&port, source);
        }
        port
    }

    pub(super) fn escape(&mut self, source: Source) {
        self.closures.escaped.push(source);
        for index in 0..self.closures.ports.len() {
            self.call_closure(&self.closures.ports[index].clone(), source);
        }
    }

    pub fn clauses(&self, first: Func) -> impl Iterator<Item = Func> {
        std::iter::successors(Some(first), |&func| self.functions[func].alternate)
    }

    /// The clause that a call other than an `Apply` runs.
    pub fn clause_for(&self, first: Func, callee: Callee, count: usize) -> Option<Func> {
        let accepts = |&func: &Func| match &self.functions[func] {
            function if function.entry == Entry::Exact => function.params.len() == count,
            function => function.accepts(count),
        };
        callee.known().or_else(|| self.clauses(first).find(accepts))
    }

    fn call_closure(&mut self, arguments: &Arguments, source: Source) {
        let (first, parent) = self.objects[source.object].closure.expect("the pool is called by its ports");
        let clauses: SmallVec<[Func; 2]> = match arguments.callee {
            Callee::Apply => self.clauses(first).collect(),
            callee => self.clause_for(first, callee, arguments.args.len()).into_iter().collect(),
        };
        if clauses.is_empty() || arguments.callee == Callee::Apply {
            // The error for a wrong count may show the procedure.
            self.add_type(self.irritants, Type::PROCEDURE);
            self.add_source(self.irritants, source);
        }
        for func in clauses {
            // A function that has been dropped is one that no call can run.
            if self.functions[func].live {
                self.call_clause(arguments, source, func, parent);
            }
        }
    }

    /// Passes arguments and results. The parameters in `given` have their values already.
    pub(super) fn enter(
        &mut self,
        arguments: &Arguments,
        source: Source,
        instance: Instance,
        given: &[usize],
    ) {
        if let Some(point) = arguments.point {
            if !self.is_new_link(point, Some(instance)) {
                return;
            }
            self.trace.iter_mut().for_each(|trace| trace.calls.push((point, instance)));
        }
        let template = self.template(instance);
        let function = &self.functions[self.instances[instance].func];
        let (required, has_rest) = (function.required(), function.rest);
        let is_packed = function.entry == Entry::Exact;
        let params: Nodes = template.params.iter().map(|&slot| self.node(instance, slot)).collect();
        if let Some(closure) = template.closure.map(|slot| self.node(instance, slot)) {
            match arguments.closure {
                Some(operand) => self.add_edge(operand, closure),
                None => self.place(closure, source),
            }
        }
        let mut args = arguments.args.clone();
        match arguments.callee {
            Callee::Direct(_) => {}
            Callee::Capture(_) => {
                let continuation = self.add_object(Class::CONTINUATION);
                args[0] = self.add_node(Type::ANY);
                self.place(args[0], continuation);
                self.add_edge(self.content(continuation.object, Part::RESUMED.field), arguments.results[0]);
            }
            Callee::Apply => args = self.spread(args[0], required, has_rest),
            _ if has_rest && !is_packed => {
                let rest = self.rest_list(&args[required..]);
                args.truncate(required);
                args.push(rest);
            }
            _ => {}
        }
        for (index, (&arg, &param)) in args.iter().zip(&params).enumerate() {
            if !given.contains(&index) {
                self.add_edge(arg, param);
            }
        }
        for (&slot, &result) in template.results.iter().zip(&arguments.results) {
            self.add_edge(self.node(instance, slot), result);
        }
    }

    fn rest_list(&mut self, items: &[Node]) -> Node {
        let list = self.add_node(Type::ANY);
        let (mut end, mut last) = (list, None);
        for (index, &item) in items.iter().enumerate() {
            let pair =
                last.filter(|_| index >= DISTINCT_REST_PAIRS).unwrap_or_else(|| self.add_object(Class::PAIR));
            self.place(end, pair);
            self.add_edge(item, self.content(pair.object, Part::CAR.field));
            (end, last) = (self.content(pair.object, Part::CDR.field), Some(pair));
        }
        self.add_type(end, Type::NULL);
        list
    }

    /// A node for a list and every tail of it.
    fn all_tails(&mut self, list: Node) -> Node {
        let tails = self.add_node(Type::ANY);
        self.add_edge(list, tails);
        self.watch(tails, Watcher::Load(true, tails));
        tails
    }

    /// The arguments that applying a list gives to a clause.
    fn spread(&mut self, list: Node, required: usize, has_rest: bool) -> Nodes {
        let mut steps = self.closures.spreads.remove(&list).unwrap_or_default();
        while steps.len() < required {
            let from = steps.last().map_or(list, |step| step.1);
            let (item, tail) = (self.add_node(Type::ANY), self.add_node(Type::ANY));
            self.watch(from, Watcher::Load(false, item));
            self.watch(from, Watcher::Load(true, tail));
            steps.push((item, tail));
        }
        let mut args: Nodes = steps[..required].iter().map(|step| step.0).collect();
        if has_rest {
            let tails = self.all_tails(steps[..required].last().map_or(list, |step| step.1));
            let copy = self.add_object(Class::PAIR);
            self.watch(tails, Watcher::Load(false, self.content(copy.object, Part::CAR.field)));
            let rest = self.add_node(Type::ANY);
            for node in [rest, self.content(copy.object, Part::CDR.field)] {
                self.place(node, copy);
                self.add_type(node, Type::NULL);
            }
            args.push(rest);
        }
        self.closures.spreads.insert(list, steps);
        args
    }

    pub fn call_at(&self, point: Point) -> Option<&Call> {
        if let Constraint::Call(call) = self.constraint(point) { Some(call) } else { None }
    }
}
