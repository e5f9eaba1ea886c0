//! Plugs the rules of fragments together, and finds their least solution.
//!
//! The rules are read where they lie. All that plugging does is to give each fragment's nodes their numbers
//! in the program. A node grows only a bounded number of times, so the work is linear.

use std::collections::VecDeque;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tailwater_core::{Literal, LiteralId};
use tailwater_ir::cps::Cont;
use tailwater_ir::link::Placement;
use tailwater_ir::{Atom, Func, Type, anf};

use super::rules::{Binding, Call, Clause, Local, Position, Rule, Rules, Shared, Term};
use crate::Flow;
use crate::constraints::Part;
use crate::value::{Constants, Value, computed, usual_irritants};

type Node = u32;
/// A term, with its node numbered for the program.
pub type Source<'a> = (Node, &'a Type);

/// A rule of one of the fragments.
#[derive(Clone, Copy)]
struct Point {
    fragment: u32,
    position: Position,
}

pub struct Plugged<'a> {
    pub rules: &'a Rules,
    pub placement: &'a Placement,
    nodes: Vec<Node>,
    /// Whether control has got to each rule.
    pub is_reached: Vec<bool>,
}

impl<'a> Plugged<'a> {
    pub fn node(&self, local: Local) -> Node {
        self.nodes[local as usize]
    }

    fn source(&self, term: Term) -> Source<'a> {
        (self.node(term.node), &self.rules.masks[term.mask as usize])
    }
}

#[derive(Clone, Copy)]
enum Watcher<'a> {
    Edge(Node, &'a Type),
    /// The rule is worked out again at each change.
    Again(Point),
}

#[derive(Clone, Copy, Default)]
struct NodeState {
    /// One more than an index into [`Solver::watchers`], or 0.
    last_watcher: u32,
    is_queued: bool,
    /// Whether it has its value from the start, and so needs no watchers.
    is_fixed: bool,
}

/// Where the calls of escaped procedures with one number of arguments, or with a list, meet them.
#[derive(Clone)]
struct Port<'a> {
    args: Option<Vec<Source<'a>>>,
    result: Node,
}

pub struct Solver<'a> {
    pub program: &'a anf::Program,
    pub fragments: Vec<Plugged<'a>>,
    /// Each function's rules, and the index of the fragment that has them.
    pub clauses: SecondaryMap<Func, Option<(usize, &'a Clause)>>,
    pub constants: Constants,
    pub values: Vec<Value>,
    states: Vec<NodeState>,
    /// Each with the one before it at its node.
    watchers: Vec<(Watcher<'a>, u32)>,
    pub shared: FxHashMap<Shared, Node>,
    ports: Vec<Port<'a>>,
    escaped: EntitySet<Func>,
    runnable: Vec<Point>,
    changed: VecDeque<Node>,
}

impl<'a> Solver<'a> {
    pub fn new(program: &'a anf::Program, fragments: &[(&'a Rules, &'a Placement)]) -> Solver<'a> {
        let mut solver = Solver {
            program,
            fragments: Vec::new(),
            clauses: SecondaryMap::with_capacity(program.functions.len()),
            constants: Constants::default(),
            values: Vec::new(),
            states: Vec::new(),
            watchers: Vec::new(),
            shared: FxHashMap::default(),
            ports: Vec::new(),
            escaped: EntitySet::new(),
            runnable: Vec::new(),
            changed: VecDeque::new(),
        };
        for (index, &(rules, placement)) in fragments.iter().enumerate() {
            let first = solver.add_nodes(rules.node_count);
            let mut nodes: Vec<Node> = (first..first + rules.node_count).collect();
            for &(local, key) in &rules.shared {
                nodes[local as usize] = solver.shared_node(match key {
                    Shared::Constant(atom) => Shared::Constant(placement.atom(atom)),
                    Shared::Global(global) => Shared::Global(placement.global(global)),
                    _ => key,
                });
            }
            for clause in &rules.clauses {
                solver.clauses[placement.func(clause.func)] = Some((index, clause));
            }
            solver.fragments.push(Plugged {
                rules,
                placement,
                nodes,
                is_reached: vec![false; rules.code.len()],
            });
        }
        solver
    }

    /// Gives the first of them.
    fn add_nodes(&mut self, count: u32) -> Node {
        let first = self.values.len();
        self.values.resize(first + count as usize, Value::default());
        self.states.resize(self.values.len(), NodeState::default());
        first as Node
    }

    pub fn shared_node(&mut self, key: Shared) -> Node {
        if let Some(&node) = self.shared.get(&key) {
            return node;
        }
        let node = self.add_nodes(1);
        self.shared.insert(key, node);
        self.values[node as usize] = match key {
            Shared::Anything => Value::any_of(Type::ANY),
            Shared::Constant(atom) => self.constants.value(&self.program.tables, atom, Value::default()),
            _ => return node,
        };
        self.states[node as usize].is_fixed = true;
        node
    }

    /// Solves for the program's literals and roots.
    pub fn start(&mut self) {
        let tables = &self.program.tables;
        let [car, cdr, element, length] = [Part::CAR, Part::CDR, Part::ELEMENT, Part::VECTOR_LENGTH]
            .map(|part| self.shared_node(Shared::Content(part)));
        for literal in tables.literals.iter() {
            match literal {
                &Literal::Pair(first, rest) => {
                    self.add_literal(car, first);
                    self.add_literal(cdr, rest);
                }
                Literal::Vector(items) => {
                    items.iter().for_each(|&item| self.add_literal(element, item));
                    let count = self.shared_node(Shared::Constant(Atom::fixnum(items.len() as i64)));
                    self.add_edge((count, &Type::ANY), length);
                }
                _ => {}
            }
        }
        let (irritants, anything) = (self.shared_node(Shared::Irritants), self.shared_node(Shared::Anything));
        self.join(irritants, Value::any_of(usual_irritants()));
        for func in self.program.roots() {
            let mut args = vec![(irritants, &Type::ANY); self.program.functions[func].params.len()];
            args.iter_mut().take(1).for_each(|message| *message = (anything, &Type::STRING));
            self.enter(func, &args);
        }
        self.finish();
    }

    fn add_literal(&mut self, node: Node, literal: LiteralId) {
        let value = self.constants.literal_value(&self.program.tables, literal, self.values[node as usize]);
        self.join(node, value);
    }

    pub fn finish(&mut self) {
        loop {
            if let Some(point) = self.runnable.pop() {
                self.run(point);
            } else if let Some(node) = self.changed.pop_front() {
                self.propagate(node);
            } else {
                return;
            }
        }
    }

    pub fn value(&self, fragment: &Plugged, term: Term) -> Value {
        let (node, &mask) = fragment.source(term);
        self.values[node as usize].masked(mask)
    }

    pub fn join(&mut self, node: Node, value: Value) {
        if self.values[node as usize].widen(value, Type::ANY)
            && !std::mem::replace(&mut self.states[node as usize].is_queued, true)
        {
            self.changed.push_back(node);
        }
    }

    fn watch(&mut self, node: Node, watcher: Watcher<'a>) {
        let state = &mut self.states[node as usize];
        if !state.is_fixed {
            self.watchers.push((watcher, state.last_watcher));
            state.last_watcher = self.watchers.len() as u32;
        }
    }

    fn add_edge(&mut self, (from, mask): Source<'a>, to: Node) {
        self.watch(from, Watcher::Edge(to, mask));
        self.join(to, self.values[from as usize].masked(*mask));
    }

    fn propagate(&mut self, node: Node) {
        let state = &mut self.states[node as usize];
        state.is_queued = false;
        let (value, mut next) = (self.values[node as usize], state.last_watcher);
        while let Some(index) = next.checked_sub(1) {
            let watcher;
            (watcher, next) = self.watchers[index as usize];
            match watcher {
                Watcher::Edge(to, &mask) => self.join(to, value.masked(mask)),
                Watcher::Again(point) => self.evaluate(point),
            }
        }
    }

    fn run(&mut self, Point { fragment: index, position: first }: Point) {
        for position in first.. {
            if std::mem::replace(&mut self.fragments[index as usize].is_reached[position as usize], true) {
                return;
            }
            let (fragment, point) = (&self.fragments[index as usize], Point { fragment: index, position });
            let rules = fragment.rules;
            match rules.code[position as usize] {
                Rule::Flow(from, to) => self.add_edge(fragment.source(from), fragment.node(to)),
                Rule::Escape(func) => self.escape(fragment.placement.func(func)),
                Rule::Wait(term) => {
                    let (node, &mask) = fragment.source(term);
                    if !self.values[node as usize].ty.meets(mask) {
                        return self.watch(node, Watcher::Again(point));
                    }
                }
                Rule::Fork(position) => self.runnable.push(Point { fragment: index, position }),
                Rule::Compute(number) => self.follow(point, rules.computations[number as usize].args),
                Rule::Decide(number) => self.follow(point, rules.decisions[number as usize].args),
                Rule::Call(number) => self.install_call(index as usize, &rules.calls[number as usize]),
                Rule::Stop | Rule::Leave => return,
            }
        }
    }

    /// Works a rule out now, and whenever one of its operands changes.
    fn follow(&mut self, point: Point, args: [Term; 2]) {
        for arg in args {
            self.watch(self.fragments[point.fragment as usize].node(arg.node), Watcher::Again(point));
        }
        self.evaluate(point);
    }

    fn evaluate(&mut self, point: Point) {
        let fragment = &self.fragments[point.fragment as usize];
        let (rules, value) = (fragment.rules, |term| self.value(fragment, term));
        let onward = match rules.code[point.position as usize] {
            Rule::Compute(number) => {
                let computation = &rules.computations[number as usize];
                let result = computed(&self.program.tables, computation.op, computation.args.map(value));
                return self.join(fragment.node(computation.result), result);
            }
            Rule::Decide(number) => {
                let decision = &rules.decisions[number as usize];
                let possible = self.constants.outcomes(decision.test, decision.args.map(value));
                [0, 1].map(|arm| possible[arm].then_some(decision.arms[arm]))
            }
            Rule::Wait(term) => [(!value(term).ty.is_empty()).then_some(point.position + 1), None],
            _ => unreachable!("the other rules watch nothing"),
        };
        let new = onward.into_iter().flatten().filter(|&position| !fragment.is_reached[position as usize]);
        self.runnable.extend(new.map(|position| Point { position, ..point }));
    }

    fn install_call(&mut self, index: usize, call: &Call) {
        let fragment = &self.fragments[index];
        let terms =
            call.args.as_ref().map(|range| &fragment.rules.args[range.start as usize..range.end as usize]);
        let args: Option<SmallVec<[Source; 6]>> =
            terms.map(|terms| terms.iter().map(|&term| fragment.source(term)).collect());
        let result = fragment.node(call.result);
        if let Some(first) = call.procedure {
            return self.call(fragment.placement.func(first), args.as_deref(), result);
        }
        let port = self.port(args.as_ref().map(SmallVec::len));
        for (index, &arg) in args.iter().flatten().enumerate() {
            self.add_edge(arg, port + 1 + index as Node);
        }
        self.add_edge((port, &Type::ANY), result);
    }

    /// The node of a port's result, which those of its arguments follow.
    fn port(&mut self, count: Option<usize>) -> Node {
        if let Some(port) = self.ports.iter().find(|port| port.args.as_ref().map(Vec::len) == count) {
            return port.result;
        }
        let result = self.add_nodes(1 + count.unwrap_or(0) as u32);
        let args = count.map(|count| (1..=count as Node).map(|index| (result + index, &Type::ANY)).collect());
        let port = Port { args, result };
        self.ports.push(port.clone());
        for first in self.escaped.iter().collect::<Vec<_>>() {
            self.call(first, port.args.as_deref(), result);
        }
        result
    }

    fn escape(&mut self, first: Func) {
        if self.escaped.insert(first) {
            for Port { args, result } in self.ports.clone() {
                self.call(first, args.as_deref(), result);
            }
        }
    }

    /// With no `args`, a list is applied.
    fn call(&mut self, first: Func, args: Option<&[Source<'a>]>, result: Node) {
        let program = self.program;
        if let Some((args, func)) = args.and_then(|args| Some((args, program.clause_for(first, args.len())?)))
        {
            let (function, mut passed) = (&program.functions[func], SmallVec::<[Source; 6]>::from(args));
            if function.rest {
                passed.truncate(function.required());
                passed.push(self.rest_list(&args[function.required()..]));
            }
            let returned = self.enter(func, &passed);
            return self.add_edge((returned, &Type::ANY), result);
        }
        // The error for a wrong count may show the procedure.
        let irritants = self.shared_node(Shared::Irritants);
        self.join(irritants, Value::any_of(Type::PROCEDURE));
        self.escape(first);
        for func in program.clauses(first).filter(|_| args.is_none()) {
            let item = (self.shared_node(Shared::Content(Part::CAR)), &Type::ANY);
            let mut passed = vec![item; program.functions[func].required()];
            if program.functions[func].rest {
                const LIST: Type = Type::PAIR.union(Type::NULL);
                passed.push((self.rest_list(&[item; 2]).0, &LIST));
            }
            let returned = self.enter(func, &passed);
            self.add_edge((returned, &Type::ANY), result);
        }
    }

    fn rest_list(&mut self, items: &[Source<'a>]) -> Source<'a> {
        let [car, cdr] = [Part::CAR, Part::CDR].map(|part| self.shared_node(Shared::Content(part)));
        for (index, &item) in items.iter().enumerate() {
            self.add_edge(item, car);
            self.join(cdr, Value::any_of(if index == 0 { Type::NULL } else { Type::PAIR }));
        }
        (self.shared_node(Shared::Anything), if items.is_empty() { &Type::NULL } else { &Type::PAIR })
    }

    /// Gives each parameter of a clause its argument. Returns the node of the result.
    pub fn enter(&mut self, func: Func, args: &[Source<'a>]) -> Node {
        let (index, clause) = self.clauses[func].expect("every function has rules");
        self.runnable.push(Point { fragment: index as u32, position: clause.code.start });
        let result = self.fragments[index].node(clause.result);
        args.iter().zip(result + 1..).for_each(|(&arg, param)| self.add_edge(arg, param));
        result
    }

    pub fn flow(&self) -> Flow {
        let mut flow = Flow::of_types_alone(self.program.tables.vars.len());
        flow.escaping = self.escaped.iter().flat_map(|first| self.program.clauses(first)).collect();
        for fragment in &self.fragments {
            let Plugged { rules, placement, is_reached, .. } = fragment;
            for &Binding(var, term, _) in rules.vars.iter().filter(|fact| is_reached[fact.2 as usize]) {
                let value = self.value(fragment, term);
                flow.set_value(placement.var(var), value.ty, self.constants.only_atom(value));
            }
            for clause in rules.clauses.iter().filter(|clause| is_reached[clause.code.start as usize]) {
                let func = placement.func(clause.func);
                flow.reached[func] = clause.conts.iter().map(|&start| is_reached[start as usize]).collect();
                for &(cont, index, position) in
                    clause.checks.iter().filter(|check| is_reached[check.2 as usize])
                {
                    let Rule::Flow(rejected, _) = rules.code[position as usize] else {
                        unreachable!("it is a check")
                    };
                    if !self.value(fragment, rejected).ty.is_empty() {
                        flow.fallible_checks.insert((func, Cont::from_u32(cont), index));
                    }
                }
            }
        }
        flow
    }
}
