(tailwater-ir 1 closed)

;; removes: (if flag
(define (tests-constants x)
  (if (pair? x) pair other)
  (cont (pair) (join #t))
  (cont (other) (join #f))
  (cont (join flag) (if flag yes no))
  (cont (yes) (return 1))
  (cont (no) (return 2)))

;; unchanged
(define (tests-unknowns x y z)
  (if (pair? x) pair other)
  (cont (pair) (join y))
  (cont (other) (join z))
  (cont (join flag) (if flag yes no))
  (cont (yes) (return 1))
  (cont (no) (return 2)))

(define (top-level) (let all (vector tests-constants tests-unknowns)) (return all))
