//! Differential testing: a generated program must behave under every set of options as it does at `-O0`.

mod generate;
mod tree;
mod types;

use std::env::consts::ARCH;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fastrand::Rng;
pub use generate::generate;

use crate::process::{self, ARCHITECTURES, Outcome, TIMED_OUT};
use crate::{Result, files};

/// A program that needs longer at `-O0` is taken to be endless.
const BASELINE_SECONDS: &str = "2";
const VARIANT_SECONDS: &str = "20";

pub struct Fuzzer {
    compiler: PathBuf,
    passes: Vec<String>,
    /// Whether some programs also run on the other target.
    cross: bool,
}

pub enum Verdict {
    Agreed,
    /// The program ran out of time or memory at `-O0`, so it shows nothing.
    Endless,
    Disagreed(Disagreement),
}

pub struct Disagreement {
    variant: Variant,
    pub description: String,
}

/// One way to build and run a program.
#[derive(Clone)]
struct Variant {
    level: &'static str,
    architecture: &'static str,
    disabled: Vec<String>,
    audit: bool,
    /// Also run with this `TAILWATER_GC_STRESS`.
    stress: Option<u32>,
}

const BASELINE: Variant =
    Variant { level: "-O0", architecture: ARCH, disabled: Vec::new(), audit: false, stress: None };

impl Variant {
    fn flags(&self) -> Vec<String> {
        let mut flags = [self.level, "--verify", "--target", self.architecture].map(String::from).to_vec();
        if !self.disabled.is_empty() {
            flags.push(format!("--disable={}", self.disabled.join(",")));
        }
        if self.audit {
            flags.push("--audit".into());
        }
        flags
    }
}

impl Fuzzer {
    pub fn new(compiler: &Path, cross: bool) -> Result<Fuzzer> {
        Ok(Fuzzer { compiler: compiler.into(), passes: process::pass_names(compiler)?, cross })
    }

    /// Generates the program of this seed, and tries it under the seed's variants.
    pub fn check(&self, seed: u64) -> Verdict {
        let text = generate(seed).to_string();
        let expected = match self.baseline(&text) {
            Ok(Some(outcome)) => outcome,
            Ok(None) => return Verdict::Endless,
            Err(description) => return Verdict::Disagreed(Disagreement { variant: BASELINE, description }),
        };
        for variant in self.variants(seed) {
            if let Err(failure) = self.try_variant(&text, &variant, &expected) {
                let description = format!("{}: {failure}", variant.flags().join(" "));
                return Verdict::Disagreed(Disagreement { variant, description });
            }
        }
        Verdict::Agreed
    }

    /// The smallest program found within the time that fails in the same way, with a report in comments.
    pub fn shrink(&self, seed: u64, disagreement: &Disagreement, time: Duration) -> String {
        let variant = &disagreement.variant;
        // When the compiler itself fails, nothing need be linked or run, which is several times quicker.
        let is_in_compiler = self.build(&generate(seed).to_string(), variant, "obj").is_err();
        let failure = |text: &str, variant: &Variant| {
            if is_in_compiler {
                return self.build(text, variant, "obj").err();
            }
            match self.baseline(text) {
                Ok(expected) => self.try_variant(text, variant, &expected?).err(),
                Err(failure) => (variant.level == BASELINE.level).then_some(failure),
            }
        };
        // A failure's first words tell a crash from a wrong answer, and one status from another.
        let kind = |failure: String| {
            failure.lines().take(1).flat_map(|line| line.split(' ')).take(5).collect::<String>()
        };
        let mut program = generate(seed);
        let original = failure(&program.to_string(), variant).map(kind);
        let deadline = Instant::now() + time;
        program.shrink(&mut |text| {
            original.is_some() && Instant::now() < deadline && failure(text, variant).map(kind) == original
        });

        let text = program.to_string();
        let cures = self.passes.iter().filter(|&pass| {
            let disabled = [&variant.disabled[..], std::slice::from_ref(pass)].concat();
            failure(&text, &Variant { disabled, ..variant.clone() }).is_none()
        });
        let report = format!(
            "Seed {seed}, with {}\n{}\nIt goes away without any one of: {}",
            variant.flags().join(" "),
            failure(&text, variant).as_deref().unwrap_or("It did not happen again.").trim_end(),
            cures.cloned().collect::<Vec<_>>().join(" "),
        );
        let comments = report.lines().map(|line| format!("; {line}\n"));
        comments.chain(text.lines().filter(|line| !line.is_empty()).map(|line| format!("{line}\n"))).collect()
    }

    fn variants(&self, seed: u64) -> Vec<Variant> {
        let mut random = Rng::with_seed(!seed);
        let optimized = Variant { level: "-O2", ..BASELINE };
        let one_in = random.u8(2..6);
        let disabled = self.passes.iter().filter(|_| random.u8(..one_in) == 0).cloned().collect();
        let mut variants = vec![
            Variant { stress: Some(random.u32(1..8)), ..optimized.clone() },
            Variant { disabled, ..optimized.clone() },
        ];
        // The remaining variants share nearly all their code with those, so each gets a part of the seeds.
        if seed.is_multiple_of(2) {
            variants.push(Variant { level: "-O1", stress: Some(3), ..BASELINE });
        }
        if seed % 4 == 3 {
            variants.push(Variant { audit: true, ..optimized.clone() });
        }
        if self.cross && seed % 4 == 1 {
            let foreign = ARCHITECTURES.into_iter().filter(|&architecture| architecture != ARCH);
            variants.extend(foreign.map(|architecture| Variant { architecture, ..optimized.clone() }));
        }
        variants
    }

    /// What the program does at `-O0`, unless it is endless.
    fn baseline(&self, text: &str) -> Result<Option<Outcome>> {
        let folder = self.build(text, &BASELINE, "exe")?;
        let outcome = execute(folder.path(), ARCH, BASELINE_SECONDS, None)?;
        if outcome.status == TIMED_OUT || outcome.stderr.contains("_LIMIT") {
            return Ok(None);
        }
        if outcome.status != 70 {
            outcome.expect_status(0)?;
        }
        Ok(Some(outcome))
    }

    fn try_variant(&self, text: &str, variant: &Variant, expected: &Outcome) -> Result<()> {
        let folder = self.build(text, variant, "exe")?;
        let run = |stress| {
            execute(folder.path(), variant.architecture, VARIANT_SECONDS, stress)?
                .expect(expected.status, &expected.stdout)
        };
        run(None)?;
        // Stress slows a program so much that only quick ones can take it.
        match variant.stress.filter(|_| expected.cpu_seconds < 0.02) {
            Some(interval) => {
                run(Some(interval)).map_err(|failure| format!("under stress {interval}: {failure}"))
            }
            None => Ok(()),
        }
    }

    fn build(&self, text: &str, variant: &Variant, product: &str) -> Result<tempfile::TempDir> {
        let folder = files::scratch_folder()?;
        let source = folder.path().join("program.scm");
        files::write(&source, text)?;
        let flags = [variant.flags(), vec![format!("--emit={product}")]].concat();
        process::build(&self.compiler, &source, &folder.path().join("program"), &flags)?;
        Ok(folder)
    }
}

fn execute(folder: &Path, architecture: &str, seconds: &str, stress: Option<u32>) -> Result<Outcome> {
    let mut command = process::executable(&folder.join("program"), architecture, seconds);
    command.env("TAILWATER_HEAP_LIMIT", "256M").env("TAILWATER_STACK_LIMIT", "64M");
    command.envs(stress.map(|interval| ("TAILWATER_GC_STRESS", interval.to_string())));
    process::run(&mut command, None)
}
