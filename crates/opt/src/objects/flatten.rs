//! Passes the fields of a pair, record or small vector in its place, round loops and into and out of
//! direct calls, where all that ever happens to it downstream is that its fields are read.
//!
//! Needs:  closure-converted CPS with unused entries marked, before representations are chosen.
//! Leaves: objects that never leave the function that makes them, for `boxes` to remove.
//! Safety: nothing downstream can see an identity. Every object that gets there is made for the
//!         purpose and has no other use, or else is a record of a type that is never changed.
//! Source: Ziarek, Weeks and Jagannathan, *Flattening Tuples in an SSA Intermediate Representation*.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_flow::calls::Census;
use tailwater_ir::cps::{Block, Cont, ExitKind, Graph, Program};
use tailwater_ir::{Aggregate, Atom, Callee, Entry, Func, Op, Record, Rep, Type, Var};

use crate::edit::fields::{Layout, gather, spread};

/// More than these would not be returned in registers.
const MAX_FIELDS: usize = 4;
const MAX_PARAMETERS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Var(Var),
    Result(Func),
}

type Layouts = FxHashMap<Node, Layout>;

pub(crate) fn flatten(program: &mut Program, census: &Census) {
    let layouts = Web::new(program, census).choose();
    if layouts.is_empty() {
        return;
    }
    let layout_of = |var: Var| layouts.get(&Node::Var(var));
    let layouts_of = |vars: &[Var]| vars.iter().map(|&var| layout_of(var)).collect::<Vec<_>>();
    let params: Vec<_> = program.functions.values().map(|function| layouts_of(&function.params)).collect();
    for (func, function) in program.functions.iter_mut().filter(|(_, function)| function.live) {
        let (tables, body, returned) =
            (&mut program.tables, &mut function.body, layouts.get(&Node::Result(func)));
        for cont in body.keys() {
            let sent = match body[cont].exit.kind {
                ExitKind::Jump(next) => layouts_of(&body[next].params),
                ExitKind::Call(Callee::Direct(callee), _) => {
                    [&[None], &params[callee.as_u32() as usize][..]].concat()
                }
                ExitKind::Return if returned.is_some() => vec![returned],
                _ => continue,
            };
            spread(tables, &mut body[cont], &sent);
        }
        for block in body.values_mut() {
            block.params = gather(tables, std::mem::take(&mut block.params), block, layout_of);
        }
        function.params =
            gather(tables, std::mem::take(&mut function.params), &mut body[Cont::ENTRY], layout_of);
        returned.iter().for_each(|layout| function.results = vec![Rep::Tagged; layout.fields.len()]);
    }
}

/// How objects pass between variables, and what is done with them.
struct Web<'a> {
    program: &'a Program,
    /// The layouts of the record types that are never changed.
    constant_records: SecondaryMap<Record, Option<Layout>>,
    sends: FxHashMap<Node, Vec<Node>>,
    sources: FxHashMap<Node, Vec<Node>>,
    /// The nodes that must hold an object if a node does, though it does not receive from them.
    tied: FxHashMap<Node, Vec<Node>>,
    /// The statements that make an object, and whether they are worth removing.
    made: Vec<(Var, Layout, bool)>,
    reads: Vec<(Var, Aggregate, usize)>,
    /// The nodes that hold a real object.
    whole: FxHashSet<Node>,
    pending: Vec<Node>,
}

impl<'a> Web<'a> {
    fn new(program: &'a Program, census: &Census) -> Web<'a> {
        let mut web = Web {
            program,
            constant_records: constant_records(program),
            sends: FxHashMap::default(),
            sources: FxHashMap::default(),
            tied: FxHashMap::default(),
            made: Vec::new(),
            reads: Vec::new(),
            whole: FxHashSet::default(),
            pending: Vec::new(),
        };
        for (func, function) in program.live_functions() {
            let is_fixed = function.entry != Entry::Unused || census.escapes[func];
            if is_fixed || function.rest {
                web.pending.extend(function.params.iter().map(|&param| Node::Var(param)));
            }
            web.pending.extend(function.closure.map(Node::Var));
            web.pending.extend((is_fixed || function.results != [Rep::Tagged]).then_some(Node::Result(func)));
            let depths = (func == program.main).then(|| Graph::new(&function.body).loop_depths());
            for (cont, block) in &function.body {
                web.add_statements(
                    block,
                    !block.cold && depths.as_ref().is_none_or(|depths| depths[cont] > 0),
                );
                web.add_exit(func, block);
            }
        }
        web
    }

    /// Only these can matter, and leaving out the rest keeps the web small.
    fn may_be_object(&self, var: Var) -> bool {
        self.program.tables.vars[var].ty.meets(Type::PAIR | Type::VECTOR | Type::RECORD)
    }

    fn keep_whole(&mut self, atoms: &[Atom]) {
        for var in atoms.iter().filter_map(|atom| atom.var()) {
            self.pending.extend(self.may_be_object(var).then_some(Node::Var(var)));
        }
    }

    fn add_statements(&mut self, block: &Block, may_repeat: bool) {
        for statement in block.code() {
            match (Aggregate::field_accessed(statement), statement.result, statement.args.first()) {
                (Some((kind, index)), Some(_), Some(&Atom::Var(object))) => {
                    self.reads.push((object, kind, index))
                }
                _ => self.keep_whole(&statement.args),
            }
            let Some(result) = statement.result else { continue };
            match Layout::made_by(&self.program.tables, statement) {
                Some(layout) if layout.kind != Aggregate::Values && layout.fields.len() <= MAX_FIELDS => {
                    self.made.push((result, layout, may_repeat));
                }
                _ => self.keep_whole(&[result.into()]),
            }
        }
    }

    fn add_exit(&mut self, func: Func, Block { exit, .. }: &Block) {
        let functions = &self.program.functions;
        let params = |next: Cont| functions[func].body[next].params.iter().map(|&param| Node::Var(param));
        match exit.kind {
            ExitKind::Jump(next) => {
                exit.args.iter().zip(params(next)).for_each(|(&arg, to)| self.pass(arg, to))
            }
            ExitKind::Return => exit.args.iter().for_each(|&arg| self.pass(arg, Node::Result(func))),
            ExitKind::Call(callee, next) => {
                let receivers: Vec<Node> =
                    next.map_or(vec![Node::Result(func)], |next| params(next).collect());
                let Callee::Direct(callee) = callee else {
                    self.pending.extend(receivers);
                    return self.keep_whole(&exit.args);
                };
                self.keep_whole(&exit.args[..1]);
                for (&arg, &param) in exit.args[1..].iter().zip(&functions[callee].params) {
                    // One pointer is cheaper to hand down a recursion than its fields.
                    self.pending.extend((arg == param.into()).then_some(Node::Var(param)));
                    self.pass(arg, Node::Var(param));
                }
                for receiver in receivers {
                    self.connect(Node::Result(callee), receiver);
                    self.tied.entry(Node::Result(callee)).or_default().push(receiver);
                }
            }
            _ => self.keep_whole(&exit.args),
        }
    }

    fn pass(&mut self, atom: Atom, to: Node) {
        match atom.var().filter(|&var| self.may_be_object(var)) {
            Some(var) => self.connect(Node::Var(var), to),
            None => self.pending.push(to),
        }
    }

    fn connect(&mut self, from: Node, to: Node) {
        self.sends.entry(from).or_default().push(to);
        self.sources.entry(to).or_default().push(from);
    }

    /// The layout of a node whose fields may be read at any time, even if it holds a real object.
    fn constant_layout(&self, node: Node) -> Option<&Layout> {
        let Node::Var(var) = node else { return None };
        let ty = self.program.tables.vars[var].ty;
        self.constant_records[ty.records().next().filter(|&record| Type::record(record) == ty)?].as_ref()
    }

    fn spread_wholeness(&mut self) {
        while let Some(node) = self.pending.pop() {
            if self.whole.insert(node) {
                let sends = self.sends.get(&node).filter(|_| self.constant_layout(node).is_none());
                self.pending.extend(
                    [self.sources.get(&node), self.tied.get(&node), sends].into_iter().flatten().flatten(),
                );
            }
        }
    }

    fn choose(mut self) -> Layouts {
        self.spread_wholeness();
        let mut layouts = self.find_layouts();
        for &(object, kind, index) in &self.reads {
            let layout = layouts.get(&Node::Var(object));
            let misfits = layout.is_some_and(|layout| layout.kind != kind || index >= layout.fields.len());
            self.pending.extend(misfits.then_some(Node::Var(object)));
        }
        for (_, function) in self.program.live_functions() {
            let params = || function.params.iter().map(|&param| Node::Var(param));
            let width = |param| layouts.get(&param).map_or(1, |layout: &Layout| layout.fields.len());
            if params().map(width).sum::<usize>() > MAX_PARAMETERS {
                self.pending.extend(params());
            }
        }
        // Flattening pays only downstream of an allocation that it removes.
        loop {
            self.spread_wholeness();
            let mut paying = FxHashSet::default();
            let mut reached: Vec<Node> =
                self.made.iter().filter(|made| made.2).map(|made| Node::Var(made.0)).collect();
            while let Some(node) = reached.pop() {
                if !self.whole.contains(&node) && layouts.contains_key(&node) && paying.insert(node) {
                    reached.extend(self.sends.get(&node).into_iter().flatten());
                }
            }
            self.pending.extend(
                self.sources
                    .keys()
                    .chain(self.tied.keys())
                    .filter(|node| !paying.contains(node) && !self.whole.contains(node)),
            );
            if self.pending.is_empty() {
                layouts.retain(|node, _| paying.contains(node) && self.sources.contains_key(node));
                return layouts;
            }
        }
    }

    /// What arrives at each node that may be flattened. One that gets unlike objects is kept whole.
    fn find_layouts(&mut self) -> Layouts {
        let made = self.made.iter().map(|(var, layout, _)| (Node::Var(*var), layout.clone()));
        let mut arrivals: Vec<(Node, Layout)> = made.collect();
        for (&from, targets) in &self.sends {
            let layout = self.constant_layout(from);
            arrivals
                .extend(layout.into_iter().flat_map(|layout| targets.iter().map(|&to| (to, layout.clone()))));
        }
        let mut layouts = Layouts::default();
        while let Some((node, layout)) = arrivals.pop() {
            match layouts.get(&node).map_or(Some(layout.clone()), |known| known.join(&layout)) {
                _ if self.whole.contains(&node) => {}
                None => self.pending.push(node),
                Some(joined) if layouts.get(&node) == Some(&joined) => {}
                Some(joined) => {
                    arrivals
                        .extend(self.sends.get(&node).into_iter().flatten().map(|&to| (to, joined.clone())));
                    layouts.insert(node, joined);
                }
            }
        }
        layouts
    }
}

fn constant_records(program: &Program) -> SecondaryMap<Record, Option<Layout>> {
    let (mut layouts, mut changed) = (SecondaryMap::<Record, Option<Layout>>::new(), Vec::new());
    let blocks = program.live_functions().flat_map(|(_, function)| function.body.values());
    for statement in blocks.flat_map(|block| &block.statements) {
        match statement.op {
            Op::Record(record) if statement.args.len() <= MAX_FIELDS => {
                let made = Layout::made_by(&program.tables, statement).expect("it makes a record");
                layouts[record] = layouts[record].as_ref().unwrap_or(&made).join(&made);
            }
            Op::SetField(record, _) => changed.push(record),
            _ => {}
        }
    }
    changed.into_iter().for_each(|record| layouts[record] = None);
    layouts
}
