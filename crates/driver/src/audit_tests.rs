//! Shows that `--audit` can fail, by giving the compiler a false fact: that `read` returns only
//! values of one kind.

use std::fs::{self, File};
use std::process::{Command, Output};

use tailwater_ir::{RoutineId, Type};

use crate::compile::Compilation;
use crate::{Audit, HOST, Input, Level, Linkage, Options, Timings, files, link, parse_target, pipeline};

/// Runs the audited program on the input `name`.
fn run_believing(audit: Audit, kind: &str, text: &str) -> Output {
    let folder = files::scratch_folder().unwrap();
    let [file, stdin, program] = ["main.scm", "stdin", "program"].map(|name| folder.path().join(name));
    fs::write(&file, text).unwrap();
    fs::write(&stdin, "name").unwrap();
    let input = Input { file, library_folders: Vec::new(), features: Vec::new(), use_cache: false };
    let options = Options {
        names_from: None,
        level: Level::O2,
        triple: parse_target(HOST).unwrap(),
        disabled: Vec::new(),
        flow_limit: None,
        context: None,
        verify: true,
        audit: Some(audit),
        instrument: false,
        debug: false,
        c_libraries: Default::default(),
    };
    let mut compilation = Compilation::new(&input, &options);
    let mut lowered = tailwater_ir::lower(&compilation.expand().unwrap());
    let read = lowered.tables.routine(RoutineId::tw_read);
    lowered.tables.routines[read].result = Type::named(kind).unwrap();
    let normalized = pipeline::Normalized { program: lowered, carried: None };
    let Ok(pipeline::Output::Compiled { object, .. }) =
        compilation.compile(normalized, None, &mut Timings::new(false))
    else {
        panic!("the program does not compile")
    };
    let executable = link::link(&object, &options, Linkage::Dynamic).unwrap();
    files::write_atomically(&program, &executable, files::EXECUTABLE_MODE).unwrap();
    Command::new(&program).stdin(File::open(stdin).unwrap()).output().unwrap()
}

#[test]
fn a_false_fact_ends_the_program_with_its_position() {
    let cases = [
        (Audit::Final, "fixnum", "(display (+ (read) 1))"),
        (Audit::Passes, "fixnum", "(display (+ (read) 1))"),
        (Audit::Passes, "char", "(display (symbol? (read)))"),
    ];
    for (audit, kind, text) in cases {
        let output = run_believing(audit, kind, text);
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(99), "{message}");
        assert!(
            message.contains("read.sld:") && message.contains(&format!("is of type {{{kind}}}")),
            "{message}"
        );
    }
    let output = run_believing(Audit::Passes, "symbol", "(display (symbol? (read)))");
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(0), &b"#t"[..]));
}
