(tailwater-ir 1 closed)

;; removes: (cons x x)
;; removes: (set-global! never-read x)
;; keeps: (set-global! read-later x)
;; keeps: (check pair x)
;; The sum is not used, but it may fail.
;; keeps: (+ y 1)
(define (computes-too-much x y)
  (let pair (cons x x))
  (set-global! never-read x)
  (set-global! read-later x)
  (check pair x)
  (let sum (+ y 1))
  (return 0))

;; A value that only feeds itself round a loop is dead.
;; removes: (cons rest trail)
(define (keeps-a-useless-trail items)
  (loop items '())
  (cont (loop rest trail) (if (pair? rest) step done))
  (cont (step)
    (let next (cdr rest))
    (let longer (cons rest trail))
    (loop next longer))
  (cont (done) (return rest)))

;; removes: (define (uncalled)
(define (uncalled) (return 0))

(define (top-level)
  (let value (global read-later))
  (let all (vector computes-too-much keeps-a-useless-trail value))
  (return all))
