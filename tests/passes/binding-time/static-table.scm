;; A global table is static data, and can still be changed.
;; stdin: 1
;; stdout: (#(0 (1) 0) #(a #\b 1.5 "c"))
;; absent: opt * make-vector
;; absent: opt * (global table)
;; needs: binding-time
(import (scheme base) (scheme read) (scheme write))
(define table (make-vector 3 0))
(define mixed (vector 'a #\b 1.5 "c"))
(define (note! key) (if (pair? key) (begin (note! (car key)) (note! (cdr key))) (vector-set! table key (list key))))
(define (show depth) (if (= depth 0) (write (list table mixed)) (begin (show (- depth 1)) (flush-output-port))))
(let ((key (read))) (note! key) (show key))
