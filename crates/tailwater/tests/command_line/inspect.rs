//! `dump` and `compare`.

use std::path::Path;

use serde_json::Value;
use tailwater_harness::process;

use crate::{Project, assert_contains};

/// Both procedures escape into a list and are recursive, so every stage still has them.
const PROGRAM: &str = "
(define (count-leaves tree) (if (pair? tree) (+ (count-leaves (car tree)) (count-leaves (cdr tree))) 1))
(define (measure-depth tree) (if (pair? tree) (+ 1 (measure-depth (car tree))) 0))
(define tree (read))
(define measures (list count-leaves measure-depth))
(write measures (open-output-string))
(for-each (lambda (measure) (write (measure tree))) measures)";

#[test]
fn every_stage_shows_the_users_names() {
    let project = Project::new(PROGRAM);
    for stage in ["core", "anf", "flow", "cps", "opt", "closures", "clif", "asm"] {
        let dump = |flags: &str| project.output(&format!("dump main.scm --stage {stage}{flags}"));
        let whole = dump("");
        assert_contains(&whole, "count-leaves");
        assert_contains(&whole, "measure-depth");
        assert_eq!(whole, dump(""), "the {stage} dump changes from run to run");
        assert!(dump(" --all").len() > whole.len(), "--all adds nothing to the {stage} dump");
        let one = dump(" --function measure-depth");
        assert!(one.contains("measure-depth") && !one.contains("count-leaves"), "{stage}:\n{one}");
        let unknown = project.expect(2, &format!("dump main.scm --stage {stage} --function absent"));
        assert_contains(&unknown.stderr, "absent");
    }
}

#[test]
fn passes_decide_the_same_under_audit() {
    let project = Project::new(include_str!("../../../../examples/raytracer.scm"));
    for pass in ["versions", "hoist", "vectorize"] {
        let dump =
            |flags: &str| project.output(&format!("dump main.scm --all --stage opt --after {pass}{flags}"));
        assert!(dump("") == dump(" --audit"), "the code differs after `{pass}`");
    }
}

#[test]
fn passes_can_be_disabled_and_dumped_after() {
    let project = Project::new(PROGRAM);
    project.write("stdin", "((a) b)");
    let passes = process::pass_names(Path::new(env!("CARGO_BIN_EXE_tailwater"))).unwrap();
    for pass in passes.iter().chain([&passes.join(",")]) {
        assert_eq!(project.output(&format!("run main.scm --verify --disable {pass}")), "42", "{pass}");
    }
    assert_eq!(project.output("run main.scm --disable closure-sharing"), "42", "a pass that is gone");
    for pass in ["inline", "soft-typing"] {
        let dump = |flags: &str| project.output(&format!("dump main.scm --all --stage opt{flags}"));
        assert_ne!(dump(&format!(" --after {pass}")), dump(""), "{pass}");
    }
    let misplaced = project.expect(2, &format!("dump main.scm --stage anf --after {}", passes[0]));
    assert_contains(&misplaced.stderr, "--stage opt");
}

#[test]
fn every_flow_limit_gives_the_same_answer() {
    let project = Project::new(PROGRAM);
    project.write("stdin", "((a) b)");
    for limit in ["0", "1", "none"] {
        assert_eq!(project.output(&format!("run main.scm --verify --flow-limit {limit}")), "42");
    }
}

#[test]
fn compare_reports_both_builds() {
    let project =
        Project::new("(define (loop n) (if (= n 0) '() (cons n (loop (- n 1))))) (write (loop (read)))");
    project.write("size", "1000");
    let json = project.output("compare main.scm --input size --runs 2 --format json");
    let json: Value = serde_json::from_str(&json).unwrap();
    assert_eq!(json["same_output"], true);
    let [baseline, optimized] = &json["builds"].as_array().unwrap()[..] else { panic!("{json}") };
    for (build, level) in [(baseline, "O0"), (optimized, "O2")] {
        assert_eq!(build["level"], level);
        assert!(build["seconds"].is_f64() && build["code_bytes"].as_u64() > Some(0), "{build}");
        assert!(build["allocated_bytes"].as_u64() >= Some(16_000), "{build}");
        let keys = |table: &str| build[table].as_object().unwrap().keys().cloned().collect::<Vec<_>>();
        assert_eq!(keys("static"), keys("dynamic"));
        assert_eq!(keys("static").len(), 7);
    }
    for name in ["closure_checks", "arity_checks", "indirect_calls"] {
        assert!(baseline["dynamic"][name].as_u64() >= Some(1000), "{baseline}");
        assert!(optimized["dynamic"][name].as_u64().unwrap() < 100, "{optimized}");
    }
    let table = project.output("compare main.scm --input size -O1");
    for part in ["The outputs agree", "-O1", "bytes allocated", "closures allocated"] {
        assert_contains(&table, part);
    }
}

#[test]
fn compare_lists_the_hottest_checks_and_allocations_by_line() {
    let project = Project::new(
        "(define (copy items)
           (if (null? items)
               '()
               (let ((first (car items)))
                 (cons first (copy (cdr items))))))
         (write (copy (read)))",
    );
    project.write("items", &format!("({})", "x ".repeat(300)));
    let json: Value = serde_json::from_str(
        &project.output("compare main.scm --input items --disable test-order --format json"),
    )
    .unwrap();
    let optimized = &json["builds"][1];
    assert_eq!(optimized["hottest_checks"][0], serde_json::json!({"line": "main.scm:4", "count": 300}));
    assert_eq!(optimized["hottest_allocations"][0], serde_json::json!({"line": "main.scm:5", "count": 300}));
    let table = project.output("compare main.scm --input items --disable test-order");
    assert_contains(&table, "the hottest checks that remain\n             300  main.scm:4\n");
}

#[test]
fn compare_exits_with_one_when_the_outputs_differ() {
    let project = Project::new("(write (file-exists? \"mark\")) (close-port (open-output-file \"mark\"))");
    assert_contains(&project.expect(1, "compare main.scm").stdout_text(), "DIFFER");
    assert_contains(&project.expect(1, "compare main.scm --input absent").stderr, "cannot read absent");
}
