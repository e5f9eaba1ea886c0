//! One way to build a batch, and what its programs then do.

use std::env::consts::ARCH;
use std::fs;
use std::path::Path;

use fastrand::Rng;
use tempfile::TempDir;

use super::batch::Run;
use crate::process::{self, ARCHITECTURES, Outcome};
use crate::{Result, files};

/// Runs the command once for each PROGRAM-TURN, within limits on CPU time, which a busy machine does not
/// change, and on output. One shell for all costs half of what a `timeout` for each does.
const RUN_EACH: &str = r#"ulimit -c 0; ulimit -f 2000; ulimit -t "$CPU_SECONDS"
for run in $RUNS; do "$@" ${run%-*} ${run#*-} >$run.out 2>$run.err; echo $?; done"#;
/// The statuses of a process that passed the limit on time: SIGKILL and SIGXCPU.
const STOPPED: [i32; 2] = [137, 152];

#[derive(Clone)]
pub struct Variant {
    level: &'static str,
    architecture: &'static str,
    others: Vec<&'static str>,
    disabled: Vec<String>,
    /// Also run with this `TAILWATER_GC_STRESS`.
    pub stress: Option<u32>,
}

impl Variant {
    pub fn at(level: &'static str) -> Variant {
        Variant { level, architecture: ARCH, others: Vec::new(), disabled: Vec::new(), stress: None }
    }

    pub fn with(mut self, flags: &[&'static str]) -> Variant {
        self.others.extend(flags);
        self
    }

    pub fn without(mut self, passes: impl IntoIterator<Item = String>) -> Variant {
        self.disabled.extend(passes);
        self
    }

    pub fn stressed(self, random: &mut Rng) -> Variant {
        Variant { stress: Some(random.u32(1..12)), ..self }
    }

    pub fn on_other_target(self) -> Variant {
        let other = ARCHITECTURES.into_iter().find(|&architecture| architecture != ARCH);
        Variant { architecture: other.expect("there are two targets"), ..self }
    }

    pub fn is_emulated(&self) -> bool {
        self.architecture != ARCH
    }

    pub fn flags(&self) -> Vec<String> {
        let flags =
            [self.level, "--target", self.architecture].into_iter().chain(self.others.iter().copied());
        let disable = (!self.disabled.is_empty()).then(|| format!("--disable={}", self.disabled.join(",")));
        flags.map(String::from).chain(disable).collect()
    }

    /// `product` is a value of `--emit`.
    pub fn build(&self, compiler: &Path, text: &str, product: &str) -> Result<Built> {
        let folder = files::scratch_folder()?;
        let source = folder.path().join("batch.scm");
        files::write(&source, text)?;
        let flags = [self.flags(), vec![format!("--emit={product}"), "--no-cache".into()]].concat();
        process::build(compiler, &source, &folder.path().join("batch"), &flags)?;
        Ok(Built { folder, architecture: self.architecture })
    }
}

pub struct Built {
    folder: TempDir,
    architecture: &'static str,
}

impl Built {
    pub fn bytes(&self) -> Result<Vec<u8>> {
        files::read(&self.folder.path().join("batch"))
    }

    /// Gives each run a process of its own.
    pub fn run(&self, runs: &[Run], cpu_seconds: u32, stress: Option<u32>) -> Result<Vec<Outcome>> {
        let folder = self.folder.path();
        let mut command = process::limited("sh");
        command.args(["-c", RUN_EACH, "sh"]).args(process::emulator(self.architecture)).arg("./batch");
        command.current_dir(folder).env("CPU_SECONDS", cpu_seconds.to_string());
        let names: Vec<_> = runs.iter().map(|run| format!("{}-{}", run.program, run.turn)).collect();
        command.env("RUNS", names.join(" "));
        command.env("TAILWATER_HEAP_LIMIT", "32M").env("TAILWATER_STACK_LIMIT", "4M");
        command.envs(stress.map(|interval| ("TAILWATER_GC_STRESS", interval.to_string())));
        let shell = process::run(&mut command, None)?;
        shell.expect_status(0)?;
        let outcome = |(name, status): (&String, &str)| {
            let output = |extension| fs::read(folder.join(format!("{name}.{extension}"))).unwrap_or_default();
            Outcome {
                stdout: output("out"),
                stderr: String::from_utf8_lossy(&output("err")).into_owned(),
                status: status.parse().expect("the shell prints numbers"),
                ..Outcome::default()
            }
        };
        Ok(names.iter().zip(shell.stdout_text().lines()).map(outcome).collect())
    }
}

/// Whether the program ran out of time, memory or room for output.
pub fn met_a_limit(outcome: &Outcome) -> bool {
    STOPPED.contains(&outcome.status)
        || ["_LIMIT", "File too large"].iter().any(|sign| outcome.stderr.contains(sign))
}
