(tailwater-ir 1 closed)

(define (factorial n)
  (if (= n 0) done step)
  (cont (done) (return 1))
  (cont (step) (let less (- n 1)) (after (factorial less)))
  (cont (after below) (let product (* n below)) (return product)))

;; removes: (factorial 5)
;; adds: 120
(define (of-a-constant)
  (after (factorial 5))
  (cont (after result) (return result)))

;; unchanged
(define (of-an-unknown n)
  (after (factorial n))
  (cont (after result) (return result)))

;; The error must happen at run time.
;; keeps: (factorial 'five)
(define (of-a-symbol)
  (after (factorial 'five))
  (cont (after result) (return result)))

(define (top-level) (let all (vector factorial of-a-constant of-an-unknown of-a-symbol)) (return all))
