;; A definition that a continuation runs twice makes two objects.
;; stdout: #f
;; present: opt * (vector
(import (scheme base) (scheme write))
(define again #f)
(define seen '())
(call/cc (lambda (k) (set! again k)))
(define table (vector 1 2))
(define (remember! depth) (if (= depth 0) (set! seen (cons table seen)) (begin (remember! (- depth 1)) #t)))
(remember! (length seen))
(if (null? (cdr seen)) (again #f) (write (eq? (car seen) (cadr seen))))
