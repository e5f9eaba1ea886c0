//! Differential testing: a generated or mutated program must behave under every set of options as it does
//! at `-O0`, and a generated one as it does under Chez Scheme where the report fixes the answer.

mod batch;
mod datum;
mod firing;
mod generate;
mod grammar;
mod mutate;
mod peer;
mod shrink;
mod tree;
mod types;
mod variant;

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use fastrand::Rng;
use mutate::Original;
use peer::Peer;
use tree::Node;
use variant::{Compiler, Variant, crashed, is_rejection, met_a_limit};

use crate::Result;
use crate::process::{self, Outcome};

/// A program that needs more CPU time than this at `-O0` is taken to be endless.
const BASELINE_TIME: Duration = Duration::from_millis(250);
const VARIANT_TIME: Duration = Duration::from_secs(10);
/// A run under stress that needs more is not compared.
const STRESS_TIME: Duration = Duration::from_millis(150);
/// Each of this many seeds in a row has another kind of trial beside that of `-O2`.
pub const KINDS_OF_TRIAL: u64 = 8;
/// The rest of this many have none, which makes a long run a fifth cheaper.
pub const ROTATION: u64 = 2 * KINDS_OF_TRIAL;
const PEER_TURN: u64 = 7;
/// The status of a program that ends with an uncaught error.
const ERROR_STATUS: i32 = 70;

#[derive(Clone, Copy, Default)]
pub struct Settings<'a> {
    /// Mutate the tests and examples, instead of generating programs.
    pub mutate: bool,
    /// Run nothing on the other target.
    pub host_only: bool,
    /// An LLD to link with.
    pub lld: Option<&'a Path>,
}

pub struct Fuzzer {
    compiler: Compiler,
    source: Source,
    passes: Vec<String>,
    host_only: bool,
    peer: LazyLock<Result<Peer>>,
}

/// Where programs come from.
enum Source {
    Grammar,
    Mutation(Vec<Original>),
}

/// What one seed makes: a batch of generated programs, or one mutant.
struct Subject {
    tree: Node,
    runs: Vec<Run>,
    /// The standard input of every run.
    input: Vec<u8>,
}

/// One run of a subject's executable, whose arguments these are.
#[derive(Clone, Copy)]
struct Run {
    program: usize,
    turn: usize,
}

/// What became of one seed's programs.
#[derive(Default)]
pub struct Verdict {
    /// The programs that behaved alike in every trial.
    pub agreed: usize,
    /// Those that show nothing: they ran out of time or memory at `-O0`, or are mutants that do not
    /// compile or have no one right result.
    pub discarded: usize,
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
    /// There is none if the build failed.
    run: Option<Run>,
    description: String,
}

/// The runs that end at `-O0`, with what each does.
type Expected = [(Run, Outcome)];
type Tried<T> = std::result::Result<T, Failure>;

/// The text of a batch of generated programs, for a test that has no compiler to run.
pub fn source(seed: u64) -> String {
    batch::generate(seed, &[]).tree.to_string()
}

impl Fuzzer {
    pub fn new(compiler: &Path, settings: Settings) -> Result<Fuzzer> {
        Ok(Fuzzer {
            compiler: Compiler::new(compiler, settings.lld)?,
            source: if settings.mutate { Source::Mutation(mutate::originals()?) } else { Source::Grammar },
            passes: process::pass_names(compiler)?,
            host_only: settings.host_only,
            peer: LazyLock::new(Peer::new),
        })
    }

    /// The text of this seed's batch or mutant.
    pub fn source(&self, seed: u64) -> String {
        self.subject(seed).tree.to_string()
    }

    /// Makes the programs of this seed, and puts them through the seed's trials.
    pub fn check(&self, seed: u64) -> Verdict {
        let subject = self.subject(seed);
        let programs = count_programs(&subject.runs);
        match self.try_all(&subject.tree.to_string(), &subject.runs, &subject.input, &self.trials(seed)) {
            Ok(agreed) => Verdict { agreed, discarded: programs - agreed, disagreement: None },
            Err(disagreement) => Verdict { disagreement: Some(*disagreement), ..Verdict::default() },
        }
    }

    fn subject(&self, seed: u64) -> Subject {
        match &self.source {
            Source::Mutation(originals) => mutate::mutant(originals, seed),
            Source::Grammar if seed % ROTATION == PEER_TURN => batch::generate(seed, &peer::OPEN_FEATURES),
            Source::Grammar => batch::generate(seed, &[]),
        }
    }

    fn mutates(&self) -> bool {
        matches!(self.source, Source::Mutation(_))
    }

    fn trials(&self, seed: u64) -> Vec<Trial> {
        let random = &mut Rng::with_seed(!seed);
        let optimized = || Variant::at("-O2");
        let audit = if random.bool() { "--audit" } else { "--audit=passes" };
        let audited = || optimized().with(&[audit]);
        let one_in = random.u8(2..8);
        let some_passes: Vec<_> = self.passes.iter().filter(|_| random.u8(..one_in) == 0).cloned().collect();
        let context = ["0cfa", "1cfa", "2cfa", "cpa", "auto"][random.usize(..5)];
        let analysis = ["--context", context, "--flow-limit", ["0", "2", "64", "none"][random.usize(..4)]];
        let first = Trial::Variant(optimized().stressed(random));
        let second = match seed % ROTATION {
            KINDS_OF_TRIAL.. => return vec![first],
            PEER_TURN if !self.mutates() => return vec![first, Trial::Peer],
            0 => Variant::at("-O1").with(&["--verify"]).stressed(random),
            1 if !self.host_only => optimized().on_other_target(),
            2 => audited().with(&analysis),
            3 => optimized().without(some_passes).with(&analysis),
            4 => optimized().without(some_passes).with(&["--verify"]).stressed(random),
            5 => audited().without(some_passes),
            _ => audited().with(&["--verify"]).stressed(random),
        };
        vec![first, Trial::Variant(second)]
    }

    /// Returns how many programs were compared.
    fn try_all(
        &self,
        text: &str,
        runs: &[Run],
        input: &[u8],
        trials: &[Trial],
    ) -> std::result::Result<usize, Box<Disagreement>> {
        let disagreed = |trial, failure| Box::new(Disagreement { trial, failure });
        let expected = self.baseline(text, runs, input);
        let expected = expected.map_err(|failure| disagreed(Trial::Variant(Variant::at("-O0")), failure))?;
        for trial in trials.iter().filter(|_| !expected.is_empty()) {
            match self.compare(text, input, trial, &expected) {
                Ok(()) => {}
                Err(Failure { run: Some(_), .. }) if self.is_open(text, input, trial, &expected) => {
                    return Ok(0);
                }
                Err(failure) => return Err(disagreed(trial.clone(), failure)),
            }
        }
        Ok(count_programs(expected.iter().map(|(run, _)| run)))
    }

    /// Whether a mutant that disagrees may rightly do so: `-O0` does not repeat its own result, or the
    /// difference comes from `eq?`.
    fn is_open(&self, text: &str, input: &[u8], trial: &Trial, expected: &Expected) -> bool {
        let is_erratic = || self.compare(text, input, &Trial::Variant(Variant::at("-O0")), expected).is_err();
        let depends_on_eq = || {
            let (changed, runs) = (mutate::without_eq(text), [expected[0].0]);
            let agrees = |expected: Vec<_>| {
                !expected.is_empty() && self.compare(&changed, input, trial, &expected).is_ok()
            };
            changed != text && self.baseline(&changed, &runs, input).is_ok_and(agrees)
        };
        self.mutates() && (is_erratic() || depends_on_eq())
    }

    fn baseline(&self, text: &str, runs: &[Run], input: &[u8]) -> Tried<Vec<(Run, Outcome)>> {
        let built = match Variant::at("-O0").build(&self.compiler, text, "exe") {
            Err(failure) if self.mutates() && is_rejection(&failure) => return Ok(Vec::new()),
            built => built?,
        };
        let mut expected: Vec<_> =
            runs.iter().copied().zip(built.run(runs, input, BASELINE_TIME, None)?).collect();
        expected.retain(|(_, outcome)| !met_a_limit(outcome));
        // A mutant may exit with any status.
        let is_suspect = |it: &Outcome| if self.mutates() { crashed(it) } else { it.status != ERROR_STATUS };
        for (run, outcome) in expected.iter().filter(|(_, outcome)| is_suspect(outcome)) {
            outcome.expect_status(0).map_err(Failure::of(*run))?;
        }
        Ok(expected)
    }

    fn compare(&self, text: &str, input: &[u8], trial: &Trial, expected: &Expected) -> Tried<()> {
        let Trial::Variant(variant) = trial else {
            let peer = self.peer.as_ref().map_err(String::clone)?;
            return compare_runs(expected, true, |runs| peer.run(text, runs), peer::compare);
        };
        let built = variant.build(&self.compiler, text, "exe")?;
        compare_runs(
            expected,
            variant.is_emulated(),
            |runs| built.run(runs, input, VARIANT_TIME, None),
            same,
        )?;
        let Some(interval) = variant.stress else { return Ok(()) };
        // Stress is too slow for a program that allocates much.
        let same_if_quick = |wanted: &Outcome, found: &Outcome| match same(wanted, found) {
            Err(failure) if !met_a_limit(found) => Err(format!("under stress {interval}: {failure}")),
            _ => Ok(()),
        };
        compare_runs(
            expected,
            true,
            |runs| built.run(runs, input, STRESS_TIME, Some(interval)),
            same_if_quick,
        )
    }
}

/// Checks the status, the output, and the message of an uncaught error.
fn same(wanted: &Outcome, found: &Outcome) -> Result<()> {
    found.expect(wanted.status, &wanted.stdout)?;
    let [expected, message] =
        [wanted, found].map(|outcome| outcome.stderr.lines().next().unwrap_or_default());
    if wanted.status == ERROR_STATUS && message != expected {
        return Err(format!("the message of the error differs\nexpected {expected}\n   found {message}"));
    }
    Ok(())
}

fn count_programs<'a>(runs: impl IntoIterator<Item = &'a Run>) -> usize {
    BTreeSet::from_iter(runs.into_iter().map(|run| run.program)).len()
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

/// One of the candidates, each with a chance in proportion to its weight.
fn pick<'a, T>(random: &mut Rng, candidates: &'a [T], weight: impl Fn(&T) -> u32) -> &'a T {
    let ticket = random.u32(..candidates.iter().map(&weight).sum::<u32>());
    let mut passed = 0;
    let winner = candidates.iter().find(|candidate| {
        passed += weight(candidate);
        ticket < passed
    });
    winner.expect("the ticket is below the total weight")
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
