//! Takes a source file through the front end and the pipeline.

use std::io::{self, IsTerminal, Write};
use std::{env, thread};

use tailwater_abi::image::COUNTERS;
use tailwater_flow::{Questions, diagnose};
use tailwater_ir::anf;
use tailwater_syntax::{Sources, Span};

use crate::files::Lookups;
use crate::pipeline::{self, Normalized, Observer, Output, PipelineError};
use crate::{DumpRequest, Error, Input, Level, Options, Stage, Timings};

/// An object file, and what is known about its code.
pub(crate) struct Object {
    pub bytes: Vec<u8>,
    pub static_counts: [u64; COUNTERS.len()],
    pub counted_spans: Vec<Span>,
    pub code_bytes: u64,
    pub foreign_symbols: Vec<tailwater_ir::ForeignSymbol>,
}

/// One run of the compiler over a program.
pub(crate) struct Compilation<'a> {
    pub input: &'a Input,
    pub options: &'a Options,
    pub lookups: Lookups,
    /// Whether to print warnings of what always fails.
    pub warns: bool,
    pub sources: Sources,
}

impl<'a> Compilation<'a> {
    pub fn new(input: &'a Input, options: &'a Options) -> Self {
        Compilation { input, options, lookups: Lookups::default(), warns: false, sources: Sources::new() }
    }

    pub fn object(&mut self, timings: &mut Timings) -> Result<Object, Error> {
        match self.run(None, timings)? {
            Output::Compiled { object, static_counts, code_bytes, counted_spans, foreign_symbols } => {
                Ok(Object { bytes: object, static_counts, code_bytes, counted_spans, foreign_symbols })
            }
            _ => unreachable!("no dump was asked for"),
        }
    }

    pub fn dump(&mut self, request: &DumpRequest, timings: &mut Timings) -> Result<String, Error> {
        match self.run(Some(request), timings)? {
            Output::Dump(text) => Ok(text),
            Output::Program(program) => {
                crate::inspect::graphs(&program, &self.sources, self.options, request)
            }
            Output::Compiled { .. } => unreachable!("a dump was asked for"),
        }
    }

    fn run(&mut self, dump: Option<&DumpRequest>, timings: &mut Timings) -> Result<Output, Error> {
        if let Some(request) = dump.filter(|dump| dump.stage == Stage::Core) {
            let core = timings.time("expand", || self.expand())?;
            return Ok(pipeline::dump_core(&core, self.options, timings, request)?);
        }
        let linked = self.assemble(timings)?;
        let solution = if dump.is_some_and(|dump| dump.stage < Stage::Opt) {
            None
        } else {
            self.solve(&linked, timings)
        };
        let warns = self.warns && self.options.level > Level::O0;
        let source = warns.then(|| linked.spliced());
        let program = Normalized::new(linked, solution);
        match source {
            Some(source) => self.warn_during(&source, || self.compile(program, dump, timings)),
            None => self.compile(program, dump, timings),
        }
    }

    /// The diagnosis is a second analysis, which runs beside `work`.
    fn warn_during<T>(&self, program: &anf::Program, work: impl FnOnce() -> T) -> T {
        let options = self.options.flow();
        let diagnose = || {
            tailwater_report::failure_warnings(
                &diagnose(program, &options, Questions::default()),
                &program.tables,
            )
        };
        let (output, warnings) = thread::scope(|scope| {
            let helper = thread::Builder::new().stack_size(1 << 30).spawn_scoped(scope, diagnose);
            let output = work();
            (
                output,
                helper.map_or_else(|_| diagnose(), |helper| helper.join().expect("a panic ends the process")),
            )
        });
        // If standard error is closed, the build goes on without its warnings.
        let _ = io::stderr()
            .write_all(tailwater_syntax::render(&warnings, &self.sources, wants_colour()).as_bytes());
        output
    }

    pub fn compile(
        &self,
        program: Normalized,
        dump: Option<&DumpRequest>,
        timings: &mut Timings,
    ) -> Result<Output, Error> {
        self.compile_observed(program, dump, timings, &mut |_, _, _, _| {})
    }

    pub fn compile_observed(
        &self,
        program: Normalized,
        dump: Option<&DumpRequest>,
        timings: &mut Timings,
        observer: Observer,
    ) -> Result<Output, Error> {
        Ok(pipeline::compile(program, &self.sources, self.options, timings, dump, observer)?)
    }
}

impl From<PipelineError> for Error {
    fn from(error: PipelineError) -> Error {
        match error {
            PipelineError::Usage(message) => Error::Usage(message),
            PipelineError::Internal { pass, message } => Error::Internal { pass, message },
        }
    }
}

pub(crate) fn wants_colour() -> bool {
    io::stderr().is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}
