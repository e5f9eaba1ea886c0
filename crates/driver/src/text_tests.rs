//! Shows that IR text holds all that the passes depend on. That it prints the same when read back does not
//! show this, since the printer could leave a thing out both times.

use std::path::Path;

use tailwater_ir::cps::{self, Program, Stage};
use tailwater_opt::pipeline::{Context, Pass};
use tailwater_syntax::Sources;

use crate::compile::Compilation;
use crate::pipeline::Output;
use crate::{DumpRequest, HOST, Input, Level, Options, Timings, parse_target};

fn options() -> Options {
    Options {
        names_from: None,
        level: Level::O2,
        triple: parse_target(HOST).unwrap(),
        disabled: Vec::new(),
        flow_limit: None,
        context: None,
        verify: true,
        audit: None,
        instrument: false,
        debug: false,
        c_libraries: Default::default(),
    }
}

fn unoptimized(path: &str) -> Program {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path);
    let input = Input { file, library_folders: Vec::new(), features: Vec::new(), use_cache: false };
    let (options, timings) = (options(), &mut Timings::new(false));
    let mut compilation = Compilation::new(&input, &options);
    let linked = compilation.assemble(timings).unwrap();
    let request = DumpRequest { stage: crate::Stage::Cps, ..DumpRequest::FINAL_PROGRAM };
    match compilation.compile(compilation.normalize(linked, timings), Some(&request), timings) {
        Ok(Output::Program(program)) => *program,
        _ => panic!("{path} does not compile"),
    }
}

/// Gives the stage and the text that the pass leaves. It gets nothing from the passes before it.
fn run_alone(pass: &Pass, program: &mut Program, stage: Stage) -> (Stage, String) {
    let mut context = Context::new(options().passes());
    context.stage = stage;
    context.run(pass, program).unwrap();
    (context.stage, cps::print_complete(program, context.stage))
}

/// The words of each definition, in no order and without the numbers that tell names apart. The text keeps neither
/// the positions of functions nor the numbers of variables, by which passes list functions and new parameters.
fn definitions(text: &str) -> Vec<String> {
    let words = |definition: &str| {
        let plain = |word: &str| match word.strip_prefix(['t', 'k']) {
            _ if !word.starts_with(char::is_alphabetic) && !word.starts_with('%') => word.to_owned(),
            Some(rest) if rest.starts_with(|it: char| it.is_ascii_digit()) => {
                word.replace(char::is_numeric, "")
            }
            _ => word.split('.').map(|part| part.trim_start_matches(char::is_numeric)).collect(),
        };
        let mut words: Vec<String> =
            definition.split([' ', '\n', '(', ')']).filter(|it| !it.is_empty()).map(plain).collect();
        words.sort_unstable();
        words.join(" ")
    };
    let mut definitions: Vec<String> = text.split("\n\n").map(words).collect();
    definitions.sort_unstable();
    definitions
}

#[test]
fn each_pass_does_to_parsed_text_what_it_does_in_memory() {
    for path in ["tests/ir/text/numbers.scm", "tests/ir/text/literals.scm", "examples/queens.scm"] {
        let mut program = unoptimized(path);
        let (mut stage, mut text) = (Stage::Open, cps::print_complete(&program, Stage::Open));
        let schedule = Context::new(options().passes());
        for (index, pass) in schedule.optimization().into_iter().chain(schedule.lowering()).enumerate() {
            let mut sources = Sources::new();
            let file = sources.add(path, text.into_bytes()).unwrap();
            let mut parsed = cps::parse(sources.file(file)).unwrap();
            let (_, from_text) = run_alone(pass, &mut parsed.program, parsed.stage);
            (stage, text) = run_alone(pass, &mut program, stage);
            let [left, right] = [&text, &from_text].map(|text| definitions(text));
            assert_eq!(left.len(), right.len(), "{path}, pass {index}, `{}`", pass.name);
            let difference = left.into_iter().zip(right).find(|(left, right)| left != right);
            let (left, right) = difference.unwrap_or_default();
            assert!(left == right, "{path}, pass {index}, `{}`:\n{left}\nbut from text:\n{right}", pass.name);
        }
    }
}
