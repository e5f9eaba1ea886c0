;; A procedure's name is only text, whatever it means to the linker, the C library or the runtime.
(import (scheme base) (scheme write))

(define-syntax define-counters
  (syntax-rules ()
    ((_ name ...)
     (begin (define (name n) (if (= n 0) 'name (car (list (name (- n 1)))))) ...
            (define procedures (list name ...))
            (for-each (lambda (procedure) (write (procedure 2)) (newline)) procedures)))))

(define-counters main _start malloc memcpy tw_collect .text write@GLIBC_2.2.5 || |a\x0;b| |a\nb| |"; $(x)| λ)
