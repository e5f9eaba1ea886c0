;; A recursion ten million deep allocates on the way down and on the way up.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(define (count-up n limit)
  (if (= n limit)
      '()
      (let* ((boxed (list n))
             (rest (count-up (+ n 1) limit)))
        (if (zero? (remainder n 1000)) (cons boxed rest) (if (= n (car boxed)) rest 'damaged)))))

(show (apply + (map car (count-up 0 10000000))))

;; The stack grows and shrinks across the frames that earlier collections have marked as scanned.
(define (wander depth seed)
  (let ((mine (vector depth seed))
        (half (/ depth 2.0)))
    (if (zero? depth)
        0
        (let* ((first (wander (- depth 1) (+ seed 1)))
               (second (if (zero? (remainder depth 4000)) (wander (- depth 1) seed) 0)))
          (+ first second (vector-ref mine 0) (vector-ref mine 1) half)))))

(show (wander 20000 1))
