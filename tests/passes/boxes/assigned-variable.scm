;; Assigned variables and a record that stay in one procedure live in registers.
;; stdin: (3 1 4 1 5)
;; stdout: (14 5 2)
;; absent: opt * make-box
;; absent: opt * make-tally
;; needs: boxes
(import (scheme base) (scheme read) (scheme write))
(define-record-type tally (make-tally count) tally? (count tally-count set-tally-count!))
(define (summary numbers)
  (let ((sum 0) (most 0) (ones (make-tally 0)))
    (for-each (lambda (n)
                (set! sum (+ sum n))
                (when (> n most) (set! most n))
                (when (= n 1) (set-tally-count! ones (+ (tally-count ones) 1))))
              numbers)
    (list sum most (tally-count ones))))
(write (summary (read)))
