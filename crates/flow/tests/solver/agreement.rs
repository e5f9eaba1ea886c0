//! The solution for ANF is the solution for its CPS (Damian, chapter 2), and every setting of the
//! dial and the contexts gives one that lies between the most and the least precise.

use tailwater_flow::{Context, Options, analyse, analyse_anf};
use tailwater_ir::convert_to_cps;

/// A random expression. It need not run without error, or end.
fn expression(random: &mut fastrand::Rng, depth: usize) -> String {
    const LEAVES: [&str; 14] =
        ["a", "a", "b", "b", "g", "f0", "f1", "f2", "1", "2.5", "#f", "'()", "'(x 2)", "(read)"];
    const FORMS: [&str; 24] = [
        "(if _ _ _)",
        "(if (pair? a) _ _)",
        "(if (and (pair? a) (null? (cdr a))) _ _)",
        "(or _ _)",
        "(not _)",
        "(case a ((x) _) ((1 2) _) (else _))",
        "(let ((a _)) _)",
        "(let ((b _)) (set! b _) _)",
        "(begin (set! g _) _)",
        "(lambda (a) _)",
        "(lambda b _)",
        "(let loop ((a _)) (if (null? a) _ (loop _)))",
        "(f0 _ _)",
        "(f1 _ _)",
        "(f2 _ _)",
        "(b _)",
        "(cons _ _)",
        "(cadr _)",
        "(+ _ _)",
        "(vector-ref (vector _ _) 1)",
        "(apply f1 _ _)",
        "(call/cc (lambda (b) _))",
        "(call-with-values (lambda () (values _ _)) (lambda (a b) _))",
        "(guard (a ((symbol? a) _)) _)",
    ];
    if depth == 0 || random.u8(..5) == 0 {
        return LEAVES[random.usize(..LEAVES.len())].to_owned();
    }
    let mut parts = FORMS[random.usize(..FORMS.len())].split('_');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| text + &expression(random, depth - 1) + part)
}

fn program(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut text = "(define g 0)".to_owned();
    for index in 0..3 {
        text += &format!("(define (f{index} a b) (if (read) {} a))\n", expression(&mut random, 4));
    }
    text + "(f0 (read) f1) (f1 '(1 2) car) (f2 3 (lambda (a) a))"
}

#[test]
fn the_two_forms_have_one_solution() {
    for seed in 0..60 {
        let source = program(seed);
        let anf = crate::lower(&source);
        let cps = convert_to_cps(anf.clone());
        for (_, context) in Context::NAMED {
            let options = Options { limit: None, context };
            let (carried, direct) = (analyse_anf(&anf, &options), analyse(&cps, &options));
            for var in cps.tables.vars.keys() {
                let facts = |flow: &tailwater_flow::Flow| {
                    (flow.type_of(var), flow.constant(var), flow.procedures(var.into()))
                };
                assert_eq!(facts(&carried), facts(&direct), "{var} under {context:?} in\n{source}");
            }
            for (func, function) in cps.live_functions() {
                for (cont, block) in function.body.iter() {
                    assert_eq!(carried.is_reached(func, cont), direct.is_reached(func, cont), "{source}");
                    for index in 0..block.statements.len() {
                        assert_eq!(
                            carried.check_may_fail(func, cont, index),
                            direct.check_may_fail(func, cont, index)
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn the_dial_at_zero_allows_all_that_any_setting_does() {
    for seed in 100..130 {
        let source = program(seed);
        let cps = convert_to_cps(crate::lower(&source));
        let quick = analyse(&cps, &Options::QUICK);
        for (_, context) in Context::NAMED {
            let precise = analyse(&cps, &Options { limit: None, context });
            for var in cps.tables.vars.keys() {
                assert!(precise.type_of(var).within(quick.type_of(var).observable()), "{var} in\n{source}");
            }
        }
    }
}
