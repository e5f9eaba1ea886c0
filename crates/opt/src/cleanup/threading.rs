//! Jump threading: a jump to a continuation that only tests what it is passed goes straight to the
//! outcome, if the argument decides the test. This is what makes `and`, `or` and inlined predicates
//! into plain branches.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tailwater_flow::calls::{closures_in, live_funcs};
use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Graph, Program, Stage};
use tailwater_ir::{Atom, Func, Tables, Test, Type, Var, with_stack};

pub(crate) fn thread_jumps(program: &mut Program, stage: Stage) {
    for func in live_funcs(program) {
        let body = &program.functions[func].body;
        let mut joins: Vec<Cont> = body.keys().filter(|&cont| only_tests_parameter(&body[cont])).collect();
        if joins.is_empty() {
            continue;
        }
        let graph = Graph::new(body);
        joins.retain(|&join| graph.predecessors[join].len() > 1 && !graph.is_loop_header(join));
        if joins.is_empty() {
            continue;
        }
        let mut users: FxHashMap<Var, Vec<Cont>> =
            joins.iter().flat_map(|&join| &body[join].params).map(|&param| (param, Vec::new())).collect();
        for (cont, block) in body {
            note_users(program, stage, block, cont, &mut users);
        }
        // A parameter can move to the side of the branch that uses it, if only one does.
        let mut sides: FxHashMap<Var, Option<Cont>> = FxHashMap::default();
        joins.retain(|&join| {
            body[join].params.iter().all(|&param| {
                let users = || users[&param].iter().filter(|&&user| user != join);
                let side = body[join]
                    .exit
                    .successors()
                    .into_iter()
                    .find(|&side| users().all(|&user| graph.dominates(side, user)));
                sides.insert(param, side.filter(|_| users().next().is_some()));
                side.is_some()
            })
        });
        drop_stranded_proofs(program, stage, func, &graph, &joins, &sides);
        thread_function(program, func, &graph, &joins, &sides);
    }
}

fn only_tests_parameter(block @ Block { params, exit, .. }: &Block) -> bool {
    block.has_no_code()
        && matches!(exit.kind, ExitKind::Branch(Test::Is(..) | Test::Eq | Test::Fixnum(_), ..))
        && params.iter().any(|&param| exit.args.contains(&param.into()))
}

/// A use in a nested function counts as one where its closure is made.
fn note_users(
    program: &Program,
    stage: Stage,
    block: &Block,
    cont: Cont,
    users: &mut FxHashMap<Var, Vec<Cont>>,
) {
    for var in block.operands().filter_map(Atom::var) {
        users.entry(var).and_modify(|users| users.push(cont));
    }
    for nested in
        closures_in(block).filter(|_| stage == Stage::Open).flat_map(|(first, _)| program.clauses(first))
    {
        with_stack(|| {
            program.functions[nested]
                .body
                .values()
                .for_each(|inner| note_users(program, stage, inner, cont, users))
        });
    }
}

/// Drops the proofs about a parameter outside its join and the side that it may move to. Nothing there uses it.
fn drop_stranded_proofs(
    program: &mut Program,
    stage: Stage,
    func: Func,
    graph: &Graph,
    joins: &[Cont],
    sides: &FxHashMap<Var, Option<Cont>>,
) {
    let body = &program.functions[func].body;
    let homes: FxHashMap<Var, Cont> =
        joins.iter().flat_map(|&join| body[join].params.iter().map(move |&param| (param, join))).collect();
    // Each block comes with the continuation of this function that it is nested in.
    let mut pending: Vec<_> = body.keys().map(|cont| (func, cont, cont)).collect();
    while let Some((owner, cont, host)) = pending.pop() {
        let is_stranded = |var: Var| {
            homes.get(&var).is_some_and(|&join| {
                join != host && !sides[&var].is_some_and(|side| graph.dominates(side, host))
            })
        };
        let statements = &mut program.functions[owner].body[cont].statements;
        statements
            .retain(|it| !it.is_proof() || !it.args.iter().filter_map(|arg| arg.var()).any(is_stranded));
        let made = closures_in(&program.functions[owner].body[cont]).filter(|_| stage == Stage::Open);
        for nested in made.flat_map(|(first, _)| program.clauses(first)) {
            pending.extend(program.functions[nested].body.keys().map(|cont| (nested, cont, host)));
        }
    }
}

fn thread_function(
    program: &mut Program,
    func: Func,
    graph: &Graph,
    joins: &[Cont],
    sides: &FxHashMap<Var, Option<Cont>>,
) {
    let (body, tables) = (&mut program.functions[func].body, &mut program.tables);
    // Threading an earlier join moves the exits of its sides, which may be jumps to a later one.
    let mut moved = SecondaryMap::<Cont, Option<Cont>>::new();
    for &join in joins {
        let ExitKind::Branch(test, first, second) = body[join].exit.kind else {
            unreachable!("it is a candidate")
        };
        let params = body[join].params.clone();
        let decided: Vec<(Cont, bool)> = graph.predecessors[join]
            .iter()
            .filter_map(|&original| {
                let from = moved[original].unwrap_or(original);
                let passed = |&arg: &Atom| {
                    params
                        .iter()
                        .position(|&param| arg == param.into())
                        .map_or(arg, |index| body[from].exit.args[index])
                };
                let args: Vec<Atom> = body[join].exit.args.iter().map(passed).collect();
                let known = tables.type_of(args[0]).observable()
                    & proved_on_entry(body, graph, tables, original, args[0]);
                Some((from, decide(test, &args, known)?))
            })
            .collect();
        if decided.is_empty() {
            continue;
        }
        let fresh: Vec<Var> = params.iter().map(|&param| tables.duplicate(param)).collect();
        // The join will no longer dominate what follows it, so each of those blocks gets its proofs.
        for &child in &graph.children[join] {
            let is_in_scope = |var: Var| !params.contains(&var) || sides[&var] == Some(child);
            let mut proofs = body[join].statements.clone();
            proofs.retain(|proof| proof.args.iter().filter_map(|arg| arg.var()).all(is_in_scope));
            body[child].statements.splice(0..0, proofs);
        }
        // A parameter that moves to a side has there the type that the test proves.
        for side in [first, second] {
            let mut proved = Vec::new();
            body[join].exit.proves(tables, side, |arg, ty| proved.extend(arg.var().map(|var| (var, ty))));
            for (var, ty) in
                proved.into_iter().filter(|(var, _)| params.contains(var) && sides[var] == Some(side))
            {
                tables.vars[var].ty &= ty.observable();
            }
        }
        for arg in body[join].operands_mut() {
            *arg = params
                .iter()
                .position(|&param| *arg == param.into())
                .map_or(*arg, |index| fresh[index].into());
        }
        for (side, outcome) in [(first, true), (second, false)] {
            let kept: Vec<usize> =
                (0..params.len()).filter(|&index| sides[&params[index]] == Some(side)).collect();
            let shared = body.next_key();
            let jump = Exit::new(
                ExitKind::Jump(shared),
                kept.iter().map(|&index| fresh[index].into()),
                body[join].exit.site,
            );
            let stub = Block { cold: body[side].cold, ..Block::new(Vec::new(), jump) };
            let block = std::mem::replace(&mut body[side], stub);
            moved[side] =
                Some(body.push(Block { params: kept.iter().map(|&index| params[index]).collect(), ..block }));
            for &(from, _) in decided.iter().filter(|decision| decision.1 == outcome) {
                let exit = &mut body[from].exit;
                (exit.kind, exit.args) =
                    (ExitKind::Jump(shared), kept.iter().map(|&index| exit.args[index]).collect());
            }
        }
        body[join].params = fresh;
    }
    cps::renumber(body);
}

/// What the branch that leads to `cont` says of `atom`, as `or` passes on the value that it tested.
fn proved_on_entry(body: &Body, graph: &Graph, tables: &Tables, cont: Cont, atom: Atom) -> Type {
    let &[from] = &graph.predecessors[cont] else { return Type::ANY };
    match &body[from].exit {
        Exit { kind: ExitKind::Branch(test @ Test::Is(..), first, _), args, .. } if args[0] == atom => {
            test.proves(*first == cont, tables.type_of(atom))
        }
        _ => Type::ANY,
    }
}

fn decide(test: Test, args: &[Atom], known: Type) -> Option<bool> {
    match (test, args) {
        (Test::Is(ty, _), _) if known.within(ty) => Some(true),
        (Test::Is(ty, _), _) => (!known.meets(ty)).then_some(false),
        (Test::Eq, [Atom::Word(left), Atom::Word(right)]) => Some(left == right),
        (Test::Fixnum(comparison), _) => Some(comparison.holds(args[0].as_fixnum()?, args[1].as_fixnum()?)),
        _ => None,
    }
}
