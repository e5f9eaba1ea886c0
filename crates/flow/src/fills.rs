//! Finds the vectors whose first contents are never read, because a loop overwrites every element before
//! anything else sees the vector. Programs often write `(make-vector n 0)` for a vector of flonums or rows.
//!
//! The loop must count by one from 0 to the length, and store at its counter on every turn. Until it has ended
//! that way, the vector may only be stored into and measured. So no handler and no continuation can reach it.

use rustc_hash::FxHashMap;
use tailwater_ir::cps::{Body, Cont, ExitKind, Graph};
use tailwater_ir::{Arithmetic, Atom, Comparison, FixnumOp, Op, Statement, Test, Var};

use crate::dataflow::Point;

/// The places of the `make-vector`s of a closure-converted body whose fill is never read.
pub fn find_unread_fills(body: &Body) -> Vec<Point> {
    let points = || {
        body.iter()
            .flat_map(|(cont, block)| (0..).zip(&block.statements).map(move |(at, it)| ((cont, at), it)))
    };
    let mut vectors: FxHashMap<Atom, Uses> = FxHashMap::default();
    for (point, statement) in points().filter(|(_, statement)| statement.op == Op::MakeVector) {
        let uses = Uses { maker: point, length: statement.args[0], stores: Vec::new(), others: Vec::new() };
        vectors.extend(statement.result.map(|vector| (vector.into(), uses)));
    }
    if vectors.is_empty() {
        return Vec::new();
    }
    for ((cont, _), statement) in points() {
        for (position, operand) in statement.uses().iter().enumerate() {
            match (vectors.get_mut(operand), statement.op, position) {
                (None, ..) | (_, Op::Length, _) => {}
                (Some(uses), Op::VectorSet, 0) => uses.stores.push((cont, statement.args[1])),
                (Some(uses), ..) => uses.others.push(cont),
            }
        }
    }
    for (cont, block) in body {
        for &operand in &block.exit.args {
            vectors.entry(operand).and_modify(|uses| uses.others.push(cont));
        }
    }
    let results = points().filter_map(|(_, statement)| Some((Atom::Var(statement.result?), statement)));
    let params = body
        .iter()
        .flat_map(|(cont, block)| (0..).zip(&block.params).map(move |(at, &param)| (param, (cont, at))));
    let loops =
        Loops { body, graph: Graph::new(body), definitions: results.collect(), params: params.collect() };
    let is_unread = |uses: &Uses| {
        let mut ends = uses.stores.iter().filter_map(|&(cont, index)| loops.end_of_fill(uses, cont, index));
        ends.any(|end| uses.others.iter().all(|&user| loops.graph.dominates(end, user)))
    };
    let mut found: Vec<Point> =
        vectors.values().filter(|uses| is_unread(uses)).map(|uses| uses.maker).collect();
    found.sort_unstable();
    found
}

struct Uses {
    maker: Point,
    length: Atom,
    /// The continuation and the index of each store into it.
    stores: Vec<(Cont, Atom)>,
    others: Vec<Cont>,
}

struct Loops<'a> {
    body: &'a Body,
    graph: Graph,
    definitions: FxHashMap<Atom, &'a Statement>,
    params: FxHashMap<Var, (Cont, usize)>,
}

impl Loops<'_> {
    /// If the store is that of a loop that fills the vector, where control goes once the loop has done so.
    fn end_of_fill(&self, vector: &Uses, store: Cont, index: Atom) -> Option<Cont> {
        let (graph, &(header, position)) = (&self.graph, self.params.get(&index.var()?)?);
        let counts = graph.predecessors[header].iter().all(|&from| {
            let exit = &self.body[from].exit;
            exit.kind == ExitKind::Jump(header)
                && if graph.dominates(header, from) {
                    graph.dominates(store, from) && self.is_successor(exit.args[position], index)
                } else {
                    exit.args[position] == Atom::fixnum(0)
                }
        });
        if !counts || graph.dominates(header, vector.maker.0) {
            return None;
        }
        let exit = &self.body[header].exit;
        let ExitKind::Branch(Test::Generic(comparison) | Test::Fixnum(comparison), yes, no) = exit.kind
        else {
            return None;
        };
        let is_length = |atom| atom == vector.length;
        let is_last = |atom| self.is_successor(vector.length, atom);
        let ([left, right], counter_is_left) = ([exit.args[0], exit.args[1]], exit.args[0] == index);
        let bound = if counter_is_left { right } else { Some(left).filter(|_| right == index)? };
        match (comparison, counter_is_left) {
            (Comparison::Equal, _) | (Comparison::LessOrEqual, false) => is_length(bound).then_some(yes),
            (Comparison::Less, true) => is_length(bound).then_some(no),
            (Comparison::Less, false) => is_last(bound).then_some(yes),
            (Comparison::LessOrEqual, true) => is_last(bound).then_some(no),
        }
    }

    /// Whether `next` is one more than `value`.
    fn is_successor(&self, next: Atom, value: Atom) -> bool {
        let one = Atom::fixnum(1);
        next.as_fixnum().zip(value.as_fixnum()).is_some_and(|(next, value)| next == value + 1)
            || self.definitions.get(&next).is_some_and(|sum| {
                matches!(sum.op, Op::Generic(Arithmetic::Add) | Op::Fixnum(FixnumOp::Add))
                    && [[value, one], [one, value]].iter().any(|args| sum.args[..] == *args)
            })
    }
}
