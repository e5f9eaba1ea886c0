;; Evaluated code shares the program's libraries, and can load files and libraries of its own.
(define-library (tally)
  (export tally bump! bump-twice!)
  (import (scheme base) (scheme write))
  (begin
    (display "the library runs once\n")
    (define tally 0)
    (define (bump!) (set! tally (+ tally 1)))
    (define step 2)
    (define-syntax bump-twice! (syntax-rules () ((_) (set! tally (+ tally step)))))))

(import (scheme base) (scheme eval) (scheme file) (scheme load) (scheme repl) (scheme write) (tally))

(define (show . values) (write values) (newline))
(define (save path . forms)
  (call-with-output-file path (lambda (port) (for-each (lambda (form) (write form port)) forms))))

(bump!)
(show (eval '(begin (bump!) (bump-twice!) tally) (environment '(scheme base) '(tally))) tally)

(save "greeting.sld"
      '(define-library (greeting)
         (export greet)
         (import (scheme base))
         (begin (define (greet name) (string-append "hello, " name)))))
(save "script.scm"
      '(import (greeting))
      '(define-syntax shout (syntax-rules () ((_ e) (string-upcase e))))
      '(define message (shout (greet "file"))))
(load "script.scm")
(show (eval 'message (interaction-environment)) (eval '(greet "you") (environment '(greeting))))
(show (guard (condition ((file-error? condition) 'file-error)) (load "absent.scm"))
      (guard (condition ((error-object? condition) 'no-library)) (environment '(no such library))))
