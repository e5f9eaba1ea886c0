;;; Procedures that are used as values keep their own closures, and so their identities.
;; stdin: 5 0 1
;; stdout: (#f #t 5 6)
;; dynamic: closures_allocated >= 2
(define (make-pair n)
  (define (first ask) (if ask second n))
  (define (second ask) (if ask first (+ n 1)))
  (vector first second))
(define both (make-pair (read)))
(define first (vector-ref both (read)))
(define second (vector-ref both (read)))
(write (list (eq? first second) (eq? (first #t) second) (first #f) (second #f)))
