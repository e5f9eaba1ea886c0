//! Differential testing: a generated program must behave under every set of options as it does at
//! `-O0`, and as it does under Chez Scheme where the report fixes the answer.

mod batch;
mod firing;
mod generate;
mod grammar;
mod peer;
mod shrink;
mod tree;
mod types;
mod variant;

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use batch::{Batch, Run};
use fastrand::Rng;
use peer::Peer;
use variant::{Variant, met_a_limit};

use crate::Result;
use crate::process::{self, Outcome};

/// A program that needs more CPU time than this at `-O0` is taken to be endless.
const BASELINE_SECONDS: u32 = 1;
const VARIANT_SECONDS: u32 = 10;
/// Each of this many seeds in a row has another kind of trial beside that of `-O2`.
pub const KINDS_OF_TRIAL: u64 = 8;
/// The rest of this many have none, which makes a long run a fifth cheaper.
pub const ROTATION: u64 = 2 * KINDS_OF_TRIAL;
const PEER_TURN: u64 = 7;

pub struct Fuzzer {
    compiler: PathBuf,
    passes: Vec<String>,
    /// Whether some programs also run on the other target.
    cross: bool,
    peer: LazyLock<Result<Peer>>,
}

/// What became of one seed's batch.
pub struct Verdict {
    /// The programs that behaved alike in every trial.
    pub agreed: usize,
    /// Those that ran out of time or memory at `-O0`, and so show nothing.
    pub endless: usize,
    pub disagreement: Option<Disagreement>,
}

pub struct Disagreement {
    trial: Trial,
    failure: Failure,
}

/// What is compared with the baseline.
#[derive(Clone)]
enum Trial {
    Variant(Variant),
    Peer,
}

struct Failure {
    /// There is none if the batch did not build.
    run: Option<Run>,
    description: String,
}

/// The runs that end at `-O0`, with what each does.
type Expected = [(Run, Outcome)];
type Tried<T> = std::result::Result<T, Failure>;

impl Fuzzer {
    pub fn new(compiler: &Path, cross: bool) -> Result<Fuzzer> {
        let passes = process::pass_names(compiler)?;
        Ok(Fuzzer { compiler: compiler.into(), passes, cross, peer: LazyLock::new(Peer::new) })
    }

    /// Generates the batch of this seed, and puts it through the seed's trials.
    pub fn check(&self, seed: u64) -> Verdict {
        let batch = batch(seed);
        let (text, runs) = (batch.tree.to_string(), batch.runs());
        let disagreed = |trial, failure| Verdict {
            agreed: 0,
            endless: 0,
            disagreement: Some(Disagreement { trial, failure }),
        };
        let expected = match self.baseline(&text, &runs) {
            Ok(expected) => expected,
            Err(failure) => return disagreed(Trial::Variant(Variant::at("-O0")), failure),
        };
        for trial in self.trials(seed) {
            if let Err(failure) = self.compare(&text, &trial, &expected) {
                return disagreed(trial, failure);
            }
        }
        let agreed = BTreeSet::from_iter(expected.iter().map(|(run, _)| run.program)).len();
        Verdict { agreed, endless: batch.tree.children.len() - agreed, disagreement: None }
    }

    fn trials(&self, seed: u64) -> Vec<Trial> {
        let random = &mut Rng::with_seed(!seed);
        let optimized = || Variant::at("-O2");
        let one_in = random.u8(2..8);
        let some_passes: Vec<_> = self.passes.iter().filter(|_| random.u8(..one_in) == 0).cloned().collect();
        let context = ["0cfa", "1cfa", "2cfa", "cpa", "auto"][random.usize(..5)];
        let analysis = ["--context", context, "--flow-limit", ["0", "2", "64", "none"][random.usize(..4)]];
        let checks: &[&str] = if seed % ROTATION == PEER_TURN { &["--verify"] } else { &[] };
        let first = Trial::Variant(optimized().with(checks).stressed(random));
        let second = match seed % ROTATION {
            KINDS_OF_TRIAL.. => return vec![first],
            PEER_TURN => Trial::Peer,
            0 => Trial::Variant(Variant::at("-O1").with(&["--verify"]).stressed(random)),
            1 if self.cross => Trial::Variant(optimized().on_other_target()),
            2 => Trial::Variant(optimized().with(&["--audit"]).with(&analysis)),
            3 => Trial::Variant(optimized().without(some_passes).with(&analysis)),
            4 => Trial::Variant(optimized().without(some_passes).with(&["--verify"])),
            5 => Trial::Variant(optimized().without(some_passes).stressed(random)),
            _ => Trial::Variant(optimized().without(some_passes)),
        };
        vec![first, second]
    }

    fn baseline(&self, text: &str, runs: &[Run]) -> Tried<Vec<(Run, Outcome)>> {
        let built = Variant::at("-O0").build(&self.compiler, text, "exe")?;
        let mut expected: Vec<_> =
            runs.iter().copied().zip(built.run(runs, BASELINE_SECONDS, None)?).collect();
        expected.retain(|(_, outcome)| !met_a_limit(outcome));
        for (run, outcome) in expected.iter().filter(|(_, outcome)| outcome.status != 70) {
            outcome.expect_status(0).map_err(Failure::of(*run))?;
        }
        Ok(expected)
    }

    fn compare(&self, text: &str, trial: &Trial, expected: &Expected) -> Tried<()> {
        let Trial::Variant(variant) = trial else {
            let peer = self.peer.as_ref().map_err(String::clone)?;
            return compare_runs(expected, true, |runs| peer.run(text, runs), peer::compare);
        };
        let built = variant.build(&self.compiler, text, "exe")?;
        let same = |wanted: &Outcome, found: &Outcome| found.expect(wanted.status, &wanted.stdout);
        compare_runs(expected, variant.is_emulated(), |runs| built.run(runs, VARIANT_SECONDS, None), same)?;
        let Some(interval) = variant.stress else { return Ok(()) };
        // Stress is too slow for a program that allocates much.
        let same_if_quick = |wanted: &Outcome, found: &Outcome| match same(wanted, found) {
            Err(failure) if !met_a_limit(found) => Err(format!("under stress {interval}: {failure}")),
            _ => Ok(()),
        };
        compare_runs(expected, true, |runs| built.run(runs, BASELINE_SECONDS, Some(interval)), same_if_quick)
    }
}

/// Makes the expected runs again in another way, and judges each. A slow way gets only the first turns.
fn compare_runs(
    expected: &Expected,
    is_slow: bool,
    make: impl Fn(&[Run]) -> Result<Vec<Outcome>>,
    judge: impl Fn(&Outcome, &Outcome) -> Result<()>,
) -> Tried<()> {
    let chosen = || expected.iter().filter(|(run, _)| !is_slow || run.turn == 0);
    let outcomes = make(&chosen().map(|&(run, _)| run).collect::<Vec<_>>())?;
    assert_eq!(outcomes.len(), chosen().count(), "every run has an outcome");
    chosen()
        .zip(outcomes)
        .try_for_each(|((run, wanted), found)| judge(wanted, &found).map_err(Failure::of(*run)))
}

/// The source of a seed's batch.
pub fn source(seed: u64) -> String {
    batch(seed).tree.to_string()
}

fn batch(seed: u64) -> Batch {
    Batch::generate(seed, if seed % ROTATION == PEER_TURN { &peer::OPEN_FEATURES } else { &[] })
}

impl Failure {
    fn of(run: Run) -> impl Fn(String) -> Failure {
        move |description| Failure { run: Some(run), description }
    }
}

impl From<String> for Failure {
    fn from(description: String) -> Failure {
        Failure { run: None, description }
    }
}

impl fmt::Display for Disagreement {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Run { program, turn }) = self.failure.run {
            write!(formatter, "with the arguments {program} {turn}, ")?;
        }
        match &self.trial {
            Trial::Variant(variant) => write!(formatter, "{}", variant.flags().join(" "))?,
            Trial::Peer => write!(formatter, "against Chez Scheme")?,
        }
        write!(formatter, ": {}", self.failure.description.trim_end())
    }
}
