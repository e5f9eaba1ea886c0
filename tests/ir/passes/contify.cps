(tailwater-ir 1 closed)

;; removes: (called-once x)
;; adds: (cons y y)
;; keeps: (called-twice
(define (caller x)
  (first (called-once x))
  (cont (first a) (second (called-twice a)))
  (cont (second b) (third (called-twice b)))
  (cont (third c) (let all (vector a b c)) (return all)))

(define (called-once y) (let pair (cons y y)) (return pair))

;; It returns to two places.
;; unchanged
(define (called-twice z) (let pair (cons z 0)) (return pair))

;; removes: (tail (last-of next))
(define (last-of items)
  (if (pair? items) step done)
  (cont (step) (let next (cdr items)) (tail (last-of next)))
  (cont (done) (return items)))

(define (top-level) (let all (vector caller last-of)) (return all))
