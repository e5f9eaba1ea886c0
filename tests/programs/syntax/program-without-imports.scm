;; A program with no import reads as it would at a REPL.

(define (show . values) (write values) (newline))

(define limit 1)
(define (current-limit) limit)
(show (current-limit))
(define limit 2)
(show (current-limit) (exact->inexact 1/2) (char-upcase #\a))

(define standard-length length)
(define (length object) (if (string? object) (string-length object) (standard-length object)))
(show (length "four") (length '(1)))

;; The standard library keeps its own `reverse`.
(define (backwards items) (reverse items))
(show (backwards '(1 2)))
(set! reverse (lambda (items) 'replaced))
(show (backwards '(1 2)) (string->list "ab"))

(define-syntax version (syntax-rules () ((_) 1)))
(define (old) (version))
(define-syntax version (syntax-rules () ((_) 2)))
(show (old) (version))

(define-record-type point (point x y) point? (x point-x) (y point-y))
(show (point-y (point 1 2)))
