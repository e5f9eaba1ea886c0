(import (scheme base) (scheme process-context) (scheme read) (scheme write))
(export chosen show describe try exit)
(begin
  (define chosen (string->number (list-ref (command-line) 1)))
  (define turn (string->number (list-ref (command-line) 2)))
  (define (pick inputs) (vector-ref inputs turn))
  (define (input texts) (read (open-input-string (pick texts))))
  ;; Recursive, so that it is not inlined, which would make a batch a quarter larger.
  (define (show x) (when (eq? x show) (show #f)) (write x) (newline))
  (define (describe e) (show (if (error-object? e) (cons (error-object-message e) (error-object-irritants e)) e)))
  ;; It takes all of a program's statements at once, so that it is not copied into each.
  (define (try . thunks) (for-each (lambda (thunk) (guard (e (#t (describe e))) (thunk) #f)) thunks)))
