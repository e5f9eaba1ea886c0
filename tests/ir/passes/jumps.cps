(tailwater-ir 1 closed) ;; passes: representations,jumps

;; removes: (cont
(define (jumps-twice x)
  (first x)
  (cont (first y) (second y))
  (cont (second z) (return z)))

;; unchanged
(define (joins x)
  (if x yes no)
  (cont (yes) (join 1))
  (cont (no) (join 2))
  (cont (join y) (let pair (cons x y)) (return pair)))

(define (top-level) (let all (vector jumps-twice joins)) (return all))
