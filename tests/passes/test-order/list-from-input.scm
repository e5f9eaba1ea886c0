;;; A list that is read may be improper. Asking for a pair first leaves one check, at its end.
;; stdin: (a b c d e f g h)
;; stdout: h
;; dynamic: type_checks <= 3
;; needs: test-order
(define (last-of items found) (if (null? items) found (last-of (cdr items) (car items))))
(write (last-of (read) #f))
