;;; Callbacks that collect, change what their caller has read, nest, and write the bytevector that C has.
(import (scheme base) (scheme write) (tailwater ffi))

(define (show . items) (write items) (newline))

(define c-qsort (foreign-procedure "qsort" (bytevector size_t size_t pointer) void))
(define c-bsearch (foreign-procedure "bsearch" (string string size_t size_t pointer) string))

(define (integers->bytes integers)
  (let ((bytes (make-bytevector (* 4 (length integers)))))
    (do ((rest integers (cdr rest)) (offset 0 (+ offset 4))) ((null? rest) bytes)
      (foreign-set! int bytes offset (car rest)))))

(define (bytes->integers bytes)
  (do ((offset (- (bytevector-length bytes) 4) (- offset 4))
       (integers '() (cons (foreign-ref int bytes offset) integers)))
      ((< offset 0) integers)))

(define (sort-bytes! bytes compare)
  (let ((callback (foreign-callback (pointer pointer) int
                                    (lambda (a b) (compare (foreign-ref int a) (foreign-ref int b))))))
    (c-qsort bytes (quotient (bytevector-length bytes) 4) 4 callback)
    (foreign-callback-free! callback)))

(define (sort integers compare)
  (let ((bytes (integers->bytes integers)))
    (sort-bytes! bytes compare)
    (bytes->integers bytes)))

(show (sort '(3 -1 2) -) (sort '(3 -1 2) (lambda (a b) (- b a))))

;; A short bytevector is copied for C and a long one is not. The garbage forces collections in both.
(define garbage #f)
(for-each
 (lambda (count)
   (let* ((shuffled (do ((i 0 (+ i 1)) (integers '() (cons (modulo (* i 7919) count) integers)))
                        ((= i count) integers)))
          (sorted (sort shuffled (lambda (a b) (set! garbage (make-list 100 a)) (- a b)))))
     (show (length sorted) (car sorted) (apply < sorted))))
 '(200 1500))

;; What was known before the call, of values and of types, is not true after it.
(define total 0)
(let ((cell (list 1)) (slots (vector 1)) (text (make-string 1 #\a)) (local 1))
  (let ((before (list (car cell) (vector-ref slots 0) (string-ref text 0) local total)))
    (sort '(2 1) (lambda (a b)
                   (set-car! cell "car")
                   (vector-set! slots 0 2.5)
                   (string-set! text 0 #\b)
                   (set! local 'local)
                   (set! total (expt 10 20))
                   (- a b)))
    (show before (list (car cell) (* 2 (vector-ref slots 0)) (string-ref text 0) local (+ total 1)))))

(define (nest depth)
  (let ((inner 0))
    (when (> depth 0) (sort '(2 1) (lambda (a b) (set! inner (+ 1 (nest (- depth 1)))) (- a b))))
    inner))
(show (nest 300))

;; Neither C's changes to the bytevector are lost, nor the callback's.
(let* ((bytes (integers->bytes '(5 4 0)))
       (callback (foreign-callback (pointer pointer) int
                                   (lambda (a b)
                                     (foreign-set! int bytes 8 9)
                                     1))))
  (c-qsort bytes 2 4 callback)
  (show (bytes->integers bytes)))

(show (c-bsearch "d" "abcdef" 6 1
                 (foreign-callback (string pointer) int
                                   (lambda (key element)
                                     (set! garbage (make-vector 100000 key))
                                     (- (char->integer (string-ref key 0)) (foreign-ref uint8 element))))))

;; A callback is a C function like any other, so Scheme can call it with every kind of argument.
(define mixed
  (foreign-procedure
   (foreign-callback (int8 float uint16 double int64 bool string uint64 double double double double double double
                      float int8 uint32 int16 double)
                     float
                     (lambda arguments (apply show arguments) (set-foreign-errno! 33) 0.25))
   (int8 float uint16 double int64 bool string uint64 double double double double double double
    float int8 uint32 int16 double)
   float))
(let ((result (mixed -1 1.5 65535 1e300 (- (expt 2 63)) #t "é" (- (expt 2 64) 1) 1 2 3 4 5 6 7.5 -128 4294967295 -2 8)))
  (show result (foreign-errno)))

;; More callbacks than one page of entries holds.
(let ((adders (do ((i 0 (+ i 1))
                   (adders '() (cons (foreign-callback (long) long (lambda (n) (+ n i))) adders)))
                  ((= i 2500) adders))))
  (show (apply + (map (lambda (adder) ((foreign-procedure adder (long) long) 1)) adders))))
