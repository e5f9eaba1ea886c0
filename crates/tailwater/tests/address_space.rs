//! The default memory limits follow `ulimit -v`: a program starts under it, and ends with a message.

use std::path::Path;

use tailwater_harness::{files, process};

const PROGRAM: &str = r#"
(define (descend n) (- (descend (+ n 1)) n))
(define (keep make)
  (do ((n 0 (+ n 1)) (all '() (cons (make n) all))) ((= n 1000000000) all)))
(display "before")
(case (string->symbol (cadr (command-line)))
  ((recursion) (display (descend 0)))
  ((pairs) (display (keep list)))
  ((vectors) (display (keep (lambda (n) (make-vector 50000 n)))))
  ((symbols) (display (keep (lambda (n) (string->symbol (number->string n))))))
  ((ports) (display (keep (lambda (n) (open-input-string (number->string n)))))))
"#;

#[test]
fn every_runaway_ends_with_a_message_in_a_small_address_space() {
    let folder = files::scratch_folder().unwrap();
    let (source, executable) = (folder.path().join("runaway.scm"), folder.path().join("runaway"));
    files::write(&source, PROGRAM).unwrap();
    process::build(Path::new(env!("CARGO_BIN_EXE_tailwater")), &source, &executable, &["-O2"]).unwrap();
    for (way, status, message) in [
        ("none", 0, ""),
        ("recursion", 70, "stack exhausted"),
        ("pairs", 70, "heap exhausted"),
        ("vectors", 70, "heap exhausted"),
        ("symbols", 70, "heap exhausted"),
        ("ports", 70, "heap exhausted"),
    ] {
        let mut command = process::limited("sh");
        command.args(["-c", r#"ulimit -v 200000 && exec "$0" "$1""#]).arg(&executable).arg(way);
        let outcome = process::run(&mut command, None).unwrap();
        assert_eq!((outcome.status, &outcome.stdout[..]), (status, &b"before"[..]), "{way}");
        assert!(outcome.stderr.contains(message), "{way}: {}", outcome.stderr);
    }
}
