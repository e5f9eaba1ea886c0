;; Every kind of store into an old object, a large object or a constant keeps its young value.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(define-record-type <cell> (make-cell content) cell? (content cell-content set-cell-content!))

(define sink (make-vector 1 #f))
(define (churn count)
  (do ((i 0 (+ i 1))) ((= i count)) (vector-set! sink 0 (make-list 10 i))))

(define pair (cons 0 0))
(define cell (make-cell 0))
(define small (make-vector 4 0))
(define large (make-vector 100000 0))
(define literal-pair '(0 . 0))
(define literal-vector '#(0 0))
(define remember
  (let ((kept 0))
    (lambda (value) (let ((last kept)) (set! kept value) last))))

(do ((round 1 (+ round 1))) ((> round 3))
  (churn 20000)
  (set-car! pair (list 'car round))
  (set-cdr! pair (list 'cdr round))
  (set-cell-content! cell (number->string round))
  (vector-fill! small (list 'fill round) 1 3)
  (vector-fill! large (list 'many round))
  (vector-copy! large 99998 (vector (list round) (expt 2.0 (- (* 100 round)))))
  (set-car! literal-pair (expt 10 (* 20 round)))
  (vector-set! literal-vector 1 (/ round 7))
  (remember (bytevector round))
  (churn 20000)
  (show (list pair (cell-content cell) small (vector->list large 99997)))
  (show (list literal-pair literal-vector (remember #f))))
