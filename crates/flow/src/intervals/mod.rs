//! Interval analysis: the ranges of fixnums and lengths, and which of them lie below which others.
//!
//! Within a function, facts are scoped by dominance, and loops are solved by widening and then
//! narrowing (Nielson, Nielson and Hankin, 4.2). Between functions, ranges flow through direct calls,
//! globals, record fields and closures. Two limits of the machine are taken as facts: no length
//! reaches 2^48, and no count that moves by ones gets from a small number to 2^59.
//!
//! Cost: each function is visited a bounded number of times, for a bounded number of walks.

mod facts;
mod interval;
mod joins;
mod transfer;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_ir::cps::{self, Cont, Graph};
use tailwater_ir::{Atom, Entry, FixnumOp, Func, Global, Record, Type, Var, with_stack};

use crate::monotone::{Solver, callees_first};
use facts::{Facts, MEASURED, Value};
use joins::{Arrival, Partners};

/// After this many visits, a function assumes nothing of the values that it gets from elsewhere.
const MAX_VISITS: u32 = 16;
/// After the work of this many walks in one visit, a function assumes nothing of its loops' parameters.
const MAX_WALKS: usize = 48;
/// After this many walks in one visit, loops are solved one by one. That is quicker, but widens sooner.
const PLAIN_WALKS: usize = 16;

/// Something that the analysis proves. Statements are named by their continuation and position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RangeFinding {
    /// The variable has this type, which is narrower than the one recorded.
    Type(Var, Type),
    CheckHolds(Cont, usize),
    /// The statement always computes the same as this operation on fixnums.
    Computes(Cont, usize, FixnumOp, [Atom; 2]),
    /// The attempt never gives up, and computes the same as this operation.
    AttemptSucceeds(Cont, FixnumOp, [Atom; 2]),
    /// The branch always goes to the second of these, and cannot fail.
    AlwaysGoesTo(Cont, Cont),
}

#[derive(Default)]
pub struct Ranges {
    pub findings: SecondaryMap<Func, Vec<RangeFinding>>,
    /// The functions that did not settle within their budgets, and so assume less.
    pub unsettled: Vec<Func>,
    /// The least and the greatest value of each fixnum that has a name in the source.
    pub bounds: SecondaryMap<Func, Vec<(Var, i64, i64)>>,
}

pub fn analyse_ranges(program: &cps::Program) -> Ranges {
    let order: Vec<Func> = callees_first(program).into_iter().rev().collect();
    let (mut solver, mut facts) = (Solver::new(order.clone()), Facts::new(&program.tables));
    let mut states: FxHashMap<Func, State> =
        order.iter().map(|&func| (func, State::new(program, func))).collect();
    while let Some(func) = solver.next_node() {
        let state = states.get_mut(&func).expect("the function is live");
        state.visits += 1;
        Visit::new(program, func, state, &mut solver, &mut facts).widen();
    }
    let mut ranges = Ranges::default();
    for func in order {
        let state = states.get_mut(&func).expect("the function is live");
        (ranges.findings[func], ranges.bounds[func]) =
            Visit::new(program, func, state, &mut solver, &mut facts).conclude();
        ranges.unsettled.extend((state.visits > MAX_VISITS || state.ran_out_of_walks).then_some(func));
    }
    ranges
}

/// A location through which values pass between functions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    Parameter(Var),
    Result(Func, usize),
    Global(Global),
    Field(Record, u32),
    Captured(Func, u32),
}

/// What is kept of a function from visit to visit.
struct State {
    graph: Graph,
    partners: Partners,
    /// What the backward edges into each continuation have brought.
    backward: Vec<Option<Arrival>>,
    /// Whether a loop has been solved by itself since its backward edges last brought something new.
    is_settled: SecondaryMap<Cont, bool>,
    visits: u32,
    ran_out_of_walks: bool,
}

impl State {
    fn new(program: &cps::Program, func: Func) -> State {
        let body = &program.functions[func].body;
        let graph = Graph::new(body);
        let partners = joins::find_partners(&program.tables, body, &graph);
        State {
            graph,
            partners,
            backward: vec![None; body.len()],
            is_settled: SecondaryMap::new(),
            visits: 0,
            ran_out_of_walks: false,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// The facts are still growing, and are passed to other functions.
    Widening,
    Narrowing,
    Reporting,
}

struct Visit<'a, 'p> {
    program: &'p cps::Program,
    func: Func,
    state: &'a mut State,
    solver: &'a mut Solver<Cell, Value>,
    facts: &'a mut Facts<'p>,
    /// What the forward edges into each continuation have brought in this walk.
    forward: FxHashMap<Cont, Arrival>,
    phase: Phase,
    is_stable: bool,
    /// How many more continuations widening may walk.
    fuel: usize,
    walks: usize,
    findings: Vec<RangeFinding>,
    bounds: Vec<(Var, i64, i64)>,
}

impl<'a, 'p> Visit<'a, 'p> {
    fn new(
        program: &'p cps::Program,
        func: Func,
        state: &'a mut State,
        solver: &'a mut Solver<Cell, Value>,
        facts: &'a mut Facts<'p>,
    ) -> Self {
        let (forward, findings) = (FxHashMap::default(), Vec::new());
        Visit {
            program,
            func,
            state,
            solver,
            facts,
            forward,
            phase: Phase::Widening,
            is_stable: true,
            fuel: MAX_WALKS * program.functions[func].body.len(),
            walks: 0,
            findings,
            bounds: Vec::new(),
        }
    }

    fn widen(&mut self) {
        while self.fuel > 0 {
            self.walks += 1;
            if self.walk(Phase::Widening) {
                return;
            }
        }
        self.state.ran_out_of_walks = true;
        let State { graph, partners, backward, .. } = &mut *self.state;
        for (header, block) in
            self.program.functions[self.func].body.iter().filter(|&(cont, _)| graph.is_loop_header(cont))
        {
            backward[header.as_u32() as usize] =
                Some(Arrival::unknown(block.params.len(), partners[header].len()));
        }
        self.walk(Phase::Widening);
    }

    fn conclude(mut self) -> (Vec<RangeFinding>, Vec<(Var, i64, i64)>) {
        if self.state.backward.iter().any(Option::is_some) {
            self.walk(Phase::Narrowing);
        }
        self.walk(Phase::Reporting);
        (self.findings, self.bounds)
    }

    /// Walks the dominator tree, which meets a continuation after all the forward edges into it, and
    /// says whether the backward edges brought nothing new.
    fn walk(&mut self, phase: Phase) -> bool {
        (self.phase, self.is_stable) = (phase, true);
        let function = &self.program.functions[self.func];
        let sees_callers = function.entry == Entry::Unused && !self.program.roots().contains(&self.func);
        for &param in function.params.iter().filter(|_| sees_callers) {
            let value = self.read(Cell::Parameter(param), self.program.tables.vars[param].ty);
            self.bind(param, value);
        }
        self.walk_from(Cont::ENTRY, None);
        self.facts.forget_since(0);
        self.is_stable
    }

    /// Walks what `start` dominates, or only those of them that are `members` of its loop.
    fn walk_from(&mut self, start: Cont, members: Option<&FxHashSet<Cont>>) {
        let mut pending = vec![(start, self.facts.mark())];
        while let Some((cont, mark)) = pending.pop() {
            self.facts.forget_since(mark);
            self.fuel = self.fuel.saturating_sub(1);
            if self.walks > PLAIN_WALKS && cont != start && self.state.graph.is_loop_header(cont) {
                with_stack(|| self.settle(cont));
            }
            if cont == Cont::ENTRY || self.enter(cont) {
                self.block(cont);
                let children = self.state.graph.children[cont].iter().rev();
                let children = children.filter(|child| members.is_none_or(|members| members.contains(child)));
                pending.extend(children.map(|&child| (child, self.facts.mark())));
            }
        }
    }

    /// Solves a loop by itself. What follows a loop is often not reached until the loop is solved, so
    /// without this each loop of a long row would cost several walks of them all.
    fn settle(&mut self, header: Cont) {
        if self.state.is_settled[header] || self.fuel == 0 {
            return;
        }
        let Some(arrival) = self.forward.get(&header).cloned() else { return };
        let members = self.state.graph.loop_members(header).into_iter().collect();
        let (outer, mark) = (std::mem::take(&mut self.forward), self.facts.mark());
        let mut was_stable = self.is_stable;
        loop {
            self.is_stable = true;
            self.forward = FxHashMap::from_iter([(header, arrival.clone())]);
            self.walk_from(header, Some(&members));
            self.facts.forget_since(mark);
            was_stable &= self.is_stable;
            if self.is_stable || self.fuel == 0 {
                break;
            }
        }
        (self.forward, self.is_stable, self.state.is_settled[header]) = (outer, was_stable, true);
    }

    /// Learns what holds on the way into a continuation, and says whether there is a way.
    fn enter(&mut self, cont: Cont) -> bool {
        let body = &self.program.functions[self.func].body;
        let source = self.state.graph.predecessors[cont][0];
        if !matches!(body[source].exit.kind, cps::ExitKind::Jump(_)) {
            return self.follow(source, cont);
        }
        let index = cont.as_u32() as usize;
        let backward = match self.phase {
            Phase::Narrowing => self.state.backward[index].take(),
            _ => self.state.backward[index].clone(),
        };
        let arrivals = self.forward.remove(&cont).into_iter().chain(backward);
        let Some(arrival) = arrivals.reduce(|left, right| left.join(&right, false)) else { return false };
        body[cont].params.iter().zip(&arrival.values).for_each(|(&param, &value)| self.bind(param, value));
        arrival.assume_bounds(self.facts, &body[cont].params, &self.state.partners[cont]);
        true
    }

    fn jump(&mut self, from: Cont, to: Cont, args: &[Atom]) {
        let is_backward = self.state.graph.is_backward(from, to);
        if is_backward && self.phase == Phase::Reporting {
            return;
        }
        let params = &self.program.functions[self.func].body[to].params;
        let arrival = Arrival::of_jump(self.facts, params, &self.state.partners[to], args);
        if !is_backward {
            let joined = self.forward.remove(&to).into_iter().fold(arrival, |new, old| new.join(&old, false));
            self.forward.insert(to, joined);
            return;
        }
        let known = &mut self.state.backward[to.as_u32() as usize];
        let joined = match known.clone() {
            Some(known) => known.join(&arrival, self.phase == Phase::Widening),
            None => arrival,
        };
        if known.as_ref() != Some(&joined) {
            (self.is_stable, self.state.is_settled[to]) = (false, false);
        }
        *known = Some(joined);
    }

    fn bind(&mut self, var: Var, value: Value) {
        let recorded = self.program.tables.vars[var].ty;
        let value = value.restricted(recorded);
        self.facts.set(var, value);
        if self.phase == Phase::Reporting && value.is_fixnum() && self.program.tables.vars[var].name.is_some()
        {
            self.bounds.push((var, value.range.low, value.range.high));
        }
        if !value.ty.is_empty() && !recorded.within(value.ty) {
            self.report(RangeFinding::Type(var, recorded & value.ty));
        }
    }

    fn report(&mut self, finding: RangeFinding) {
        if self.phase == Phase::Reporting {
            self.findings.push(finding);
        }
    }

    /// Cells track only the kinds that have ranges or come of overflow; `ty` stands for the others.
    fn read(&mut self, cell: Cell, ty: Type) -> Value {
        if !ty.meets(MEASURED) || self.state.visits > MAX_VISITS {
            return Value::of_type(ty);
        }
        let value = self.solver.read(cell);
        Value::new(value.ty | (ty - TRACKED), value.range).restricted(ty)
    }

    fn write(&mut self, cell: Cell, value: Value) {
        if self.phase == Phase::Widening && value.ty.meets(TRACKED) {
            self.solver.join(cell, &value.restricted(TRACKED));
        }
    }
}

const TRACKED: Type = MEASURED.union(Type::BIGNUM);
