//! `repl`, from a pipe and through a terminal.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use tailwater_harness::process::{self, Outcome};
use tailwater_harness::terminal::Terminal;
use tailwater_harness::{Result, files};

const COMPILER: &str = env!("CARGO_BIN_EXE_tailwater");
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";

/// All the tests share it, and so the loop is compiled once.
static CACHE: LazyLock<PathBuf> = LazyLock::new(|| {
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("repl-cache");
    let started = process::run(process::limited(COMPILER).arg("repl").env("TAILWATER_CACHE", &cache), None);
    started.and_then(|outcome| outcome.expect(0, b"")).unwrap();
    cache
});

fn piped_in(folder: &Path, arguments: &[&str], forms: &str) -> Result<Outcome> {
    files::write(&folder.join("forms"), forms)?;
    let mut command = process::limited(COMPILER);
    command.arg("repl").args(arguments).current_dir(folder).env("TAILWATER_CACHE", &*CACHE);
    command.env("TAILWATER_STACK_LIMIT", "16M").env("TAILWATER_HEAP_LIMIT", "32M");
    process::run(&mut command, Some(&folder.join("forms")))
}

fn piped(forms: &str) -> Result<Outcome> {
    piped_in(files::scratch_folder()?.path(), &[], forms)
}

/// A session that has shown its first prompt. Its history is in the folder.
fn session(folder: &Path) -> Result<Terminal> {
    let variables = [("TAILWATER_CACHE", CACHE.as_path()), ("XDG_STATE_HOME", folder)];
    let mut terminal = Terminal::start(&format!("'{COMPILER}' repl"), folder, &variables)?;
    terminal.expect("> ")?;
    Ok(terminal)
}

/// Types the keys, and waits for a line that ends in `answer` and then for the next prompt.
fn converse(terminal: &mut Terminal, keys: &str, answer: &str) -> Result<()> {
    terminal.type_keys(keys)?;
    terminal.expect(&format!("{answer}\n"))?;
    terminal.expect("> ").map(drop)
}

#[test]
fn a_pipe_gets_values_and_no_prompts() -> Result<()> {
    let forms = r#"(define (twice x)
                     (* 2 x))
                   (twice 21) "text" (values 'a #\b) (values) (if #f #f)
                   (define (four) (twice 2)) (define (twice x) (list x x)) (four)
                   (define-syntax swap! (syntax-rules () ((_ a b) (let ((t a)) (set! a b) (set! b t)))))
                   (define t 1) (define u 2) (swap! t u) (list t u)
                   (define-record-type <point> (point x) point? (x point-x)) (list (point 1))
                   (read) (not evaluated)
                   (define k #f) (+ 1 (call/cc (lambda (c) (set! k c) 1))) (k 10)
                   (exit 3) 'unreached"#;
    piped(forms)?.expect(3, b"42\n\"text\"\na\n#\\b\n(2 2)\n(2 1)\n(#<point>)\n(not evaluated)\n2\n11\n")
}

#[test]
fn each_error_is_reported_and_survived() -> Result<()> {
    let outcome = piped("(define x 7)\n(car x)\n(lenght x)\n(fold)\n(raise 'up)\n(if)\n) x\nx\n(open")?;
    outcome.expect(0, b"7\n")?;
    let expected = "error: car: expected a pair, got 7\n\
                    error: unbound variable: lenght\nhelp: did you mean `length`?\n\
                    error: unbound variable: fold\nhelp: it is in (srfi 1): add (import (srfi 1))\n\
                    error: uncaught exception: up\n\
                    error: malformed `if`; the form is (if TEST CONSEQUENT [ALTERNATIVE])\n\
                    error: read: unexpected `)`, at line 7 of standard input\n\
                    error: read: unclosed parenthesis";
    assert!(outcome.stderr.starts_with(expected), "{}", outcome.stderr);
    Ok(())
}

#[test]
fn a_form_that_exhausts_memory_is_undone() -> Result<()> {
    let folder = files::scratch_folder()?;
    let forms = r#"(define log (open-output-file "log")) (write 'once log)
                   (define items '(1))
                   (define (deeper n) (+ 1 (deeper n)))
                   (deeper 0)
                   (let grow () (set! items (cons items items)) (grow))
                   (deeper 0)
                   items (exit 5)"#;
    let outcome = piped_in(folder.path(), &[], forms)?;
    outcome.expect(5, b"(1)\n")?;
    let starts: Vec<_> = outcome.stderr.lines().map(|line| &line[..20]).collect();
    let (stack, heap, undone) = ("error: stack exhaust", "error: heap exhauste", "the form was stopped");
    assert_eq!(starts, [stack, undone, heap, undone, stack, undone]);
    assert_eq!(files::read_text(&folder.path().join("log"))?, "once");
    Ok(())
}

#[test]
fn libraries_come_from_the_prompt_the_search_path_and_the_compiler() -> Result<()> {
    let folder = files::scratch_folder()?;
    fs::create_dir_all(folder.path().join("lib/my")).unwrap();
    let library = |name, value| {
        format!("(define-library {name} (export x) (import (scheme base)) (begin (define x {value})))")
    };
    files::write(&folder.path().join("lib/my/own.sld"), library("(my own)", 1))?;
    files::write(&folder.path().join("first.scm"), "(define (sum items) (fold + 0 items))")?;
    let (first, again) = (library("(typed)", 2), library("(typed)", 3));
    let forms = format!(
        "(import (my own)) x {first} (import (typed)) x {again} (import (typed)) x (import (srfi 1)) (sum '(4 5))"
    );
    piped_in(folder.path(), &["first.scm", "-I", "lib"], &forms)?.expect(0, b"1\n2\n3\n9\n")
}

#[test]
fn every_standard_library_can_be_imported() -> Result<()> {
    let mut forms = String::new();
    for family in ["scheme", "srfi", "scheme/vector", "srfi/160"] {
        for entry in fs::read_dir(files::root().join("runtime/lib").join(family)).unwrap() {
            if let Some(name) = entry.unwrap().file_name().to_string_lossy().strip_suffix(".sld") {
                forms += &format!("(import ({} {name}))\n", family.replace('/', " "));
            }
        }
    }
    let outcome = piped(&(forms + "(bitwise-and 12 10)"))?;
    assert_eq!(outcome.stderr, "");
    outcome.expect(0, b"8\n")
}

#[test]
fn the_editor_continues_completes_edits_and_remembers() -> Result<()> {
    let folder = files::scratch_folder()?;
    let mut terminal = session(folder.path())?;
    converse(&mut terminal, "(define (quadruple x)\r(* 4\rx)) (* 3 5)\r", "15")?;
    converse(&mut terminal, "(quadr\t 111)\r", "444")?;
    // Up recalls that, and then Left and Backspace change its operand.
    converse(&mut terminal, "\x1b[A\x1b[D\x7f2\r", "448")?;
    converse(&mut terminal, "(car 5)\r", "error: car: expected a pair, got 5")?;
    converse(&mut terminal, "(string-length \"a\rb\")\r", "\n3")?;
    // Ctrl-C also drops what has been typed ahead, so the next entry waits for its prompt.
    terminal.type_keys(&format!("(dropped\r{CTRL_C}"))?;
    terminal.expect("\n> ")?;
    converse(&mut terminal, "(* 6 111)\r", "666")?;
    terminal.type_keys(CTRL_D)?;
    assert_eq!(terminal.finish()?, 0);
    let history = files::read_text(&folder.path().join("tailwater/history"))?;
    assert!(history.contains(r"(define (quadruple x)\n    (* 4\n      x))"), "{history}");

    let mut terminal = session(folder.path())?;
    converse(&mut terminal, "\x1b[A\r", "666")?;
    terminal.type_keys("(exit 4)\r")?;
    assert_eq!(terminal.finish()?, 4);
    Ok(())
}

#[test]
fn ctrl_c_stops_any_evaluation_and_keeps_the_definitions() -> Result<()> {
    let folder = files::scratch_folder()?;
    let mut terminal = session(folder.path())?;
    converse(&mut terminal, "(define n 0) (define ring (list 1)) (set-cdr! ring ring) (* 3 5)\r", "15")?;
    let undone = "the session is as it was before it";
    for (endless, answer) in [
        // No handler of the program's catches the interrupt, and what the loop has done stays.
        ("(let loop () (guard (e (#t #f)) (do () (#f))) (loop))", "interrupted"),
        ("(memq 'missing ring)", undone),
        ("(read-line)", undone),
    ] {
        terminal.type_keys(&format!(
            "(begin (set! n (+ n 1)) (write (* 9 111)) (newline) {endless}) (set! n 9)\r"
        ))?;
        terminal.expect("999\n")?;
        converse(&mut terminal, CTRL_C, answer)?;
        converse(&mut terminal, "(* n 777)\r", "\n777")?;
    }
    terminal.type_keys("(exit 6)\r")?;
    assert_eq!(terminal.finish()?, 6);
    Ok(())
}
