//! `check`, `explain` and the dumps that are graphs.

use serde_json::Value;

use crate::{Project, assert_contains};

const LOOKUP: &str = "(define table '((a . 1) (b . 2)))
(define (lookup key) (cdr (assq key table)))
(define (twice f x) (f (f x)))
(display (twice (lambda (n) (+ n (lookup (read)))) 1))
";
const FAULTY: &str = "(define (first l) (car l))\n(display \"a\")\n(first 5)\n";

#[test]
fn check_warns_and_fails_only_on_request() {
    let project = Project::new(FAULTY);
    let outcome = project.expect(0, "check main.scm");
    assert_contains(&outcome.stderr, "warning[always-fails]: `car` needs a pair, but gets 5");
    assert_contains(&outcome.stderr, "the value comes from here, as `l`");
    project.expect(1, "check main.scm --deny-warnings");
    let line: Value = serde_json::from_str(&project.output("check main.scm --format json")).unwrap();
    assert_eq!(
        (&line["severity"], &line["code"], &line["file"]),
        (&"warning".into(), &"always-fails".into(), &"main.scm".into())
    );
    assert_eq!((&line["line"], &line["column"]), (&1.into(), &19.into()));
}

#[test]
fn check_gives_errors_as_json_too() {
    let outcome = Project::new("(display absent)").expect(1, "check main.scm --format json");
    let line: Value = serde_json::from_slice(&outcome.stdout).unwrap();
    assert_eq!(line["severity"], "error");
}

#[test]
fn check_shows_possible_faults_and_types_on_request() {
    let project = Project::new(LOOKUP);
    assert_eq!(project.expect(0, "check main.scm --deny-warnings").stderr, "");
    assert_contains(
        &project.expect(0, "check main.scm --possible").stderr,
        "`cdr` needs a pair, but may get #f",
    );
    let types = project.output("check main.scm --types");
    assert_contains(&types, "table : (list-of (pair symbol fixnum))\nlookup : datum -> fixnum\n");
}

#[test]
fn build_warns_and_still_compiles() {
    let project = Project::new(FAULTY);
    assert_contains(&project.expect(0, "build main.scm").stderr, "always-fails");
    assert!(project.path("main").exists());
}

#[test]
fn explain_blames_the_value_that_keeps_a_check() {
    let project = Project::new(LOOKUP);
    let line = project.output("explain main.scm:2");
    assert_contains(&line, "check for a pair: kept");
    assert_contains(
        &line,
        "to blame: `cdr` needs a pair, but may get #f\n    main.scm:2:27: the value comes from here",
    );
    let call = project.output("explain main.scm:3:25");
    assert!(call.starts_with("main.scm:3:24: (f x)\n"), "{call}");
    assert_contains(&call, "calls: `lambda` (main.scm:4:17)");
    assert_contains(&call, "call: inlined");
    assert_contains(&project.output("explain main.scm:3:25 -O0"), "call: through the closure");
    assert_contains(&project.output("explain main.scm:4:17"), "closure: not allocated");
    let summary = project.output("explain main.scm");
    assert!(
        summary.lines().any(|row| row.starts_with("lookup (main.scm:2)") && row.contains("1/1")),
        "{summary}"
    );
    for position in ["0", "9", "2:0", "2:99"] {
        assert_contains(&project.expect(2, &format!("explain main.scm:{position}")).stderr, "has no");
    }
}

#[test]
fn the_options_of_the_analysis_change_what_it_finds() {
    let project = Project::new(
        "(define (id x) x)\n(define a (id 1))\n(define b (id 'b))\n(define (call f) (f))\n(call (lambda () a))",
    );
    assert_contains(&project.output("check main.scm --types --context 1cfa"), "a : fixnum\n");
    assert_contains(&project.output("check main.scm --types --context 0cfa"), "a : (or fixnum symbol)\n");
    assert_contains(&project.output("dump main.scm --stage flow"), "calls {lambda}");
    assert_contains(
        &project.output("dump main.scm --stage flow --flow-limit 0"),
        "calls an escaped procedure",
    );
    project.expect(2, "check main.scm --context 3cfa");
}

#[test]
fn graphs_keep_names_as_text() {
    let project = Project::new("(define (|a\"b| f) (if (read) (f) 0))\n(define (g) 1)\n(|a\"b| g)");
    assert_contains(
        &project.output("dump main.scm --stage cps --format dot"),
        r#""a\"b" -> "g" [style=dashed];"#,
    );
    assert_contains(
        &project.output("dump main.scm --stage cps --format dot --function a\"b"),
        "f0k1 -> f0k2;",
    );
    let json: Value =
        serde_json::from_str(&project.output("dump main.scm --stage anf --format json --function a\"b"))
            .unwrap();
    assert_eq!(json["functions"][0]["calls"], serde_json::json!(["g", "read"]));
    project.expect(2, "dump main.scm --stage asm --format dot");
    project.expect(2, "dump main.scm --stage cps --format json --function absent");
}

#[test]
fn each_analysis_shows_in_dump_and_explain() {
    // A test of the pass that acts on the analysis, a part of a line there, and what is said of that line.
    let cases = [
        ("available", "available/repeated-call", "(* (size tree)", "done already on every path here"),
        ("binding-times", "binding-time/constants", "(write (list", "static, if it ends within the budget"),
        ("busy", "busy/both-arms", "(if (car items)", "both arms of an earlier test load this"),
        ("constants", "constants/through-a-recursion", "(define (total", "always 3"),
        ("effects", "available/changed-between", "(prune! tree)", "may write cars"),
        ("effects", "dead-calls/unused-result", "  (wrap x)", "sure to return"),
        ("escapes", "frames/passed-down", "(sum 0", "no callee keeps it, so it lives in the frame"),
        (
            "initialized",
            "initialized/set-up-first",
            "(set-cdr! tally",
            "assigned on every path here, to pair",
        ),
        ("intervals", "unbox/closures", "(vector-set! scalers", "from 0 to 1000"),
        ("invariants", "frames/passed-down", "((> i n)", "the same on every turn of a loop"),
        ("live", "dead-stores/harmless-body", "(dynamic-wind", "assigned again before anything reads it"),
        (
            "escapes",
            "boxes/assigned-variable",
            "(make-tally 0)",
            "only taken apart in this procedure, so it lives in registers",
        ),
        ("reaching", "boxes/assigned-variable", "(list sum most", "reads `n` or 0"),
    ];
    for (analysis, test, code, words) in cases {
        let path = tailwater_harness::files::root().join(format!("tests/passes/{test}.scm"));
        let source = std::fs::read_to_string(path).unwrap();
        let flags = source.lines().find_map(|line| line.strip_prefix(";; flags:")).unwrap_or_default();
        let line = 1 + source.lines().position(|line| line.contains(code)).unwrap();
        let project = Project::new(&source);
        assert_contains(
            &project.output(&format!("dump main.scm --stage opt --analysis {analysis}{flags}")),
            words,
        );
        assert_contains(
            &project.output(&format!("explain main.scm:{line}{flags}")),
            &format!("{analysis}: {words}"),
        );
    }
}

#[test]
fn an_analysis_that_does_not_run_is_a_usage_error() {
    let project = Project::new(LOOKUP);
    let complaint = |flags: &str| project.expect(2, &format!("dump main.scm {flags}")).stderr;
    assert_contains(&complaint("--stage opt --analysis busy -O1"), "no pass uses the analysis `busy`");
    assert_contains(&complaint("--stage cps --analysis busy"), "only with `--stage opt`");
    assert_contains(&complaint("--stage opt --analysis nothing"), "intervals");
    assert_contains(&complaint("--stage opt --analysis busy --function absent"), "no procedure named");
}
