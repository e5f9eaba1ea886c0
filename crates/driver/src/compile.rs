//! Takes a source file through the expander and the pipeline.

use std::io::{self, IsTerminal, Write};
use std::{env, thread};

use tailwater_abi::image::COUNTERS;
use tailwater_flow::{Questions, diagnose};
use tailwater_syntax::{Diagnostic, Sources, Span};

use crate::files::Lookups;
use crate::pipeline::{self, Observer, Output, PipelineError};
use crate::{DumpRequest, Error, Input, Level, Options, Timings};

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
    input: &'a Input,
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
        let core = timings.time("expand", || self.expand())?;
        if !self.warns || self.options.level == Level::O0 {
            return self.compile(core, dump, timings);
        }
        // The diagnosis is a second analysis, which runs beside the optimizer.
        let (program, options) = (timings.time("anf", || tailwater_ir::lower(&core)), self.options.flow());
        let diagnose = || {
            tailwater_report::failure_warnings(
                &diagnose(&program, &options, Questions::default()),
                &program.tables,
            )
        };
        let (output, warnings) = thread::scope(|scope| {
            let helper = thread::Builder::new().stack_size(1 << 30).spawn_scoped(scope, diagnose);
            let output = self.compile(core, dump, timings);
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
        core: tailwater_core::Program,
        dump: Option<&DumpRequest>,
        timings: &mut Timings,
    ) -> Result<Output, Error> {
        self.compile_observed(core, dump, timings, &mut |_, _, _, _| {})
    }

    pub fn compile_observed(
        &self,
        core: tailwater_core::Program,
        dump: Option<&DumpRequest>,
        timings: &mut Timings,
        observer: Observer,
    ) -> Result<Output, Error> {
        pipeline::compile(core, &self.sources, self.options, timings, dump, observer).map_err(|error| {
            match error {
                PipelineError::Usage(message) => Error::Usage(message),
                PipelineError::Internal { pass, message } => Error::Internal { pass, message },
            }
        })
    }

    pub fn expand(&mut self) -> Result<tailwater_core::Program, Error> {
        self.try_expand().map_err(|errors| {
            Error::Program(tailwater_syntax::render(&errors, &self.sources, wants_colour()))
        })
    }

    pub fn try_expand(&mut self) -> Result<tailwater_core::Program, Vec<Diagnostic>> {
        self.sources = Sources::new();
        let mut features = self.input.features.clone();
        // R7RS spells the architecture `x86-64`.
        features.push(self.options.triple.architecture.to_string().replace('_', "-"));
        let options = tailwater_expand::Options { search_path: self.input.library_folders.clone(), features };
        tailwater_expand::expand(&self.input.file, &mut self.sources, &mut self.lookups, &options)
    }
}

pub(crate) fn wants_colour() -> bool {
    io::stderr().is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}
