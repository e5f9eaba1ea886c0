//! Runs a program under several systems in turns, so that a change in the machine's load affects them alike.

use std::collections::HashMap;

use tailwater_harness::{Result, files, process};

use crate::program::Program;
use crate::system::{Executable, System, Tools};

/// How often the empty program runs.
const STARTS: u32 = 20;
/// The least time that is reported, which keeps ratios finite when a run is no longer than start-up.
const RESOLUTION_SECONDS: f64 = 0.001;

#[derive(Clone, Copy)]
pub struct Cost {
    /// CPU time, less that of an empty program.
    pub seconds: f64,
    pub megabytes: f64,
}

/// The least costs under each system that ran the program.
pub type Costs = HashMap<System, Cost>;

pub struct Contest<'a> {
    tools: &'a Tools<'a>,
    /// Each system with its start-up time. A peer is first, so that its output can be the expected one.
    entrants: Vec<(System, f64)>,
}

impl<'a> Contest<'a> {
    /// Measures the start-up of Tailwater and of each peer. There must be a peer.
    pub fn new(tools: &'a Tools, peers: &[System]) -> Result<Self> {
        let mut systems = peers.to_vec();
        systems.insert(1, System::Tailwater);
        let mut entrants = Vec::new();
        for system in systems {
            entrants.extend(excuse(system, start_up(tools, system))?.map(|seconds| (system, seconds)));
        }
        Ok(Self { tools, entrants })
    }

    /// The CPU seconds that each system takes for an empty program.
    pub fn start_ups(&self) -> impl Iterator<Item = (System, f64)> {
        self.entrants.iter().copied()
    }

    pub fn measure(&self, program: &Program, runs: u32) -> Result<Costs> {
        let scratch = files::scratch_folder()?;
        let mut built = Vec::new();
        for (system, start_up) in self.start_ups().filter(|(system, _)| system.runs(program)) {
            let executable = excuse(system, self.tools.build(system, program, scratch.path()))?;
            built.push((system, start_up, executable));
        }
        let mut expected = program.expected_output()?;
        let mut costs = Costs::new();
        for _ in 0..runs {
            for (system, start_up, entry) in &mut built {
                let Some(executable) = entry else { continue };
                if let Some(cost) = excuse(*system, run(executable, program, *start_up, &mut expected))? {
                    let least = costs.entry(*system).or_insert(cost);
                    least.seconds = least.seconds.min(cost.seconds);
                    least.megabytes = least.megabytes.min(cost.megabytes);
                } else {
                    costs.remove(system);
                    *entry = None;
                }
            }
        }
        Ok(costs)
    }
}

/// Runs the program once and checks its output, which becomes the expected one if there is none yet.
fn run(
    executable: &Executable,
    program: &Program,
    start_up: f64,
    expected: &mut Option<Vec<u8>>,
) -> Result<Cost> {
    let outcome =
        process::run(executable.limited().current_dir(&program.folder), program.stdin().as_deref())?;
    outcome.expect(0, expected.get_or_insert_with(|| outcome.stdout.clone()))?;
    Ok(Cost {
        seconds: (outcome.cpu_seconds - start_up).max(RESOLUTION_SECONDS),
        megabytes: outcome.peak_bytes as f64 / f64::from(1 << 20),
    })
}

/// The least CPU time of an empty program.
fn start_up(tools: &Tools, system: System) -> Result<f64> {
    let scratch = files::scratch_folder()?;
    let empty = Program::new(scratch.path().join("empty.scm"), scratch.path());
    files::write(&empty.source.with_extension(system.extension()), system.empty_program())?;
    let executable = tools.build(system, &empty, scratch.path())?;
    (0..STARTS).try_fold(f64::INFINITY, |least, _| {
        let outcome = process::run(&mut executable.bare(), None)?;
        outcome.expect_status(0)?;
        Ok(least.min(outcome.cpu_seconds))
    })
}

/// Drops the failure of a system that may fail, and names the system in any other.
fn excuse<T>(system: System, result: Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(_) if system.may_fail() => Ok(None),
        Err(failure) => Err(format!("{}: {failure}", system.name())),
    }
}
