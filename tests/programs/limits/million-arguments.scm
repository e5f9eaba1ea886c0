;; `apply` takes a million arguments, copies them, and refuses a list that never ends.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(define numbers (do ((i 1000000 (- i 1)) (all '() (cons i all))) ((zero? i) all)))
(define (count-rest first second . rest) (list first second (length rest) (eq? rest (cddr numbers))))

(show (apply + numbers))
(show (apply count-rest numbers))
(show (vector-length (apply vector numbers)))
(show (guard (e ((error-object? e) 'too-many)) (apply (lambda (a b) a) numbers)))
(set-cdr! (list-tail numbers 999999) (list-tail numbers 500000))
(show (guard (e ((error-object? e) 'circular)) (apply count-rest numbers)))
