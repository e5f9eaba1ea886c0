//! Describes a loop whose turns can run several at a time, each in one lane of the vector registers.
//!
//! Such a loop counts up by one and has one hot path, on which every load comes before every store. A group of
//! turns first loads, computes and makes all its tests. If a test fails in any lane, nothing has been stored yet,
//! and the ordinary loop takes over from the group's first turn. So errors come where they always did.
//! Flonums are never summed across lanes, since that would round differently.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Body, Cont, Exit, ExitKind, Graph};
use crate::{Atom, Comparison, FixnumOp, FlonumOp, Op, Rep, Statement, Tables, Test, Type, Var};

/// This also keeps sums of bytes and of small constants far from overflow.
const MAX_NODES: usize = 24;
const MAX_CONSTANT: u64 = 1 << 32;

#[derive(Default)]
pub struct LaneLoop {
    /// Whether the elements are bytes. If not, they are doubles and tagged values.
    pub has_bytes: bool,
    /// Whether each variable from outside that meets bytes is to be tested for being one. If not, only its low
    /// eight bits are used.
    pub tests_inputs: bool,
    /// The counter's position among the header's parameters.
    pub counter: usize,
    /// What the counter stays below, as a sum.
    pub end: Vec<Term>,
    /// In the order of the code.
    pub accesses: Vec<Access>,
    /// Each refers only to earlier ones, by their positions.
    pub nodes: Vec<Node>,
    pub reductions: Vec<Reduction>,
}

/// A fixnum from outside the loop, and whether it is subtracted.
pub type Term = (Atom, bool);

/// A load or a store of the element whose index is the counter plus the offset.
pub struct Access {
    pub object: Atom,
    pub offset: Vec<Term>,
    /// The node whose value is stored.
    pub stored: Option<usize>,
}

/// A value in each lane.
pub enum Node {
    /// The same in all: a value from outside the loop.
    Uniform(Atom, Rep),
    /// The counter plus an offset.
    Counter(Vec<Term>),
    Load(usize, Rep),
    Flonum(FlonumOp, [usize; 2]),
    /// With `true`, overflow is to be tested for. Among bytes, only the low eight bits are computed.
    Fixnum(FixnumOp, [usize; 2], bool),
    Shift(FixnumOp, usize, u8),
    /// Its operand, which is to be tested for being a fixnum.
    IsFixnum(usize),
}

/// A parameter that each turn combines with a node, and does not otherwise use.
#[derive(Clone, Copy)]
pub struct Reduction {
    pub position: usize,
    pub op: FixnumOp,
    pub node: usize,
    /// Whether the loop tests it for overflow.
    pub is_checked: bool,
}

#[derive(Clone)]
enum Value {
    /// A sum of terms, and with `true` of the counter too.
    Sum(bool, Vec<Term>),
    Node(usize),
    /// The parameter at this position, as the turn found it.
    Carried(usize),
    Reduced(Reduction),
}

struct Finder<'a> {
    tables: &'a Tables,
    inside: FxHashSet<Var>,
    values: FxHashMap<Var, Value>,
    /// The nodes whose values are whole bytes or, in a loop without bytes, need no write barrier.
    plain: FxHashSet<usize>,
    /// Among bytes: whether some value may be large, and whether a test was left out since small ones pass it.
    has_large: bool,
    needs_small: bool,
    found: LaneLoop,
}

impl LaneLoop {
    pub fn can_access(op: Op) -> bool {
        use Op::{BytevectorRef, BytevectorSet, FlonumVectorRef, FlonumVectorSet, VectorRef, VectorSet};
        matches!(
            op,
            VectorRef | VectorSet | FlonumVectorRef | FlonumVectorSet | BytevectorRef | BytevectorSet
        )
    }

    pub fn find(tables: &Tables, body: &Body, graph: &Graph, header: Cont) -> Option<LaneLoop> {
        [false, true]
            .into_iter()
            .find_map(|tests_inputs| LaneLoop::find_with(tables, body, graph, header, tests_inputs))
    }

    fn find_with(
        tables: &Tables,
        body: &Body,
        graph: &Graph,
        header: Cont,
        tests_inputs: bool,
    ) -> Option<LaneLoop> {
        let exit = &body[header].exit;
        let params = &body[header].params;
        let (comparison, yes, no) = match exit.kind {
            ExitKind::Branch(Test::Fixnum(comparison), yes, no) => (comparison, yes, no),
            ExitKind::Branch(Test::Eq, yes, no)
                if exit.args.iter().all(|&arg| tables.type_of(arg) == Type::FIXNUM) =>
            {
                (Comparison::Equal, yes, no)
            }
            _ => return None,
        };
        let position =
            |side: usize| Some((side, params.iter().position(|&param| exit.args[side] == param.into())?));
        let (side, counter) = position(0).or(position(1)).filter(|_| !body[header].cold)?;
        let (turn, reaches_bound) = match (comparison, side) {
            (Comparison::Equal, _) => (no, false),
            (_, 0) => (yes, comparison == Comparison::LessOrEqual),
            _ => (no, comparison == Comparison::Less),
        };
        let path = hot_path(body, graph, header, turn)?;
        let has_bytes = path
            .iter()
            .flat_map(|&cont| body[cont].code())
            .any(|it| matches!(it.op, Op::BytevectorRef | Op::BytevectorSet));
        let mut finder = Finder {
            tables,
            inside: path.iter().flat_map(|&cont| body[cont].definitions()).collect(),
            values: params
                .iter()
                .enumerate()
                .map(|(position, &param)| (param, Value::Carried(position)))
                .collect(),
            plain: FxHashSet::default(),
            has_large: false,
            needs_small: false,
            found: LaneLoop { has_bytes, tests_inputs, counter, ..LaneLoop::default() },
        };
        finder.values.insert(params[counter], Value::Sum(true, Vec::new()));
        for &cont in &path {
            body[cont].code().try_for_each(|statement| finder.statement(statement))?;
            if cont != header {
                finder.exit(body, &body[cont].exit)?;
            }
        }
        let Value::Sum(false, mut end) = finder.value(exit.args[1 - side])? else { return None };
        end.extend(reaches_bound.then_some((Atom::fixnum(1), false)));
        for (position, &arg) in body[*path.last()?].exit.args.iter().enumerate() {
            match finder.value(arg)? {
                Value::Sum(true, step) if position == counter && step == [(Atom::fixnum(1), false)] => {}
                Value::Carried(from) if from == position => {}
                Value::Reduced(reduction)
                    if reduction.position == position && tables.vars[params[position]].ty == Type::FIXNUM =>
                {
                    finder.found.reductions.push(reduction)
                }
                _ => return None,
            }
        }
        if has_bytes && finder.has_large && finder.needs_small {
            return None;
        }
        let found = LaneLoop { end, ..finder.found };
        let has_result =
            !found.reductions.is_empty() || found.accesses.iter().any(|access| access.stored.is_some());
        (has_result && !found.accesses.is_empty() && found.nodes.len() <= MAX_NODES).then_some(found)
    }
}

/// The continuations of a turn that passes all its tests, from the header to the jump back to it.
fn hot_path(body: &Body, graph: &Graph, header: Cont, turn: Cont) -> Option<Vec<Cont>> {
    let (mut path, mut cont) = (vec![header], turn);
    while cont != header {
        if body[cont].cold || graph.predecessors[cont].len() > 1 {
            return None;
        }
        path.push(cont);
        cont = match body[cont].exit.kind {
            ExitKind::Jump(next) if next == header || body[next].params.is_empty() => next,
            ExitKind::Attempt(_, next, other) | ExitKind::Branch(Test::Is(Type::FIXNUM, _), next, other)
                if body[other].cold =>
            {
                next
            }
            _ => return None,
        };
    }
    Some(path)
}

impl Finder<'_> {
    /// A parameter that is carried from turn to turn can be used only once.
    fn value(&mut self, atom: Atom) -> Option<Value> {
        let Some(var) = atom.var().filter(|var| self.inside.contains(var)) else {
            return Some(Value::Sum(false, vec![(atom, false)]));
        };
        match self.values.get(&var)? {
            Value::Carried(_) | Value::Reduced(_) => self.values.remove(&var),
            value => Some(value.clone()),
        }
    }

    fn push(&mut self, node: Node, is_plain: bool) -> usize {
        self.found.nodes.push(node);
        self.plain.extend(is_plain.then_some(self.found.nodes.len() - 1));
        self.found.nodes.len() - 1
    }

    fn node(&mut self, atom: Atom, rep: Rep) -> Option<usize> {
        let value = self.value(atom)?;
        self.node_of(value, rep)
    }

    fn node_of(&mut self, value: Value, rep: Rep) -> Option<usize> {
        match value {
            Value::Node(node) => Some(node),
            Value::Sum(true, offset) => {
                self.has_large = true;
                Some(self.push(Node::Counter(offset), !self.found.has_bytes))
            }
            Value::Sum(false, terms) if terms.len() == 1 => {
                let atom = terms[0].0;
                let is_plain = match (self.found.has_bytes, atom.is_constant()) {
                    (true, true) => {
                        u8::try_from(atom.as_fixnum().filter(|n| n.unsigned_abs() < MAX_CONSTANT)?).is_ok()
                    }
                    (true, false) => {
                        self.has_large |= !self.found.tests_inputs;
                        self.found.tests_inputs
                    }
                    (false, _) => self.tables.type_of(atom).within(Type::UNTRACED),
                };
                Some(self.push(Node::Uniform(atom, rep), is_plain))
            }
            _ => None,
        }
    }

    fn statement(&mut self, Statement { result, op, args, .. }: &Statement) -> Option<()> {
        let on_bytes = matches!(op, Op::BytevectorRef | Op::BytevectorSet | Op::CheckByte);
        if on_bytes != self.found.has_bytes
            && (on_bytes || LaneLoop::can_access(*op) || matches!(op, Op::Flonum(_)))
        {
            return None;
        }
        let node = match *op {
            Op::InLanes => return Some(()),
            Op::Check(Type::FIXNUM) => return self.test_fixnum(args[0]),
            Op::CheckByte => {
                return self.node(args[0], Rep::Tagged).filter(|node| self.plain.contains(node)).map(drop);
            }
            Op::Fixnum(op) => return self.arithmetic((*result)?, op, args, false),
            Op::VectorRef | Op::FlonumVectorRef | Op::BytevectorRef => {
                if self.found.accesses.iter().any(|access| access.stored.is_some()) {
                    return None;
                }
                let rep = if *op == Op::FlonumVectorRef { Rep::Double } else { Rep::Tagged };
                let access = self.access(args, None)?;
                self.push(Node::Load(access, rep), self.tables.vars[(*result)?].ty.within(Type::UNTRACED))
            }
            Op::FlonumVectorSet | Op::BytevectorSet | Op::VectorSet => {
                let rep = if *op == Op::FlonumVectorSet { Rep::Double } else { Rep::Tagged };
                let stored = self
                    .node(args[2], rep)
                    .filter(|node| *op != Op::VectorSet || self.plain.contains(node))?;
                return self.access(args, Some(stored)).map(drop);
            }
            Op::Flonum(op) if op != FlonumOp::CopySign => {
                let first = self.node(args[0], Rep::Double)?;
                let second = if args.len() > 1 { self.node(args[1], Rep::Double)? } else { first };
                self.push(Node::Flonum(op, [first, second]), false)
            }
            _ => return None,
        };
        self.values.insert((*result)?, Value::Node(node));
        Some(())
    }

    fn exit(&mut self, body: &Body, Exit { kind, args, .. }: &Exit) -> Option<()> {
        match *kind {
            ExitKind::Attempt(arithmetic, done, _) => {
                self.arithmetic(body[done].params[0], arithmetic.on_fixnums()?, args, true)
            }
            ExitKind::Branch(..) => self.test_fixnum(args[0]),
            _ => Some(()),
        }
    }

    fn access(&mut self, args: &[Atom], stored: Option<usize>) -> Option<usize> {
        let Value::Sum(true, offset) = self.value(args[1])? else { return None };
        if args[0].var().is_some_and(|var| self.inside.contains(&var)) {
            return None;
        }
        self.found.accesses.push(Access { object: args[0], offset, stored });
        Some(self.found.accesses.len() - 1)
    }

    fn test_fixnum(&mut self, atom: Atom) -> Option<()> {
        let node = self.node(atom, Rep::Tagged)?;
        self.needs_small = true;
        if !self.found.has_bytes {
            self.push(Node::IsFixnum(node), true);
            self.plain.insert(node);
        }
        Some(())
    }

    fn arithmetic(&mut self, result: Var, op: FixnumOp, args: &[Atom], is_checked: bool) -> Option<()> {
        use FixnumOp::{Add, And, Or, ShiftLeft, ShiftRight, Subtract, Xor};
        let has_bytes = self.found.has_bytes;
        let value = match (op, self.value(args[0])?, self.value(args[1])?) {
            (Add | Subtract, Value::Sum(first, mut terms), Value::Sum(second, others))
                if !is_checked
                    && !(second && (first || op == Subtract))
                    && terms.len() + others.len() <= MAX_NODES =>
            {
                terms.extend(
                    others.into_iter().map(|(atom, is_subtracted)| (atom, is_subtracted != (op == Subtract))),
                );
                Value::Sum(first || second, terms)
            }
            (Add | And | Or | Xor, Value::Carried(position), other)
            | (Add | And | Or | Xor, other, Value::Carried(position)) => {
                let node = self
                    .node_of(other, Rep::Tagged)
                    .filter(|node| !has_bytes || self.plain.contains(node))?;
                Value::Reduced(Reduction { position, op, node, is_checked: is_checked && op == Add })
            }
            (Add | Subtract | And | Or | Xor, left, right) => {
                let operands = [self.node_of(left, Rep::Tagged)?, self.node_of(right, Rep::Tagged)?];
                let [left, right] = operands.map(|node| self.plain.contains(&node));
                let is_plain = !has_bytes
                    || if op == And { left || right } else { left && right && matches!(op, Or | Xor) };
                self.needs_small |= is_checked;
                let is_checked = is_checked && !has_bytes && matches!(op, Add | Subtract);
                Value::Node(self.push(Node::Fixnum(op, operands, is_checked), is_plain))
            }
            (ShiftLeft | ShiftRight, left, _) if !has_bytes && (!is_checked || op == ShiftRight) => {
                let (node, count) = (self.node_of(left, Rep::Tagged)?, args[1].as_fixnum()? & 63);
                Value::Node(self.push(Node::Shift(op, node, count as u8), true))
            }
            _ => return None,
        };
        self.values.insert(result, value);
        Some(())
    }
}
