//! Large inputs, where sites are pooled, still get the right answers.

use crate::facts::assert_type;

fn repeat(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_huge_literal_keeps_its_shape() {
    let rows = repeat(50_000, |index| format!("({index} {index})"));
    assert_type(&format!("(for-each (lambda (row) (probe (cadr row))) '({rows}))"), "fixnum");
}

#[test]
fn thousands_of_closures_pass_through_one_table() {
    let entries = repeat(3000, |index| format!("(vector-set! table {index} (lambda (x) (probe x) {index}))"));
    let calls = repeat(3000, |_| "((vector-ref table (read)) 'a)".to_owned());
    assert_type(&format!("(define table (make-vector 3000 #f)) {entries} {calls}"), "symbol");
}

#[test]
fn a_much_used_procedure_does_not_mix_the_lists_that_it_is_given() {
    let others = repeat(200, |_| "(first (cons 'a '()))".to_owned());
    assert_type(
        &format!("(define (first l) (car l)) (define l (cons 1 '())) (first l) {others} (probe (car l))"),
        "fixnum",
    );
}

#[test]
fn a_store_through_a_pool_reaches_every_member() {
    for count in [20, 6000] {
        let others = repeat(count, |_| "(mark! (cons 1 '()))".to_owned());
        let source = format!(
            "(define (mark! l) (set-car! l 'a)) (define l (cons 1 '())) {others} (mark! l) (probe (car l))"
        );
        assert_type(&source, "fixnum symbol");
    }
}

#[test]
fn each_of_hundreds_of_record_types_is_a_kind_of_its_own() {
    let types = repeat(300, |index| format!("(define-record-type t{index} (make{index}) t{index}?)"));
    let either = "(if (read) (make150) (if (read) (make298) (make299)))";
    assert_type(&format!("{types} (let ((x {either})) (unless (t298? x) (probe x)))"), "t150 t299");
    // A variable that gets very many is widened, which bounds the solver's work. A test narrows it again.
    let any = format!("(vector-ref (vector {}) (read))", repeat(200, |index| format!("(make{index})")));
    assert_type(&format!("{types} (probe {any})"), "record");
    assert_type(&format!("{types} (let ((x {any})) (when (t199? x) (probe x)))"), "t199");
}

#[test]
fn records_of_many_types_keep_their_fields_through_one_variable() {
    let types = repeat(300, |index| {
        format!("(define-record-type t{index} (make{index} x) t{index}? (x get{index} set{index}!))")
    });
    let entries = repeat(300, |index| format!("(vector-set! table (read) (make{index} 1))"));
    let program = format!(
        "{types} (define table (make-vector 9 #f)) (define kept (make7 1))
         (vector-set! table (read) kept) {entries} (set7! (vector-ref table (read)) 'a)"
    );
    for (read, expected) in [
        ("(get7 kept)", "fixnum symbol"),
        ("(get7 (vector-ref table (read)))", "fixnum symbol"),
        ("(get200 (vector-ref table (read)))", "fixnum"),
    ] {
        assert_type(&format!("{program} (probe {read})"), expected);
    }
}
