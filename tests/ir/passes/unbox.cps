(tailwater-ir 1 closed) ;; passes: representations

;; adds: x:double
;; adds: #:results (double)
(define (only-called x:flonum) #:entry unused
  (let square:flonum (fl* x x))
  (return square))

;; Its closure is called with tagged values.
;; unchanged
(define (escaping x)
  (check flonum x)
  (let square:flonum (fl* x x))
  (return square))

(define (top-level)
  (next (only-called 1.5))
  (cont (next y:flonum)
    (known flonum y)
    (let sum:flonum (fl+ y y))
    (let pair (cons sum escaping))
    (return pair)))
