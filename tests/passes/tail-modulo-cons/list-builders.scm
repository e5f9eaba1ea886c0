;; Copying, filtering and appending by recursion become loops.
;; stdin: (1 2 3 4 5)
;; stdout: ((1 3 5) (1 1 2 2 3 3 4 4 5 5) (1 2 3 4 5 . end) ())
;; present: closures * set-cdr!
;; needs: tail-modulo-cons
(import (scheme base) (scheme read) (scheme write))
(define (keep-odd items)
  (cond ((null? items) '())
        ((odd? (car items)) (cons (car items) (keep-odd (cdr items))))
        (else (keep-odd (cdr items)))))
(define (stutter items)
  (if (null? items) '() (let ((rest (stutter (cdr items)))) (cons (car items) (cons (car items) rest)))))
(define (join front back)
  (if (null? front) back (cons (car front) (join (cdr front) back))))
(let ((items (read)))
  (write (list (keep-odd items) (stutter items) (join items 'end) (keep-odd '()))))
