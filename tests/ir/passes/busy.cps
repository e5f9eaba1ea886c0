(tailwater-ir 1 closed)

;; adds: (car p)) (if flag
(define (loads-on-both-sides p flag)
  (check pair p)
  (if flag left right)
  (cont (left) (let a (car p)) (let x (cons a 1)) (return x))
  (cont (right) (let b (car p)) (let y (cons b 2)) (return y)))

;; unchanged
(define (loads-on-one-side p flag)
  (check pair p)
  (if flag left right)
  (cont (left) (let a (car p)) (return a))
  (cont (right) (return 0)))

;; The load cannot move above the checks that make it safe.
;; unchanged
(define (checks-on-both-sides p flag)
  (if flag left right)
  (cont (left) (check pair p) (let a (car p)) (let x (cons a 1)) (return x))
  (cont (right) (check pair p) (let b (car p)) (let y (cons b 2)) (return y)))

(define (top-level)
  (let all (vector loads-on-both-sides loads-on-one-side checks-on-both-sides))
  (return all))
