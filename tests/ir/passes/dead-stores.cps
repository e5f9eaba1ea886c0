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

;; removes: (vector-set! v 0 1)
(define (reads-another-element v:vector w:vector) #:entry unused
  (known-index v 0)
  (known-index w 1)
  (vector-set! v 0 1)
  (let other (vector-ref w 1))
  (vector-set! v 0 other)
  (return 0))

;; The two may be one pair.
;; unchanged
(define (reads-another-car p:pair q:pair) #:entry unused
  (set-car! p 1)
  (let other (car q))
  (set-car! p other)
  (return 0))

;; unchanged
(define (may-fail-between p:pair x) #:entry unused
  (set-car! p 1)
  (check pair x)
  (set-car! p 2)
  (return 0))

(define (top-level) (let all (vector stores-twice reads calls-a-reader may-fail)) (return all))
