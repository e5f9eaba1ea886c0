;; Several results, and bare doubles, come back through frames that were captured meanwhile.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(define saved #f)
(define (capture!) (call/cc (lambda (k) (set! saved k))))

(define (mix depth)
  (if (zero? depth)
      (begin (capture!) (values 1 2.5 (list 3) 4 5.5 6.5 7 8.5))
      (let-values (((a b c d e f g h) (mix (- depth 1))))
        (values (+ a 1) (+ b 1.0) (list (+ (car c) 1)) (+ d 2) (+ e 2.0) (+ f 3.0) (+ g 3) (+ h 4.0)))))

(define (halves depth)
  (if (zero? depth)
      (begin (capture!) (values 0.5 1))
      (let-values (((x n) (halves (- depth 1))))
        (values (+ x 0.5) (+ n 1)))))

(show (call-with-values (lambda () (mix 3000)) list))
(show (call-with-values (lambda () (halves 3000)) list))
(show (procedure? saved))
