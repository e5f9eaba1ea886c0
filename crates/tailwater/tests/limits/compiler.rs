//! Source that is past a limit gets a diagnostic, in bounded time and memory.

use tailwater_harness::files;
use tailwater_harness::process::{self, Outcome};

use crate::COMPILER;

/// The limit on CPU time is several times what the slowest case needs.
fn compile(source: &[u8]) -> Outcome {
    let folder = files::scratch_folder().unwrap();
    files::write(&folder.path().join("main.scm"), source).unwrap();
    let mut command = process::limited("sh");
    command.args(["-c", r#"ulimit -t 20 && exec "$0" build main.scm --no-cache"#, COMPILER]);
    let outcome = process::run(command.current_dir(folder.path()), None).unwrap();
    assert!(outcome.peak_bytes < 2 << 30, "{} bytes\n{}", outcome.peak_bytes, outcome.stderr);
    outcome
}

fn macro_use(rules: &str, operands: &str) -> String {
    format!("(define-syntax m (syntax-rules () {rules})) (m {operands})")
}

/// 2^17 copies of the expression.
fn repeated_by_a_macro(expression: &str) -> String {
    macro_use(
        "((_ () x) x) ((_ (a . b) x) (m b (begin x x)))",
        &format!("({}) {expression}", "1 ".repeat(17)),
    )
}

#[test]
fn each_excess_is_named() {
    let doubling_labels: String = (0..60).map(|n| format!("#{}=(+ #{n}# #{n}#) ", n + 1)).collect();
    for (source, complaint) in [
        (macro_use("((_) (m))", ""), "macros are expanded more than"),
        (macro_use("((_ x ...) (m x ... x ...))", "1"), "the program grows past"),
        (repeated_by_a_macro(&format!("{:?}", "a".repeat(1 << 20))), "expansion takes more than"),
        (repeated_by_a_macro("#e1e999999"), "expansion takes more than"),
        (format!("(list #0=(read) {doubling_labels})"), "the program has more than"),
        ("(".repeat(1_000_000), "unclosed parenthesis"),
        ("(include \"main.scm\")".into(), "includes itself"),
        ("#e1e999999999".into(), "the exact number is too large"),
        ("#e1e999999 ".repeat(100_000), "too large in all"),
        ("'".repeat(16 << 20) + "a", "too many atoms and lists"),
        (" ".repeat(65 << 20), "exceeds the limit of 64 MB"),
    ] {
        let Outcome { status, stderr, .. } = compile(source.as_bytes());
        assert!(status == 1 && stderr.contains(complaint), "{complaint}: status {status}\n{stderr:.1000}");
    }
}

#[test]
fn a_binary_file_is_not_read() {
    let outcome = compile(&files::read("/bin/sh".as_ref()).unwrap());
    assert!(outcome.status == 1 && outcome.stderr.contains("it is a binary file"), "{}", outcome.stderr);
}

#[test]
fn huge_computations_are_left_for_run_time() {
    let source = "
        (define (square-often x n) (if (= n 0) x (square-often (* x x) (- n 1))))
        (define table (if (string? (read)) (make-vector 100000000000 0) #f))
        (case (read)
          ((1) (write (expt 7 (expt 10 12))))
          ((2) (write (square-often 7 60)))
          ((3) (write (let loop ((n 0)) (if (< n 0) table (loop (+ n 1)))))))";
    compile(source.as_bytes()).expect_status(0).unwrap();
}
