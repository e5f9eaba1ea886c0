//! Programs past a limit get a diagnostic, and huge ones within the limits expand.

mod support;

use support::expand_text;

fn first_error(program: &str) -> String {
    expand_text(program).unwrap_err().lines().next().unwrap().to_owned()
}

fn macro_use(rules: &str, operands: &str) -> String {
    format!("(define-syntax m (syntax-rules () {rules})) (m {operands})")
}

fn repeated(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn endless_macros_are_stopped() {
    let cases = [
        (macro_use("((_) (m))", ""), "macros are expanded more than"),
        (macro_use("((_ x) (m (x x)))", "1"), "macros are expanded more than"),
        (macro_use("((_) (list (m)))", ""), "the code nests more than"),
        (
            macro_use("((_ x) (let-syntax ((n (syntax-rules () ((_) (m x))))) x (n)))", "car"),
            "expansion takes more than",
        ),
        (macro_use("((_ x ...) (m x ... x ...))", "1"), "the program grows past"),
        (
            macro_use(
                "((_ () x) x) ((_ (n) x) (m n (list x x)))",
                &format!("{}{} 1", "(".repeat(40), ")".repeat(40)),
            ),
            "the program has more than",
        ),
    ];
    for (program, expected) in cases {
        let error = first_error(&program);
        assert!(error.starts_with(&format!("error[limit]: {expected}")), "{program}: {error}");
    }
}

#[test]
fn deep_nesting_is_limited_in_code_but_not_in_data() {
    assert_eq!(first_error(&"(".repeat(1_000_000)), "error[unbalanced]: unclosed parenthesis");
    let nest = format!("{}{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
    assert_eq!(first_error(&nest), "error[limit]: the code nests more than 200000 deep");
    assert!(expand_text(format!("'{nest}")).unwrap().starts_with("'(((("));
}

#[test]
fn errors_stop_at_a_limit() {
    let text = expand_text(repeated(1000, |index| format!("name{index}\n"))).unwrap_err();
    assert_eq!(text.matches("error[unbound-name]").count(), 50);
    assert!(text.contains("stopping after 50 errors"));
    assert!(expand_text(macro_use("((_) (begin (define) (m)))", "")).unwrap_err().contains("error[limit]"));
}

#[test]
fn huge_forms_expand() {
    let definitions = repeated(50_000, |index| format!("(define (f{index}) (f{}))", index / 2));
    let clauses = repeated(10_000, |index| format!("((= x {index}) {index})"));
    let lets = repeated(30_000, |index| format!("(let ((x {index}))")) + "x" + &")".repeat(30_000);
    let by_macro = macro_use("((_) 0) ((_ x y ...) (if x 7 (m y ...)))", &"#f ".repeat(30_000));
    let cases = [
        (format!("(let () {definitions} 0)"), "(define (f", 50_000),
        (format!("(lambda (x) (cond {clauses}))"), "(= x ", 10_000),
        (lets, "(let ((x", 30_000),
        (by_macro, "(if", 30_000),
        (format!("(lambda (x) `({}))", ",x 1 ,@x ".repeat(30_000)), "(list x 1)", 30_000),
        (format!("'#({})", "1 ".repeat(1_000_000)), "...", 1),
    ];
    for (program, piece, count) in cases {
        assert_eq!(expand_text(&program).unwrap().matches(piece).count(), count, "{piece}");
    }
}
