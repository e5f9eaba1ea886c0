;; Symbols made at run time would pass the heap limit if all were kept; those in use stay the same.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(define (numbered n) (string->symbol (string-append "symbol-" (number->string n))))

(define kept
  (let loop ((n 0) (kept '()))
    (if (= n 300000)
        kept
        (let ((symbol (numbered n)))
          (loop (+ n 1) (if (zero? (modulo n 75000)) (cons (cons n symbol) kept) kept))))))

(show kept)
(show (map (lambda (entry) (eq? (cdr entry) (numbered (car entry)))) kept))
(show (eq? 'symbol-7 (numbered 7)))
