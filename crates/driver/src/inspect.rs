//! The `check` and `explain` commands, and the dumps of analyses and graphs.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use tailwater_flow::{Questions, diagnose};
use tailwater_ir::{PrintOptions, anf, cps};
use tailwater_report as report;
use tailwater_syntax::{Sources, Span};

use crate::compile::{Compilation, wants_colour};
use crate::pipeline::Output;
use crate::{DumpFormat, DumpRequest, Error, Input, Options, Timings};

#[derive(Clone, Copy)]
pub struct CheckRequest {
    pub possible: bool,
    pub types: bool,
    pub json: bool,
}

#[derive(Default)]
pub struct Checked {
    /// For standard error.
    pub messages: String,
    /// For standard output.
    pub output: String,
    pub has_errors: bool,
    pub has_warnings: bool,
}

pub fn check(
    input: &Input,
    options: &Options,
    request: CheckRequest,
    timings: &mut Timings,
) -> Result<Checked, Error> {
    let mut compilation = Compilation::new(input, options);
    let mut checked = Checked::default();
    let (diagnostics, signatures) = match timings.time("expand", || compilation.try_expand()) {
        Err(errors) => {
            checked.has_errors = true;
            (errors, Vec::new())
        }
        Ok(core) => {
            let program = timings.time("anf", || tailwater_ir::lower(&core));
            let questions =
                Questions { possible: request.possible, signatures: request.types, ..Questions::default() };
            let diagnosis = timings.time("diagnose", || diagnose(&program, &options.flow(), questions));
            let mut warnings = report::failure_warnings(&diagnosis, &program.tables);
            warnings.extend(report::unused_warnings(&core, &compilation.sources));
            checked.has_warnings = !warnings.is_empty();
            (warnings, diagnosis.signatures)
        }
    };
    if request.json {
        checked.output = report::json_lines(&diagnostics, &signatures, &compilation.sources);
    } else {
        checked.messages = tailwater_syntax::render(&diagnostics, &compilation.sources, wants_colour());
        checked.output = report::signature_lines(&signatures);
    }
    Ok(checked)
}

/// The name of the input's file may end in `:LINE` or `:LINE:COLUMN`.
pub fn explain(input: &Input, options: &Options, timings: &mut Timings) -> Result<String, Error> {
    let (file, position) = split_position(&input.file);
    let input = Input { file, ..input.clone() };
    let mut compilation = Compilation::new(&input, options);
    let linked = compilation.assemble(timings)?;
    let focus = if position.is_empty() { None } else { Some(focus(&compilation.sources, &position)?) };
    let source = linked.spliced();
    let focus = focus.map(|focus| if position.len() == 2 { innermost_start(&source, focus) } else { focus });
    let program = compilation.normalize(linked, timings);
    let mut remarks = Vec::new();
    let mut observer = |_, _, program: &_, next| {
        for (analysis, focus) in analyses_before(next).zip(focus.into_iter().cycle()) {
            remarks.extend(analysis.remarks(program, &options.flow(), focus));
        }
    };
    let Output::Program(optimized) =
        compilation.compile_observed(program, Some(&DumpRequest::FINAL_PROGRAM), timings, &mut observer)?
    else {
        unreachable!("the program was asked for")
    };
    let diagnosis = focus.map(|focus| {
        let questions = Questions { possible: true, focus: Some(focus), ..Questions::default() };
        (focus, timings.time("diagnose", || diagnose(&source, &options.flow(), questions)))
    });
    let source = tailwater_ir::convert_to_cps(source);
    Ok(match diagnosis {
        Some((focus, diagnosis)) => {
            report::explain_position(&source, &optimized, &diagnosis, remarks, focus, &compilation.sources)
        }
        None => report::explain_procedures(&source, &optimized, &compilation.sources),
    })
}

/// The names that `dump --analysis` accepts.
pub fn analysis_names() -> Vec<&'static str> {
    let mut names: Vec<_> = report::ANALYSES.iter().map(|analysis| analysis.name).collect();
    names.dedup();
    names
}

/// The program with an analysis's facts, before each pass that acts on it.
pub fn dump_analysis(
    input: &Input,
    options: &Options,
    name: &str,
    shown: &DumpRequest,
    timings: &mut Timings,
) -> Result<String, Error> {
    let shown = PrintOptions { all: shown.all, function: shown.function.clone() };
    let mut compilation = Compilation::new(input, options);
    let linked = compilation.assemble(timings)?;
    let program = compilation.normalize(linked, timings);
    let mut dumps = Vec::new();
    let mut observer = |_, _, program: &_, next| {
        for analysis in analyses_before(next).filter(|analysis| analysis.name == name) {
            dumps.push((analysis.pass, analysis.dump(program, &options.flow(), &shown)));
        }
    };
    compilation.compile_observed(program, Some(&DumpRequest::FINAL_PROGRAM), timings, &mut observer)?;
    if dumps.is_empty() {
        return Err(Error::Usage(format!("no pass uses the analysis `{name}` with these options")));
    }
    dumps.retain(|(_, text)| !text.trim().is_empty());
    if let (Some(name), []) = (&shown.function, &dumps[..]) {
        return Err(Error::Usage(format!("there is no procedure named `{name}` at this stage")));
    }
    let sections: Vec<_> = dumps.iter().map(|(pass, text)| format!(";;; Before `{pass}`\n{text}")).collect();
    Ok(sections.join("\n"))
}

fn analyses_before(pass: Option<&'static str>) -> impl Iterator<Item = &'static report::Analysis> {
    report::ANALYSES.iter().filter(move |analysis| Some(analysis.pass) == pass)
}

/// A file that exists is taken whole, whatever its name looks like.
fn split_position(path: &Path) -> (PathBuf, Vec<usize>) {
    let (mut name, mut numbers) = (path.as_os_str().as_bytes(), Vec::new());
    while numbers.len() < 2
        && !Path::new(OsStr::from_bytes(name)).exists()
        && let Some(colon) = name.iter().rposition(|&byte| byte == b':')
        && let Some(number) = str::from_utf8(&name[colon + 1..]).ok().and_then(|text| text.parse().ok())
    {
        numbers.insert(0, number);
        name = &name[..colon];
    }
    (OsStr::from_bytes(name).into(), numbers)
}

/// The text of a line of the main file, or the one character at a column of it.
fn focus(sources: &Sources, position: &[usize]) -> Result<Span, Error> {
    let file = &sources.user_files()[0];
    let (starts, line) = (file.line_starts(), position[0]);
    let Some(&start) =
        line.checked_sub(1).and_then(|index| starts.get(index)).filter(|&&start| start < file.text().len())
    else {
        return Err(Error::Usage(format!("{} has no line {line}", file.name())));
    };
    let text = &file.text()[start..starts.get(line).copied().unwrap_or(file.text().len())];
    let (from, to) = match position.get(1) {
        None => (0, text.len()),
        Some(&column) => match column
            .checked_sub(1)
            .and_then(|index| text.trim_end().char_indices().nth(index))
        {
            Some((offset, character)) => (offset, offset + character.len_utf8()),
            None => {
                return Err(Error::Usage(format!("line {line} of {} has no column {column}", file.name())));
            }
        },
    };
    Ok(file.span(tailwater_syntax::Extent { start: start + from, end: start + to }))
}

/// The first character of the smallest binding or expression around a character.
fn innermost_start(program: &anf::Program, character: Span) -> Span {
    let converted = tailwater_ir::convert_to_cps(program.clone());
    let blocks = converted.functions.values().flat_map(|function| function.body.values());
    let sites = blocks.flat_map(|block| {
        // The span of a jump or a return is that of its operand, which computes nothing.
        let computes = !matches!(block.exit.kind, cps::ExitKind::Jump(_) | cps::ExitKind::Return);
        block.statements.iter().map(|statement| statement.site).chain(computes.then_some(block.exit.site))
    });
    let spans = program.tables.vars.values().map(|var| var.span).chain(sites.map(|site| site.span));
    let innermost = spans
        .filter(|span| (span.start..span.end).contains(&character.start))
        .min_by_key(|span| span.end - span.start);
    innermost.map_or(character, |span| Span { start: span.start, end: span.start + 1 })
}

pub(crate) fn graphs(
    program: &cps::Program,
    sources: &Sources,
    options: &Options,
    request: &DumpRequest,
) -> Result<String, Error> {
    let shown = PrintOptions { all: request.all, function: request.function.clone() };
    let graphs = report::Graphs::new(program, &tailwater_flow::analyse(program, &options.flow()), &shown);
    match (&request.function, request.format) {
        (Some(name), _) if graphs.is_empty() => {
            Err(Error::Usage(format!("there is no procedure named `{name}` at this stage")))
        }
        (_, DumpFormat::Json) => Ok(graphs.to_json(sources)),
        (Some(_), _) => Ok(graphs.control_flow_dot()),
        (None, _) => Ok(graphs.calls_dot()),
    }
}
