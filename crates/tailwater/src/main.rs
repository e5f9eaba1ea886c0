//! The `tailwater` command: hands its arguments to the driver, and turns the outcome into an exit status.

mod arguments;
mod examples;
mod manual;
mod script;

use std::backtrace::{Backtrace, BacktraceStatus};
use std::io::{self, Write};
use std::panic::{self, PanicHookInfo};
use std::process::{self, ExitCode};
use std::thread;

use clap::Parser;
use tailwater_driver::{
    self as driver, BuildRequest, CheckRequest, CompareRequest, DumpFormat, DumpRequest, Error,
    ExploreRequest, Linkage, Product, Stage, Timings,
};

use crate::arguments::{Arguments, Command, DumpKind, Emit, Format};

/// The passes make and free many small lists, which takes the C library's allocator a tenth of a build.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Passes recurse over deeply nested programs. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 1 << 30;

fn main() -> ExitCode {
    panic::set_hook(Box::new(report_panic));
    let work =
        || execute(Arguments::parse_from(script::separate_arguments(std::env::args_os().collect())).command);
    let outcome = match thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
        Ok(thread) => thread.join().expect("the panic hook ends the process"),
        // Under `ulimit -v` there may be no room for the large stack.
        Err(_) => work(),
    };
    ExitCode::from(outcome.unwrap_or_else(|error| report(&error)))
}

fn execute(command: Command) -> Result<u8, Error> {
    match command {
        Command::Build { output, emit, depfile, link_statically, common } => {
            let product = match (emit, link_statically) {
                (Emit::Exe, false) => Product::Executable(Linkage::Dynamic),
                (Emit::Exe, true) => Product::Executable(Linkage::Static),
                (_, true) => return Err(Error::Usage("`--static` goes only with `--emit exe`".into())),
                (Emit::Obj, false) => Product::Object,
                (Emit::Asm, false) => Product::Assembly,
            };
            let mut timings = Timings::new(common.timings);
            let (input, options) = common.into_request();
            driver::build(&input, &options, &BuildRequest { product, output, depfile }, &mut timings)?;
            eprint!("{timings}");
            Ok(0)
        }
        Command::Run { common, arguments } => {
            let timings = Timings::new(common.timings);
            let (input, options) = common.into_request();
            driver::run(&input, &options, &arguments, timings)
        }
        Command::Dump { stage, after, analysis, function, all, format, common } => {
            if (after.is_some() || analysis.is_some()) && stage != Stage::Opt {
                let flag = if after.is_some() { "--after" } else { "--analysis" };
                return Err(Error::Usage(format!("`{flag}` goes only with `--stage opt`")));
            }
            let mut timings = Timings::new(common.timings);
            let (input, options) = common.into_request();
            let format = match format {
                DumpKind::Text => DumpFormat::Text,
                _ if !(Stage::Anf..=Stage::Closures).contains(&stage) => {
                    return Err(Error::Usage(
                        "the stages core, clif and asm have only `--format text`".into(),
                    ));
                }
                DumpKind::Json => DumpFormat::Json,
                DumpKind::Dot => DumpFormat::Dot,
            };
            let request = DumpRequest { stage, after, function, all, format };
            print(&match analysis {
                Some(name) => driver::dump_analysis(&input, &options, &name, &request, &mut timings)?,
                None => driver::dump(&input, &options, &request, &mut timings)?,
            })?;
            eprint!("{timings}");
            Ok(0)
        }
        Command::Opt { passes, common } => {
            let mut timings = Timings::new(common.timings);
            let (input, options) = common.into_request();
            print(&driver::opt(&input, &options, &passes, &mut timings)?)?;
            eprint!("{timings}");
            Ok(0)
        }
        Command::Compare { input: stdin, runs, format, common, arguments } => {
            let mut timings = Timings::new(common.timings);
            let (input, options) = common.into_request();
            let request = CompareRequest { stdin: stdin.as_deref(), runs, arguments: &arguments };
            let comparison = driver::compare(&input, &options, &request, &mut timings)?;
            print(&match format {
                Format::Text => comparison.to_table(),
                Format::Json => comparison.to_json(),
            })?;
            eprint!("{timings}");
            Ok(if comparison.same_output() { 0 } else { 1 })
        }
        Command::Check { possible, types, deny_warnings, format, common } => {
            let mut timings = Timings::new(common.timings);
            let (input, options) = common.into_request();
            let request = CheckRequest { possible, types, json: matches!(format, Format::Json) };
            let checked = driver::check(&input, &options, request, &mut timings)?;
            let _ = io::stderr().write_all(checked.messages.as_bytes());
            print(&checked.output)?;
            eprint!("{timings}");
            Ok(u8::from(checked.has_errors || (deny_warnings && checked.has_warnings)))
        }
        Command::Explain { common } => {
            let mut timings = Timings::new(common.timings);
            let (input, options) = common.into_request();
            print(&driver::explain(&input, &options, &mut timings)?)?;
            eprint!("{timings}");
            Ok(0)
        }
        Command::Explore { output, input: stdin, common } => {
            let mut timings = Timings::new(common.timings);
            let (input, options) = common.into_request();
            driver::explore(&input, &options, &ExploreRequest { output, stdin }, &mut timings)?;
            eprint!("{timings}");
            Ok(0)
        }
        Command::Repl { common } => {
            let timings = Timings::new(common.timings);
            let (input, options) = common.into_request();
            driver::repl(&input, &options, timings)
        }
        Command::Completions { shell } => print(&manual::completions(shell)).map(|()| 0),
        Command::Manual { folder } => manual::write_pages(&folder).map(|()| 0),
    }
}

/// Writes to standard output. A reader that stops early, as `head` does, is no error.
fn print(text: &str) -> Result<(), Error> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::Environment(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints the error and returns its exit status.
fn report(error: &Error) -> u8 {
    // If standard error is closed, there is nowhere left to complain.
    let _ = io::stderr().write_all(error.render().as_bytes());
    error.exit_status()
}

fn report_panic(panic: &PanicHookInfo) {
    let mut message = panic.payload_as_str().unwrap_or("a panic").to_owned();
    if let Some(location) = panic.location() {
        message += &format!(" ({location})");
    }
    let backtrace = Backtrace::capture();
    if backtrace.status() == BacktraceStatus::Captured {
        message += &format!("\n{backtrace}");
    }
    process::exit(report(&Error::Internal { pass: driver::current_pass().into(), message }).into());
}
