//! A program that recurs or allocates without end flushes its output, says why it stops, and exits with 70.

use std::process::Command;

use tailwater_harness::process::{self, ARCHITECTURES};

use crate::{LEVELS, build};

const PROGRAM: &str = include_str!("runaways.scm");

#[track_caller]
fn expect_end(command: &mut Command, way: &str, message: &str) {
    let outcome = process::run(command.arg(way), None).unwrap();
    assert_eq!((outcome.status, &outcome.stdout[..]), (70, &b"before"[..]), "{command:?}");
    assert!(outcome.stderr.contains(message), "{command:?}: {}", outcome.stderr);
}

#[test]
fn the_default_limits_follow_a_small_address_space() {
    let (executable, _folder) = build(PROGRAM, &["-O2"]);
    let limited = || {
        let mut command = process::limited("sh");
        command.args(["-c", r#"ulimit -v 200000 && exec "$0" "$1""#]).arg(&executable);
        command
    };
    process::run(limited().arg("none"), None).unwrap().expect(0, b"before").unwrap();
    expect_end(&mut limited(), "recursion", "stack exhausted");
    for way in ["pairs", "vectors", "symbols", "ports"] {
        expect_end(&mut limited(), way, "heap exhausted");
    }
}

#[test]
fn the_optimizer_does_not_turn_a_runaway_into_a_silent_loop() {
    for level in LEVELS {
        let (executable, _folder) = build(PROGRAM, &[level]);
        let limited = || {
            let mut command = process::limited(&executable);
            command.env("TAILWATER_HEAP_LIMIT", "4M").env("TAILWATER_STACK_LIMIT", "4M");
            command
        };
        expect_end(&mut limited(), "unused-recursion", "stack exhausted");
        expect_end(&mut limited(), "unused-number", "too large");
        for object in
            ["list", "closures", "mutual", "local", "global", "text", "vector", "string", "bytevector"]
        {
            expect_end(&mut limited(), &format!("unused-{object}"), "heap exhausted");
        }
    }
}

#[test]
fn the_stack_can_run_out_inside_the_runtime_or_a_handler() {
    for architecture in ARCHITECTURES {
        let (executable, _folder) = build(PROGRAM, &["--target", architecture]);
        for way in ["recursion", "recursion-through-runtime", "recursion-through-handlers"] {
            let mut command = process::executable(&executable, architecture, &process::default_time_limit());
            expect_end(command.env("TAILWATER_STACK_LIMIT", "1M"), way, "stack exhausted");
        }
    }
}
