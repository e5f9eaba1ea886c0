//! The shape of Core, and the ways in which source reaches the expander. What programs compute is
//! tested by running them.

mod support;

use insta::assert_snapshot;
use support::{Memory, expand_files, expand_text};
use tailwater_syntax::{Sources, render};

#[test]
fn every_standard_definition_expands_and_every_export_exists() {
    let mut sources = Sources::new();
    match tailwater_expand::expand_standard_library(&mut sources, &mut Memory(&[])) {
        Ok(program) => assert_eq!(tailwater_core::verify(&program), Ok(())),
        Err(diagnostics) => panic!("{}", render(&diagnostics, &sources, false)),
    }
}

#[test]
fn a_program_holds_only_the_standard_definitions_that_it_reaches() {
    let holds = |program: &str, name: &str| {
        let mut host = Memory(&[("main.scm", program.as_bytes())]);
        let program = tailwater_expand::expand(
            "main.scm".as_ref(),
            &mut Sources::new(),
            &mut host,
            &Default::default(),
        );
        program.unwrap().variables.iter().any(|variable| variable.standard && &*variable.name == name)
    };
    assert!(!holds("(display 1)", "string-upcase") && !holds("(display 1)", "eval"));
    assert!(holds("(eval 1)", "string-upcase"));
}

#[test]
fn derived_forms() {
    let program = "
        (define (f x . more)
          (define-values (q r) (floor/ x 2))
          (do ((i 0 (+ i 1))) ((= i q) r) (display i))
          (let loop ((x x)) (cond ((assv x more) => cdr) ((memv x more)) (else (loop (- x 1)))))
          (case x ((1 2) 'small) (else => list))
          (let-values (((a . b) (values 1 2))) `(a ,a ,@b (constant list) #(,x))))
        (define f 2)";
    assert_snapshot!(expand_text(program).unwrap());
}

#[test]
fn files_mean_the_same_however_they_are_saved() {
    let text = "; caf\u{E9}\n(display \"\u{3BB}\nb\\\n  c\")\n(newline) ; end\n";
    let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{FEFF}{text}").encode_utf16().flat_map(unit).collect();
    let variants: [Vec<u8>; 10] = [
        format!("\u{FEFF}{text}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        text.replace("(newline)", "\x0C[newline]").into(),
        format!("#!/usr/bin/env tailwater\n{text}").into(),
        format!("#!tailwater run\n{text}").into(),
        [b"; caf\xE9\n#| \xFF |#", text.as_bytes()].concat(),
    ];
    for variant in variants {
        assert_eq!(
            expand_text(&variant).unwrap(),
            "(display \"\u{3BB}\\nbc\")\n\n(newline)\n",
            "{variant:?}"
        );
    }
}

#[test]
fn libraries_are_found_on_the_search_path_and_run_once_in_order() {
    let core = expand_files(&[
        ("mes \u{E9}tudes/main.scm", b"(import (scheme base) (a one) (a 2) (c)) (list one two three)"),
        (
            "mes \u{E9}tudes/a/one.sld",
            b"(define-library (a one) (include-library-declarations \"parts/head.scm\"))",
        ),
        (
            "mes \u{E9}tudes/a/parts/head.scm",
            b"(export one) (import (scheme base) (c)) (include-ci \"body.scm\")",
        ),
        ("mes \u{E9}tudes/a/parts/body.scm", b"(DEFINE ONE THREE)"),
        (
            "lib/a/2.sls",
            b"(define-library (a 2) (export (rename x two)) (import (scheme base)) (begin (define x 2)))",
        ),
        (
            "lib/c.scm",
            b"(define-library (c) (export three) (import (scheme base))
                (cond-expand ((library (no such)) (begin (define three 0)))
                             ((and extra (library (a 2)) (not chibi)) (begin (define three 3)))))",
        ),
    ]);
    assert_eq!(
        core.unwrap(),
        "(define three 3)\n\n(define one three)\n\n(define x 2)\n\n(list one x three)\n"
    );
}
