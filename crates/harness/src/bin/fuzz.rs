//! `make fuzz`: tries generated programs for as long as asked, and shrinks those that fail.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use clap::Parser;
use tailwater_harness::fuzz::{Fuzzer, Verdict, generate};
use tailwater_harness::{Result, files};

/// Checks that generated programs behave alike under every set of options
#[derive(Parser)]
struct Arguments {
    /// The first seed [default: a random one]
    #[arg(long)]
    seed: Option<u32>,
    /// How many seeds to try
    #[arg(long, default_value = "1000")]
    count: u64,
    /// The compiler to test
    #[arg(long, default_value = "target/release/tailwater")]
    compiler: PathBuf,
    /// Where failing programs go
    #[arg(long, default_value = "target/fuzz")]
    folder: PathBuf,
    /// How many programs to try at once [default: one for each core]
    #[arg(long)]
    jobs: Option<usize>,
    /// Seconds to spend on shrinking each failure
    #[arg(long, default_value = "120")]
    shrink_seconds: u64,
    /// Leave out the other target
    #[arg(long)]
    host_only: bool,
    /// Print the programs and do not run them
    #[arg(long)]
    print: bool,
}

#[derive(Default)]
struct Tally {
    started: AtomicU64,
    agreed: AtomicU64,
    endless: AtomicU64,
    failed: AtomicU64,
}

fn main() -> Result<ExitCode> {
    let arguments = Arguments::parse();
    let first = u64::from(arguments.seed.unwrap_or_else(|| fastrand::u32(..)));
    if arguments.print {
        (first..first + arguments.count).for_each(|seed| print!("{}", generate(seed)));
        return Ok(ExitCode::SUCCESS);
    }
    let fuzzer = Fuzzer::new(&arguments.compiler, !arguments.host_only)?;
    fs::create_dir_all(&arguments.folder).map_err(files::about(&arguments.folder))?;
    println!("Trying {} seeds from {first}.", arguments.count);
    let tally = Tally::default();
    let jobs = arguments.jobs.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
    thread::scope(|scope| {
        let workers: Vec<_> =
            (0..jobs).map(|_| scope.spawn(|| work(&arguments, &fuzzer, first, &tally))).collect();
        workers.into_iter().try_for_each(|worker| worker.join().expect("a worker panicked"))
    })?;
    let [agreed, endless, failed] = [tally.agreed, tally.endless, tally.failed].map(AtomicU64::into_inner);
    println!("{agreed} agreed, {failed} failed, and {endless} ran out of time or memory at -O0.");
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn work(arguments: &Arguments, fuzzer: &Fuzzer, first: u64, tally: &Tally) -> Result<()> {
    loop {
        let index = tally.started.fetch_add(1, Relaxed);
        if index >= arguments.count {
            return Ok(());
        }
        let seed = first + index;
        let counter = match fuzzer.check(seed) {
            Verdict::Agreed => &tally.agreed,
            Verdict::Endless => &tally.endless,
            Verdict::Disagreed(disagreement) => {
                let path = arguments.folder.join(format!("{seed}.scm"));
                println!("{}: {}", path.display(), disagreement.description.trim_end());
                let time = Duration::from_secs(arguments.shrink_seconds);
                files::write(&path, fuzzer.shrink(seed, &disagreement, time))?;
                &tally.failed
            }
        };
        counter.fetch_add(1, Relaxed);
    }
}
