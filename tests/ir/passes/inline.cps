(tailwater-ir 1 closed)

;; removes: (double x)
;; adds: (+ n n)
(define (calls-small x)
  (after (double x))
  (cont (after y) (let pair (cons x y)) (return pair)))

(define (double n) (let sum (+ n n)) (return sum))

;; unchanged
(define (calls-recursive x)
  (after (depth x))
  (cont (after y) (let pair (cons x y)) (return pair)))

(define (depth tree)
  (if (pair? tree) step done)
  (cont (step) (let left (car tree)) (after (depth left)))
  (cont (after below) (let sum (+ below 1)) (return sum))
  (cont (done) (return 0)))

;; unchanged
(define (calls-unknown f)
  (check procedure f)
  (tail (call f 1)))

(define (top-level) (let all (vector calls-small double calls-recursive depth calls-unknown)) (return all))
