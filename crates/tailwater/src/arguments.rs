//! The grammar of the command line. The doc comments here are the text of `--help`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::NonEmptyStringValueParser;
use clap::{Args, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use tailwater_driver::pipeline::{RETIRED_PASSES, pass_names};
use tailwater_driver::{
    Audit, CLibraries, Context, FlowLimit, HOST, Input, Level, Options, Stage, parse_target,
};
use target_lexicon::Triple;

use crate::examples;

/// A whole-program optimizing compiler for R7RS-small Scheme
#[derive(Parser)]
#[command(name = "tailwater", version, args_override_self = true, after_help = examples::OVERVIEW)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program to an executable
    #[command(after_help = examples::BUILD)]
    Build {
        /// Where to write [default: the source's name, in the current folder]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// What to write
        #[arg(long, value_name = "KIND", default_value = "exe")]
        emit: Emit,
        /// Write a Make rule that lists every source file read
        #[arg(long, value_name = "PATH")]
        depfile: Option<PathBuf>,
        /// Link the C library in, so that the executable needs no shared library
        #[arg(long = "static")]
        link_statically: bool,
        #[command(flatten)]
        common: Common,
    },
    /// Compile a program, or find it in the cache, and run it
    #[command(after_help = examples::RUN)]
    Run {
        #[command(flatten)]
        common: Common,
        /// The program's arguments
        #[arg(last = true, value_name = "ARG")]
        arguments: Vec<OsString>,
    },
    /// Print the program as it is at one stage of the compiler
    #[command(after_help = examples::DUMP)]
    Dump {
        /// One of core, anf, flow, cps, opt, closures, clif, asm
        #[arg(long)]
        stage: Stage,
        /// With `--stage opt`, stop after this pass
        #[arg(long, value_name = "PASS", value_parser = parse_pass)]
        after: Option<String>,
        /// With `--stage opt`, show what this analysis finds, before each pass that uses it
        #[arg(long, value_name = "NAME", conflicts_with_all = ["after", "format"],
              value_parser = clap::builder::PossibleValuesParser::new(tailwater_driver::analysis_names()))]
        analysis: Option<String>,
        /// Show only the procedures of this name
        #[arg(long, value_name = "NAME")]
        function: Option<String>,
        /// Show the standard library's code too and, from cps to closures, all else that `opt` needs
        #[arg(long)]
        all: bool,
        /// The form of the dump
        #[arg(long, default_value = "text")]
        format: DumpKind,
        #[command(flatten)]
        common: Common,
    },
    /// Read the IR text that `dump --all` prints, verify it, run passes on it and print it
    #[command(after_help = examples::OPT)]
    #[command(mut_arg("file", |file| file.help("IR text")))]
    Opt {
        /// The passes to run, in order
        #[arg(long, value_name = "PASS,...", value_delimiter = ',')]
        passes: Vec<String>,
        #[command(flatten)]
        common: Common,
    },
    /// Run a program at -O0 and optimized; compare the outputs, times and counts of checks
    #[command(after_help = examples::COMPARE)]
    Compare {
        /// A file for the program's standard input, which is otherwise empty
        #[arg(long, value_name = "PATH")]
        input: Option<PathBuf>,
        /// Report the least time of this many runs
        #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u32).range(1..))]
        runs: u32,
        /// The form of the report
        #[arg(long, default_value = "text")]
        format: Format,
        #[command(flatten)]
        common: Common,
        /// The program's arguments
        #[arg(last = true, value_name = "ARG")]
        arguments: Vec<OsString>,
    },
    /// Warn of what fails whenever it runs, and of unused definitions and imports
    #[command(after_help = examples::CHECK)]
    Check {
        /// Also warn of the checks that may fail, the likeliest first
        #[arg(long)]
        possible: bool,
        /// Print the inferred type of each top-level definition
        #[arg(long)]
        types: bool,
        /// Exit with status 1 if there is any warning
        #[arg(long)]
        deny_warnings: bool,
        /// The form of the report
        #[arg(long, default_value = "text")]
        format: Format,
        #[command(flatten)]
        common: Common,
    },
    /// Say what flows to FILE:LINE[:COLUMN] and what the optimizer made of it, or summarize FILE
    #[command(after_help = examples::EXPLAIN)]
    Explain {
        #[command(flatten)]
        common: Common,
    },
    /// Write a web page that shows the source beside every stage, and what became of each check
    #[command(after_help = examples::EXPLORE)]
    Explore {
        /// Where to write [default: the source's name with .html, in the current folder]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// Run the program with this file as its standard input, for a heat map and a chart
        #[arg(long, value_name = "PATH")]
        input: Option<PathBuf>,
        #[command(flatten)]
        common: Common,
    },
    /// Evaluate forms as they are typed, or as they come from a pipe
    #[command(after_help = examples::REPL)]
    #[command(mut_arg("file", |file| file.required(false).help("A file to load first")))]
    Repl {
        #[command(flatten)]
        common: Common,
    },
    /// Print the script with which a shell completes these commands
    #[command(after_help = examples::COMPLETIONS)]
    Completions {
        /// The shell that will read the script
        shell: Shell,
    },
    /// Write the manual pages
    #[command(after_help = examples::MANUAL)]
    Manual {
        /// Where to write them; it is made if it is missing
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum DumpKind {
    /// Code
    Text,
    /// The control-flow graphs and the call graph
    Json,
    /// For Graphviz: the call graph or, with `--function`, the control-flow graph
    Dot,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Emit {
    /// An executable
    Exe,
    /// An object file, without the runtime
    Obj,
    /// A listing of the machine code
    Asm,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Args)]
#[command(next_help_heading = "Compiling")]
pub struct Common {
    /// The program's source
    #[arg(required = true, help_heading = None)]
    file: Option<PathBuf>,
    /// 0: no analysis; 1: quick; 2: everything. Every level is safe
    #[arg(short = 'O', value_name = "LEVEL", default_value = "2")]
    level: Level,
    /// x86_64 or aarch64, or the whole triple
    #[arg(long, value_name = "TRIPLE", default_value = HOST, value_parser = parse_target)]
    target: Triple,
    /// Also look for libraries in this folder
    #[arg(short = 'I', value_name = "DIR")]
    library_folders: Vec<PathBuf>,
    /// Define a feature for cond-expand
    #[arg(short = 'D', value_name = "FEATURE")]
    features: Vec<String>,
    /// Link with this C library, as `-l z` does with libz
    #[arg(short = 'l', value_name = "LIB", value_parser = NonEmptyStringValueParser::new())]
    c_libraries: Vec<String>,
    /// Also look for C libraries in this folder, when linking and when running
    #[arg(short = 'L', value_name = "DIR")]
    c_library_folders: Vec<PathBuf>,
    /// Describe source lines and frames to debuggers and profilers; the code stays the same
    #[arg(short = 'g')]
    debug: bool,
    /// Leave out these optimizations
    #[arg(long, value_name = "PASS,...", value_delimiter = ',', value_parser = parse_pass)]
    disable: Vec<String>,
    /// Bound the flow analysis: less is quicker and less precise
    #[arg(long, value_name = "N|none")]
    flow_limit: Option<FlowLimit>,
    /// When the flow analysis keeps the calls of a procedure apart
    #[arg(long, value_name = "0cfa|1cfa|2cfa|cpa|auto", value_parser = parse_context)]
    context: Option<Context>,
    /// Assert at run time what the final code relies on, or also what each pass finds; a false fact exits 99
    #[arg(long, value_name = "final|passes", value_parser = parse_audit)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "final")]
    audit: Option<Audit>,
    /// Check the compiler's invariants after every pass
    #[arg(long)]
    verify: bool,
    /// Print time and peak memory by pass, on standard error
    #[arg(long)]
    pub timings: bool,
    /// Neither read nor write the cache
    #[arg(long)]
    no_cache: bool,
}

impl Common {
    pub fn into_request(self) -> (Input, Options) {
        let input = Input {
            file: self.file.unwrap_or_default(),
            library_folders: self.library_folders,
            features: self.features,
            use_cache: !self.no_cache,
        };
        let options = Options {
            names_from: None,
            level: self.level,
            triple: self.target,
            disabled: self.disable,
            flow_limit: self.flow_limit,
            context: self.context,
            verify: self.verify,
            audit: self.audit,
            instrument: false,
            debug: self.debug,
            c_libraries: CLibraries { names: self.c_libraries, folders: self.c_library_folders },
        };
        (input, options)
    }
}

fn parse_pass(name: &str) -> Result<String, String> {
    let names = pass_names();
    if names.contains(&name) || RETIRED_PASSES.contains(&name) {
        Ok(name.into())
    } else {
        Err(format!("the passes are {}", names.join(", ")))
    }
}

fn parse_audit(text: &str) -> Result<Audit, String> {
    match text {
        "final" => Ok(Audit::Final),
        "passes" => Ok(Audit::Passes),
        _ => Err("the modes are `final` and `passes`".into()),
    }
}

fn parse_context(name: &str) -> Result<Context, String> {
    let found = Context::NAMED.iter().find(|known| known.0 == name).map(|known| known.1);
    found.ok_or_else(|| format!("the contexts are {}", Context::NAMED.map(|known| known.0).join(", ")))
}
