(tailwater-ir 1 closed) ;; passes: representations,split

;; adds: (tail (huge.2 x))
(define (huge x)
  (set-global! g x) ;; repeat: 9000
  (return x))

;; unchanged
(define (long x)
  (set-global! g x) ;; repeat: 2000
  (return x))

(define (top-level) (let all (vector huge long)) (return all))
