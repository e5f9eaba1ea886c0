(tailwater-ir 1 represented)

;; adds: (switch x (1
;; removes: eq?
(define (six-cases x)
  (if (eq? x 1) one not-1)
  (cont (not-1) (if (eq? x 2) two not-2))
  (cont (not-2) (if (eq? x 3) three not-3))
  (cont (not-3) (if (eq? x 'a) a not-a))
  (cont (not-a) (if (eq? x #\b) b not-b))
  (cont (not-b) (if (null? x) empty other))
  (cont (one) (return 1))
  (cont (two) (return 2))
  (cont (three) (return 3))
  (cont (a) (return 4))
  (cont (b) (return 5))
  (cont (empty) (return 6))
  (cont (other) (return 7)))

;; The store splits it into two short chains.
;; unchanged
(define (stores-midway x)
  (if (eq? x 1) one not-1)
  (cont (one) (return 1))
  (cont (not-1) (if (eq? x 2) two not-2))
  (cont (two) (return 2))
  (cont (not-2) (if (eq? x 3) three not-3))
  (cont (three) (return 3))
  (cont (not-3) (set-global! g x) (if (eq? x 4) four not-4))
  (cont (four) (return 4))
  (cont (not-4) (if (eq? x 5) five not-5))
  (cont (five) (return 5))
  (cont (not-5) (if (eq? x 6) six other))
  (cont (six) (return 6))
  (cont (other) (return 7)))

(define (top-level) (let all (vector six-cases stores-midway)) (return all))
