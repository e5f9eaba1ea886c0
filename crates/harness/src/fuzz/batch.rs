//! Puts several generated programs into one source file, since a link costs more than a small program.
//!
//! Each is a library with its own helpers and record types, so that the flow of one does not reach
//! another. The executable runs the one that its first argument names. Most batches are large enough to meet
//! the compiler's budgets for inlining and for contexts, so some are made small.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::generate::Generator;
use super::grammar::Grammar;
use super::tree::{HOLE, Node};
use super::{Run, Subject};

/// The declarations of the library that the programs share. `pick` is small enough to be inlined.
const COMMON: &str = include_str!("common.scm");
/// The rest of that library: values that the compiler cannot see through, a definition a line.
/// `garbage-size` is small on the first turn, which is the one that runs under stress.
const INPUTS: &str = include_str!("inputs.scm");
/// Helpers, of which each program has its own copy: a definition a line, each before its uses.
const PRELUDE: &str = include_str!("prelude.scm");
const IMPORTS: &str = "(scheme base) (scheme case-lambda) (scheme char) (scheme complex) (scheme inexact) \
    (scheme lazy) (srfi 151) (common)";
const BATCH_BYTES: usize = 24_000;
const SMALL_BATCH_BYTES: usize = 9_000;

/// Each program is run on this many sets of inputs, since a run costs far less than a build.
const TURNS: usize = 3;

/// The same seed always gives the same batch. It uses none of the `excluded` features.
///
/// The children of its tree are the shared library, the programs, and a call of each program.
pub fn generate(seed: u64, excluded: &[&str]) -> Subject {
    let mut random = Rng::with_seed(seed);
    // The programs share their features, as the mere presence of one, such as `set-car!` or a
    // handler, forbids some optimizations everywhere.
    let grammar = Grammar::choose(&mut random, excluded);
    let catches = ["faults", "exceptions", "proofs"].iter().any(|it| grammar.has(it)) && random.u8(..4) > 0;
    let (depth, largest_bytes, batch_bytes) = match random.u8(..8) {
        0 => (5, BATCH_BYTES, BATCH_BYTES),
        1 | 2 => (3, 2500, SMALL_BATCH_BYTES),
        _ => (3, 2500, BATCH_BYTES),
    };
    let mut generator = Generator::new(random, grammar);
    let (mut programs, mut all_text) = (Vec::new(), String::new());
    while all_text.len() < batch_bytes {
        let (definitions, statements) = generator.program(depth);
        let text: String = definitions.iter().chain(&statements).map(Node::to_string).collect();
        if text.len() <= largest_bytes {
            let helpers = needed_lines(PRELUDE, &text).into_iter().map(Node::leaf);
            let program = library(programs.len(), helpers.chain(definitions).collect(), statements, catches);
            all_text += &program.to_string();
            programs.push(program);
        }
    }
    let runs = (0..programs.len()).flat_map(|program| (0..TURNS).map(move |turn| Run { program, turn }));
    let runs = runs.collect();
    let call = |index| Node::removable(format!("(when (eq? chosen {index}) (run-{index}))"), Vec::new());
    programs.extend((0..programs.len()).map(call));
    programs.insert(0, common_library(&mut generator, &all_text));
    Subject { tree: Node::removable(holes(programs.len()), programs), runs, input: Vec::new() }
}

/// The indices of the children of a batch's tree that one of its programs needs.
pub fn parts_needed(batch: &Node, program: usize) -> [usize; 3] {
    [0, 1 + program, 1 + batch.children.len() / 2 + program]
}

fn common_library(generator: &mut Generator, programs: &str) -> Node {
    let declare = |line| {
        let definition = generator.resolve_choices(&for_each_turn(line));
        Node::removable(format!("(export {}) (begin {definition})", defined_name(line)), Vec::new())
    };
    let inputs: Vec<_> = needed_lines(INPUTS, programs).into_iter().map(declare).collect();
    Node::removable(
        format!(
            "(define-library (common)\n{COMMON}{})\n(import (only (scheme base) when eq?) (common))",
            holes(inputs.len())
        ),
        inputs,
    )
}

/// Repeats the part of the line that stands in braces.
fn for_each_turn(line: &str) -> String {
    match line.split(['{', '}']).collect::<Vec<_>>()[..] {
        [before, input, after] => format!("{before}{}{after}", [input; TURNS].join(" ")),
        _ => line.into(),
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '\n', '(', ')', ',', '@']).filter(|word| !word.is_empty())
}

fn defined_name(line: &str) -> &str {
    words(line).nth(1).expect("a definition has a name")
}

/// The lines of `definitions` that define a name that the text needs.
fn needed_lines(definitions: &'static str, text: &str) -> Vec<&'static str> {
    let mut needed: BTreeSet<&str> = words(text).collect();
    let mut lines = Vec::new();
    for line in definitions.lines().rev() {
        let name = defined_name(line);
        // The procedures of a record type all contain its name.
        let is_record = line.starts_with("(define-record-type");
        if needed.iter().any(|word| *word == name || (is_record && word.contains(name))) {
            needed.extend(words(line));
            lines.insert(0, line);
        }
    }
    lines
}

/// If it `catches`, a statement that raises an exception does not stop the next from running.
///
/// The statements run after the definitions of every library. Otherwise a continuation captured in one
/// program could, as far as the compiler knows, run the definitions of the next one again.
fn library(index: usize, definitions: Vec<Node>, statements: Vec<Node>, catches: bool) -> Node {
    let body = if catches {
        format!("(try\n{})", format!("(lambda () {HOLE} #f)\n").repeat(statements.len()))
    } else {
        format!("\n{}#f", holes(statements.len()))
    };
    let text = format!(
        "(define-library (program {index}) (import {IMPORTS}) (export (rename run run-{index})) (begin\n\
         {}(define (run) {body})))\n\
         (import (program {index}))",
        holes(definitions.len()),
    );
    let forms = definitions.into_iter().chain(statements);
    Node::removable(text, forms.map(|form| Node::removable(form.text, form.children)).collect())
}

fn holes(count: usize) -> String {
    format!("{HOLE}\n").repeat(count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_are_repeatable_and_fully_expanded() {
        for seed in 0..20 {
            let text = generate(seed, &[]).tree.to_string();
            assert_eq!(text, generate(seed, &[]).tree.to_string());
            assert!(!text.contains(['{', '[', '$', '%', HOLE]), "seed {seed}: {text}");
            assert_eq!(text.matches('(').count(), text.matches(')').count(), "seed {seed}: {text}");
        }
    }

    #[test]
    fn a_program_gets_only_the_helpers_that_it_needs() {
        let lines = needed_lines(PRELUDE, "(set-duo-first! (resume-again))");
        let names: Vec<_> = lines.into_iter().map(defined_name).collect();
        assert_eq!(names, ["duo", "resume", "resumptions", "resume-again"]);
    }
}
