//! Cuts a batch or a mutant that fails down to a small test.

use std::time::{Duration, Instant};

use super::{Disagreement, Failure, Fuzzer, Source, Trial, batch};

impl Fuzzer {
    /// The smallest source found within the time that fails in the same way, with a report in comments.
    pub fn shrink(&self, seed: u64, disagreement: &Disagreement, time: Duration) -> String {
        let Disagreement { trial, failure: Failure { run, .. } } = disagreement;
        let subject = self.subject(seed);
        let failure = |text: &str, trial: &Trial| match (run, trial) {
            // When the compiler itself fails, nothing need be linked or run, which is several times quicker.
            (None, Trial::Variant(variant)) => {
                variant.build(&self.compiler, text, "obj").err().map(Failure::from)
            }
            _ => {
                let runs = run.map_or_else(|| subject.runs.clone(), |run| vec![run]);
                self.try_all(text, &runs, &subject.input, std::slice::from_ref(trial))
                    .err()
                    .map(|it| it.failure)
            }
        };
        // A failure's first words tell a crash from a wrong answer, and one status from another.
        let kind = |failure: &Failure| {
            failure.description.lines().take(1).flat_map(|line| line.split(' ')).take(5).collect::<String>()
        };
        let (mut tree, deadline) = (subject.tree.clone(), Instant::now() + time);
        let mut still_fails = |text: &str| {
            Instant::now() < deadline
                && failure(text, trial).is_some_and(|failure| kind(&failure) == kind(&disagreement.failure))
        };
        if let (Some(run), Source::Grammar) = (run, &self.source) {
            tree.try_keeping_only(&batch::parts_needed(&tree, run.program), &mut still_fails);
        }
        tree.shrink(&mut still_fails);

        let text = tree.to_string();
        let mut report = match failure(&text, trial) {
            Some(failure) => format!("Seed {seed}, {}", Disagreement { trial: trial.clone(), failure }),
            None => format!("Seed {seed}, {disagreement}\nIt did not happen again."),
        };
        if let Trial::Variant(variant) = trial {
            let cures = self.passes.iter().filter(|&pass| {
                Instant::now() < deadline + time
                    && failure(&text, &Trial::Variant(variant.clone().without([pass.clone()]))).is_none()
            });
            report += &format!(
                "\nIt goes away without any one of: {}",
                cures.cloned().collect::<Vec<_>>().join(" ")
            );
        }
        if !subject.input.is_empty() {
            report += &format!("\nIts standard input is:\n{}", String::from_utf8_lossy(&subject.input));
        }
        let comments = report.lines().map(|line| format!("; {line}\n"));
        comments.chain(text.lines().filter(|line| !line.is_empty()).map(|line| format!("{line}\n"))).collect()
    }
}
