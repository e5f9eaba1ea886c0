//! The `opt` command: runs named passes on IR text.

use tailwater_expand::Host;
use tailwater_ir::cps::{self, Parsed};
use tailwater_opt::pipeline::{self as passes, Context};
use tailwater_syntax::{Diagnostic, Span};

use crate::compile::Compilation;
use crate::{Error, Input, Options, Timings};

/// Parses and verifies the input's file, and gives its text after the passes.
pub fn opt(
    input: &Input,
    options: &Options,
    names: &[String],
    timings: &mut Timings,
) -> Result<String, Error> {
    let mut compilation = Compilation::new(input, options);
    let bytes =
        compilation.lookups.read(&input.file).map_err(|error| Error::file("read", &input.file, error))?;
    let name = input.file.display().to_string();
    let file = compilation.sources.add(&name, bytes);
    let file = file.map_err(|reason| Error::Environment(format!("cannot read {name}: {reason}")))?;
    let bad_text = |diagnostic| compilation.program_error(&[diagnostic]);
    let Parsed { mut program, stage } =
        timings.time("parse", || cps::parse(compilation.sources.file(file))).map_err(bad_text)?;
    timings.time("verify", || cps::verify(&program, stage)).map_err(|fault| {
        let position = Parsed::position(span_of(&program, &fault));
        bad_text(Diagnostic::error("ir-invalid", fault.message).primary(position, ""))
    })?;

    let passes = passes::named_passes(names, stage).map_err(Error::Usage)?;
    let mut context = Context::new(options.passes());
    context.stage = stage;
    for pass in passes {
        let internal = |fault: cps::Fault| Error::Internal { pass: pass.name.into(), message: fault.message };
        timings.time(pass.name, || context.run(pass, &mut program)).map_err(internal)?;
        timings.time("verify", || cps::verify(&program, context.stage)).map_err(internal)?;
    }
    context.write_claims(&mut program, &compilation.sources);
    Ok(timings.time("print", || cps::print_complete(&program, context.stage)))
}

/// The statement or exit at fault or, if there is none, its function.
fn span_of(program: &cps::Program, fault: &cps::Fault) -> Span {
    let function = &program.functions[fault.func.unwrap_or(program.main)];
    fault.place.map_or(function.span, |(cont, position)| {
        let block = &function.body[cont];
        block.statements.get(position).map_or(block.exit.site, |statement| statement.site).span
    })
}
