//! A billion tail calls run in constant memory. The program tests run a million, in every way.

use std::path::Path;

use tailwater_harness::{files, process};

#[test]
fn a_billion_tail_calls_fit_in_the_smallest_stack_and_heap() {
    let folder = files::scratch_folder().unwrap();
    let (input, executable) = (folder.path().join("count"), folder.path().join("program"));
    files::write(&input, "1000000001").unwrap();
    let source = files::root().join("tests/programs/limits/many-tail-calls.scm");
    for level in ["-O0", "-O2"] {
        process::build(Path::new(env!("CARGO_BIN_EXE_tailwater")), &source, &executable, &[level]).unwrap();
        let mut command = process::limited(&executable);
        command.env("TAILWATER_HEAP_LIMIT", "256K").env("TAILWATER_STACK_LIMIT", "256K");
        process::run(&mut command, Some(&input)).unwrap().expect(0, b"pong\n").unwrap();
    }
}
