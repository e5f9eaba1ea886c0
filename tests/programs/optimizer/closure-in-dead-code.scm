;;; A loop is defined only in code that a pass finds dead, after a failure or a decided test.

(define (count-down n) (if (= n 0) 'done (count-down (- n 1))))

(define (after-an-error)
  (error "failed" 0)
  (let loop ((i (read)))
    (if (<= i 0) i (loop (- i 1)))))

(define (after-a-decided-test flag)
  (let ((x (if flag count-down after-an-error)))
    (if (exact-integer? x)
        (do ((i 0 (+ i 1))) ((>= i x) i))
        'not-an-integer)))

(write (after-a-decided-test (eof-object? (read))))
(write (guard (e (#t (error-object-message e))) (after-an-error)))
(newline)
