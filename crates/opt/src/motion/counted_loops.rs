//! Takes the bounds and overflow checks of a counted loop out of it, behind tests that run once before it.
//!
//! The tests compute each index, and each sum that is linear in the counter, for the first turn and the last.
//! They also make each type test that is the same on every turn. If all are good, a copy of the loop runs without
//! those checks. If not, the loop runs as it was.
//!
//! Needs:  closure-converted CPS.
//! Leaves: the same values, effects and errors, in the same order; needless tests for the simplifier.
//! Order:  after `ranges`, which removes what needs no test, and `hoist`, which brings the vectors out of the loop.
//! Cost:   a second copy of each such loop, in cold code.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_flow::calls::live_funcs;
use tailwater_flow::dataflow::Point;
use tailwater_flow::induction::{CountedLoop, Definition, Slope, find_counter};
use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Function, Graph};
use tailwater_ir::{Arithmetic, Atom, Comparison, Op, Statement, Tables, Test, Type, Var};

use crate::edit::guards::FastPath;
use crate::edit::loops::{LoopCopy, allowed_copies, simple_loop};
use crate::edit::proofs::{Restater, parameter_proofs};
use crate::pipeline::budgets::Cuts;

pub(crate) fn guard_counted_loops(program: &mut cps::Program, cuts: &mut Cuts) {
    let mut restater = Restater::default();
    for func in live_funcs(program) {
        let Function { body, cold, .. } = &mut program.functions[func];
        let has_checks =
            |block: &Block| !block.cold && block.statements.iter().any(|it| it.op == Op::CheckIndex);
        if *cold || !body.values().any(has_checks) {
            continue;
        }
        let mut graph = Graph::new(body);
        let mut headers: Vec<Cont> = body.keys().filter(|&cont| graph.is_loop_header(cont)).collect();
        headers.retain(|&header| plan(&program.tables, body, &graph, header).is_some());
        if headers.is_empty() {
            continue;
        }
        restater.localize(program, func);
        let body = &mut program.functions[func].body;
        let allowed = allowed_copies(body);
        if headers.len() > allowed {
            cuts.note("counted-loops: some loops kept their checks", Some(func));
        }
        for &header in headers.iter().take(allowed) {
            if let Some(plan) = plan(&program.tables, body, &graph, header) {
                graph = add_fast_loop(&mut program.tables, body, &graph, &plan);
            }
        }
        cps::renumber(body);
    }
}

struct Plan {
    /// The header is the first.
    members: Vec<Cont>,
    counted: CountedLoop,
    /// The checks of indices to remove, with their operands.
    checks: Vec<(Point, [Atom; 2])>,
    /// The continuations whose attempts cannot fail, with their results.
    attempts: Vec<(Cont, Var)>,
    /// The continuations that test a variable from outside the loop, each with the type that it is likely to have.
    guesses: Vec<(Cont, Atom, Type)>,
}

/// Leaves the body as it was.
fn plan(tables: &Tables, body: &mut Body, graph: &Graph, header: Cont) -> Option<Plan> {
    let members = simple_loop(body, graph, header)?;
    let inside: FxHashSet<Atom> =
        members.iter().flat_map(|&cont| body[cont].definitions()).map(Atom::Var).collect();
    let guess = |&cont: &Cont| match body[cont].exit {
        Exit { kind: ExitKind::Branch(Test::Is(ty, _), yes, no), ref args, .. }
            if !body[yes].cold && body[no].cold && !inside.contains(&args[0]) =>
        {
            Some((cont, args[0], ty))
        }
        _ => None,
    };
    let guesses: Vec<_> = members.iter().filter_map(guess).collect();
    if guesses.is_empty() {
        return plan_checks(tables, body, graph, &members);
    }
    // The counter is looked for in the loop as it will be, without the paths that a wrong guess takes.
    let exits: Vec<Exit> = guesses.iter().map(|&(cont, ..)| take_first_way(&mut body[cont])).collect();
    let pruned = Graph::new(body);
    let plan = plan_checks(tables, body, &pruned, &pruned.loop_members(header));
    guesses.iter().zip(exits).for_each(|(&(cont, ..), exit)| body[cont].exit = exit);
    Some(Plan { members, guesses, ..plan? })
}

/// Puts a jump in place of a branch or an attempt, and gives that.
fn take_first_way(block: &mut Block) -> Exit {
    let jump = Exit::new(ExitKind::Jump(block.exit.successors()[0]), [], block.exit.site);
    std::mem::replace(&mut block.exit, jump)
}

fn plan_checks(tables: &Tables, body: &Body, graph: &Graph, members: &[Cont]) -> Option<Plan> {
    let counted = find_counter(tables, body, graph, members)?;
    let slope = |atom: Atom| counted.values.slope(atom);
    // After a test of its own on the counter, the program may well use an index that is bad on other turns.
    let tests_counter = |cont: Cont| {
        let exit = &body[cont].exit;
        matches!(exit.kind, ExitKind::Branch(..)) && exit.args.iter().all(|&arg| slope(arg).is_some())
    };
    let mut covered = FxHashSet::from_iter([counted.turn]);
    let (mut checks, mut attempts) = (Vec::new(), Vec::new());
    for cont in graph.in_order(members).into_iter().filter(|&cont| !body[cont].cold) {
        let above = graph.dominator(cont);
        let is_arm = graph.predecessors[cont].len() == 1 && tests_counter(above);
        if cont != counted.turn && (is_arm || !covered.contains(&above)) {
            continue;
        }
        covered.insert(cont);
        for (position, Statement { op, args, .. }) in body[cont].statements.iter().enumerate() {
            if *op == Op::CheckIndex && slope(args[0]).is_some() && slope(args[1]) == Some(Slope::Flat) {
                checks.push(((cont, position), [args[0], args[1]]));
            }
        }
        if let ExitKind::Attempt(_, done, _) = body[cont].exit.kind {
            attempts.extend(
                Some((cont, body[done].params[0])).filter(|&(_, result)| slope(result.into()).is_some()),
            );
        }
    }
    (!checks.is_empty()).then(|| Plan {
        members: members.to_vec(),
        counted,
        checks,
        attempts,
        guesses: Vec::new(),
    })
}

/// Gives the new graph.
fn add_fast_loop(tables: &mut Tables, body: &mut Body, graph: &Graph, plan: &Plan) -> Graph {
    let header = plan.members[0];
    let copy = LoopCopy::new(tables, body, graph, &plan.members);
    let fast = |cont: Cont| copy.copier.conts[&cont];
    for &cont in &copy.members {
        body[cont].cold = true;
        if body[cont].exit.kind == ExitKind::Jump(header) && !plan.counted.latches.contains(&cont) {
            body[fast(cont)].exit.kind = ExitKind::Jump(header);
        }
    }

    let site = body[header].exit.site;
    let params: Vec<Var> = body[header].params.iter().map(|&param| tables.duplicate(param)).collect();
    let arguments = || params.iter().map(|&param| Atom::Var(param));
    let first = arguments().zip(&body[header].params).find(|(_, param)| **param == plan.counted.counter);
    let first = first.expect("the counter is a parameter").0;
    let statements = parameter_proofs(&body[header], &body[header].params, &params);
    let start = body.push(Block { statements, ..Block::new(params.clone(), Exit::unreachable(site)) });
    let slow = body.push(Block {
        cold: true,
        ..Block::new(Vec::new(), Exit::new(ExitKind::Jump(header), arguments(), site))
    });
    for &source in graph.predecessors[header].iter().filter(|source| !plan.members.contains(source)) {
        body[source].exit.kind = ExitKind::Jump(start);
    }
    let path = FastPath::between(tables, body, [start, fast(header)], slow);
    let mut guard = Guard {
        path,
        slow,
        counted: &plan.counted,
        at_ends: Default::default(),
        fixed: FxHashMap::default(),
    };
    guard.test(plan, first);
    let Guard { path, fixed, .. } = guard;
    path.finish(arguments());

    copy.finish(tables, body);
    remove_checks(body, plan, &copy, &fixed);
    Graph::new(body)
}

/// `fixed` has the values that the guard has computed once and for all.
fn remove_checks(body: &mut Body, plan: &Plan, copy: &LoopCopy, fixed: &FxHashMap<Atom, Atom>) {
    let fast = |cont: Cont| copy.copier.conts[&cont];
    for &((cont, position), _) in &plan.checks {
        body[fast(cont)].statements[position].take_as_proved();
    }
    for &(cont, ..) in &plan.guesses {
        take_first_way(&mut body[fast(cont)]);
    }
    for &(cont, _) in &plan.attempts {
        let Exit { kind: ExitKind::Attempt(arithmetic, done, _), args, site } =
            take_first_way(&mut body[fast(cont)])
        else {
            unreachable!("it was planned as an attempt")
        };
        let op = Op::Fixnum(arithmetic.on_fixnums().expect("it is defined on fixnums"));
        let result = body[done].params.pop();
        body[done].statements.insert(0, Statement { result, op, args, site });
    }
    let reused: FxHashMap<Atom, Atom> =
        fixed.iter().map(|(&atom, &value)| (copy.copier.atom(atom), value)).collect();
    for &cont in &copy.members {
        let block = &mut body[fast(cont)];
        block.operands_mut().for_each(|operand| *operand = reused.get(operand).copied().unwrap_or(*operand));
    }
}

/// The tests before the loop, while they are being built.
struct Guard<'a> {
    path: FastPath<'a>,
    slow: Cont,
    counted: &'a CountedLoop,
    /// The loop's values where the counter is least, and where it is greatest.
    at_ends: [FxHashMap<Atom, Atom>; 2],
    /// Those that are the same on every turn.
    fixed: FxHashMap<Atom, Atom>,
}

impl Guard<'_> {
    fn test(&mut self, plan: &Plan, first: Atom) {
        plan.guesses.iter().for_each(|&(_, atom, ty)| self.path.require_type(atom, ty));
        let last = self.last_turn(first);
        let ends = if self.counted.rises { [first, last] } else { [last, first] };
        self.at_ends = ends.map(|end| FxHashMap::from_iter([(self.counted.counter.into(), end)]));
        for &(_, result) in &plan.attempts {
            self.value(result.into(), 0);
            self.value(result.into(), 1);
        }
        for &(_, [index, length]) in &plan.checks {
            let (least, greatest, length) =
                (self.value(index, 0), self.value(index, 1), self.value(length, 0));
            let extremes = match self.counted.values.slope(index) {
                Some(Slope::Rises | Slope::Flat) => vec![(least, greatest)],
                Some(Slope::Falls) => vec![(greatest, least)],
                _ => vec![(least, greatest), (greatest, least)],
            };
            for (low, high) in extremes {
                self.path.require(Test::Fixnum(Comparison::LessOrEqual), &[Atom::fixnum(0), low]);
                self.path.require(Test::Fixnum(Comparison::Less), &[high, length]);
            }
        }
    }

    /// Tests that there is a turn, and gives the counter on the last.
    fn last_turn(&mut self, first: Atom) -> Atom {
        let &CountedLoop { step, rises, bound, reaches_bound, .. } = self.counted;
        let (step, bound) = (self.value(step, 0), self.value(bound, 0));
        let back = if rises { Arithmetic::Subtract } else { Arithmetic::Add };
        let limit =
            if reaches_bound { bound } else { self.path.attempt(back, [bound, Atom::fixnum(1)], self.slow) };
        let [low, high] = if rises { [first, limit] } else { [limit, first] };
        self.path.require(Test::Fixnum(Comparison::LessOrEqual), &[low, high]);
        if step == Atom::fixnum(1) {
            return limit;
        }
        self.path.require_positive_fixnum(step);
        let distance = self.path.attempt(Arithmetic::Subtract, [high, low], self.slow);
        let excess = self.path.attempt(Arithmetic::Remainder, [distance, step], self.slow);
        self.path.attempt(back, [limit, excess], self.slow)
    }

    /// A linear value at one end of the counter's range, tested to be a fixnum.
    fn value(&mut self, atom: Atom, end: usize) -> Atom {
        if let Some(&value) = self.fixed.get(&atom).or(self.at_ends[end].get(&atom)) {
            return value;
        }
        let value = match self.counted.values.definition(atom) {
            Some(Definition::Arithmetic(arithmetic, args)) => {
                let args = args.map(|arg| self.value(arg, end));
                self.path.attempt(arithmetic, args, self.slow)
            }
            Some(Definition::Length(object, ty)) => {
                self.path.require_type(object, ty);
                self.path.operate(Op::Length, &[object])
            }
            None => {
                self.path.require_type(atom, Type::FIXNUM);
                atom
            }
        };
        let is_fixed = self.counted.values.slope(atom) == Some(Slope::Flat);
        if is_fixed { &mut self.fixed } else { &mut self.at_ends[end] }.insert(atom, value);
        value
    }
}
