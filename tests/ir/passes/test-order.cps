(tailwater-ir 1 closed)

;; adds: (if (pair? items)
;; removes: (if (null? items)
(define (checks-at-once items)
  (if (null? items) done step)
  (cont (done) (return 0))
  (cont (step) (check pair items) (let head (car items)) (return head)))

;; The store must happen even if the check fails.
;; unchanged
(define (stores-first items)
  (if (null? items) done step)
  (cont (done) (return 0))
  (cont (step) (set-global! g 1) (check pair items) (let head (car items)) (return head)))

(define (top-level) (let all (vector checks-at-once stores-first)) (return all))
