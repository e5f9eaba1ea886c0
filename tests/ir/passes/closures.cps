(tailwater-ir 1 open)

;; removes: (lambda
;; adds: (make-closure add n)
(define (adder n)
  (let f (lambda (x) #:name add (let sum (+ x n)) (return sum)))
  (return f))

;; It has no free variable and makes no closure.
;; unchanged
(define (identity x) (return x))

(define (top-level) (let all (vector adder identity)) (return all))
