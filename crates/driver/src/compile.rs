//! Takes a source file through the expander and the pipeline.

use std::env;
use std::io::{self, IsTerminal};

use tailwater_abi::image::COUNTERS;
use tailwater_syntax::Sources;

use crate::files::Lookups;
use crate::pipeline::{self, Output, PipelineError};
use crate::{DumpRequest, Error, Input, Options, Timings};

/// An object file, and what is known about its code.
pub(crate) struct Object {
    pub bytes: Vec<u8>,
    pub static_counts: [u64; COUNTERS.len()],
    pub code_bytes: u64,
}

/// One run of the compiler over a program.
pub(crate) struct Compilation<'a> {
    input: &'a Input,
    options: &'a Options,
    pub lookups: Lookups,
}

impl<'a> Compilation<'a> {
    pub fn new(input: &'a Input, options: &'a Options) -> Self {
        Compilation { input, options, lookups: Lookups::default() }
    }

    pub fn object(&mut self, timings: &mut Timings) -> Result<Object, Error> {
        match self.run(None, timings)? {
            Output::Compiled { object, static_counts, code_bytes } => {
                Ok(Object { bytes: object, static_counts, code_bytes })
            }
            Output::Dump(_) => unreachable!("no dump was asked for"),
        }
    }

    pub fn dump(&mut self, request: &DumpRequest, timings: &mut Timings) -> Result<String, Error> {
        match self.run(Some(request), timings)? {
            Output::Dump(text) => Ok(text),
            Output::Compiled { .. } => unreachable!("a dump was asked for"),
        }
    }

    fn run(&mut self, dump: Option<&DumpRequest>, timings: &mut Timings) -> Result<Output, Error> {
        let mut sources = Sources::new();
        let core = timings.time("expand", || self.expand(&mut sources))?;
        pipeline::compile(core, &sources, self.options, timings, dump).map_err(|error| match error {
            PipelineError::Usage(message) => Error::Usage(message),
            PipelineError::Internal { pass, message } => Error::Internal { pass, message },
        })
    }

    fn expand(&mut self, sources: &mut Sources) -> Result<tailwater_core::Program, Error> {
        let mut features = self.input.features.clone();
        // R7RS spells the architecture `x86-64`.
        features.push(self.options.triple.architecture.to_string().replace('_', "-"));
        let options = tailwater_expand::Options { search_path: self.input.library_folders.clone(), features };
        tailwater_expand::expand(&self.input.file, sources, &mut self.lookups, &options)
            .map_err(|errors| Error::Program(tailwater_syntax::render(&errors, sources, wants_colour())))
    }
}

fn wants_colour() -> bool {
    io::stderr().is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}
