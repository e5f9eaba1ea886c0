(tailwater-ir 1 closed)

;; adds: (untag-flonum x)
;; adds: square:double
;; adds: (tag-flonum square)
(define (squares x)
  (check flonum x)
  (let square:flonum (fl* x x))
  (return square))

;; unchanged
(define (only-passes-on x)
  (check flonum x)
  (let pair (cons x x))
  (return pair))

(define (top-level) (let all (vector squares only-passes-on)) (return all))
