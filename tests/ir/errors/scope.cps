;; A variable is bound once, and its binding dominates its uses.

(tailwater-ir 1 open) (main f)
(define (f x)
  (let y (cons x x))
  (let y (cons x x)) ;; error: is bound twice
  (return y))

(tailwater-ir 1 open) (main f)
(define (f x)
  (if x yes no)
  (cont (yes) (let y (cons x x)) (join))
  (cont (no) (join))
  (cont (join)
    (return y))) ;; error: is not in scope

(tailwater-ir 1 open) (main f)
(define (f x)
  (let y (cons x z)) ;; error: is not in scope
  (let z (cons x x))
  (return y))

;; Before closure conversion a function sees the scope of its closure, and a run of closures is recursive.
(tailwater-ir 1 open) (main f) ;; verifies
(define (f x)
  (let ping (lambda () (let pair (cons x pong)) (return pair)))
  (let pong (lambda () (return ping)))
  (return ping))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (let g
    (lambda ()
      (return x))) ;; error: is not in scope
  (return g))

(tailwater-ir 1 open) (main f)
(define (f x)
  (let a (make-closure g))
  (let b (make-closure g))
  (return a))
(define (g) (return 0)) ;; error: is made twice

(tailwater-ir 1 open) (main f)
(define (f x) (return x))
(define (g) (let a (make-closure g)) (return a)) ;; error: is made only inside it

(tailwater-ir 1 open) (main f)
(define (f x)
  (let a (make-closure g x)) ;; error: a closure has operands before closure conversion
  (return a))
(define (g) (return 0))

(tailwater-ir 1 closed) (main f)
(retired g)
(define (f x)
  (return g)) ;; error: is named but not live
