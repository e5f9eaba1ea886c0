//! The messages for faulty programs, as snapshots.

mod support;

use insta::assert_snapshot;
use support::{expand_files, expand_text};

/// The diagnostics of several programs.
fn errors(programs: &[&str]) -> String {
    programs.iter().map(|program| expand_text(program).unwrap_err()).collect()
}

#[test]
fn unbound_names() {
    assert_snapshot!(errors(&[
        "(import (scheme base))\n(define (area side) (* sied side))\n(display (lenght (area 2)))\n(display 1)",
        "(define (Square x) (* x x))\n(SQUARE (1+ 2))\n(fold + 0 '())",
        "(define-syntax with-it (syntax-rules () ((_ e body) (let ((it e)) body))))\n(with-it 1 it)",
        "(define-library (a) (export) (import (scheme base)) (begin (define secret 1)))\n(import (a))\nsecret",
    ]));
}

#[test]
fn unbalanced_text() {
    assert_snapshot!(errors(&[
        "(define (f x)\n  (let ((y (* x 2))\n    (+ y 1)))\n\n(define (g) 1)\n",
        "(define (f x)\n  (if (= x 0)\n      1\n      (* x 2))\n\n(define (g) 1)\n",
        "(define (f x)\n  (display (list x\n  x))\n  (when (> x 0\n    (newline)))\n",
        "(define (f x)\n  (display x))\n  (newline))\n",
        "(let ([x 1)) x)",
        "(display \"one)\n(newline)\n(display \"two\")\n",
        "(display 1)\n#| never closed\n",
        "(display (+ 1 2)",
    ]));
}

#[test]
fn bad_tokens() {
    assert_snapshot!(errors(&[
        "(list #\\newlin \"C:\\data\" #:key #3# 1/0 #e1e999999999)",
        "'(1 . 2 3)",
        "#u8(1 256)",
        "(list ')",
    ]));
}

#[test]
fn pasted_text() {
    assert_snapshot!(errors(&["(display \u{201C}hi\u{201D})\n(car \u{2019}(1))\n(+\u{A0}1 \u{2212}2)"]));
}

#[test]
fn other_encodings() {
    let utf16: Vec<u8> = "(display 1)".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [&[u8]; 4] =
        [b"; caf\xE9\n(display \"caf\xE9\")", &utf16, b"\xFF\xFE(\0\0\xD8", b"\x7FELF\x02\x01\0\0\0\0\0"];
    assert_snapshot!(files.map(|bytes| expand_text(bytes).unwrap_err()).concat());
}

#[test]
fn other_dialects() {
    assert_snapshot!(errors(&[
        "#lang racket\n(displayln 1)",
        "(import (rnrs (6)))",
        "(library (a) (export) (import (rnrs)))",
        "(define-syntax m (lambda (x) x))\n(m 1)",
    ]));
}

#[test]
fn malformed_forms() {
    assert_snapshot!(errors(&[
        "(if)\n(let ((x)) x)\n(lambda (a a) a)\n(lambda (x))\n(display ())\n(map if '())\n(cond (else 1) (#t 2))",
        "(if #t (define x 1))\n(define y 1 2)\n(list y ,y)\n(car . 1)\n#0=(list #0#)",
        "(define-record-type point (make-point x z) point? (x point-x))",
        "(import (scheme base))\n(set! car cdr)",
    ]));
}

#[test]
fn errors_in_expansions() {
    assert_snapshot!(errors(&[
        "(define-syntax swap!\n  (syntax-rules ()\n    ((_ a b) (let ((t a)) (set! a b) (set! b tmp)))))\n(define x 1)\n(swap! x x)\n(swap! x)",
        "(define-syntax one\n  (syntax-rules ()\n    ((_ (a . b)) (syntax-error \"expected an atom, got\" (a . b)))))\n(one (1 2))",
        "(define-syntax zip\n  (syntax-rules ()\n    ((_ (a ...) (b ...)) '((a b) ...))))\n(zip (1 2) (3))",
        "(define-syntax bind\n  (syntax-rules ()\n    ((_ name) (let ((name 1)) 2))))\n(bind 5)",
    ]));
}

#[test]
fn faulty_macros() {
    assert_snapshot!(errors(&[
        "(define-syntax m (syntax-rules () ((_ a ...) (list a))))\n(m 1)",
        "(define-syntax m (syntax-rules () ((_ a) (list a ...))))",
        "(define-syntax m (syntax-rules () ((_ a a) 1)))",
        "(define-syntax m (syntax-rules () ((_ a ... b ...) 1)))",
    ]));
}

#[test]
fn faulty_imports() {
    assert_snapshot!(errors(&[
        "(import (scheme bse) (my tools) (only (scheme base) car dislpay display))",
        "(import (scheme base) (rename (scheme write) (write car)))",
        "(import (tailwater primitives))",
        "(define-library (a) (export lenght) (import (scheme base)))\n(import (a))",
        "(define-library (a) (import (scheme base)) (define x 1))",
    ]));
}

#[test]
fn faulty_files() {
    let cycle = expand_files(&[
        ("main.scm", b"(import (a))"),
        ("a.sld", b"(define-library (a) (import (b)))"),
        ("lib/b.sld", b"(define-library (b) (import (a)))"),
    ]);
    let misnamed = expand_files(&[("main.scm", b"(import (a))"), ("a.sld", b"(define-library (b))")]);
    let included = expand_files(&[
        ("main.scm", b"(include \"part.scm\")\n(include \"absent.scm\")"),
        ("part.scm", b"(include \"main.scm\")"),
    ]);
    assert_snapshot!([cycle, misnamed, included].map(Result::unwrap_err).concat());
}
