//! Passes multiple values one by one, where a function always returns, or a continuation always
//! receives, the same small number of them.
//!
//! Needs:  closure-converted CPS, before representations are chosen.
//! Leaves: a `ValuesRef` for each value sent and a `Values` where they arrive, which the simplifier
//!         cancels. A tail call between functions that now return differently becomes a plain call;
//!         it cannot be part of a cycle of tail calls, so it costs one frame at most.
//! Source: Ashley and Dybvig, *An Efficient Implementation of Multiple Return Values in Scheme*.

use rustc_hash::FxHashMap;
use tailwater_flow::Effects;
use tailwater_ir::cps::{self, Block, Cont, Exit, ExitKind};
use tailwater_ir::{Aggregate, Atom, Callee, Entry, Func, Op, Rep, Tables, Type, Var};

use crate::edit::fields::{Layout, gather, spread};

/// More than these would not be returned in registers.
const MAX_RESULTS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Var(Var),
    Result(Func),
}

/// What arrives at a node, if anything does.
#[derive(Clone, PartialEq)]
enum Shape {
    Values(Layout),
    Other,
}

type Shapes = FxHashMap<Node, Shape>;

pub(crate) fn results(program: &mut cps::Program, effects: &Effects) {
    let makes_values = |block: &Block| block.statements.iter().any(|statement| statement.op == Op::Values);
    if !program.live_functions().any(|(_, function)| function.body.values().any(makes_values)) {
        return;
    }
    let shapes = find_shapes(program, effects);
    for (func, function) in program.functions.iter_mut().filter(|(_, function)| function.live) {
        if let Some(layout) = split(&shapes, Node::Result(func)) {
            function.results = vec![Rep::Tagged; layout.fields.len()];
        }
        rewrite(&mut program.tables, &shapes, func, &mut function.body);
    }
}

fn split(shapes: &Shapes, node: Node) -> Option<&Layout> {
    if let Some(Shape::Values(layout)) = shapes.get(&node) { Some(layout) } else { None }
}

#[derive(Default)]
struct Flows {
    edges: FxHashMap<Node, Vec<Node>>,
    /// Shapes that are still to be joined into nodes.
    arrivals: Vec<(Node, Shape)>,
}

fn find_shapes(program: &cps::Program, effects: &Effects) -> Shapes {
    let mut flows = Flows::default();
    for (func, function) in program.live_functions() {
        flows.add_function(program, effects, func, function);
    }
    let mut shapes = Shapes::default();
    while let Some((node, shape)) = flows.arrivals.pop() {
        let joined = match (shapes.get(&node), shape) {
            (None, shape) => shape,
            (Some(Shape::Values(known)), Shape::Values(layout)) => {
                known.join(&layout).map_or(Shape::Other, Shape::Values)
            }
            _ => Shape::Other,
        };
        if shapes.insert(node, joined.clone()).as_ref() != Some(&joined) {
            flows
                .arrivals
                .extend(flows.edges.get(&node).into_iter().flatten().map(|&to| (to, joined.clone())));
        }
    }
    shapes
}

impl Flows {
    fn add_function(
        &mut self,
        program: &cps::Program,
        effects: &Effects,
        func: Func,
        function: &cps::Function,
    ) {
        let (tables, body, returned) = (&program.tables, &function.body, Node::Result(func));
        let is_fixed = function.entry != Entry::Unused || function.results != [Rep::Tagged];
        if is_fixed || program.roots().contains(&func) || !effects.may_return(Callee::Direct(func)) {
            self.spoil(returned);
        }
        function.params.iter().chain(&function.closure).for_each(|&param| self.spoil(Node::Var(param)));
        for block in body.values() {
            for statement in &block.statements {
                let layout = Layout::made_by(tables, statement)
                    .filter(|layout| layout.kind == Aggregate::Values && layout.fields.len() <= MAX_RESULTS);
                let shape = layout.map_or(Shape::Other, Shape::Values);
                self.arrivals.extend(statement.result.map(|result| (Node::Var(result), shape)));
            }
            let params = |next: Cont| body[next].params.iter().map(|&param| Node::Var(param));
            match block.exit.kind {
                ExitKind::Jump(next) => {
                    params(next).zip(&block.exit.args).for_each(|(to, &arg)| self.pass(arg, to))
                }
                ExitKind::Return => block.exit.args.iter().for_each(|&arg| self.pass(arg, returned)),
                ExitKind::Attempt(_, next, _) => params(next).for_each(|param| self.spoil(param)),
                ExitKind::Call(callee, next) => {
                    let receivers: Vec<Node> = next.map_or(vec![returned], |next| params(next).collect());
                    match callee {
                        Callee::Direct(_) if !effects.may_return(callee) => {}
                        Callee::Direct(callee) => {
                            self.edges.entry(Node::Result(callee)).or_default().extend(receivers)
                        }
                        _ => receivers
                            .into_iter()
                            .chain(callee.known().map(Node::Result))
                            .for_each(|node| self.spoil(node)),
                    }
                }
                _ => {}
            }
        }
    }

    fn spoil(&mut self, node: Node) {
        self.arrivals.push((node, Shape::Other));
    }

    fn pass(&mut self, atom: Atom, to: Node) {
        match atom {
            Atom::Var(var) => self.edges.entry(Node::Var(var)).or_default().push(to),
            _ => self.spoil(to),
        }
    }
}

fn rewrite(tables: &mut Tables, shapes: &Shapes, func: Func, body: &mut cps::Body) {
    let returned = split(shapes, Node::Result(func));
    let layout_of = |param: Var| split(shapes, Node::Var(param));
    let original: Vec<Cont> = body.keys().collect();
    for &cont in &original {
        let site = body[cont].exit.site;
        match body[cont].exit.kind {
            ExitKind::Jump(next) => {
                let layouts = body[next].params.iter().map(|&param| layout_of(param)).collect::<Vec<_>>();
                spread(tables, &mut body[cont], &layouts);
            }
            ExitKind::Return if returned.is_some() => spread(tables, &mut body[cont], &[returned]),
            ExitKind::Call(callee @ Callee::Direct(known), None) => {
                let received = split(shapes, Node::Result(known));
                if received.is_some() != returned.is_some() {
                    let whole = tables.temporary(site.span, Type::ANY);
                    let mut block = Block::new(vec![whole], Exit::unreachable(site));
                    if received.is_some() {
                        block.exit = Exit::new(ExitKind::Return, [whole.into()], site);
                        block.params = gather(tables, vec![whole], &mut block, |_| received);
                    }
                    body[cont].exit.kind = ExitKind::Call(callee, Some(body.push(block)));
                }
            }
            _ => {}
        }
    }
    for cont in original {
        let block = &mut body[cont];
        block.params = gather(tables, std::mem::take(&mut block.params), block, layout_of);
    }
    cps::renumber(body);
}
