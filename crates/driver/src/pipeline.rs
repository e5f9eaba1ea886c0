//! The passes from ANF to an object file, in order.

use tailwater_abi::image::COUNTERS;
use tailwater_codegen::{Listing, Unit};
use tailwater_flow::Flow;
use tailwater_ir::listing::to_text;
use tailwater_ir::{PrintOptions, anf, cps};
pub use tailwater_opt::pipeline::RETIRED as RETIRED_PASSES;
use tailwater_opt::pipeline::{self as passes, Carried, Context, Pass};
use tailwater_summary::Linked;
use tailwater_syntax::{Sources, Span};

use crate::{DumpFormat, DumpRequest, Options, Stage, Timings};

/// What the front end makes.
pub struct Normalized {
    pub program: anf::Program,
    pub carried: Option<Carried>,
}

impl Normalized {
    pub fn new(linked: Linked, solution: Option<Flow>) -> Normalized {
        match solution {
            Some(flow) => Normalized {
                program: linked.program,
                carried: Some(Carried { flow, initializers: linked.initializers }),
            },
            None => Normalized { program: linked.into_spliced(), carried: None },
        }
    }
}

pub enum Output {
    Compiled {
        object: Vec<u8>,
        /// The sites in the code, in the order of [`COUNTERS`].
        static_counts: [u64; COUNTERS.len()],
        code_bytes: u64,
        /// The places that an instrumented build counts at.
        counted_spans: Vec<Span>,
        foreign_symbols: Vec<tailwater_ir::ForeignSymbol>,
    },
    Dump(String),
    /// For a dump that is not text: the program at that stage, in CPS.
    Program(Box<cps::Program>),
}

#[derive(Debug)]
pub enum PipelineError {
    /// The request cannot be met, as when `--function` names no procedure.
    Usage(String),
    /// A verifier or the back end rejected what this pass made.
    Internal { pass: String, message: String },
}

/// Is shown the program in CPS at first and after each pass, with the stage and the pass that it comes
/// from, and the pass that it goes to.
pub type Observer<'a> = &'a mut dyn FnMut(Stage, &'static str, &cps::Program, Option<&'static str>);

/// The names that `--disable` and `--after` accept.
pub fn pass_names() -> Vec<&'static str> {
    passes::optional_passes()
}

pub fn dump_core(
    core: &tailwater_core::Program,
    options: &Options,
    timings: &mut Timings,
    dump: &DumpRequest,
) -> Result<Output, PipelineError> {
    Run { options, timings }.verify("expand", || tailwater_core::verify(core))?;
    let shown = PrintOptions { all: dump.all, function: dump.function.clone() };
    finish_dump(tailwater_core::print(core, shown.all, shown.function.as_deref()), &shown)
}

/// Returns [`Output::Compiled`] exactly when there is no `dump`.
pub fn compile(
    Normalized { program, carried }: Normalized,
    sources: &Sources,
    options: &Options,
    timings: &mut Timings,
    dump: Option<&DumpRequest>,
    observer: Observer,
) -> Result<Output, PipelineError> {
    let mut run = Run { options, timings };
    let stage = dump.map(|dump| dump.stage);
    let shown = PrintOptions {
        all: dump.is_some_and(|dump| dump.all),
        function: dump.and_then(|dump| dump.function.clone()),
    };

    run.verify("anf", || anf::verify(&program))?;
    let is_text = dump.is_none_or(|dump| dump.format == DumpFormat::Text);
    match stage.filter(|_| is_text) {
        Some(Stage::Anf) => return finish_dump(anf::print(&program, &shown), &shown),
        Some(Stage::Flow) => {
            return finish_dump(tailwater_report::flow_dump(&program, &options.flow(), &shown), &shown);
        }
        _ => {}
    }
    let mut program = run.timings.time("cps", || tailwater_ir::convert_to_cps(program));
    run.verify("cps", || cps::verify(&program, cps::Stage::Open).map_err(|fault| fault.message))?;

    let mut context = Context::new(options.passes());
    context.carry(carried);
    let (optimization, lowering) = (context.optimization(), context.lowering());
    let schedule = [&optimization[..], &lowering].concat();
    let end = match (stage, dump.and_then(|dump| dump.after.as_deref())) {
        (_, Some(name)) => match schedule.iter().rposition(|pass| pass.name == name) {
            Some(last) => last + 1,
            None => {
                return Err(PipelineError::Usage(format!("no pass named `{name}` runs with these options")));
            }
        },
        (Some(Stage::Anf | Stage::Flow | Stage::Cps), _) => 0,
        (Some(Stage::Opt), _) => optimization.len(),
        _ => schedule.len(),
    };
    let name_at = |index: usize| schedule.get(index).map(|pass| pass.name);
    observer(Stage::Cps, "cps", &program, name_at(0));
    for (index, pass) in schedule[..end].iter().enumerate() {
        run.pass(pass, (index, end), &mut context, &mut program)?;
        let stage = if index < optimization.len() { Stage::Opt } else { Stage::Closures };
        observer(stage, pass.name, &program, name_at(index + 1));
    }
    context.write_claims(&mut program, sources);
    context.describe_cuts(&program, sources).into_iter().for_each(|cut| run.timings.note(cut));
    if !is_text {
        return Ok(Output::Program(Box::new(program)));
    }
    if stage.is_some_and(|stage| stage <= Stage::Closures) {
        if shown.all && shown.function.is_none() {
            return Ok(Output::Dump(cps::print_complete(&program, context.stage)));
        }
        return finish_dump(cps::print(&program, &shown), &shown);
    }

    // Every build is verified here, so that a pass's mistake is an internal error and not a wrong program.
    if !options.verify {
        run.timings.time("verify", || cps::verify(&program, context.stage)).map_err(unplaced_fault)?;
    }
    passes::erase_proofs(&mut program);
    let internal = |message| PipelineError::Internal { pass: "codegen".into(), message };
    if let Some(stage) = stage {
        let unit = run.timings.time("clif", || Unit::new(&program, &options.codegen())).map_err(internal)?;
        let is_shown = |func| {
            let function = &program.functions[func];
            let is_named = shown.function.as_ref().map(|name| *name == program.tables.names[function.name]);
            is_named.unwrap_or(shown.all || function.span.is_user())
        };
        let listing = if stage == Stage::Clif { Listing::Clif } else { Listing::Assembly };
        return finish_dump(to_text(&unit.list(listing, is_shown).map_err(internal)?), &shown);
    }
    let object =
        run.timings.time("cranelift", || tailwater_codegen::compile(&program, sources, &options.codegen()));
    let object = object.map_err(internal)?;
    Ok(Output::Compiled {
        object: object.bytes,
        static_counts: object.static_counts,
        counted_spans: object.counted_spans,
        code_bytes: object.code_bytes,
        foreign_symbols: program.tables.foreign_symbols().cloned().collect(),
    })
}

/// For a fault that some earlier pass has caused.
fn unplaced_fault(fault: cps::Fault) -> PipelineError {
    let message = format!("{fault}; `--verify` finds the pass that caused it");
    PipelineError::Internal { pass: "verify".into(), message }
}

fn finish_dump(text: String, shown: &PrintOptions) -> Result<Output, PipelineError> {
    match &shown.function {
        Some(name) if text.trim().is_empty() => {
            Err(PipelineError::Usage(format!("there is no procedure named `{name}` at this stage")))
        }
        _ => Ok(Output::Dump(text)),
    }
}

struct Run<'a> {
    options: &'a Options,
    timings: &'a mut Timings,
}

impl Run<'_> {
    fn pass(
        &mut self,
        pass: &Pass,
        place: (usize, usize),
        context: &mut Context,
        program: &mut cps::Program,
    ) -> Result<(), PipelineError> {
        self.timings.time_in_list(pass.name, place, || context.run(pass, program)).map_err(unplaced_fault)?;
        self.verify(pass.name, || cps::verify(program, context.stage).map_err(|fault| fault.message))
    }

    fn verify(
        &mut self,
        pass: &str,
        verifier: impl FnOnce() -> Result<(), String>,
    ) -> Result<(), PipelineError> {
        let outcome = if self.options.verify { self.timings.time("verify", verifier) } else { Ok(()) };
        outcome.map_err(|message| PipelineError::Internal { pass: pass.into(), message })
    }
}
