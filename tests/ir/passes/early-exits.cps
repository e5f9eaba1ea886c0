(tailwater-ir 1 closed)

(define (depth tree)
  (if (pair? tree) step done)
  (cont (step) (let left (car tree)) (after (depth left)))
  (cont (after below) (let sum (+ below 1)) (return sum))
  (cont (done) (return 0)))

;; adds: (if (pair?
(define (calls-depth x)
  (after (depth x))
  (cont (after y) (let pair (cons x y)) (return pair)))

(define (counts-visits tree)
  (set-global! visited tree)
  (if (pair? tree) step done)
  (cont (step) (let left (car tree)) (after (counts-visits left)))
  (cont (after below) (let sum (+ below 1)) (return sum))
  (cont (done) (return 0)))

;; The callee has an effect before its test.
;; unchanged
(define (calls-counts-visits x)
  (after (counts-visits x))
  (cont (after y) (let pair (cons x y)) (return pair)))

(define (top-level) (let all (vector calls-depth calls-counts-visits)) (return all))
