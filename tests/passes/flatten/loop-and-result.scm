;; A record that goes round a loop, and a pair that a recursion returns, are never allocated.
;; stdin: 100000
;; stdout: (4999950000.0 33333)
;; dynamic: allocated_bytes < 100000
;; needs: flatten
(import (scheme base) (scheme read) (scheme write))
(define-record-type motion (make-motion place speed) motion? (place motion-place) (speed motion-speed))
(define (advance m) (make-motion (+ (motion-place m) (motion-speed m)) (+ (motion-speed m) 1.0)))
(define (travel steps)
  (do ((i 0 (+ i 1)) (m (make-motion 0.0 0.0) (advance m))) ((= i steps) (motion-place m))))
(define (thirds n)
  (if (< n 3) (cons 0 n) (let ((rest (thirds (- n 3)))) (cons (+ (car rest) 1) (cdr rest)))))
(let ((n (read)))
  (write (list (travel n) (car (thirds n)))))
