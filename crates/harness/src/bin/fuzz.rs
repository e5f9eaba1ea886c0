//! `make fuzz`: tries generated or mutated programs for as long as asked, and shrinks those that fail.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Mutex;
use std::thread;
use std::time::Duration;

use clap::Parser;
use tailwater_harness::fuzz::{Fuzzer, Settings};
use tailwater_harness::{Result, files};

/// A line of progress is printed after this many batches.
const PROGRESS_INTERVAL: u64 = 50;

/// Checks that generated or mutated programs behave alike under every set of options
#[derive(Parser)]
struct Arguments {
    /// Mutate the test programs and examples, instead of generating programs
    #[arg(long)]
    mutate: bool,
    /// The first seed; each makes a batch of programs, or one mutant [default: a random one]
    #[arg(long)]
    seed: Option<u32>,
    /// Stop once this many programs have agreed
    #[arg(long, default_value = "1000")]
    count: usize,
    /// Stop once this many batches have failed
    #[arg(long, default_value = "10")]
    failures: usize,
    /// The compiler to test
    #[arg(long, default_value = "target/release/tailwater")]
    compiler: PathBuf,
    /// Where failing programs go
    #[arg(long, default_value = "target/fuzz")]
    folder: PathBuf,
    /// How many batches to try at once [default: one for each core]
    #[arg(long)]
    jobs: Option<usize>,
    /// Seconds to spend on shrinking each failure
    #[arg(long, default_value = "120")]
    shrink_seconds: u64,
    /// Leave out the other target
    #[arg(long)]
    host_only: bool,
    /// Link for the host with this LLD, which is quicker than GNU's linker
    #[arg(long, value_name = "PATH")]
    lld: Option<PathBuf>,
    /// Print the first batch or mutant and do not run it
    #[arg(long)]
    print: bool,
    /// Run nothing, but count on how many of this many batches each pass fires
    #[arg(long, value_name = "BATCHES")]
    firings: Option<u64>,
    /// The passes to count [default: all]
    #[arg(requires = "firings")]
    passes: Vec<String>,
}

#[derive(Default)]
struct Tally {
    batches: u64,
    agreed: usize,
    discarded: usize,
    failed: usize,
}

impl Tally {
    fn print(&self) {
        let Tally { batches, agreed, discarded, failed } = self;
        println!(
            "{batches} seeds, of which {failed} failed: {agreed} programs agreed, {discarded} were discarded."
        );
    }
}

fn main() -> Result<ExitCode> {
    let arguments = Arguments::parse();
    let first = u64::from(arguments.seed.unwrap_or_else(|| fastrand::u32(..)));
    let Arguments { mutate, host_only, .. } = arguments;
    let fuzzer =
        Fuzzer::new(&arguments.compiler, Settings { mutate, host_only, lld: arguments.lld.as_deref() })?;
    if arguments.print {
        print!("{}", fuzzer.source(first));
        return Ok(ExitCode::SUCCESS);
    }
    println!("The first seed is {first}.");
    if let Some(batches) = arguments.firings {
        for (pass, count) in fuzzer.count_firings(first..first + batches, &arguments.passes)? {
            println!("{pass:<24} {count:>5} of {batches}");
        }
        return Ok(ExitCode::SUCCESS);
    }
    fs::create_dir_all(&arguments.folder).map_err(files::about(&arguments.folder))?;
    let tally = Mutex::new(Tally::default());
    let jobs = arguments.jobs.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
    thread::scope(|scope| {
        let workers: Vec<_> =
            (0..jobs).map(|_| scope.spawn(|| work(&arguments, &fuzzer, first, &tally))).collect();
        workers.into_iter().try_for_each(|worker| worker.join().expect("a worker panicked"))
    })?;
    let tally = tally.into_inner().expect("no worker panicked");
    tally.print();
    Ok(if tally.failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn work(arguments: &Arguments, fuzzer: &Fuzzer, first: u64, shared: &Mutex<Tally>) -> Result<()> {
    let lock = || shared.lock().expect("no worker panicked");
    loop {
        let mut tally = lock();
        if tally.agreed >= arguments.count || tally.failed >= arguments.failures {
            return Ok(());
        }
        if tally.batches > 0 && tally.batches.is_multiple_of(PROGRESS_INTERVAL) {
            tally.print();
        }
        let seed = first + tally.batches;
        tally.batches += 1;
        drop(tally);

        let verdict = fuzzer.check(seed);
        if let Some(disagreement) = &verdict.disagreement {
            let path =
                arguments.folder.join(format!("{}{seed}.scm", if arguments.mutate { "mutant-" } else { "" }));
            println!("{}: {disagreement}", path.display());
            let time = Duration::from_secs(arguments.shrink_seconds);
            files::write(&path, fuzzer.shrink(seed, disagreement, time))?;
        }
        let mut tally = lock();
        tally.agreed += verdict.agreed;
        tally.discarded += verdict.discarded;
        tally.failed += usize::from(verdict.disagreement.is_some());
    }
}
