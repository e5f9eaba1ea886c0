//! Turns a chain of comparisons of one variable with immediate constants, as `case` makes, into one
//! `Switch`, which becomes a jump table or a binary search.

use rustc_hash::FxHashSet;
use tailwater_flow::calls::live_funcs;
use tailwater_ir::cps::{self, Body, Cont, Exit, ExitKind, Program};
use tailwater_ir::{Atom, Comparison, Test};

use crate::edit::proofs::Restater;

/// A shorter chain is faster as it is.
const MIN_CASES: usize = 6;

pub(crate) fn form_switches(program: &mut Program) {
    let mut restater = Restater::default();
    for func in live_funcs(program) {
        let body = &program.functions[func].body;
        let is_long = |cont| {
            comparison(&body[cont].exit).is_some_and(|test| chain(body, cont, test.0).0.len() >= MIN_CASES)
        };
        if !body.keys().any(is_long) {
            continue;
        }
        // The links of a chain go, with all that their tests and proofs establish.
        restater.localize(program, func);
        let body = &mut program.functions[func].body;
        for cont in body.keys() {
            let Some((subject, ..)) = comparison(&body[cont].exit) else { continue };
            let (cases, default, links) = chain(body, cont, subject);
            if cases.len() >= MIN_CASES {
                links.into_iter().for_each(|link| body[link].exit = Exit::unreachable(body[link].exit.site));
                body[cont].exit =
                    Exit::new(ExitKind::Switch(cases, default), [subject], body[cont].exit.site);
            }
        }
        cps::renumber(body);
    }
}

/// The cases, the default, and the continuations that held the later comparisons.
fn chain(body: &Body, start: Cont, subject: Atom) -> (Vec<(u64, Cont)>, Cont, Vec<Cont>) {
    let (mut cases, mut links, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    let mut cont = start;
    while let Some((tested, word, equal, other)) = comparison(&body[cont].exit)
        && tested == subject
        && (cont == start || body[cont].has_no_code())
        && seen.insert(word)
    {
        cases.push((word, equal));
        links.extend((cont != start).then_some(cont));
        cont = other;
    }
    (cases, cont, links)
}

fn comparison(exit: &Exit) -> Option<(Atom, u64, Cont, Cont)> {
    let ExitKind::Branch(test, equal, other) = exit.kind else { return None };
    let (subject, constant) = match test {
        Test::Eq | Test::Fixnum(Comparison::Equal) => (exit.args[0], exit.args[1]),
        Test::Is(ty, _) => (exit.args[0], Atom::only_value_of(ty)?),
        _ => return None,
    };
    if let Atom::Word(word) = constant { Some((subject, word, equal, other)) } else { None }
}
