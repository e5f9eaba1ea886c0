;; A second call of a procedure with no effects reuses the first one's result.
;; flags: --disable early-exits
;; stdin: ((1 2) (3 (4 5)))
;; stdout: 81
;; dynamic: type_checks < 5
;; needs: available
(import (scheme base) (scheme read) (scheme write))
(define (size x) (if (pair? x) (+ (size (car x)) (size (cdr x))) 1))
(let ((tree (read))) (write (* (size tree) (size tree))))
