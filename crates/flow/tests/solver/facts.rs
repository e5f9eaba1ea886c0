//! What the analysis finds, and what it must not claim.
//!
//! Each program passes the values of interest to `probe`.

use cranelift_entity::EntityRef;
use tailwater_flow::{Context, Flow, Options, analyse};
use tailwater_ir::{Atom, Op, Var, convert_to_cps, cps, type_parts};

const PLAIN: Options = Options { limit: Some(Options::DEFAULT_LIMIT), context: Context::Monovariant };

fn solve(source: &str, options: &Options) -> (cps::Program, Flow, Var) {
    let program = convert_to_cps(crate::lower(&format!("(define (probe probed) 0) {source}")));
    let flow = analyse(&program, options);
    let mut vars = program.tables.vars.iter();
    let probed = vars.find(|(_, data)| data.name.is_some_and(|name| &program.tables.names[name] == "probed"));
    let probed = probed.expect("it is defined above").0;
    (program, flow, probed)
}

fn probed_type(source: &str, options: &Options) -> String {
    let (program, flow, probed) = solve(source, options);
    type_parts(&program.tables, flow.type_of(probed)).join(" ")
}

#[track_caller]
pub fn assert_type(source: &str, expected: &str) {
    assert_eq!(probed_type(source, &PLAIN), expected, "{source}");
}

/// How many of the checks in the user's code may fail.
fn fallible_checks(source: &str) -> usize {
    let (program, flow, _) = solve(source, &PLAIN);
    let mut count = 0;
    for (func, function) in program.live_functions() {
        for (cont, block) in function.body.iter() {
            for (index, statement) in block.statements.iter().enumerate() {
                let is_users = matches!(statement.op, Op::Check(_)) && statement.site.span.is_user();
                count += usize::from(is_users && flow.check_may_fail(func, cont, index));
            }
        }
    }
    count
}

#[test]
fn values_flow_through_data_and_control() {
    assert_type("(probe (car (cons 1 'a)))", "fixnum");
    assert_type(
        "(define p (cons 1 2)) (define (f q) (set-car! q 'a)) (f p) (probe (car p))",
        "fixnum symbol",
    );
    assert_type("(define v (make-vector (read) #\\a)) (probe (vector-ref (vector-copy v) 0))", "char");
    assert_type(
        "(define-record-type t (make x) t? (x x-of)) (make 1) (probe (x-of (make 2.5)))",
        "fixnum flonum",
    );
    assert_type("(define (f a . b) (probe (cadr b))) (f 1 'a \"s\")", "string");
    assert_type("(define (f a b) (probe b)) (apply f (list 1 'a))", "symbol");
    assert_type("(define f (case-lambda ((a) 1) ((a b) 'a))) (probe (f 1 2))", "symbol");
    assert_type("(let-values (((a b) (values 1 'a))) (probe b))", "symbol");
    assert_type("(probe (call/cc (lambda (k) (if (read) (k 'a) 1))))", "fixnum symbol");
    assert_type("(probe (cadr '(1 a \"s\")))", "symbol");
}

#[test]
fn literals_and_input_can_be_changed() {
    assert_type("(define (f) '(1)) (set-car! (f) 'a) (probe (car (f)))", "fixnum symbol");
    assert_type("(define l '(#0=(1) #0#)) (set-car! (car l) 'a) (probe (car (cadr l)))", "fixnum symbol");
    let source =
        "(define d (read)) (set-car! (cdr d) car) (let ((x (cadr d))) (if (procedure? x) (probe x)))";
    assert_type(source, "procedure");
    assert_type("(let ((x (read))) (if (procedure? x) (probe x)))", "");
}

#[test]
fn handlers_see_the_values_that_fail() {
    let catching = |body| {
        format!(
            "(guard (e (#t (let ((x (car (error-object-irritants e)))) (if (procedure? x) (probe (x)))))) {body})"
        )
    };
    assert_type(&catching("(car (lambda () 'a))"), "symbol");
    assert_type(&catching("(+ 1 (lambda () 'a))"), "symbol");
    assert_type(&catching("((lambda () 'a) 1)"), "symbol");
    assert_type(&catching("(reverse (cons 1 (lambda () 'a)))"), "symbol");
}

#[test]
fn code_that_cannot_run_adds_nothing() {
    assert_type("(define (f x) (if (pair? x) (probe 1) (probe 'a))) (f 0)", "symbol");
    assert_type("(define (f) (f)) (f) (probe 1)", "");
    assert_type("(car 5) (probe 1)", "");
    assert_type("(define (f x) (probe (case x ((a) 1) (else 'b)))) (f 'a)", "fixnum");
}

#[test]
fn tests_narrow() {
    let with_input =
        |body| format!("(define-record-type t (make) t?) (let ((x (if (read) (read) (make)))) {body})");
    assert_type(&with_input("(if (not (not (pair? x))) (probe x))"), "pair");
    assert_type(&with_input("(if (or (pair? x) (null? x)) (probe x))"), "pair null");
    assert_type(&with_input("(if (and (read) (char? x)) (probe x))"), "char");
    assert_type(&with_input("(case x ((a b) (probe x)))"), "symbol");
    assert_type(&with_input("(string-length x) (probe x)"), "string");
    assert_type(&with_input("(if (char? x) (for-each (lambda (y) (probe x)) '(1)))"), "char");
    assert_type(&with_input("(define (atom? y) (not (pair? y))) (unless (atom? x) (probe x))"), "pair");
    assert_eq!(
        fallible_checks(
            "(define (tag? x) (and (pair? x) (eq? (car x) 'a))) (let ((x (read))) (if (tag? x) (cdr x)))"
        ),
        0
    );
    assert_eq!(
        fallible_checks("(define (tag? x) (or (pair? x) (read))) (let ((x (read))) (if (tag? x) (cdr x)))"),
        1
    );
    assert_eq!(
        fallible_checks(
            "(define (tag? x) (and (pair? x) (read))) (let ((x (read))) (unless (tag? x) (cdr x)))"
        ),
        1
    );
}

#[test]
fn tests_of_parts_hold_until_they_may_be_changed() {
    let between = |action| {
        format!(
            "(define x (read)) (define (cut!) (set-cdr! x 1)) (define (wait) (read))
             (let ((x x)) (when (and (pair? x) (pair? (cdr x)) (pair? (cdr (cdr x)))) {action} (car (cdr (cdr x)))))"
        )
    };
    assert_eq!(fallible_checks(&between("(wait)")), 0);
    // The two that read the tail, and the one in `cut!`.
    assert_eq!(fallible_checks(&between("(cut!)")), 3);
    assert_eq!(fallible_checks(&between("(set-cdr! x (cons 1 2))")), 1);
    assert_eq!(fallible_checks(&between("(set-cdr! x (cons 1 2)) (wait)")), 1);
}

#[test]
fn assigned_variables_are_followed_until_a_call() {
    assert_type("(let ((x #f)) (set! x 1) (probe x))", "fixnum");
    assert_type("(let ((x #f)) (define (f) (set! x 'a)) (set! x 1) (f) (probe x))", "fixnum symbol");
    assert_type(
        "(define x #f) (define y (read)) (set! x 1) (if y (set! x 'a)) (probe x)",
        "fixnum #f symbol",
    );
    assert_type("(define x #f) (define (f) (if x (probe x))) (set! x 1) (f)", "fixnum");
}

#[test]
fn constants_are_found() {
    let constant = |source| {
        let (_, flow, probed) = solve(source, &PLAIN);
        flow.constant(probed)
    };
    assert_eq!(constant("(define (f x) (if x (probe x))) (f 3) (f #f)"), Some(Atom::fixnum(3)));
    assert_eq!(constant("(probe (vector-length (vector 1 2)))"), Some(Atom::fixnum(2)));
    assert_eq!(constant("(probe 0.0) (probe -0.0)"), None);
    assert_eq!(constant("(probe 3) (probe #f)"), None);
    assert_eq!(constant("(probe (lambda () 1))"), None);
}

#[test]
fn the_dial_decides_which_closures_escape() {
    let source =
        "(define (call f) (probe f) (f)) (call (lambda () 1)) (call (lambda () 2)) (call (lambda () 3))";
    for (limit, known) in [(None, true), (Some(3), true), (Some(2), false), (Some(0), false)] {
        let (program, flow, probed) = solve(source, &Options { limit, ..PLAIN });
        assert_eq!(flow.procedures(probed.into()).map(|funcs| funcs.len()), known.then_some(3));
        let lambdas = program
            .functions
            .iter()
            .filter(|(_, f)| f.span.is_user() && &program.tables.names[f.name] == "lambda");
        for (func, _) in lambdas {
            assert_eq!(flow.escapes(func), !known);
            assert!(flow.is_reached(func, cps::Cont::new(0)));
        }
    }
}

#[test]
fn contexts_keep_callers_apart() {
    let direct = "(define (id x) x) (id 'a) (probe (id 1))";
    let nested = "(define (id x) x) (define (via x) (id x)) (via 'a) (probe (via 1))";
    let closed = "(define (constant x) (lambda () x)) ((constant 'a)) (probe ((constant 1)))";
    let (merged, apart) = ("fixnum symbol", "fixnum");
    for (context, expected) in [
        (Context::Monovariant, [merged, merged, merged]),
        (Context::OneCall, [apart, merged, apart]),
        (Context::TwoCalls, [apart, apart, apart]),
        (Context::Product, [apart, apart, apart]),
        (Context::Auto, [apart, apart, apart]),
    ] {
        let found = [direct, nested, closed].map(|source| probed_type(source, &Options { context, ..PLAIN }));
        assert_eq!(found, expected, "{context:?}");
    }
}
