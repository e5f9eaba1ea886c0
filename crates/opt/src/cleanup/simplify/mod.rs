//! The shrinking simplifier: one walk down each function's dominator tree.
//!
//! It propagates copies and constants, folds operations and tests, removes the checks that types or
//! earlier checks decide, reuses available expressions and stored values, and merges continuations.
//!
//! Leaves: dead code behind, for `dead-code`.
//! Source: Nielson, Nielson and Hankin, 2.1.1 (available expressions) and 2.3.3 (constants).

mod arithmetic;
mod complex;
mod exits;
mod facts;
mod parameters;
mod settled;
mod signs;
mod statements;

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;
use tailwater_flow::Survey;
use tailwater_flow::calls::live_funcs;
use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Graph, Program, Stage};
use tailwater_ir::typing::Scope;
use tailwater_ir::{Atom, Func, Statement, Type, Var, with_stack};

use crate::edit::proofs::claims;
use crate::edit::retiring::retire_unreachable;
pub(crate) use arithmetic::MAX_EXACT_DOUBLE;
use facts::Facts;
pub(crate) use settled::Fingerprints;
pub(crate) use statements::fold_constants;

#[derive(Clone, Copy, Hash)]
pub(crate) struct Allowed {
    /// A call of a closure whose making it can see becomes direct.
    pub direct_calls: bool,
    /// Generic operations on inexact complex numbers become operations on their parts. That must wait for
    /// versioning, which would take each result as a sign that the program sets out to make such numbers.
    pub complex_parts: bool,
}

pub(crate) fn simplify(
    program: &mut Program,
    stage: Stage,
    allowed: Allowed,
    fingerprints: &mut Fingerprints,
) {
    let survey = Survey::take(program);
    let mut outermost = live_funcs(program);
    outermost.retain(|&func| stage != Stage::Open || !survey.is_nested(func));
    let (vars, scope) = (program.tables.vars.len(), Scope::new(&program.tables));
    let mut simplifier = Simplifier {
        program,
        survey,
        stage,
        allowed,
        replacements: SecondaryMap::with_capacity(vars),
        facts: Facts::default(),
        scope,
        not_negative: SecondaryMap::new(),
        spare: Vec::new(),
    };
    for func in outermost {
        if fingerprints.has_changed(simplifier.program, &simplifier.survey, (stage, allowed), func) {
            simplifier.function(func);
        }
    }
    // The pipeline does this after every pass on open CPS.
    if stage != Stage::Open {
        retire_unreachable(program);
    }
}

struct Simplifier<'a> {
    program: &'a mut Program,
    survey: Survey,
    stage: Stage,
    allowed: Allowed,
    replacements: SecondaryMap<Var, Option<Atom>>,
    facts: Facts,
    /// The types and other facts in scope. The verifier will find the same, so it accepts what they justify.
    scope: Scope,
    not_negative: SecondaryMap<Var, bool>,
    /// Statements wait here to be simplified, so that what is left of them can take their own memory.
    spare: Vec<Statement>,
}

/// The walk of one body.
struct Walk {
    body: Body,
    /// It describes the body as it was before the walk.
    graph: Graph,
    ways_in: SecondaryMap<Cont, WaysIn>,
}

#[derive(Clone, Default)]
struct WaysIn {
    /// The edges to it that are not known to be dead.
    count: u32,
    /// Whether it has been walked, merged or found dead.
    done: bool,
    /// What the jumps walked so far pass for each parameter: the atom if all agree, and the type.
    arguments: Option<Vec<(Option<Atom>, Type)>>,
    /// The time of the last write on any of those paths.
    last_write: u32,
}

impl Walk {
    fn drop_edge(&mut self, target: Cont) {
        self.ways_in[target].count -= 1;
        if self.ways_in[target].count == 0 {
            self.discard(target);
        }
    }

    /// Drops the edges that leave a dead continuation and those that it dominates.
    fn discard(&mut self, dead: Cont) {
        let mut pending = vec![dead];
        while let Some(cont) = pending.pop() {
            if !std::mem::replace(&mut self.ways_in[cont].done, true) {
                self.body[cont].exit.successors().into_iter().for_each(|next| self.ways_in[next].count -= 1);
                pending.extend(&self.graph.children[cont]);
            }
        }
    }

    /// Whether only its own loop still leads to it, once every earlier continuation has been walked.
    fn is_cut_off(&self, cont: Cont) -> bool {
        let mut sources = self.graph.predecessors[cont].iter();
        self.ways_in[cont].count == 0
            || (self.graph.is_loop_header(cont)
                && self.ways_in[cont].arguments.is_none()
                && sources
                    .all(|&from| !self.graph.is_backward(from, cont) || self.graph.dominates(cont, from)))
    }
}

impl Simplifier<'_> {
    fn function(&mut self, func: Func) {
        let mut body = std::mem::take(&mut self.program.functions[func].body);
        let mut graph = Graph::new(&body);
        if !graph.order.iter().copied().eq(body.keys()) {
            cps::renumber(&mut body);
            graph = Graph::new(&body);
        }
        for (param, atom) in parameters::find_redundant(&body, &graph) {
            self.replacements[param] = Some(atom);
        }
        let mut ways_in = SecondaryMap::<Cont, WaysIn>::with_capacity(body.len());
        body.keys().for_each(|cont| ways_in[cont].count = graph.predecessors[cont].len() as u32);
        let mut walk = Walk { body, graph, ways_in };
        let mark = (self.facts.mark(), self.scope.mark());
        self.facts.enter_function();
        let Program { functions, tables, .. } = &*self.program;
        functions[func].params.iter().for_each(|&param| self.scope.bind(tables, param, Type::ANY));
        self.continuation(&mut walk, Cont::ENTRY);
        self.facts.restore(mark.0);
        self.scope.restore(mark.1);
        cps::renumber(&mut walk.body);
        if exits::tidy(&self.program.tables, &mut walk.body) {
            cps::renumber(&mut walk.body);
        }
        self.program.functions[func].body = walk.body;
    }

    fn substitute(&self, mut atom: Atom) -> Atom {
        while let Some(replacement) = atom.var().and_then(|var| self.replacements[var]) {
            atom = replacement;
        }
        atom
    }

    /// Also puts a constant in place of a variable whose type has just one value.
    fn resolve(&self, atom: Atom) -> Atom {
        let atom = self.substitute(atom);
        if atom.is_constant() { atom } else { Atom::only_value_of(self.type_of(atom)).unwrap_or(atom) }
    }

    fn type_of(&self, atom: Atom) -> Type {
        self.scope.type_of(&self.program.tables, atom)
    }

    /// Ends a run of proofs, and says whether control can get past it.
    fn settle(&mut self) -> bool {
        self.scope.settle(&self.program.tables, |_, _, _| {});
        !self.scope.is_dead()
    }

    /// The proofs about `var` stay where they are, and are then about `atom`.
    fn replace(&mut self, var: Var, atom: Atom) {
        self.replacements[var] = Some(atom);
        if let Atom::Var(other) = atom {
            let vars = &mut self.program.tables.vars;
            vars[other].name = vars[other].name.or(vars[var].name);
        }
    }

    fn refine(&mut self, var: Var, ty: Type) {
        let data = &mut self.program.tables.vars[var];
        data.ty = ty.refine(data.ty);
    }

    /// Walks `cont`, with the continuations that it absorbs, and then those that they dominate.
    fn continuation(&mut self, walk: &mut Walk, cont: Cont) {
        let (mut output, mut children) = (Vec::new(), SmallVec::<[Cont; 4]>::new());
        let (mut current, mut input) = (cont, std::mem::take(&mut self.spare));
        let exit = loop {
            walk.ways_in[current].done = true;
            children.extend_from_slice(&walk.graph.children[current]);
            let Block { statements, exit, .. } = &mut walk.body[current];
            let exit = std::mem::replace(exit, Exit::unreachable(exit.site));
            input.append(statements);
            if output.capacity() == 0 {
                output = std::mem::take(statements);
            }
            if !(input.drain(..).all(|statement| self.statement(statement, &mut output)) && self.settle()) {
                exit.successors().into_iter().for_each(|next| walk.drop_edge(next));
                break Exit::unreachable(exit.site);
            }
            let exit = self.exit(walk, exit, &mut output);
            match exit.kind {
                ExitKind::Jump(next) if walk.ways_in[next].count == 1 && !walk.ways_in[next].done => {
                    for (param, &arg) in
                        std::mem::take(&mut walk.body[next].params).into_iter().zip(&exit.args)
                    {
                        self.replace(param, arg);
                    }
                    current = next;
                }
                _ => break exit,
            }
        };
        input.clear();
        self.spare = input;
        self.finish(walk, cont, output, exit.clone());

        children.sort_unstable();
        for child in children {
            if walk.ways_in[child].done {
                continue;
            }
            if walk.is_cut_off(child) {
                walk.discard(child);
                continue;
            }
            let mark = (self.facts.mark(), self.scope.mark());
            self.enter(walk, &exit, child);
            with_stack(|| self.continuation(walk, child));
            self.facts.restore(mark.0);
            self.scope.restore(mark.1);
        }
    }

    fn finish(&mut self, walk: &mut Walk, cont: Cont, statements: Vec<Statement>, exit: Exit) {
        if let ExitKind::Jump(next) = exit.kind {
            let ways_in = &mut walk.ways_in[next];
            ways_in.last_write = ways_in.last_write.max(self.facts.last_write());
            let arguments = ways_in
                .arguments
                .get_or_insert_with(|| exit.args.iter().map(|&arg| (Some(arg), Type::NONE)).collect());
            for ((common, ty), &arg) in arguments.iter_mut().zip(&exit.args) {
                *common = common.filter(|&common| common == arg);
                *ty |= self.type_of(arg);
            }
        }
        (walk.body[cont].statements, walk.body[cont].exit) = (statements, exit);
    }

    /// Assumes what holds at the start of `child`, which a continuation that ends in `exit` dominates.
    fn enter(&mut self, walk: &mut Walk, exit: &Exit, child: Cont) {
        let block = &mut walk.body[child];
        if !matches!(exit.kind, ExitKind::Jump(_)) && exit.successors().contains(&child) {
            return self.assume_outcome(exit, child, block);
        }
        let is_loop = walk.graph.is_loop_header(child);
        let ways_in = &walk.ways_in[child];
        if is_loop || ways_in.last_write > self.facts.last_write() {
            self.facts.forget_memory();
        }
        let mut proofs = Vec::new();
        for (index, &param) in block.params.iter().enumerate() {
            let passed = ways_in.arguments.as_ref().filter(|_| !is_loop).map(|arguments| arguments[index]);
            if let Some((_, ty)) = passed {
                self.refine(param, ty);
            }
            if let Some(atom) = self.replacements[param].or(passed.and_then(|passed| passed.0)) {
                // Each jump has shown the parameter's type of its own operand, and none of them dominates this.
                proofs.extend(claims(&self.program.tables, &[param], block.exit.site));
                self.replace(param, self.resolve(atom));
                self.program.tables.vars[param].forget_type();
            } else {
                self.scope.bind(&self.program.tables, param, passed.map_or(Type::ANY, |passed| passed.1));
            }
        }
        block.statements.splice(0..0, proofs);
    }
}
