;;; The default order and hash of all values.

(define-syntax hash-bound (syntax-rules () ((_) %hash-limit)))

;; A salt that differed between runs would make their output differ.
(define-syntax hash-salt (syntax-rules () ((_) 712544677)))

(define (%immediate-hash object) (%scramble (%immediate-bits object)))

(define (boolean-hash object)
  (if (boolean? object) (%immediate-hash object) (%fail-type "expected a boolean, got" object)))
(define (symbol-hash object)
  (if (symbol? object) (%immediate-hash object) (%fail-type "expected a symbol, got" object)))
(define (char-hash object) (if (char? object) (%immediate-hash object) (%fail-type "expected a character, got" object)))

(define (char-ci-hash object)
  (if (char? object) (%immediate-hash (char-foldcase object)) (%fail-type "expected a character, got" object)))

;; Numbers that are `=` have the same hash, whatever their exactness.
(define (number-hash z)
  (cond ((%fixnum? z) (%scramble z))
        ((number? z) (%hash-large-or-inexact z))
        (else (%fail-type "expected a number, got" z))))

(define (%hash-large-or-inexact z)
  (cond ((%bignum? z) (hash z))
        ((integer? z) (number-hash (exact z)))
        ((real? z) (hash (inexact z)))
        ((zero? (imag-part z)) (number-hash (real-part z)))
        (else (%mix-hashes (number-hash (real-part z)) (number-hash (imag-part z))))))

(define %registered-comparators '())

(define (comparator-register-default! comparator)
  (%check-comparator comparator)
  (set! %registered-comparators (append %registered-comparators (list comparator))))

;; Types are ordered by their ranks. A registered type has its place in the list added to the first here.
(define %first-registered-rank 9)
(define %opaque-rank %hash-limit)

(define (%default-rank object)
  (cond ((null? object) 0)
        ((pair? object) 1)
        ((boolean? object) 2)
        ((char? object) 3)
        ((string? object) 4)
        ((symbol? object) 5)
        ((number? object) 6)
        ((vector? object) 7)
        ((bytevector? object) 8)
        (else (let loop ((rest %registered-comparators) (rank %first-registered-rank))
                (cond ((null? rest) %opaque-rank)
                      ((comparator-test-type (car rest) object) rank)
                      (else (loop (cdr rest) (+ rank 1))))))))

(define (%registered-comparator rank) (list-ref %registered-comparators (- rank %first-registered-rank)))

(define (%opaque-to-default? object) (eq? (%default-rank object) %opaque-rank))

(define (%order-of-reals a b) (cond ((< a b) -1) ((> a b) 1) ((= a b) 0) (else #f)))

(define-syntax %order-then
  (syntax-rules ()
    ((_ first second) (let ((order first)) (if (eq? order 0) second order)))))

(define (%order-of-sequences size-of element-of a b)
  (%order-then (%order-of-reals (size-of a) (size-of b))
               (let loop ((index 0))
                 (if (< index (size-of a))
                     (%order-then (%default-order (element-of a index) (element-of b index)) (loop (+ index 1)))
                     0))))

;; Gives -1, 0 or 1, or #f for different objects that have no order.
(define (%default-order a b)
  (cond ((eqv? a b) 0)
        ((and (real? a) (real? b)) (%order-of-reals a b))
        (else (let ((rank (%default-rank a)))
                (%order-then (%order-of-reals rank (%default-rank b)) (%order-within-rank rank a b))))))

(define (%order-within-rank rank a b)
  (cond ((pair? a) (%order-then (%default-order (car a) (car b)) (%default-order (cdr a) (cdr b))))
        ((boolean? a) (if a 1 -1))
        ((char? a) (if (char<? a b) -1 1))
        ((string? a) (%string-order a b))
        ((symbol? a) (%string-order (symbol->string a) (symbol->string b)))
        ((number? a)
         (%order-then (%order-of-reals (real-part a) (real-part b)) (%order-of-reals (imag-part a) (imag-part b))))
        ((vector? a) (%order-of-sequences vector-length vector-ref a b))
        ((bytevector? a) (%order-of-sequences bytevector-length bytevector-u8-ref a b))
        ((eq? rank %opaque-rank) #f)
        (else (let ((comparator (%registered-comparator rank)))
                (cond ((=? comparator a b) 0)
                      ((comparator-ordered? comparator) (if (<? comparator a b) -1 1))
                      (else #f))))))

(define (%default-equal? a b)
  (or (eq? a b)
      (and (not (and (%immediate? a) (%immediate? b))) (eq? (%default-order a b) 0))))

(define (%default-less? a b)
  (if (and (%fixnum? a) (%fixnum? b))
      (< a b)
      (eq? (or (%default-order a b) (%refuse-to-order a b)) -1)))

(define (default-hash object)
  (cond ((%immediate? object) (%immediate-hash object))
        ((or (pair? object) (vector? object)) (%hash-of-structure object))
        ((number? object) (number-hash object))
        ((or (string? object) (bytevector? object)) (hash object))
        (else (let ((rank (%default-rank object)))
                (if (and (< rank %opaque-rank) (comparator-hashable? (%registered-comparator rank)))
                    (comparator-hash (%registered-comparator rank) object)
                    0)))))

;; Like `hash`, it reads only so many objects, and so ends on a cycle.
(define (%hash-of-structure object)
  (define left 1024)
  (let mix ((code 1) (object object))
    (set! left (- left 1))
    (cond ((< left 0) code)
          ((pair? object) (mix (mix (%mix-hashes code 1) (car object)) (cdr object)))
          ((vector? object)
           (do ((index 0 (+ index 1))
                (code (%mix-hashes code (vector-length object)) (mix code (vector-ref object index))))
               ((or (= index (vector-length object)) (< left 0)) code)))
          (else (%mix-hashes code (default-hash object))))))

(define %default-comparator (make-comparator %anything? %default-equal? %default-less? default-hash))

(define (make-default-comparator) %default-comparator)
(define (make-eq-comparator) (make-comparator %anything? eq? %default-less? default-hash))
(define (make-eqv-comparator) (make-comparator %anything? eqv? %default-less? default-hash))
(define (make-equal-comparator) (make-comparator %anything? equal? %default-less? default-hash))
