;; An inner procedure that is only called by name from outside, but hands itself to another.
(import (scheme base) (scheme read) (scheme write))

(define (apply-to-each procedure items)
  (if (pair? items)
      (cons (procedure (car items)) (apply-to-each (if (read) procedure car) (cdr items)))
      '()))

(define (shift tree amount)
  (define (walk node)
    (if (pair? node) (apply-to-each walk node) (+ node amount)))
  (list (walk tree) (walk amount)))

(write (shift (read) (read)))
(newline)
