;; Beside enough live data, large objects start in the nursery and move. Those that only an old object,
;; a constant, a continuation or a table holds must keep their contents and their identity.
(import (scheme base) (scheme write) (srfi 69))

(define (show value) (write value) (newline))

(define ballast (make-vector 4 #f))
(do ((i 0 (+ i 1))) ((= i 4))
  (vector-set! ballast i (make-bytevector 12000000 i)))

(define (make-large i)
  (case (modulo i 4)
    ((0) (make-vector 40000 (list i)))
    ((1) (make-string 70000 (integer->char i)))
    ((2) (make-bytevector 1400000 i))
    (else (+ (expt 2 2200000) i))))

(define (number-in large)
  (cond ((vector? large) (car (vector-ref large 39999)))
        ((string? large) (char->integer (string-ref large 69999)))
        ((bytevector? large) (bytevector-u8-ref large 1399999))
        (else (modulo large 1024))))

(define (hold large)
  (call/cc
    (lambda (return)
      (let ((reply (call/cc return)))
        (reply (number-in large))))))

(define holder (make-vector 4 #f))
(define constant '#(#f #f #f #f))
(define held '())
(define table (make-hash-table eq?))

(show (do ((i 0 (+ i 1))
           (sum 0 (let ((large (make-large i)))
                    (case i
                      ((40 41 42 43) (vector-set! holder (- i 40) large))
                      ((80 81 82 83) (vector-set! constant (- i 80) large))
                      ((120 121 122 123) (set! held (cons (hold large) held)))
                      ((160 161 162) (hash-table-set! table large i)))
                    (+ sum (number-in large)))))
          ((= i 240) sum)))
(show (vector-map number-in holder))
(show (vector-map number-in constant))
(show (map (lambda (k) (call/cc k)) held))
(show (map (lambda (key) (- (hash-table-ref/default table key 0) (number-in key))) (hash-table-keys table)))
(show (bytevector-u8-ref (vector-ref ballast 3) 0))
