;;; Two procedures that call each other, and have too many free variables to lift, have one closure.
;; flags: --disable inline,contify
;; stdin: 1 2 3 4 5 6 10
;; stdout: 105
;; dynamic: closures_allocated <= 2
;; needs: closure-sharing
(define (alternate a b c d e f n)
  (define (first n) (if (= n 0) 0 (+ a b c d e f (second (- n 1)))))
  (define (second n) (if (= n 0) 0 (+ (- f f e e d d) (third (- n 1)) e e d d)))
  (define (third n) (first n))
  (first n))
(write (alternate (read) (read) (read) (read) (read) (read) (read)))
