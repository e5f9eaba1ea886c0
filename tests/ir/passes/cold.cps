(tailwater-ir 1 closed)

;; adds: #:cold (fail "not a pair" x)
(define (fails-on-one-side x)
  (if (pair? x) good bad)
  (cont (good) (return x))
  (cont (bad) (fail "not a pair" x)))

;; removes: (return 0)
;; adds: (unreachable)
(define (calls-what-never-returns x)
  (if x good bad)
  (cont (good) (return x))
  (cont (bad) (after (complain x)))
  (cont (after ignored) (return 0)))

(define (complain x) (fail "bad value" x))

;; unchanged
(define (returns-on-both-sides x)
  (if (pair? x) yes no)
  (cont (yes) (return 1))
  (cont (no) (return 2)))

(define (top-level)
  (let all (vector fails-on-one-side calls-what-never-returns complain returns-on-both-sides))
  (return all))
