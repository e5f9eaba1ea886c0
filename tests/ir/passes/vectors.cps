(tailwater-ir 1 closed) ;; passes: flow,soft-typing,vectors

;; adds: (make-flonum-vector 9 0.5)
(define (holds-flonums) #:entry unused
  (let v:vector (make-vector 9 0.5))
  (vector-set! v 1 2.5)
  (let x (vector-ref v 2))
  (let y (* x 2.0))
  (return y))

;; keeps: (make-vector 9 0.5)
(define (also-holds-a-symbol) #:entry unused
  (let v:vector (make-vector 9 0.5))
  (vector-set! v 1 'none)
  (let x (vector-ref v 2))
  (return x))

;; adds: (make-immediate-vector 900 0)
(define (holds-fixnums) #:entry unused
  (let v:vector (make-vector 900 0))
  (vector-set! v 1 7)
  (let x (vector-ref v 2))
  (return x))

(define (top-level)
  (first (holds-flonums))
  (cont (first a) (second (also-holds-a-symbol)))
  (cont (second b) (third (holds-fixnums)))
  (cont (third c) (return 0)))
