//! Gives `opt` dumps with seeded damage, and text that nests deeply. It must accept each, or refuse it with
//! a position.

use std::env;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use libtest_mimic::Trial;

use super::{dump, is_printed_unchanged, opt, optimized};
use crate::{Result, files};

const COUNT_VARIABLE: &str = "TAILWATER_TEST_MUTANTS";
/// For each program and stage.
const DEFAULT_COUNT: u64 = 25;
const DEPTH: usize = 20_000;

/// The stages, each with passes to run on the mutants that verify.
const STAGES: [(&str, &str); 3] = [
    ("cps", "simplify,threading,contify,static-arguments,inline,simplify,boxes,cold,dead-code,closures"),
    (
        "opt",
        "soft-typing,direct-calls,inline,simplify,entries,results,flatten,ranges,versions,simplify,available,dead-code,representations,split,jumps,frames",
    ),
    ("closures", "safepoints,frames"),
];

pub(super) fn trials(compiler: &'static Path, sources: &[PathBuf]) -> Vec<Trial> {
    let count = env::var(COUNT_VARIABLE).ok().and_then(|count| count.parse().ok()).unwrap_or(DEFAULT_COUNT);
    let mut trials = vec![Trial::test("damage/deep-nesting", move || Ok(deep_nesting(compiler)?))];
    for (source, (stage, passes)) in
        sources.iter().flat_map(|source| STAGES.map(|stage| (source.clone(), stage)))
    {
        trials.push(Trial::test(format!("damage/{}::{stage}", files::test_name(&source)), move || {
            let text = dump(compiler, &source, &["--stage", stage])?;
            Ok((0..count).try_for_each(|seed| try_mutant(compiler, &text, seed, passes))?)
        }));
    }
    trials
}

fn try_mutant(compiler: &Path, text: &str, seed: u64, passes: &str) -> Result<()> {
    let mutant = mutate(text, &mut Rng::with_seed(seed));
    let outcome = opt(compiler, &mutant, &[])?;
    let verdict = match outcome.status {
        0 => is_printed_unchanged(compiler, &outcome.stdout_text())
            .and_then(|()| opt(compiler, &mutant, &["--passes", passes])?.expect_status(0)),
        1 if outcome.stderr.contains("text.cps:") => Ok(()),
        status => Err(format!("status {status}, and no position\n{}", outcome.stderr)),
    };
    verdict.or_else(|failure| {
        let kept = files::root().join(format!("target/mutant-{seed}.cps"));
        files::write(&kept, &mutant)?;
        Err(format!("{} with --passes {passes}: {failure}", kept.display()))
    })
}

/// Most changes keep the parentheses balanced, so as to get past the reader.
fn mutate(text: &str, rng: &mut Rng) -> Vec<u8> {
    let mut lines: Vec<String> = text.lines().map(String::from).collect();
    let line = rng.usize(..lines.len());
    let near = (line + rng.usize(..20)).saturating_sub(10).min(lines.len() - 1);
    let mut word_of = |line: &str| {
        let words: Vec<_> = line.split([' ', '(', ')']).filter(|word| !word.is_empty()).collect();
        let word = rng.choice(words).unwrap_or(line);
        let start = word.as_ptr().addr() - line.as_ptr().addr();
        start..start + word.len()
    };
    let (word, other) = (word_of(&lines[line]), lines[near][word_of(&lines[near])].to_owned());
    match rng.u8(..12) {
        0 => _ = lines.remove(line),
        1 => lines.insert(line, lines[near].clone()),
        2 => lines.swap(line, near),
        3 => lines[line].replace_range(word, ""),
        4 => lines[line].insert_str(word.end, &format!(" {other}")),
        5 => lines[line]
            .replace_range(word, ["0", "7", "-1", "4294967295", "1.5", "'()", "#f"][rng.usize(..7)]),
        6 => {
            let mut bytes = text.as_bytes().to_vec();
            let at = rng.usize(..bytes.len());
            match rng.choice(b"()'\"|\\#:.@;\xff\0-").expect("there are bytes") {
                b'-' => bytes.truncate(at),
                &byte => bytes[at] = byte,
            }
            return bytes;
        }
        _ => lines[line].replace_range(word, &other),
    }
    lines.join("\n").into_bytes()
}

fn deep_nesting(compiler: &Path) -> Result<()> {
    let program = |body: String| format!("(tailwater-ir 1 open)\n(define (top-level) {body})");
    let nested = |open: &str, inner: &str, close: &str| open.repeat(DEPTH) + inner + &close.repeat(DEPTH);
    optimized(compiler, &program(format!("(return '{})", nested("(#(", "", "))"))), &[])?;
    let lambdas: String = (0..DEPTH).map(|depth| format!("(let f{depth} (lambda () ")).collect();
    optimized(compiler, &program(lambdas + "(return 0)" + &")) (return 0)".repeat(DEPTH)), &[])?;
    for body in [nested("(", "", ")"), nested("(", "", ""), format!("(return {})", nested("'", "x", ""))] {
        opt(compiler, program(body), &[])?.expect_status(1)?;
    }
    Ok(())
}
