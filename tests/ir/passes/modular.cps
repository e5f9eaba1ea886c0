(tailwater-ir 1 closed)

;; adds: (attempt (* a b)
(define (multiplies a:exact-integer b:exact-integer) #:entry unused
  (let product (* a b))
  (let result (modulo product 1000000007))
  (return result))

;; unchanged
(define (needs-the-product a:exact-integer b:exact-integer) #:entry unused
  (let product (* a b))
  (let result (modulo product 1000000007))
  (let both (cons product result))
  (return both))

;; The product fails before the store does its work, so its checks cannot wait for the division.
;; adds: (check number a) (set-global! progress 1)
(define (stores-in-between a:fixnum|symbol) #:entry unused
  (let product (* a 3))
  (set-global! progress 1)
  (let result (modulo product 1000000007))
  (return result))

(define (top-level) (return 0))
