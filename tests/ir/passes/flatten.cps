(tailwater-ir 1 closed)

;; removes: (define (only-reads p:pair)
(define (only-reads p:pair) #:entry unused
  (let head (car p))
  (let rest (cdr p))
  (let sum (+ head rest))
  (return sum))

;; unchanged
(define (compares p:pair other) #:entry unused
  (let head (car p))
  (if (eq? p other) same different)
  (cont (same) (return head))
  (cont (different) (return #f)))

;; keeps: (compares second x)
;; removes: (only-reads first)
(define (caller x)
  (let first:pair (cons x 1))
  (next (only-reads first))
  (cont (next sum)
    (let second:pair (cons sum 2))
    (tail (compares second x))))

(define (top-level) (return caller))
