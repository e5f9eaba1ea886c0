//! The `explore` command: compiles a program at two levels, watching every stage, and writes the page.

use std::path::{Path, PathBuf};

use tailwater_codegen::{Listing, Unit};
use tailwater_flow::{Questions, diagnose};
use tailwater_report::{Exploration, ExploredLevel};
use tailwater_syntax::Span;

use crate::compile::Compilation;
use crate::pipeline::Output;
use crate::{CompareRequest, DumpRequest, Error, Input, Level, Options, Stage, Timings, compare, files};

pub struct ExploreRequest {
    /// By default, the source's name with `.html`, in the current folder.
    pub output: Option<PathBuf>,
    /// The program's standard input. Only with this is the program run.
    pub stdin: Option<PathBuf>,
}

pub fn explore(
    input: &Input,
    options: &Options,
    request: &ExploreRequest,
    timings: &mut Timings,
) -> Result<(), Error> {
    // Positions link the stages, and a cached summary may open its files in another order.
    let input = &Input { use_cache: false, ..input.clone() };
    let mut compilation = Compilation::new(input, options);
    let core = timings.time("expand", || compilation.expand())?;
    let default_output = Path::new(input.file.file_name().unwrap_or_default()).with_extension("html");
    let output = request.output.as_ref().unwrap_or(&default_output);
    compilation.lookups.refuse_overwriting(output)?;
    request.stdin.iter().try_for_each(|stdin| files::refuse_same_file(stdin, output))?;

    let run = |stdin| {
        compare(input, options, &CompareRequest { stdin: Some(stdin), runs: 1, arguments: &[] }, timings)
    };
    let comparison = request.stdin.as_deref().map(run).transpose()?;
    let anf = compilation.assemble(timings)?.into_spliced();
    let everything = Span { start: 0, end: Span::LIBRARY_START };
    let questions = Questions { possible: true, signatures: true, origins: true, focus: Some(everything) };
    let exploration = Exploration {
        sources: &compilation.sources,
        core: &core,
        anf: &anf,
        flow: options.flow(),
        diagnosis: &timings.time("diagnose", || diagnose(&anf, &options.flow(), questions)),
        target: options.triple.architecture.to_string(),
        baseline: watch(input, &Options { level: Level::O0, ..options.clone() }, timings)?,
        optimized: watch(input, options, timings)?,
        comparison,
    };
    let page = timings.time("page", || exploration.into_page());
    files::write_atomically(output, page.as_bytes(), files::DATA_MODE)
}

fn watch(input: &Input, options: &Options, timings: &mut Timings) -> Result<ExploredLevel, Error> {
    let mut level = ExploredLevel::new(options.level.to_string());
    let mut compilation = Compilation::new(input, options);
    let linked = compilation.assemble(timings)?;
    let program = compilation.normalize(linked, timings);
    let mut observer = |stage: Stage, pass, program: &_, _| level.add_pass(stage.name(), pass, program);
    let Output::Program(mut program) =
        compilation.compile_observed(program, Some(&DumpRequest::FINAL_PROGRAM), timings, &mut observer)?
    else {
        unreachable!("the program was asked for")
    };
    tailwater_opt::pipeline::erase_proofs(&mut program);
    let internal = |message| Error::Internal { pass: "codegen".into(), message };
    let unit = timings.time("clif", || Unit::new(&program, &options.codegen())).map_err(internal)?;
    let list = |listing| unit.list(listing, |func| program.functions[func].span.is_user()).map_err(internal);
    timings.time("listings", || {
        level.set_clif(list(Listing::Clif)?);
        level.set_assembly(list(Listing::Assembly)?);
        Ok(level)
    })
}
