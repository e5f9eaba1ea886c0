//! The text of each shape of large program.

use std::ops::Range;

use super::templates::{Templates, paragraphs};
use super::{Library, Program};

const LIBRARY_LINES: usize = 600;
const UNITS: &str = include_str!("units.txt");
const MIX: &[&str] = &["mix"];

const PRELUDE: &str = "\
(define seed (let ((datum (read))) (if (exact-integer? datum) datum 7)))
(define (mix a b) (modulo (+ (* a 31) b) 1000003))
(define checksum seed)
(define (note! value) (set! checksum (mix checksum value)))
";

/// A program that prints the checksum after `text`.
fn program(text: String) -> Program {
    Program { libraries: Vec::new(), body: format!("{PRELUDE}{text}(write checksum)\n(newline)\n") }
}

/// Commands that call the procedures `PREFIX-N`.
fn commands(prefix: &str, numbers: Range<usize>) -> String {
    numbers.map(|number| format!("(note! ({prefix}-{number} checksum))\n")).collect()
}

/// Definitions from the templates, and the commands that run them.
fn units_and_commands(mut templates: Templates, lines: usize) -> String {
    let definitions = templates.fill(lines, MIX);
    definitions + &commands("run", 0..templates.count)
}

pub(super) fn libraries(lines: usize) -> Program {
    let mut templates = Templates::new(paragraphs(UNITS));
    let count = lines.div_ceil(LIBRARY_LINES);
    let library = |number: usize| {
        let mut imports = vec![0, number / 2, number.saturating_sub(1)];
        imports.dedup();
        imports.retain(|&import| import < number);
        let mixers: Vec<_> = imports.iter().chain([&number]).map(|part| format!("mix-{part}")).collect();
        let first = templates.count;
        let units = templates.fill(LIBRARY_LINES, &mixers);
        let calls: String = (first..templates.count)
            .map(|unit| format!("\n         (n (mix-{number} n (run-{unit} n)))"))
            .collect();
        let factor = 31 + 2 * number;
        let body = format!(
            "(define (mix-{number} a b) (modulo (+ (* a {factor}) b) 1000003))\n{units}\
             (define (part-{number} n)\n  (let* ({})\n    n))\n",
            calls.trim_start()
        );
        Library { imports, exports: format!("mix-{number} part-{number}"), body }
    };
    Program { libraries: (0..count).map(library).collect(), ..program(commands("part", 0..count)) }
}

pub(super) fn top_level(lines: usize) -> Program {
    program(units_and_commands(Templates::new(paragraphs(UNITS)), lines))
}

pub(super) fn body(lines: usize) -> Program {
    program(format!("(let ()\n{})\n", units_and_commands(Templates::new(paragraphs(UNITS)), lines)))
}

pub(super) fn procedure(lines: usize) -> Program {
    let statements = Templates::new(paragraphs(include_str!("statements.txt"))).fill(lines, MIX);
    program(format!(
        "(define (simulate n cells)\n  (define total n)\n  (define trail '())\n{statements}  total)\n\
         (note! (simulate seed (make-vector 64 1)))\n(note! (simulate checksum (make-vector 64 seed)))\n"
    ))
}

pub(super) fn cond(lines: usize) -> Program {
    let mut templates = Templates::new(paragraphs(include_str!("clauses.txt")));
    let clauses = templates.fill(lines, MIX);
    program(format!(
        "(define (execute code operands)\n  (cond\n{clauses}        (else 0)))\n\
         (do ((code (- seed 7) (+ code 1))) ((> code {}))\n  (note! (execute code (list checksum seed))))\n\
         (note! (execute seed (list 1 2)))\n",
        templates.count
    ))
}

pub(super) fn table(lines: usize) -> Program {
    let rows =
        Templates::new(["    (key-@ $ \"name @\" $.25)", "    (key-@ @ \"other\" #\\x)"]).fill(lines, MIX);
    program(format!(
        "(define table\n  '(\n{rows}))\n\
         (for-each (lambda (row) (note! (+ (cadr row) (string-length (caddr row))))) table)\n"
    ))
}

pub(super) fn closures(lines: usize) -> Program {
    let mut templates = Templates::new(paragraphs(include_str!("closures.txt")));
    let registrations = templates.fill(lines, MIX);
    program(format!(
        "(define handlers (make-vector {} (lambda (x) x)))\n\
         (define (register! index handler) (vector-set! handlers index handler))\n{registrations}\
         (vector-for-each (lambda (handler) (note! (handler checksum))) handlers)\n",
        templates.count
    ))
}

pub(super) fn macros(lines: usize) -> Program {
    let mut parts = paragraphs(include_str!("macros.txt"));
    let macros = parts.next().expect("the macros come first");
    program(format!("{macros}\n{}", units_and_commands(Templates::new(parts), lines)))
}
