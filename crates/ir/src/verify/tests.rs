//! The verifier on small programs that each break one invariant.

use cranelift_entity::PrimaryMap;
use tailwater_syntax::Span;

use super::Stage;
use crate::cps::{self, Block, Cont, Exit, ExitKind};
use crate::*;

const MAIN: u32 = 0;
const INNER: u32 = 1;

fn site() -> Site {
    Site::new(Span { start: 0, end: 0 }, Name::from_u32(0))
}

fn var(number: u32) -> Atom {
    Atom::Var(Var::from_u32(number))
}

fn cont(number: u32) -> Cont {
    Cont::from_u32(number)
}

fn block(params: &[u32], kind: ExitKind, args: &[Atom]) -> Block {
    let params = params.iter().map(|&number| Var::from_u32(number)).collect();
    Block::new(params, Exit::new(kind, args.iter().copied(), site()))
}

fn statement(result: u32, op: Op, args: &[Atom]) -> Statement {
    Statement { result: Some(Var::from_u32(result)), op, args: args.into(), site: site() }
}

/// `(lambda (v0) (if (pair? v0) (car v0) 1))` with a join, and an inner function that returns `#f`.
fn diamond() -> cps::Program {
    let mut tables = Tables::default();
    let name = tables.names.intern("f");
    (0..8).for_each(|_| _ = tables.temporary(site().span, Type::ANY));
    let function = |params: Vec<Var>, blocks: Vec<Block>| Function {
        name,
        span: site().span,
        live: true,
        params,
        rest: false,
        alternate: None,
        closure: None,
        entry: Entry::Generic,
        results: vec![Rep::Tagged],
        cold: false,
        body: blocks.into_iter().collect(),
    };
    let mut blocks = vec![
        block(&[], ExitKind::Branch(Test::Is(Type::PAIR, Author::Program), cont(1), cont(2)), &[var(0)]),
        block(&[], ExitKind::Jump(cont(3)), &[var(1)]),
        block(&[], ExitKind::Jump(cont(3)), &[Atom::fixnum(1)]),
        block(&[2], ExitKind::Return, &[var(2)]),
    ];
    blocks[1].statements.push(statement(1, Op::Car, &[var(0)]));
    let mut functions = PrimaryMap::new();
    let main = functions.push(function(vec![Var::from_u32(0)], blocks));
    functions.push(function(Vec::new(), vec![block(&[], ExitKind::Return, &[Atom::FALSE])]));
    Program { functions, main, faults: [main; 3], tables }
}

fn body(program: &mut cps::Program, func: u32) -> &mut cps::Body {
    &mut program.functions[Func::from_u32(func)].body
}

#[track_caller]
fn assert_rejected(stage: Stage, expected: &str, spoil: impl FnOnce(&mut cps::Program)) {
    let mut program = diamond();
    assert_eq!(cps::verify(&program, stage), Ok(()));
    spoil(&mut program);
    let message = cps::verify(&program, stage).expect_err("the program is broken").message;
    assert!(message.contains(expected), "{message}");
}

#[test]
fn a_variable_is_bound_once_and_dominates_its_uses() {
    assert_rejected(Stage::Open, "bound twice", |program| {
        body(program, MAIN)[cont(2)].statements.push(statement(1, Op::Cdr, &[var(0)]));
    });
    assert_rejected(Stage::Open, "at k3: v1 is not in scope", |program| {
        body(program, MAIN)[cont(3)].exit.args[0] = var(1);
    });
}

#[test]
fn only_an_open_function_sees_the_scope_of_its_closure() {
    let closure = |result| statement(result, Op::Closure(Func::from_u32(INNER)), &[]);
    let nest = |program: &mut cps::Program| {
        body(program, MAIN)[cont(1)].statements.push(closure(3));
        body(program, INNER)[cont(0)].exit.args[0] = var(1);
    };
    let mut program = diamond();
    nest(&mut program);
    assert_eq!(cps::verify(&program, Stage::Open), Ok(()));
    assert_rejected(Stage::Closed, "v1 is not in scope", nest);
    assert_rejected(Stage::Open, "made twice", |program| {
        body(program, MAIN)[cont(1)].statements.extend([closure(3), closure(4)]);
    });
}

#[test]
fn operands_and_arguments_are_counted() {
    assert_rejected(Stage::Open, "Car has 0 operands", |program| {
        body(program, MAIN)[cont(1)].statements[0].args.clear();
    });
    assert_rejected(Stage::Open, "has 0 operands", |program| body(program, MAIN)[cont(2)].exit.args.clear());
    assert_rejected(Stage::Open, "called with 1 arguments", |program| {
        let call = ExitKind::Call(Callee::Direct(Func::from_u32(INNER)), None);
        body(program, MAIN)[cont(2)] = block(&[], call, &[Atom::FALSE, var(0)]);
    });
}

#[test]
fn the_graph_is_connected_and_only_jumps_share_a_target() {
    assert_rejected(Stage::Open, "k4 cannot be reached", |program| {
        body(program, MAIN).push(block(&[], ExitKind::Unreachable, &[]));
    });
    assert_rejected(Stage::Open, "k3 is shared", |program| {
        body(program, MAIN)[cont(2)] = block(&[], ExitKind::Call(Callee::Generic, Some(cont(3))), &[var(0)]);
    });
}

#[test]
fn a_dead_function_is_not_named() {
    assert_rejected(Stage::Closed, "not live", |program| {
        program.functions[Func::from_u32(INNER)].live = false;
        body(program, MAIN)[cont(2)].exit.args[0] = Atom::Closure(Func::from_u32(INNER));
    });
}

#[test]
fn final_code_agrees_on_representations_and_has_no_needless_jump() {
    assert_rejected(Stage::Final, "is Double where Tagged is needed", |program| {
        program.tables.vars[Var::from_u32(1)].rep = Rep::Double;
    });
    assert_rejected(Stage::Final, "the only way to k3", |program| {
        body(program, MAIN)[cont(2)].exit.kind = ExitKind::Return;
    });
}

#[test]
fn continuations_print_in_turn_with_local_numbers() {
    let expected = "\
(define (f.2 t1)
  (if (pair? t1) k1 k2)
  (cont (k1)
    (let t2 (car t1))
    (k3 t2))
  (cont (k2) (k3 1))
  (cont (k3 t3) (return t3)))
";
    let options = PrintOptions { all: false, function: Some("f".to_owned()) };
    let text = cps::print(&diamond(), &options);
    assert!(text.ends_with(expected), "{text}");
}
