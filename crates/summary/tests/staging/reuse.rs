//! Which libraries an edit makes the front end work on again, and what summaries tell each other.

use tailwater_ir::Type;

use crate::{Files, Shelf};

const MAIN: &str = "(import (scheme base) (scheme read) (c)) (c (read))";

fn library(name: &str, imports: &str, body: &str) -> String {
    format!("(define-library ({name}) (export {name}) (import (scheme base) {imports}) (begin {body}))")
}

/// `(c)` imports `(b)`, which imports `(a)`.
fn chain(a: &str, b: &str) -> Files {
    let mut files = Files::default();
    files.write("main.scm", MAIN);
    files.write("a.sld", &library("a", "", a));
    files.write("b.sld", &library("b", "(a)", b));
    files.write("c.sld", &library("c", "(b)", "(define (c x) (b x))"));
    files
}

/// How many libraries are summarized again when the body of `(a)` changes.
fn redone(before: &str, after: &str) -> usize {
    let (mut shelf, b) = (Shelf::default(), "(define (b x) (set-car! x (a (cdr x))) 0)");
    assert_eq!(chain(before, b).assemble("main.scm", &mut shelf).unwrap().1.summarized, 3);
    let (_, work) = chain(after, b).assemble("main.scm", &mut shelf).unwrap();
    assert_eq!(work.reused + work.summarized, 3);
    work.summarized
}

#[test]
fn an_edit_spreads_only_as_far_as_it_changes_what_importers_assumed() {
    let plain = "(define (a x) (list x))";
    assert_eq!(redone(plain, plain), 0);
    assert_eq!(redone(plain, "(define (other) 1) (define (a x) (vector x (other)))"), 1);
    // These change what a call proves, its effect, and how the variable is held.
    assert_eq!(redone(plain, "(define (a x) (list (car x)))"), 2);
    assert_eq!(redone(plain, "(define n 0) (define (a x) (set! n x) (list x))"), 2);
    assert_eq!(redone(plain, "(define a (car (list list)))"), 2);
    let syntax = |n| format!("(define-syntax a (syntax-rules () ((_ x) (list x {n}))))");
    assert_eq!(redone(&syntax(1), &syntax(1)), 0);
    assert_eq!(redone(&syntax(1), &syntax(2)), 2);
}

#[test]
fn a_new_record_type_renumbers_the_later_libraries_and_leaves_their_summaries_good() {
    let record =
        |name: &str, test: &str| format!("(define-record-type {name} (make-{name} x) {test} (x {name}-x))");
    // What `b` proves names a type of `(a)` and one of `(b)`, and `(c)` relies on it.
    let b = record("own", "own?") + "(define (b x) (or (a x) (own? x))) (b (make-own 1))";
    let c = record("last", "last?")
        + "(define (c x) (let ((seen (if (b x) x (make-last x)))) (last-x seen))) (c (make-last 0))";
    let mut shelf = Shelf::default();
    for (step, count) in [0, 1, 300, 2].into_iter().enumerate() {
        let earlier: String = (0..count).map(|n| record(&format!("t{n}"), &format!("t{n}?"))).collect();
        let mut files = chain(&(earlier + &record("point", "a")), &b);
        files.write("c.sld", &library("c", "(b)", &c));
        let (reused, work) = files.assemble("main.scm", &mut shelf).unwrap();
        assert_eq!(work.summarized, if step == 0 { 3 } else { 1 });
        let (fresh, _) = files.assemble("main.scm", &mut Shelf::default()).unwrap();
        assert!(format!("{:?}", reused.program) == format!("{:?}", fresh.program));
        assert!(reused.solve() == fresh.solve());
    }
}

#[test]
fn a_summary_serves_another_program() {
    let (mut files, mut shelf) = (chain("(define (a x) x)", "(define (b x) (a x))"), Shelf::default());
    files.assemble("main.scm", &mut shelf).unwrap();
    files.write("other.scm", "(import (scheme base) (srfi 1) (a) (b)) (b (a (iota 3)))");
    let (_, work) = files.assemble("other.scm", &mut shelf).unwrap();
    assert_eq!((work.reused, work.summarized), (2, 0));
}

/// What the variable `seen` in `(b)` may hold.
fn type_seen(a: &str, b: &str) -> Type {
    let (linked, _) = chain(a, b).assemble("main.scm", &mut Shelf::default()).unwrap();
    let tables = &linked.program.tables;
    let (var, _) = tables
        .vars
        .iter()
        .find(|(_, data)| data.name.is_some_and(|name| &tables.names[name] == "seen"))
        .unwrap();
    linked.solve().type_of(var)
}

#[test]
fn transfer_functions_carry_types_and_effects_to_importers() {
    let tested = "(define (b x) (let ((seen (if (a x) x 'no))) (list seen)))";
    assert_eq!(type_seen("(define (a x) (string? x))", tested), Type::STRING | Type::SYMBOL);
    assert!(type_seen("(define (a x) (eq? x x))", tested).meets(Type::PAIR));

    let loaded = "(define (b p) (set-car! p #t) (set-car! p 'old) (a p) (let ((seen (car p))) (list seen)))";
    assert_eq!(type_seen("(define (a p) (if (pair? p) (a (cdr p)) 0))", loaded), Type::SYMBOL);
    for writer in [
        "(define (a p) (set-car! p 1))",
        "(define (a p) (let loop ((p p)) (when (pair? p) (loop (cdr p)) (set-car! p 1))))",
        "(define (a p) (for-each set-car! (list p) '(1)))",
        "(define (a p) (if (pair? (cdr p)) (other p))) (define (other p) (a (cdr p)) (set-car! p 1))",
    ] {
        assert!(type_seen(writer, loaded).meets(Type::FIXNUM), "{writer}");
    }
}

#[test]
fn a_program_whose_parts_are_tied_together_is_expanded_whole() {
    let is_whole = |mut files: Files| {
        let mut shelf = Shelf::default();
        [(); 2].map(|()| files.assemble("main.scm", &mut shelf).unwrap().1.is_whole)
    };
    let assigning = |value| {
        let a =
            format!("(define private {value}) (define-syntax a (syntax-rules () ((_ x) (set! private x))))");
        chain(&a, "(define (b x) (a x))")
    };
    assert_eq!(is_whole(assigning("0")), [false; 2]);
    assert_eq!(is_whole(assigning("(lambda () 0)")), [true; 2]);
    let mut evaluating = assigning("0");
    evaluating.write("main.scm", "(import (scheme base) (scheme eval) (c)) (eval '(c 1) (environment '(c)))");
    assert_eq!(is_whole(evaluating), [true; 2]);
}
