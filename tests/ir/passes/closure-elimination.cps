(tailwater-ir 1 open) ;; passes: closures

;; removes: make-closure
;; adds: (return constant)
(define (captures-nothing)
  (let f (lambda () #:name constant (return 0)))
  (return f))

;; keeps: (make-closure getter n)
(define (captures-a-value n)
  (let f (lambda () #:name getter (return n)))
  (return f))

(define (top-level) (let all (vector captures-nothing captures-a-value)) (return all))
