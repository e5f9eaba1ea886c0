//! Puts several generated programs into one source file, since a link costs more than a small program.
//!
//! Each is a library with its own helpers, record types and inputs, so that the flow of one does not
//! reach another. The executable runs the one that its first argument names. A batch is about as large as
//! a program can be before the inliner starts to hold back.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::generate::Generator;
use super::grammar::Grammar;
use super::tree::{HOLE, Node};

/// The only definitions that the programs share. `pick` is small enough to be copied into each.
const COMMON: &str = include_str!("common.scm");
/// Helpers, and inputs that the compiler cannot see through: a definition a line, each before its uses.
const PRELUDE: &str = include_str!("prelude.scm");
const IMPORTS: &str = "(scheme base) (scheme case-lambda) (scheme char) (scheme complex) (scheme inexact) \
    (scheme lazy) (srfi 151) (common)";
const BATCH_BYTES: usize = 24_000;

/// Each program is run on this many sets of inputs, since a run costs far less than a build.
const TURNS: usize = 3;

/// One run of a batch's executable, whose arguments these are.
#[derive(Clone, Copy)]
pub struct Run {
    pub program: usize,
    pub turn: usize,
}

pub struct Batch {
    /// Each child is a program.
    pub tree: Node,
}

impl Batch {
    /// The same seed always gives the same batch. It uses none of the `excluded` features.
    pub fn generate(seed: u64, excluded: &[&str]) -> Batch {
        let mut random = Rng::with_seed(seed);
        // The programs share their features, as the mere presence of one, such as `set-car!` or a
        // handler, forbids some optimizations everywhere.
        let grammar = Grammar::choose(&mut random, excluded);
        let catches = (grammar.has("faults") || grammar.has("exceptions")) && random.u8(..4) > 0;
        let (depth, largest_bytes) = if random.u8(..8) == 0 { (5, BATCH_BYTES) } else { (3, 2500) };
        let mut generator = Generator::new(random, grammar);
        let (mut programs, mut bytes) = (Vec::new(), 0);
        while bytes < BATCH_BYTES {
            let (definitions, statements) = generator.program(depth);
            let text: String = definitions.iter().chain(&statements).map(Node::to_string).collect();
            if text.len() <= largest_bytes {
                let helpers =
                    helpers(&text).map(|line| Node::leaf(&generator.resolve_choices(&for_each_turn(line))));
                let program =
                    library(programs.len(), helpers.chain(definitions).collect(), statements, catches);
                bytes += program.to_string().len();
                programs.push(program);
            }
        }
        let text = format!("{COMMON}(import (common))\n{}", holes(programs.len()));
        Batch { tree: Node { text, children: programs, simplest: String::new() } }
    }

    pub fn runs(&self) -> Vec<Run> {
        (0..self.tree.children.len())
            .flat_map(|program| (0..TURNS).map(move |turn| Run { program, turn }))
            .collect()
    }
}

/// Repeats the part of the line that stands in braces.
fn for_each_turn(line: &str) -> String {
    match line.split(['{', '}']).collect::<Vec<_>>()[..] {
        [before, input, after] => format!("{before}{}{after}", [input; TURNS].join(" ")),
        _ => line.into(),
    }
}

/// The lines of the prelude that define a name that the text needs.
fn helpers(text: &str) -> impl Iterator<Item = &'static str> + use<> {
    fn words(text: &str) -> impl Iterator<Item = &str> {
        text.split([' ', '(', ')', ',', '@']).filter(|word| !word.is_empty())
    }
    let mut needed: BTreeSet<&str> = words(text).collect();
    let mut lines = Vec::new();
    for line in PRELUDE.lines().rev() {
        let name = words(line).nth(1).expect("a definition has a name");
        // The procedures of a record type all contain its name.
        let is_record = line.starts_with("(define-record-type");
        if needed.iter().any(|word| *word == name || (is_record && word.contains(name))) {
            needed.extend(words(line));
            lines.push(line);
        }
    }
    lines.into_iter().rev()
}

/// If it `catches`, a statement that raises an exception does not stop the next from running.
fn library(index: usize, definitions: Vec<Node>, statements: Vec<Node>, catches: bool) -> Node {
    let body = if catches {
        format!("(try\n{})", format!("(lambda () {HOLE} #f)\n").repeat(statements.len()))
    } else {
        format!("\n{}#f", holes(statements.len()))
    };
    let text = format!(
        "(define-library (program {index}) (import {IMPORTS}) (begin\n{}(when (eq? chosen {index}) {body})))\n\
         (import (program {index}))",
        holes(definitions.len()),
    );
    let removable = |form| Node { simplest: String::new(), ..form };
    Node {
        text,
        children: definitions.into_iter().chain(statements).map(removable).collect(),
        simplest: String::new(),
    }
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
            let text = Batch::generate(seed, &[]).tree.to_string();
            assert_eq!(text, Batch::generate(seed, &[]).tree.to_string());
            assert!(!text.contains(['{', '[', '$', HOLE]), "seed {seed}: {text}");
            assert_eq!(text.matches('(').count(), text.matches(')').count(), "seed {seed}: {text}");
        }
    }

    #[test]
    fn a_program_gets_only_the_helpers_that_it_needs() {
        let names: Vec<_> = helpers("(set-duo-first! (resume-again))").map(|line| &line[8..15]).collect();
        assert_eq!(names, ["record-", "resume ", "resumpt", "(resume"]);
    }
}
