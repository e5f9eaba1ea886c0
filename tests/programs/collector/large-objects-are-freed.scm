;; Large objects of changing sizes add up to ten times the heap limit, but few live at once.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(define kept (make-vector 3 (vector 0)))

(show (do ((i 0 (+ i 1))
           (sum 0 (let ((vector (make-vector (+ 40000 (* 9000 (modulo (* i 7) 11))) (list i)))
                        (old (vector-ref kept (modulo i 3))))
                    (vector-set! kept (modulo i 3) vector)
                    (+ sum (vector-length old) (string-length (make-string (+ 70000 i) #\x))))))
          ((= i 200) sum)))
(show (vector-map (lambda (vector) (vector-ref vector (- (vector-length vector) 1))) kept))
