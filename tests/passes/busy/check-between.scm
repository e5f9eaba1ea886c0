;; A load stays behind the test that makes it safe.
;; stdin: 5 #t
;; stdout: 0
;; present: opt * cdr
(import (scheme base) (scheme read) (scheme write))
(define (rest x first?)
  (if first? (if (pair? x) (cdr x) 0) (cdr x)))
(let* ((x (read)) (first? (read))) (write (rest x first?)))
