//! Large programs are compiled right, and in a form whose cost is linear.
//!
//! Nothing here is timed: the tests bound the sizes on which the costs depend.

use std::path::{Path, PathBuf};

use tailwater_harness::large::{Program, Shape};
use tailwater_harness::process::{self, Outcome};
use tailwater_harness::{Result, files};
use tempfile::TempDir;

const IMPORTS: &str = "(import (scheme base) (scheme read) (scheme write))\n";
const SPLIT: &str = "note: split: code was generated in parts, in";

struct Built {
    folder: TempDir,
    source: PathBuf,
    /// What `--timings` printed.
    timings: String,
}

impl Built {
    fn new(level: &str, write: impl FnOnce(&Path) -> Result<PathBuf>) -> Built {
        let folder = files::scratch_folder().unwrap();
        let mut built = Built { source: write(folder.path()).unwrap(), folder, timings: String::new() };
        built.timings = built.compile(&["build", level, "--verify", "--timings", "-o", "main"]).stderr;
        built
    }

    /// The text starts on the second line.
    fn from_text(level: &str, text: &str) -> Built {
        Built::new(level, |folder| {
            files::write(&folder.join("main.scm"), format!("{IMPORTS}{text}")).map(|()| "main.scm".into())
        })
    }

    fn compile(&self, arguments: &[&str]) -> Outcome {
        let mut command = process::limited(env!("CARGO_BIN_EXE_tailwater"));
        command.args(arguments).arg("--no-cache").arg(&self.source).current_dir(self.folder.path());
        let outcome = process::run(&mut command, None).unwrap();
        outcome.expect_status(0).unwrap();
        outcome
    }

    fn run(&self, input: &str, settings: &[(&str, &str)]) -> Outcome {
        let stdin = self.folder.path().join("stdin");
        files::write(&stdin, input).unwrap();
        let mut command = process::limited(self.folder.path().join("main"));
        process::run(command.envs(settings.iter().copied()), Some(&stdin)).unwrap()
    }

    #[track_caller]
    fn assert_note(&self, note: &str) {
        assert!(self.timings.contains(note), "{note:?} is not in:\n{}", self.timings);
    }
}

fn repeat(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

/// Statements that print nothing for a small `n`, and make any function too large to stay whole.
fn ballast() -> String {
    repeat(3000, |index| format!("(if (eq? n {}) (write 'never))", 100_000 + index))
}

#[test]
fn every_shape_prints_the_same_with_and_without_optimization() {
    for &shape in Shape::all() {
        let [plain, optimized] = ["-O0", "-O2"].map(|level| {
            let outcome =
                Built::new(level, |folder| Program::generate(shape, 700).write(folder)).run("", &[]);
            outcome.expect_status(0).unwrap();
            outcome.stdout_text()
        });
        assert!(plain.trim_end().parse::<u32>().is_ok(), "{shape:?} printed {plain:?}");
        assert_eq!(plain, optimized, "{shape:?}");
    }
}

#[test]
fn an_ordinary_procedure_stays_whole() {
    let built = Built::new("-O2", |folder| Program::generate(Shape::Procedure, 300).write(folder));
    assert!(!built.timings.contains("note: split"), "{}", built.timings);
}

#[test]
fn parts_keep_tail_calls_continuations_backtraces_and_safety_for_space() {
    let text = format!(
        "(define again #f)
(define (huge n big)
  (vector-set! big n n) {}
  (cond ((= n 0) (car (call/cc (lambda (k) (set! again k) (list 'first)))))
        ((= n 1) (vector-length (make-vector 5000000 n)))
        (else (huge* (- n 1) big))))
(define huge* (if (read) huge list))
(write (huge* 1 (make-vector 5000000 0)))
(write (list (huge* 0 (vector 0))))
(let ((value (read)))
  (if (eq? value 'loop) (write (huge* 20000 (make-vector 20001 0))) (again value)))",
        ballast()
    );
    for level in ["-O0", "-O2"] {
        let built = Built::from_text(level, &text);
        built.assert_note(&format!("{SPLIT} `huge` (main.scm:3)"));
        // There is room for one large vector, and for far fewer than 20,000 frames.
        let limits = [("TAILWATER_HEAP_LIMIT", "70M"), ("TAILWATER_STACK_LIMIT", "256K")];
        built.run("#t (second) loop", &limits).expect(0, b"5000000(first)(second)5000000").unwrap();
        let failed = built.run("#t 5", &[]);
        let places: Vec<_> = failed.stderr.lines().filter(|line| line.contains("main.scm:")).collect();
        assert_eq!(places, ["  at main.scm:5:18, in huge", "  called from main.scm:10:14"], "{level}");
    }
}

#[test]
fn a_part_has_few_parameters_however_many_variables_are_live() {
    const COUNT: usize = 2500;
    let bindings = repeat(COUNT, |index| format!("(v{index} (make {index}))\n"));
    let uses = repeat(COUNT, |index| format!("(use v{index})\n"));
    let text = format!(
        "(define total 0)
         (define make (if (read) list -))
         (define use (if (read) (lambda (v) (set! total (+ total (car v)))) -))
         (define (wide x) (let* ((half (/ (inexact x) 2.0)) {bindings}) {uses} (+ half total)))
         (write (wide (read)))"
    );
    let built = Built::from_text("-O2", &text);
    let expected = format!("{}.5", COUNT * (COUNT - 1) / 2);
    built.run("#t #t 1", &[("TAILWATER_GC_STRESS", "50")]).expect(0, expected.as_bytes()).unwrap();
    let dump = built.compile(&["dump", "--stage", "closures"]).stdout_text();
    let parts: Vec<_> = dump.split("\n\n").collect();
    let most = |size: fn(&str) -> usize| parts.iter().map(|part| size(part)).max().unwrap();
    assert!(most(|part| part.lines().count()) < 4 * COUNT / 2, "a part is too long");
    assert!(
        most(|part| part.lines().next().unwrap_or_default().split(' ').count()) < 50,
        "a part is too wide"
    );
}

#[test]
fn a_long_list_of_operands_survives_collections_and_makes_little_code() {
    let code_bytes = [300, 1200].map(|count| {
        let operands = repeat(count, |index| format!("(lambda () (+ n {index})) (+ n {index})\n"));
        let text = format!(
            "(define (items n) (list {operands}))
             (define (sum n) (apply + (map (lambda (item) (if (number? item) item (item))) (items n))))
             (write (map sum (read)))"
        );
        let built = Built::from_text("-O2", &text);
        // The second operand makes every addition allocate.
        let sums = [1, 1 << 70].map(|n: u128| 2 * n * count as u128 + (count * (count - 1)) as u128);
        let outcome = built.run(&format!("(1 {})", 1u128 << 70), &[("TAILWATER_GC_STRESS", "37")]);
        outcome.expect(0, format!("({} {})", sums[0], sums[1]).as_bytes()).unwrap();
        built.compile(&["build", "--emit", "obj"]);
        std::fs::metadata(built.folder.path().join("main.o")).unwrap().len()
    });
    assert!(code_bytes[1] < 6 * code_bytes[0], "{code_bytes:?}");
}

#[test]
fn a_huge_case_in_a_loop_takes_the_right_arms() {
    const COUNT: usize = 3000;
    let clauses = repeat(COUNT, |index| format!("(({index}) (loop (+ code step) (+ sum {})))\n", 3 * index));
    let text = format!(
        "(define step (read))\n(write (let loop ((code 0) (sum 0)) (case code {clauses} (else sum))))"
    );
    let built = Built::from_text("-O2", &text);
    built.assert_note(SPLIT);
    for step in [1, 7] {
        let sum: usize = (0..COUNT).step_by(step).map(|index| 3 * index).sum();
        built.run(&step.to_string(), &[]).expect(0, sum.to_string().as_bytes()).unwrap();
    }
}

#[test]
fn a_long_row_of_loops_is_solved_within_the_budget_of_the_range_analysis() {
    let loops = repeat(100, |index| {
        format!("(do ((i 0 (+ i 1))) ((= i 8)) (vector-set! cells i (cons {index} (vector-ref cells i))))\n")
    });
    let built =
        Built::from_text("-O2", &format!("(define cells (make-vector 8 (read)))\n{loops}(write cells)"));
    assert!(!built.timings.contains("note: ranges"), "{}", built.timings);
    assert!(!built.compile(&["dump", "--stage", "opt"]).stdout_text().contains("check-index"));
}

#[test]
fn timings_say_where_a_budget_cut_precision() {
    let text =
        format!("(define (huge n) {} (* n n))\n(write (map huge (read)))\n(write (huge 2))", ballast());
    let built = Built::from_text("-O2", &text);
    built.assert_note("note: versions: arithmetic outside loops stayed generic, in `huge` (main.scm:2)");
    built.run("(3 1.5)", &[]).expect(0, b"(9 2.25)4").unwrap();
}

#[test]
fn timings_name_the_budgets_of_the_analyses() {
    const COUNT: usize = 300;
    let types = repeat(60, |index| {
        format!(
            "(define-record-type t{index} (make{index} x) t{index}? (x get{index})) (keep! (make{index} {index}))"
        )
    });
    let globals = repeat(COUNT, |index| format!("(define g{index} 0)"));
    let stores = repeat(COUNT, |index| format!("(set! g{index} (+ g{index} n))"));
    let text = format!(
        "(define (store n) {stores} (write n) {stores})
         (define (count n) (if (= n 0) 0 (+ 1 (count (- n 1)))))
         (define (long) (do ((i 0 (+ i 1)) (sum 0 (+ sum i))) ((= i 100000) sum)))
         (define kept (make-vector 60 #f)) (define (keep! x) (vector-set! kept (read) x))
         {globals} {types} (for-each (if (read) store count) (read))
         (write (list (get7 (vector-ref kept (read))) g299 (long)))"
    );
    let built = Built::from_text("-O2", &text);
    built.assert_note("note: flow: records that meet many others were merged by type, in the whole program");
    built.assert_note("note: available: some expressions were not followed, in ");
    built.assert_note("note: dead-stores: some globals were not followed, in ");
    built.assert_note("note: binding-time: some static code was left to run, in ");
    let input = format!("{} #t (1 2) 7", repeat(60, |index| format!("{index} ")));
    built.run(&input, &[]).expect(0, b"12(7 6 4999950000)").unwrap();
}

/// Its last three record types are tested, checked and dispatched on, and all the others get there too.
fn program_with_record_types(count: usize) -> String {
    let types = repeat(count, |index| {
        format!("(define-record-type t{index} (make{index} x) t{index}? (x get{index}))\n")
    });
    let makers = repeat(count, |index| format!("(make{index} {index}) "));
    let [a, b, c] = [count - 3, count - 2, count - 1];
    format!(
        "{types} (define all (vector 'other {makers}))
         (define (tested x) (cond ((t{a}? x) (get{a} x)) ((t{b}? x) (get{b} x)) (else (if (t{a}? x) 'wrong 0))))
         (define (by-elimination x) (cond ((t{a}? x) (get{a} x)) ((t{b}? x) (get{b} x)) (else (get{c} x))))
         (define (checked x) (+ (get{c} x) (get{c} x)))
         (define (from-end) (vector-ref all (- {count} (read))))
         (define (some) (case (read) ((0) (make{a} 1)) ((1) (make{b} 2)) (else (make{c} 3))))
         (do ((i 0 (+ i 1))) ((= i 3))
           (write (list (max 0 (- (tested (from-end)) {a} -1)) (by-elimination (some)))))
         (write (- (checked (from-end)) {c} {c}))
         (checked (from-end))"
    )
}

#[test]
fn the_last_of_hundreds_of_record_types_is_checked_like_one_of_a_few() {
    for level in ["-O0", "-O1", "-O2"] {
        let [few, many] = [4, 300].map(|count| {
            let built = Built::from_text(level, &program_with_record_types(count));
            built.compile(&["build", level, "--audit", "-o", "main"]);
            let outcome = built.run("1 0 2 1 3 2 0 1", &[]);
            outcome.expect(70, b"(2 1)(1 2)(0 3)0").unwrap();
            let expected = format!("expected a record of type t{}, got #<t{}>", count - 1, count - 2);
            assert!(outcome.stderr.contains(&expected), "{}", outcome.stderr);

            let report = built.compile(&["compare", level, "--input", "stdin", "--format", "json"]);
            let report: serde_json::Value = serde_json::from_str(&report.stdout_text()).unwrap();
            assert_eq!(report["same_output"], true);
            ["static", "dynamic"].map(|table| report["builds"][1][table]["type_checks"].as_u64().unwrap())
        });
        assert_eq!(few, many, "{level}");
    }
}
