(tailwater-ir 1 closed)

;; The first turn is peeled off, and the loop reuses what it loaded.
;; adds: rest.2
;; keeps: (car p)
(define (reads-only p items)
  (loop items)
  (cont (loop rest) (if (pair? rest) step done))
  (cont (step)
    (check pair p)
    (let inner (car p))
    (check pair inner)
    (let value (cdr inner))
    (set-global! last value)
    (let next (cdr rest))
    (loop next))
  (cont (done) (return 0)))

;; The store may change what the next turn loads.
;; unchanged
(define (also-stores p:pair items) #:entry unused
  (loop items)
  (cont (loop rest) (if (pair? rest) step done))
  (cont (step)
    (let inner (car p))
    (check pair inner)
    (let value (car inner))
    (set-car! rest value)
    (let next (cdr rest))
    (loop next))
  (cont (done) (return 0)))

(define (top-level) (return reads-only))
