;;; One comparison rejects both an index out of range and a number that is no fixnum, each with its own message.
(import (scheme base) (scheme read) (scheme write))

(define table (vector 'a 'b 'c))
(define (look-up text)
  (guard (raised (#t (error-object-message raised)))
    (vector-ref table (/ (* (string-length text) (string-length text) (if (string=? text "xxxx") (expt 2 70) 1))
                         (if (string=? text "xxx") -1 (if (string=? text "xx") 8 1))))))

(for-each (lambda (text) (write (look-up text)) (newline)) (map string-copy (read)))
