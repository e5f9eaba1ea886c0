(tailwater-ir 1 closed)

;; removes: (cons same varying)
;; adds: (cons 7 varying)
(define (pair-up same varying) #:entry unused
  (let pair (cons same varying))
  (return pair))

;; Its closure may be called with anything.
;; unchanged
(define (escaping x) (let pair (cons x x)) (return pair))

(define (top-level)
  (set-global! saved escaping)
  (first (pair-up 7 1))
  (cont (first a) (second (pair-up 7 2)))
  (cont (second b) (tail (escaping 7))))
