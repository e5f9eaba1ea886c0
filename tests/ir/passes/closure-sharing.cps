(tailwater-ir 1 open) ;; passes: closures

;; There are too many free variables to pass as arguments.
;; removes: (make-closure pong
(define (calls-directly a b c d e f g h)
  (let ping
    (lambda (x) #:name ping
      (let all (vector a b c d e f g h))
      (if x again done)
      (cont (again) (tail (pong #:closure pong all)))
      (cont (done) (return all))))
  (let pong (lambda (y) #:name pong (let pair (cons a y)) (tail (ping #:closure ping pair))))
  (tail (ping #:closure ping 1)))

;; Each escapes, and needs an identity and an entry of its own.
;; keeps: (make-closure tick
;; keeps: (make-closure tock
(define (returns-both a)
  (let tick (lambda () #:name tick (set-global! last a) (tail (tock #:closure tock))))
  (let tock (lambda () #:name tock (set-global! last a) (tail (tick #:closure tick))))
  (let both (cons tick tock))
  (return both))

(define (top-level) (let all (vector calls-directly returns-both)) (return all))
