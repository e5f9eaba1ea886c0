//! Builds a new body from copies of another's continuations, in any arrangement.
//!
//! Each copy takes all its live variables as parameters, so no scope has to be repaired. The
//! simplifier then removes the parameters that were not needed. The source must have been localized
//! (see [`super::proofs::Restater`]), since a copy does not keep its original's dominators.

use rustc_hash::FxHashMap;
use tailwater_ir::cps::{Block, Body, Cont, Exit, ExitKind, Liveness};
use tailwater_ir::{Atom, Statement, Tables, Var};

use super::copying::Copier;
use super::proofs::parameter_proofs;

pub(crate) struct Rebuilder<'a> {
    pub tables: &'a mut Tables,
    pub source: &'a Body,
    pub liveness: Liveness,
    pub output: Body,
}

/// A place in the new body, and what the source's variables have become there.
#[derive(Clone)]
pub(crate) struct Cursor {
    pub block: Cont,
    pub copier: Copier,
}

/// A block of the new body that has no exit yet, on the way to a continuation of the source.
#[derive(Clone)]
pub(crate) struct Edge {
    pub block: Cont,
    pub target: Cont,
    /// The values of the target's [`Rebuilder::inputs`].
    pub args: Vec<Atom>,
}

impl<'a> Rebuilder<'a> {
    pub fn new(tables: &'a mut Tables, source: &'a Body, liveness: Liveness) -> Rebuilder<'a> {
        Rebuilder { tables, source, liveness, output: Body::new() }
    }

    /// The parameters of a continuation of the source, and then its live variables.
    pub fn inputs(&self, cont: Cont) -> Vec<Var> {
        [&self.source[cont].params[..], self.liveness.live_in(cont)].concat()
    }

    pub fn add_block(&mut self, params: Vec<Var>, cold: bool) -> Cont {
        self.output
            .push(Block { cold, ..Block::new(params, Exit::unreachable(self.source[Cont::ENTRY].exit.site)) })
    }

    /// Starts a new body for a function with these parameters, and gives the edge to the source's entry.
    pub fn start(&mut self, params: &[Var]) -> Edge {
        let block = self.add_block(Vec::new(), false);
        self.output[block].statements = parameter_proofs(&self.source[Cont::ENTRY], params, params);
        Edge {
            block,
            target: Cont::ENTRY,
            args: self.inputs(Cont::ENTRY).into_iter().map(Atom::Var).collect(),
        }
    }

    /// A block for a copy of `cont`, with new variables for its inputs.
    pub fn add_copy(&mut self, cont: Cont, cold: bool) -> Cursor {
        let (inputs, mut copier) = (self.inputs(cont), Copier::default());
        copier.rename(self.tables, inputs.iter().copied());
        Cursor {
            block: self.add_block(inputs.into_iter().map(|var| copier.var(var)).collect(), cold),
            copier,
        }
    }

    /// Goes on in the edge's own block with a copy of its target.
    pub fn follow(&self, edge: &Edge) -> Cursor {
        let mut copier = Copier::default();
        copier.atoms.extend(self.inputs(edge.target).into_iter().zip(edge.args.iter().copied()));
        Cursor { block: edge.block, copier }
    }

    pub fn copy_statements(&mut self, Cursor { block, copier }: &mut Cursor, statements: &[Statement]) {
        copier.rename(self.tables, statements.iter().filter_map(|statement| statement.result));
        // A function's first block may have proofs about parameters that are not live.
        let is_live = |arg: &Atom| arg.var().is_none_or(|var| copier.atoms.contains_key(&var));
        let kept = statements.iter().filter(|statement| statement.args.iter().all(is_live));
        self.output[*block].statements.extend(kept.map(|statement| copier.statement(statement)));
    }

    /// Copies the exit of `cont`, and gives the edges that leave it.
    pub fn copy_exit(&mut self, cursor: &Cursor, cont: Cont) -> Vec<Edge> {
        let source = self.source;
        let mut exit =
            Exit { args: cursor.copier.operands(&source[cont].exit.args), ..source[cont].exit.clone() };
        let edge = |this: &Self, block, target: Cont, passed: &[Atom]| {
            let live = this.liveness.live_in(target).iter().map(|var| cursor.copier.atoms[var]);
            Edge { block, target, args: passed.iter().copied().chain(live).collect() }
        };
        if let ExitKind::Jump(target) = exit.kind {
            return vec![edge(self, cursor.block, target, &exit.args)];
        }
        let mut edges = Vec::new();
        for target in exit.successors() {
            let params: Vec<Var> =
                source[target].params.iter().map(|&param| self.tables.duplicate(param)).collect();
            let passed: Vec<Atom> = params.iter().map(|&param| param.into()).collect();
            let proofs = parameter_proofs(&source[target], &source[target].params, &params);
            let block = self.add_block(params, source[target].cold || self.output[cursor.block].cold);
            self.output[block].statements = proofs;
            edges.push(edge(self, block, target, &passed));
        }
        let blocks: FxHashMap<Cont, Cont> = edges.iter().map(|edge| (edge.target, edge.block)).collect();
        exit.map_successors(|target| blocks[&target]);
        self.output[cursor.block].exit = exit;
        edges
    }

    /// Ends an edge with a jump to a copy of its target.
    pub fn connect(&mut self, edge: &Edge, copy: Cont) {
        let site = self.source[edge.target].exit.site;
        self.output[edge.block].exit = Exit::new(ExitKind::Jump(copy), edge.args.iter().copied(), site);
    }
}
