;; Operations, tests, jumps and calls have the right numbers of operands and results.

(tailwater-ir 1 open) (main f)
(define (f x)
  (let y (cons x)) ;; error: has 1 operands
  (return y))

(tailwater-ir 1 open) (main f)
(define (f x)
  (let y (values x)) ;; error: has 1 operands
  (return y))

(tailwater-ir 1 open) (main f)
(define (f x)
  (cons x x) ;; error: the wrong number of results
  (return x))

(tailwater-ir 1 open) (main f)
(define (f x)
  (let y (check pair x)) ;; error: the wrong number of results
  (return y))

(tailwater-ir 1 open) (main f)
(define (f x)
  (if (eq? x) yes no) ;; error: has 1 operands
  (cont (yes) (return 1))
  (cont (no) (return 2)))

(tailwater-ir 1 open) (main f)
(define (f x)
  (next x x) ;; error: has 2 operands
  (cont (next y) (return y)))

(tailwater-ir 1 open) (main f)
(define (f x)
  (return x x)) ;; error: has 2 operands

(tailwater-ir 1 open) (main f)
(define (f x)
  (tail (f x x))) ;; error: is called with 2 arguments

(tailwater-ir 1 open) (main f)
(define (f x)
  (tail (call))) ;; error: a call has no closure

(tailwater-ir 1 open) (main f)
(define (f x)
  (tail (apply f))) ;; error: has 1 operands

(tailwater-ir 1 open) (main f)
(define (f x)
  (next (f x)) ;; error: is given 1 values
  (cont (next a b) (return a)))

(tailwater-ir 1 open) (main f)
(define (f x)
  (fail "too many" x x x)) ;; error: a failure has 3 irritants

(tailwater-ir 1 closed) (main f)
(define (f x) (return x))
(define (g x) #:results (value value) (return x x)) ;; error: unknown callers expect one tagged result

(tailwater-ir 1 closed) (main f)
(define (f x)
  (tail (g x))) ;; error: a tail call's callee has other results
(define (g x) #:results (value value) #:entry unused (return x x))
