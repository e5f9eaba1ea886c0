(tailwater-ir 1 closed)

;; removes: (set-global! g 1)
;; keeps: (set-global! g 2)
(define (stores-twice)
  (set-global! g 1)
  (set-global! g 2)
  (return 0))

(define (reads) (let value (global g)) (return value))

;; unchanged
(define (calls-a-reader)
  (set-global! g 1)
  (after (reads))
  (cont (after value) (set-global! g 2) (return value)))

;; A failed check runs a handler, which may read the global.
;; unchanged
(define (may-fail x)
  (set-global! g 1)
  (check pair x)
  (set-global! g 2)
  (return 0))

(define (top-level) (let all (vector stores-twice reads calls-a-reader may-fail)) (return all))
