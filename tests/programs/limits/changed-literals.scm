;; A program that changes a literal sees the change, even where the literal could have been folded.
(import (scheme base) (scheme write))

(define (show value) (write value) (newline))

(define (items) '(1 2 3))
(define (cells) '#(1 2))
(define (text) "abc")
(define (bytes) #u8(1 2))
(define (template x) `(,x 2 3))

(set-car! (items) (list 'a))
(set-cdr! (cdr (items)) 2.5)
(vector-set! (cells) 0 "x")
(string-set! (text) 0 #\λ)
(bytevector-u8-set! (bytes) 0 9)
(set-car! (cdr (template 1)) 'z)
(show (list (items) (cells) (text) (bytes) (template 0)))
(show (list (car (items)) (vector-ref (cells) 0) (string-ref (text) 0) (bytevector-u8-ref (bytes) 0)))

(vector-fill! (cells) 1.5)
(string-fill! (text) #\1)
(read-bytevector! (bytes) (open-input-bytevector #u8(5 6)))
(show (list (+ (vector-ref (cells) 1) 1) (string->number (text)) (bytevector-u8-ref (bytes) 1)))

(let ((name (symbol->string 'abc)))
  (string-set! name 0 #\x)
  (show (list name 'abc)))
