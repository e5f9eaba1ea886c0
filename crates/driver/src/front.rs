//! The front end: from source files to a program in ANF, by way of summaries or as a whole.

use tailwater_flow::Flow;
use tailwater_summary::{Linked, Request, Store, Work};
use tailwater_syntax::{Diagnostic, Sources};

use crate::cache::Summaries;
use crate::compile::{Compilation, wants_colour};
use crate::pipeline::Normalized;
use crate::{Error, Timings};

static STANDARD_SUMMARIES: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/standard.summaries"));

impl Compilation<'_> {
    /// Plugs together the summaries of the program's libraries, after making those that the cache lacks.
    pub fn assemble(&mut self, timings: &mut Timings) -> Result<Linked, Error> {
        self.sources = Sources::new();
        let request = Request {
            main_path: &self.input.file,
            options: &self.expansion_options(),
            standard: STANDARD_SUMMARIES,
            has_rules: self.options.is_analysed_in_stages(),
            verify: self.options.verify,
        };
        let assembled = timings.time("expand", || {
            let mut cache = self.input.use_cache.then(Summaries::open).flatten();
            let store = cache.as_mut().map(|cache| cache as &mut dyn Store);
            tailwater_summary::assemble(&request, &mut self.sources, &mut self.lookups, store)
        });
        let (linked, work) = assembled.map_err(|errors| self.program_error(&errors))?;
        report_work(&work, timings);
        Ok(linked)
    }

    /// Makes the program ready for the passes.
    pub fn normalize(&self, linked: Linked, timings: &mut Timings) -> Normalized {
        let solution = self.solve(&linked, timings);
        Normalized::new(linked, solution)
    }

    /// There is no solution if the passes do their own analysis.
    pub fn solve(&self, linked: &Linked, timings: &mut Timings) -> Option<Flow> {
        self.options.is_analysed_in_stages().then(|| timings.time("flow", || linked.solve()))
    }

    /// The whole program in Core, with the standard definitions that it reaches.
    pub fn expand(&mut self) -> Result<tailwater_core::Program, Error> {
        self.try_expand().map_err(|errors| self.program_error(&errors))
    }

    pub fn try_expand(&mut self) -> Result<tailwater_core::Program, Vec<Diagnostic>> {
        self.sources = Sources::new();
        let options = self.expansion_options();
        tailwater_expand::expand(&self.input.file, &mut self.sources, &mut self.lookups, &options)
    }

    fn expansion_options(&self) -> tailwater_expand::Options {
        let mut features = self.input.features.clone();
        // R7RS spells the architecture `x86-64`.
        features.push(self.options.triple.architecture.to_string().replace('_', "-"));
        tailwater_expand::Options { search_path: self.input.library_folders.clone(), features }
    }

    pub fn program_error(&self, errors: &[Diagnostic]) -> Error {
        Error::Program(tailwater_syntax::render(errors, &self.sources, wants_colour()))
    }
}

fn report_work(work: &Work, timings: &mut Timings) {
    let parts = [
        ("anf", work.lowering),
        ("flow-rules", work.analysis),
        ("summaries", work.storage),
        ("plug", work.linking),
    ];
    parts.into_iter().for_each(|(name, time)| timings.set_apart("expand", name, time));
    let libraries = work.reused + work.summarized;
    if work.is_whole {
        timings.note("the program was expanded as a whole, without summaries".into());
    } else if libraries > 0 {
        timings.note(format!("the cache had summaries for {} of {libraries} libraries", work.reused));
    }
}
