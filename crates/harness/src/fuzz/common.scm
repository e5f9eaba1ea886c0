(define-library (common)
  (import (scheme base) (scheme process-context) (scheme read) (scheme write))
  (export chosen show input describe try)
  (begin
    (define (input text) (read (open-input-string text)))
    (define chosen (input (cadr (command-line))))
    (define (show x) (write x) (newline))
    (define (describe e) (show (if (error-object? e) (cons (error-object-message e) (error-object-irritants e)) e)))
    ;; It takes all of a program's statements at once, so that it is not copied into each.
    (define (try . thunks) (for-each (lambda (thunk) (guard (e (#t (describe e))) (thunk) #f)) thunks))))
