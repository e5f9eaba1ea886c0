(tailwater-ir 1 closed)

;; adds: #:results (value value)
(define (always-two x) #:entry unused
  (let both (values x 1))
  (return both))

;; unchanged
(define (two-or-three x) #:entry unused
  (if x two three)
  (cont (two) (let both (values x 1)) (return both))
  (cont (three) (let all (values x 1 2)) (return all)))

(define (top-level)
  (let x (global input))
  (first (always-two x))
  (cont (first a) (second (two-or-three x)))
  (cont (second b) (let pair (cons a b)) (return pair)))
