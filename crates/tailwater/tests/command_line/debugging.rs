//! Backtraces, and what debuggers and profilers make of an executable.

use std::env::consts::ARCH;

use tailwater_harness::process::ARCHITECTURES;

use crate::{Project, assert_contains};

/// No call of its own procedures is a tail call, so every level must report the same chains.
const PROGRAM: &str = "\
(import (scheme base) (scheme read) (scheme write) (srfi 1))
(define (head item)
  (car item))
(define (label item)
  (list 'label (head item)))
(define (descend depth item)
  (if (= depth 0)
      (cons 'end (label item))
      (vector depth (descend (- depth 1) item))))
(define (ping n) (if (= n 0) (raise 'bottom) (vector (pong (- n 1)))))
(define (pong n) (vector (ping n)))
(define (positive n) (if (< n 0) (error \"negative:\" n) n))
(define (each items) (list (map (lambda (n) (+ 1 (positive n))) items)))
(define (sum items) (+ 1 (fold + 0 items)))
(write (case (read)
         ((descend) (descend (read) (read)))
         ((ping) (ping (read)))
         ((each) (each (read)))
         ((sum) (sum (read)))
         (else (guard (raised ((string? raised) 0))
                 (list (positive (read)))))))
";

const REPORTS: [(&str, &str); 5] = [
    (
        "descend 1000 5",
        "error: car: expected a pair, got 5
  at main.scm:3:3, in head
  called from main.scm:5:16, in label
  called from main.scm:8:18, in descend
  called from main.scm:9:21, in descend (1000 times)
  called from main.scm:16:21",
    ),
    (
        "ping 51",
        "error: uncaught exception: bottom
  at main.scm:10:30, in ping
  called from main.scm:11:26, in pong
  called from main.scm:10:54, in ping
  (the last 2 calls, 51 times)
  called from main.scm:17:18",
    ),
    (
        "each (-3)",
        "error: negative: -3
  at main.scm:12:34, in positive
  called from main.scm:13:50, in each
  called from main.scm:13:28, in each
  called from main.scm:18:18",
    ),
    (
        "sum (1 a)",
        "error: +: expected a number, got a
  at main.scm:14:26, in sum
  called from main.scm:19:17",
    ),
    (
        "guarded -1",
        "error: negative: -1
  at main.scm:12:34, in positive
  called from main.scm:21:24
  called from main.scm:20:16",
    ),
];

#[test]
fn a_backtrace_is_the_same_at_every_level_and_on_both_targets() {
    let project = Project::new(PROGRAM);
    let other = ARCHITECTURES.into_iter().find(|&architecture| architecture != ARCH).unwrap();
    for flags in ["-O0", "-O1", "-O2", "-g", &format!("--target {other}")] {
        for (input, expected) in REPORTS {
            project.write("stdin", input);
            let report = project.expect(70, &format!("run main.scm {flags}")).stderr;
            let (quoted, chain): (Vec<_>, Vec<_>) = report.lines().partition(|line| line.contains(" | "));
            assert_eq!(chain.join("\n"), expected, "with {flags}");
            let (number, text) = quoted[0].split_once(" | ").unwrap();
            assert_eq!(PROGRAM.lines().nth(number.trim().parse::<usize>().unwrap() - 1), Some(text));
        }
    }
}

#[test]
fn gdb_breaks_on_a_line_and_shows_the_calls_that_lead_there() {
    let project = Project::new(PROGRAM);
    project.write("stdin", "descend 9 5");
    for level in ["-O0", "-O2"] {
        project.expect(0, &format!("build main.scm -g {level}"));
        let stop_at = |line| {
            project
                .shell(&format!("gdb -nx -batch -ex 'break main.scm:{line}' -ex 'run < stdin' -ex bt main"))
        };
        // At -O2 line 8 has no code of its own before the error: it is all `label`, inlined.
        assert_contains(&stop_at(8), "descend () at main.scm:8");
        let shown = stop_at(3);
        let frames: Vec<_> = shown.lines().filter(|line| line.starts_with('#')).collect();
        let recursion = std::iter::repeat_n(("descend", 9), 9);
        let expected = [("head", 3), ("label", 5), ("descend", 8)].into_iter().chain(recursion);
        for (index, (name, line)) in expected.enumerate() {
            let wanted = format!(" {name} () at main.scm:{line}");
            assert!(frames.get(index).is_some_and(|frame| frame.ends_with(&wanted)), "{level}: {shown}");
        }
        assert!(frames[12].ends_with("main.scm:16") && !shown.contains("corrupt"), "{level}: {shown}");
    }
}

#[test]
fn both_targets_have_symbols_and_with_g_lines() {
    let project = Project::new(PROGRAM);
    for architecture in ARCHITECTURES {
        project.expect(0, &format!("build main.scm --target {architecture}"));
        assert_contains(&project.shell("readelf --wide --symbols main"), " descend");
        assert!(!project.shell("readelf --wide --sections main").contains(".debug_line"));
        project.expect(0, &format!("build main.scm --target {architecture} -g --emit obj"));
        let lines = project.shell("readelf --debug-dump=decodedline,frames main.o");
        let has_line = |row: &str| row.split_whitespace().take(2).eq(["main.scm", "9"]);
        assert!(lines.lines().any(has_line) && lines.contains(" FDE "), "{lines}");
    }
}

#[test]
fn callgrind_names_procedures_and_their_file() {
    let project = Project::new(PROGRAM);
    project.write("stdin", "descend 1000 (5)");
    project.expect(0, "build main.scm -g");
    project.shell(
        "TAILWATER_HEAP_LIMIT=256M TAILWATER_STACK_LIMIT=64M \
         valgrind --tool=callgrind --compress-strings=no --callgrind-out-file=profile ./main < stdin",
    );
    let profile = project.read("profile");
    assert_contains(&profile, "\nfn=descend");
    assert_contains(&profile, "main.scm\n");
}
