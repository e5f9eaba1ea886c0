//! Type versioning: generic arithmetic becomes fixnum, flonum or complex arithmetic behind guards.
//!
//! A function gets a fast copy, which tests a number once and then assumes its kind, through loops
//! too. A failed guard or an overflow leaves for the same point of a cold, generic copy, which comes
//! back where the fast one no longer assumes anything. So the code at most doubles.
//!
//! Needs:  closure conversion; the flow analysis's types, for good guesses.
//! Leaves: many needless parameters and jumps, for the simplifier.
//! Source: Melançon, Feeley and Serrano, *Static Basic Block Versioning*, with two versions.

mod guesses;
mod operations;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_flow::calls::live_funcs;
use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Graph, Liveness, Program};
use tailwater_ir::{Atom, Author, Fact, Op, Statement, Test, Type, Var};

use crate::edit::proofs::Restater;
use crate::edit::rebuilding::{Cursor, Edge, Rebuilder};
use crate::pipeline::budgets::Cuts;
use guesses::{Guesses, makes_complex, numeric_operands, tested_variables};

/// Every copy of a continuation has a parameter for each live variable. This bounds how many.
const MAX_WORK: usize = 400_000;
/// A function with more continuations than this is guarded only in its loops. Every guard is a way into
/// the slow copy, and `split` would have to make a function for each.
const MAX_STRAIGHT: usize = 3000;

pub(crate) fn make_versions(program: &mut Program, cuts: &mut Cuts) {
    let makes_complex = makes_complex(program);
    // The top level runs once, outside its loops, unless a continuation comes back into it.
    let may_reenter = program.has_captures();
    let mut restater = Restater::default();
    for func in live_funcs(program) {
        let body = &mut program.functions[func].body;
        let (may_repeat, is_huge) = (func != program.main || may_reenter, body.len() > MAX_STRAIGHT);
        if may_repeat && is_huge {
            cuts.note("versions: arithmetic outside loops stayed generic", Some(func));
        }
        let starts = isolate_operations(body, may_repeat && !is_huge);
        if !starts.is_empty() {
            restater.localize(program, func);
        }
        let mut body = std::mem::take(&mut program.functions[func].body);
        if !starts.is_empty()
            && let graph = Graph::new(&body)
            && let Some(liveness) = Liveness::no_wider_than(&body, &graph, MAX_WORK / body.len())
        {
            let rebuilder = Rebuilder::new(&mut program.tables, &body, liveness);
            let guesses = Guesses::new(&body, rebuilder.tables, makes_complex);
            let mut versioner = Versioner {
                rebuilder,
                graph: &graph,
                guesses,
                starts,
                arrivals: SecondaryMap::new(),
                fast: SecondaryMap::new(),
                slow: SecondaryMap::new(),
                slow_pending: Vec::new(),
            };
            versioner.run(&program.functions[func].params);
            body = versioner.rebuilder.output;
        } else if !starts.is_empty() {
            cuts.note("versions: arithmetic stayed generic", Some(func));
        }
        cps::renumber(&mut body);
        program.functions[func].body = body;
    }
}

/// Starts a continuation at each generic operation that is worth a guard, and gives those. The
/// operation is its first statement but for proofs or, if it has none, its exit.
fn isolate_operations(body: &mut Body, may_repeat: bool) -> FxHashSet<Cont> {
    let count = |block: &Block| {
        let statements = block.statements.iter().filter(|statement| matches!(statement.op, Op::Generic(_)));
        statements.count() + usize::from(matches!(block.exit.kind, ExitKind::Branch(Test::Generic(_), ..)))
    };
    let total: usize = body.values().filter(|block| !block.cold).map(count).sum();
    let mut starts = FxHashSet::default();
    if total == 0 {
        return starts;
    }
    let depths = Graph::new(body).loop_depths();
    for cont in body.keys() {
        if body[cont].cold || !(depths[cont] > 0 || (may_repeat && total > 1)) {
            continue;
        }
        let statements = body[cont].statements.iter().enumerate();
        let mut points: Vec<usize> = statements
            .filter(|(_, statement)| matches!(statement.op, Op::Generic(_)))
            .map(|(index, _)| index)
            .collect();
        if matches!(body[cont].exit.kind, ExitKind::Branch(Test::Generic(_), ..)) {
            points.push(body[cont].statements.len());
        }
        for point in points.into_iter().rev() {
            let jump = Exit::new(ExitKind::Jump(body.next_key()), [], body[cont].exit.site);
            let (statements, exit) =
                (body[cont].statements.split_off(point), std::mem::replace(&mut body[cont].exit, jump));
            starts.insert(body.push(Block { statements, ..Block::new(Vec::new(), exit) }));
        }
    }
    starts
}

/// What is known of a variable at some point of the fast copy.
#[derive(Clone, Copy)]
struct Known {
    /// This holds at the same point of the slow copy too.
    proved: Type,
    /// This is within it.
    assumed: Type,
}

type Knowledge = FxHashMap<Var, Known>;

/// The fast copy of a continuation.
#[derive(Clone)]
struct Version {
    block: Cont,
    /// For each input.
    known: Vec<Known>,
    /// Whether the slow copy tries the guards again on each turn of this loop. It does where the first
    /// turn is sure to fail them, as when a sum of flonums starts from an exact zero.
    is_retried: bool,
}

struct Versioner<'a> {
    rebuilder: Rebuilder<'a>,
    graph: &'a Graph,
    guesses: Guesses,
    starts: FxHashSet<Cont>,
    arrivals: SecondaryMap<Cont, Vec<(Edge, Vec<Known>)>>,
    fast: SecondaryMap<Cont, Option<Version>>,
    slow: SecondaryMap<Cont, Option<Cont>>,
    slow_pending: Vec<(Cont, Cursor)>,
}

impl Known {
    fn plain(ty: Type) -> Known {
        Known { proved: ty, assumed: ty }
    }

    fn is_speculative(self) -> bool {
        self.proved.observable() != self.assumed.observable()
    }
}

impl Versioner<'_> {
    fn run(&mut self, params: &[Var]) {
        let edge = self.rebuilder.start(params);
        let known = edge.args.iter().map(|&arg| Known::plain(self.rebuilder.tables.type_of(arg))).collect();
        self.send(edge, known);
        for &cont in &self.graph.order {
            self.copy_fast(cont);
        }
        while let Some((cont, cursor)) = self.slow_pending.pop() {
            self.copy_slow(cont, cursor);
        }
    }

    fn known(&self, knowledge: &Knowledge, atom: Atom) -> Known {
        let known = atom.var().and_then(|var| knowledge.get(&var).copied());
        known.unwrap_or_else(|| Known::plain(self.rebuilder.tables.type_of(atom)))
    }

    fn prove(&self, knowledge: &mut Knowledge, atom: Atom, ty: Type) {
        let Known { proved, assumed } = self.known(knowledge, atom);
        if let Atom::Var(var) = atom {
            knowledge.insert(var, Known { proved: proved & ty, assumed: assumed & ty });
        }
    }

    fn send(&mut self, edge: Edge, known: Vec<Known>) {
        match self.fast[edge.target].clone() {
            Some(version) => self.enter(edge, &known, &version),
            None => self.arrivals[edge.target].push((edge, known)),
        }
    }

    /// Ends an edge with the guards that a version needs, and a jump to it.
    fn enter(&mut self, mut edge: Edge, known: &[Known], version: &Version) {
        for (index, (held, wanted)) in known.iter().zip(&version.known).enumerate() {
            if wanted.is_speculative() && !held.assumed.within(wanted.assumed.observable()) {
                let test = Test::Is(wanted.assumed.observable(), Author::Compiler);
                edge.block = self.guard(&edge, test, &[edge.args[index]]);
            } else if !held.assumed.within(wanted.assumed.observable()) {
                // The source proves this of every value that gets here, whichever copy it comes from.
                let site = self.rebuilder.source[edge.target].exit.site;
                let proof =
                    Statement::proof(Fact::Type(wanted.proved.observable()), &[edge.args[index]], site);
                self.rebuilder.output[edge.block].statements.push(proof);
            }
        }
        self.rebuilder.connect(&edge, version.block);
    }

    /// Ends the block of `escape` with a test that, if it fails, goes on to the slow copy of the
    /// target. Gives the block where it has passed.
    fn guard(&mut self, escape: &Edge, test: Test, args: &[Atom]) -> Cont {
        let passed = self.rebuilder.add_block(Vec::new(), self.rebuilder.output[escape.block].cold);
        let (failed, site) = (self.escape(escape), self.rebuilder.source[escape.target].exit.site);
        self.rebuilder.output[escape.block].exit =
            Exit::new(ExitKind::Branch(test, passed, failed), args.iter().copied(), site);
        passed
    }

    /// A new block that goes to the slow copy of the edge's target.
    fn escape(&mut self, edge: &Edge) -> Cont {
        let (block, copy) = (self.rebuilder.add_block(Vec::new(), true), self.slow_copy(edge.target));
        self.rebuilder.connect(&Edge { block, ..edge.clone() }, copy);
        block
    }

    fn slow_copy(&mut self, cont: Cont) -> Cont {
        *self.slow[cont].get_or_insert_with(|| {
            let cursor = self.rebuilder.add_copy(cont, true);
            let block = cursor.block;
            self.slow_pending.push((cont, cursor));
            block
        })
    }

    fn copy_slow(&mut self, cont: Cont, mut cursor: Cursor) {
        self.rebuilder.copy_statements(&mut cursor, &self.rebuilder.source[cont].statements);
        for edge in self.rebuilder.copy_exit(&cursor, cont) {
            let version = self.fast[edge.target].clone().expect("the fast copy is complete");
            if version.is_retried || !version.known.iter().any(|known| known.is_speculative()) {
                let known: Vec<Known> =
                    edge.args.iter().map(|&arg| Known::plain(self.rebuilder.tables.type_of(arg))).collect();
                self.enter(edge, &known, &version);
            } else {
                let copy = self.slow_copy(edge.target);
                self.rebuilder.connect(&edge, copy);
            }
        }
    }

    fn copy_fast(&mut self, cont: Cont) {
        let block = &self.rebuilder.source[cont];
        let (inputs, arrivals) = (self.rebuilder.inputs(cont), std::mem::take(&mut self.arrivals[cont]));
        let known = self.choose_assumptions(cont, &inputs, &arrivals);
        let must_fail = |(_, held): &(Edge, Vec<Known>)| {
            held.iter().zip(&known).any(|(held, wanted)| {
                wanted.is_speculative() && !held.assumed.observable().meets(wanted.assumed)
            })
        };
        let is_retried = self.graph.is_loop_header(cont) && arrivals.iter().any(must_fail);
        let mut cursor = self.rebuilder.add_copy(cont, block.cold);
        for (&param, known) in self.rebuilder.output[cursor.block].params.iter().zip(&known) {
            self.rebuilder.tables.vars[param].ty = known.assumed;
        }
        let mut knowledge: Knowledge = inputs.into_iter().zip(known.iter().copied()).collect();
        self.fast[cont] = Some(Version { block: cursor.block, known, is_retried });
        arrivals.into_iter().for_each(|(edge, known)| self.send(edge, known));

        let mut statements = &block.statements[..];
        let mut test = None;
        if self.starts.contains(&cont) {
            let proofs = block.leading_proofs();
            self.rebuilder.copy_statements(&mut cursor, proofs);
            proofs.iter().for_each(|proof| self.prove(&mut knowledge, proof.args[0], proof.op.proves()));
            statements = &statements[proofs.len()..];
            match statements.first() {
                Some(first) if self.specialize_arithmetic(cont, first, &mut cursor, &mut knowledge) => {
                    statements = &statements[1..]
                }
                Some(_) => {}
                None => test = self.specialize_comparison(cont, &mut cursor, &mut knowledge),
            }
        }
        self.rebuilder.copy_statements(&mut cursor, statements);
        for statement in &block.statements {
            statement.args.iter().for_each(|&arg| self.prove(&mut knowledge, arg, statement.op.proves()));
        }
        let edges = self.rebuilder.copy_exit(&cursor, cont);
        let exit = &mut self.rebuilder.output[cursor.block].exit;
        if let (Some((special, args)), ExitKind::Branch(generic, ..)) = (test, &mut exit.kind) {
            (*generic, exit.args) = (special, args);
        }
        for edge in edges {
            let known = self.known_on_edge(block, edge.target, knowledge.clone());
            self.send(edge, known);
        }
    }

    fn known_on_edge(&self, from: &Block, target: Cont, mut knowledge: Knowledge) -> Vec<Known> {
        let mut inputs: Vec<Atom> = self.rebuilder.inputs(target).into_iter().map(Atom::Var).collect();
        match from.exit.kind {
            ExitKind::Jump(_) => inputs[..from.exit.args.len()].copy_from_slice(&from.exit.args),
            ExitKind::Branch(test @ (Test::Is(..) | Test::Generic(_)), first, _) => {
                from.exit.args.iter().for_each(|&arg| {
                    self.prove(&mut knowledge, arg, test.proves(target == first, Type::ANY))
                });
            }
            _ => {}
        }
        inputs.into_iter().map(|atom| self.known(&knowledge, atom)).collect()
    }

    /// What the fast copy of `cont` knows of its inputs, given the edges that go forward to it.
    fn choose_assumptions(&self, cont: Cont, inputs: &[Var], arrivals: &[(Edge, Vec<Known>)]) -> Vec<Known> {
        let (source, tables) = (self.rebuilder.source, &*self.rebuilder.tables);
        let is_cold = |edge: &Edge| self.rebuilder.output[edge.block].cold;
        let has_hot_arrival = arrivals.iter().any(|(edge, _)| !is_cold(edge));
        let joined = |index: usize| {
            let proved = arrivals.iter().fold(Type::NONE, |ty, arrival| ty | arrival.1[index].proved);
            // A cold path can afford a guard, if the assumption is of any use.
            let is_useful = self.guesses.numeric_uses(inputs[index]) > 0;
            let deciding =
                arrivals.iter().filter(|(edge, _)| !(is_useful && has_hot_arrival && is_cold(edge)));
            let assumed = deciding.fold(Type::NONE, |ty, arrival| ty | arrival.1[index].assumed);
            let is_kind =
                [Type::FIXNUM, Type::FLONUM, Type::INEXACT_COMPLEX].iter().any(|&kind| assumed.within(kind));
            Known { proved, assumed: if is_kind && !assumed.is_empty() { assumed } else { proved } }
        };
        if !self.graph.is_loop_header(cont) {
            return (0..inputs.len()).map(joined).collect();
        }
        let members = self.graph.loop_members(cont);
        let is_natural = members.iter().all(|&member| {
            !self.graph.predecessors[cont].contains(&member) || self.graph.dominates(cont, member)
        });
        let hot = || members.iter().map(|&member| &source[member]).filter(|block| !block.cold);
        let (used, tested): (FxHashSet<Var>, _) =
            (hot().flat_map(numeric_operands).collect(), tested_variables(hot(), tables));
        let choose = |(index, &var): (usize, &Var)| {
            let varies = index < source[cont].params.len();
            let known = if varies || !is_natural { Known::plain(tables.vars[var].ty) } else { joined(index) };
            let is_wanted = if varies { self.guesses.numeric_uses(var) > 0 } else { used.contains(&var) };
            match self.guesses.kind(var.into(), known.assumed).filter(|_| is_wanted && !tested.contains(&var))
            {
                Some(kind) => Known { assumed: known.assumed & kind, ..known },
                None => known,
            }
        };
        inputs.iter().enumerate().map(choose).collect()
    }
}
