//! Random programs of several libraries, and random edits to them.

use fastrand::Rng;

use crate::Files;

const LIBRARIES: usize = 5;
/// Each part of a library's text comes from a seed of its own, so that an edit changes just one.
const PARTS: usize = 8;

/// `@` is an expression, `$` the number of this library or of one that it imports, and `^` of one that it imports.
#[rustfmt::skip]
const FORMS: &[&str] = &[
    "(if @ @ @)", "(if (pair? x) (car x) @)", "(if (test-$ x) @ @)", "(let ((y @)) (cons y @))", "(+ x 1)",
    "(let ((x @)) @)", "(begin (f-$ x) @)", "(f-$ @)", "(f-^ @)", "(m-^ @)", "(map f-$ (list @))", "(lambda (x) @)",
    "(vector-ref (vector @ @) 0)", "(apply f-$ (list @))", "(call/cc (lambda (k) (if @ (k @) @)))",
    "(begin (set! state @) (test-$ x) state)", "(let loop ((x @)) (if (pair? x) (loop (cdr x)) @))",
    "(guard (x (#t @)) (if x (raise @) @))", "(call-with-values (lambda () (values @ @)) cons)", "(or @ @)",
    "(if x @ (error \"no\" x))",
];
const LEAVES: &[&str] = &[
    "x",
    "x",
    "x",
    "1",
    "2.5",
    "#f",
    "'name-$",
    "\"text\"",
    "'(1 #(a) . b)",
    "state",
    "v-^",
    "f-$",
    "car",
    "1/3",
];
const PROCEDURES: &[&str] = &[
    "(define (f-% x) @)",
    "(define (f-% x) @)",
    "(define (f-% x . rest) @)",
    "(define f-% (case-lambda ((x) @) ((x y) (f-% y))))",
    "(define f-% (let ((z 1)) (lambda (x) (set! z @) z)))",
    "(define f-% car)",
];
const TESTS: &[&str] = &[
    "(define (test-% x) (pair? x))",
    "(define (test-% x) (set! state x) (string? x))",
    "(define (test-% x) (and (test-^ x) (not (null? x))))",
    "(define-record-type point-% (point-% a) test-% (a point-%-a)) (set! state (point-% 1))",
];
const MACROS: &[&str] = &[
    "(define (m-% x) @)",
    "(define (m-% x) @)",
    "(define (m-% x) @)",
    "(define-syntax m-% (syntax-rules () ((_ e) (let ((x e)) @))))",
    "(define-syntax m-% (syntax-rules () ((_ e) (let ((x e)) (hidden @)))))",
    "(define-syntax m-% (syntax-rules () ((_ e) (let ((x e)) (set! state x) (m-^ x)))))",
    "(define-syntax m-% (syntax-rules () ((_ e) (let () (define-record-type t (make a) t? (a t-a)) (make e)))))",
];
const HIDDEN: &[&str] =
    &["(define (hidden x) @)", "(define hidden (begin (lambda (x) @)))", "(define hidden not)"];
/// What library 0 imports in place of another.
const BASE: &str =
    "(define-library (part base) (export (rename list f-base) (rename pair? test-base) m-base v-base)
  (import (scheme base)) (begin (define v-base 0) (define (m-base x) x)))";

pub struct Project {
    random: Rng,
    seeds: [[u64; PARTS]; LIBRARIES],
    /// The seeds before the last edit, since going back to them must find the right summaries too.
    earlier: [[u64; PARTS]; LIBRARIES],
    /// The library that has an error, until the next edit.
    pub broken: Option<usize>,
}

impl Project {
    pub fn new(seed: u64) -> Project {
        let mut random = Rng::with_seed(seed);
        let seeds = [[(); PARTS]; LIBRARIES].map(|parts| parts.map(|()| random.u64(..)));
        Project { random, seeds, earlier: seeds, broken: None }
    }

    pub fn edit(&mut self) {
        self.broken = Some(self.random.usize(..10 * LIBRARIES)).filter(|&number| number < LIBRARIES);
        if self.random.u8(..6) == 0 {
            return std::mem::swap(&mut self.seeds, &mut self.earlier);
        }
        self.earlier = self.seeds;
        self.seeds[self.random.usize(..LIBRARIES)][self.random.usize(..PARTS)] = self.random.u64(..);
    }

    pub fn files(&self) -> Files {
        let mut files = Files::default();
        files.write("lib/part/base.sld", BASE);
        (0..LIBRARIES).for_each(|number| self.write_library(number, &mut files));
        let imports: String = (0..LIBRARIES).rev().map(|number| format!(" (part {number})")).collect();
        let calls: String =
            (0..LIBRARIES).map(|n| format!("(if (read) (write (m-{n} (f-{n} v-{n}))))\n")).collect();
        files.write(
            "main.scm",
            &format!("(import (scheme base) (scheme read) (scheme write){imports})\n{calls}"),
        );
        files
    }

    fn write_library(&self, number: usize, files: &mut Files) {
        let [mut layout, mut place, mut chooser, parts @ ..] = self.seeds[number].map(Rng::with_seed);
        let earlier = (0..number).filter(|_| chooser.bool()).map(|import| import.to_string());
        let imports: Vec<String> = earlier.chain(["base".into()]).collect();
        let value = ["(define v-% (let ((x (read))) (if x @ x)))", "(define v-% 7)"];
        let mut choices = [PROCEDURES, TESTS, MACROS, HIDDEN, &value].into_iter();
        let [procedure, test, syntax, hidden, value] = parts.map(|random| {
            let mut writer = Writer { random, number, imports: &imports };
            writer.choose(choices.next().unwrap(), 3)
        });
        // The program's own folder is searched before `lib`.
        let folder = if place.u8(..4) == 0 { "part" } else { "lib/part" };
        files.write(
            &format!("{folder}/{number}.inc"),
            if self.broken == Some(number) { "(unbound)" } else { &hidden },
        );
        let imports: String = imports.iter().map(|import| format!(" (part {import})")).collect();
        // The first command is one that no analysis sees through. Otherwise the top level of a whole program
        // would know what the library before had just put in a variable.
        let text = format!(
            "{}(define-library (part {number}) (export f-{number} test-{number} m-{number} v-{number})
  (import (scheme base) (scheme case-lambda) (scheme read){imports})
  (begin ((car (list list))) (define state 0)\n{syntax}\n{test}\n{procedure})
  (include \"{number}.inc\")\n  (begin {value}))",
            ";\n".repeat(layout.usize(..40))
        );
        files.write(&format!("{folder}/{number}.sld"), &text);
    }
}

struct Writer<'a> {
    random: Rng,
    number: usize,
    imports: &'a [String],
}

impl Writer<'_> {
    fn choose(&mut self, templates: &[&str], depth: u32) -> String {
        let template = templates[self.random.usize(..templates.len())];
        let fill = |character| match character {
            '@' if depth > 0 => self.choose(FORMS, depth - 1),
            '@' => self.choose(LEAVES, 0),
            '%' => self.number.to_string(),
            '$' if self.random.u8(..3) == 0 => self.number.to_string(),
            '$' | '^' => self.imports[self.random.usize(..self.imports.len())].clone(),
            _ => character.to_string(),
        };
        template.chars().map(fill).collect()
    }
}
