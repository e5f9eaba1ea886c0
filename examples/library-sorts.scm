;;; The sorts of SRFI 132, on lists and vectors of integers, flonums, strings and records.
;;; Input: the number of items.

(import (scheme base) (scheme read) (scheme write) (srfi 132))

(define seed 42)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define (generate n make-item)
  (do ((i 0 (+ i 1)) (items '() (cons (make-item) items))) ((= i n) items)))

(define-record-type order (make-order day amount) order?
  (day order-day)
  (amount order-amount))

(define (earlier? a b) (< (order-day a) (order-day b)))

;; Sorts a list, then a vector, then input that is already in order but for its first item.
(define (trial n make-item less? describe)
  (let* ((items (generate n make-item))
         (sorted (list-sort less? items))
         (in-place (list->vector items))
         (again (vector-sort less? (list->vector (cons (make-item) sorted)))))
    (vector-sort! less? in-place)
    (write (map describe (list (list-ref sorted (quotient n 2))
                               (vector-ref in-place (quotient n 3))
                               (vector-ref again (quotient n 4)))))
    (newline)))

(define (sum-of-least-in-short-lists n)
  (do ((i 0 (+ i 1))
       (sum 0 (+ sum (car (list-sort < (generate (+ 1 (random 12)) (lambda () (random 1000))))))))
      ((= i n) sum)))

(let ((n (read)))
  (trial n (lambda () (random 1000000)) < values)
  (trial n (lambda () (/ (random 1000000) 8.0)) > exact)
  (trial (quotient n 2) (lambda () (number->string (random 1000000))) string<? values)
  (trial n (lambda () (let ((day (random 3650))) (make-order day (random 90000)))) earlier? order-amount)
  (write (sum-of-least-in-short-lists n))
  (newline))
