(tailwater-ir 1 closed)

(define (pure x) (let pair (cons x x)) (return pair))

(define (may-fail x) (check pair x) (return x))

(define (stores x) (set-global! g x) (return x))

(define (spins x) (tail (spins x)))

;; removes: (pure 1)
;; keeps: (pure 2)
;; keeps: (may-fail x)
;; keeps: (stores x)
;; keeps: (spins x)
(define (caller x)
  (first (pure 1))
  (cont (first unused) (second (pure 2)))
  (cont (second used) (third (may-fail x)))
  (cont (third a) (fourth (stores x)))
  (cont (fourth b) (fifth (spins x)))
  (cont (fifth c) (return used)))

(define (top-level) (return caller))
