(tailwater-ir 1 closed)

;; adds: #:entry unused
(define (only-called) (return 1))

;; unchanged
(define (also-stored) (return 2))

(define (top-level)
  (set-global! saved also-stored)
  (next (only-called))
  (cont (next ignored) (tail (also-stored))))
