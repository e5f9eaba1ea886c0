(tailwater-ir 1 closed)

;; adds: (w* h 1099511628211)
(define (masks h)
  (check exact-integer h)
  (let product (* h 1099511628211))
  (let low (and product 18446744073709551615))
  (return low))

;; The whole product is returned too.
;; keeps: (* h 1099511628211)
(define (also-returns h)
  (check exact-integer h)
  (let product (* h 1099511628211))
  (let low (and product 18446744073709551615))
  (let both (cons product low))
  (return both))

;; The shift brings down bits from above the word.
;; keeps: (* h 1099511628211)
(define (shifts-first h)
  (check exact-integer h)
  (let product (* h 1099511628211))
  (let high (shift-right product 40))
  (let low (and high 4294967295))
  (return low))

;; adds: (w32-rotate-left x 7)
(define (rotates n)
  (check fixnum n)
  (let x (and n 4294967295))
  (let left (shift-left x 7))
  (let right (shift-right x 25))
  (let both (or left right))
  (let low (and both 4294967295))
  (return low))

(define (top-level) (let all (vector masks also-returns shifts-first rotates)) (return all))
