;;; Only unboxing shows that the field is a flonum, too late to specialize the subtraction.
;; flags: --disable soft-typing,versions
;; stdin: 9
;; stdout: (1.5 #t)
;; present: closures * (tag-flonum
;; absent: closures * (fl-
(define-record-type point (make-point y) point? (y point-y))
(define origin (make-point 2.5))
(define x (let ((n (read))) (if (and (<= 0 n) (< n 7)) 1.0 (point-y origin))))
(write (list (- x 1.0) (< 2.0 x)))
