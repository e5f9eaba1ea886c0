(tailwater-ir 1 closed)

;; adds: (guess fixnum
;; adds: (attempt (+
;; A wrong guess still finds the generic operation.
;; keeps: (+ i
(define (counts limit)
  (loop 0)
  (cont (loop i:exact-integer) (if (< i limit) step done))
  (cont (step) (let next:exact-integer (+ i 1)) (loop next))
  (cont (done) (return i)))

;; unchanged
(define (has-no-arithmetic x)
  (let pair (cons x x))
  (return pair))

(define (top-level) (let all (vector counts has-no-arithmetic)) (return all))
