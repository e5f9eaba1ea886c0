;;; Higher-order code at several types: two sorts, each on integers, flonums, strings and records.
;;; Input: the number of items.

(import (scheme base) (scheme read) (scheme write))

(define seed 42)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define (merge less? a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((less? (car b) (car a)) (cons (car b) (merge less? a (cdr b))))
        (else (cons (car a) (merge less? (cdr a) b)))))

(define (merge-sort less? items)
  (let sort ((items items) (n (length items)))
    (case n
      ((0) '())
      ((1) (list (car items)))
      (else (let ((half (quotient n 2)))
              (merge less? (sort items half) (sort (list-tail items half) (- n half))))))))

(define (quicksort! less? v)
  (let sort ((low 0) (high (- (vector-length v) 1)))
    (when (< low high)
      (let ((pivot (vector-ref v (quotient (+ low high) 2))))
        (let scan ((i low) (j high))
          (cond ((> i j) (sort low j) (sort i high))
                ((less? (vector-ref v i) pivot) (scan (+ i 1) j))
                ((less? pivot (vector-ref v j)) (scan i (- j 1)))
                (else (let ((saved (vector-ref v i)))
                        (vector-set! v i (vector-ref v j))
                        (vector-set! v j saved)
                        (scan (+ i 1) (- j 1)))))))))
  v)

(define (by key less?)
  (lambda (a b) (less? (key a) (key b))))

(define (then first second)
  (lambda (a b) (or (first a b) (and (not (first b a)) (second a b)))))

(define-record-type employee (make-employee grade salary) employee?
  (grade employee-grade)
  (salary employee-salary))

(define (trial n make-item less? describe)
  (let* ((items (do ((i 0 (+ i 1)) (items '() (cons (make-item) items))) ((= i n) items)))
         (merged (map describe (merge-sort less? items)))
         (swapped (map describe (vector->list (quicksort! less? (list->vector items))))))
    (write (list (equal? merged swapped) (list-ref merged (quotient n 2))))
    (newline)))

(let ((n (read)))
  (trial n (lambda () (random 1000000)) < values)
  (trial n (lambda () (/ (random 1000000) 8.0)) > exact)
  (trial (quotient n 2) (lambda () (number->string (random 1000000))) string<? values)
  (trial n
         (lambda () (let ((grade (random 12))) (make-employee grade (random 90000))))
         (then (by employee-grade <) (by employee-salary >))
         employee-salary))
