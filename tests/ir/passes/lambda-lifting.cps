(tailwater-ir 1 open) ;; passes: closures

;; removes: make-closure
;; adds: (add 1 n)
(define (calls-directly n)
  (let f (lambda (x) #:name add (let sum (+ x n)) (return sum)))
  (tail (add #:closure f 1)))

;; keeps: (make-closure subtract n)
(define (also-stores n)
  (let f (lambda (x) #:name subtract (let difference (- x n)) (return difference)))
  (set-global! saved f)
  (tail (subtract #:closure f 1)))

(define (top-level) (let all (vector calls-directly also-stores)) (return all))
