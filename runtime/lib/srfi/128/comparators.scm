;;; Comparators, their use, and those that are made of others.

(define-record-type <comparator>
  (%make-comparator type-test same? less? hash ordered? hashable?)
  comparator?
  (type-test comparator-type-test-predicate)
  (same? comparator-equality-predicate)
  (less? comparator-ordering-predicate)
  (hash comparator-hash-function)
  (ordered? comparator-ordered?)
  (hashable? comparator-hashable?))

(define-syntax %check-comparator
  (syntax-rules ()
    ((_ object ...) (begin (unless (comparator? object) (%fail-type "expected a comparator, got" object)) ...))))

(define (%anything? object) #t)
(define (%refuse-to-order a b) (%fault-2 "the comparator has no ordering for" a b))
(define (%refuse-to-hash object) (%fault-1 "the comparator has no hash function for" object))

;; As in SRFI 114, #t stands for a test that accepts anything, or for the equality that the order implies.
(define (make-comparator type-test same? less? hash)
  (let ((type-test (if (eq? type-test #t) %anything? type-test))
        (same? (if (and (eq? same? #t) less?) (lambda (a b) (not (or (less? a b) (less? b a)))) same?))
        (ordering (or less? %refuse-to-order))
        (hashing (or hash %refuse-to-hash)))
    (%check-procedure type-test same? ordering hashing)
    (%make-comparator type-test same? ordering hashing (and less? #t) (and hash #t))))

(define (comparator-test-type comparator object)
  (%check-comparator comparator)
  ((comparator-type-test-predicate comparator) object))

(define (comparator-check-type comparator object)
  (%check-comparator comparator)
  (if (comparator-test-type comparator object) #t (%fail "the comparator does not accept" object)))

(define (comparator-hash comparator object)
  (%check-comparator comparator)
  ((comparator-hash-function comparator) object))

(define-syntax %define-comparator-relation
  (syntax-rules ()
    ((_ (name same? less? a b) test)
     (define name
       (case-lambda
         ((comparator a b)
          (%check-comparator comparator)
          (let ((same? (comparator-equality-predicate comparator))
                (less? (comparator-ordering-predicate comparator)))
            test))
         ((comparator a b . others)
          (let loop ((a a) (b b) (others others))
            (and (name comparator a b) (or (null? others) (loop b (car others) (cdr others)))))))))))

(%define-comparator-relation (=? same? less? a b) (same? a b))
(%define-comparator-relation (<? same? less? a b) (less? a b))
(%define-comparator-relation (>? same? less? a b) (less? b a))
(%define-comparator-relation (<=? same? less? a b) (or (same? a b) (less? a b)))
(%define-comparator-relation (>=? same? less? a b) (or (same? a b) (less? b a)))

(define-syntax comparator-if<=>
  (syntax-rules ()
    ((_ a b if-less if-same if-greater) (comparator-if<=> (make-default-comparator) a b if-less if-same if-greater))
    ((_ expression a b if-less if-same if-greater)
     (let ((comparator expression) (x a) (y b))
       (cond ((<? comparator x y) if-less) ((=? comparator x y) if-same) (else if-greater))))))

(define (%mix-hashes so-far next)
  (%scramble (%fx-wrap*+ so-far 1000003 (if (%fixnum? next) next (modulo next %hash-limit)))))

(define (make-pair-comparator of-car of-cdr)
  (%check-comparator of-car of-cdr)
  (make-comparator
   (lambda (object)
     (and (pair? object) (comparator-test-type of-car (car object)) (comparator-test-type of-cdr (cdr object))))
   (lambda (a b) (and (=? of-car (car a) (car b)) (=? of-cdr (cdr a) (cdr b))))
   (and (comparator-ordered? of-car)
        (comparator-ordered? of-cdr)
        (lambda (a b) (if (=? of-car (car a) (car b)) (<? of-cdr (cdr a) (cdr b)) (<? of-car (car a) (car b)))))
   (and (comparator-hashable? of-car)
        (comparator-hashable? of-cdr)
        (lambda (pair)
          (%mix-hashes (%mix-hashes 1 (comparator-hash of-car (car pair))) (comparator-hash of-cdr (cdr pair)))))))

(define (make-list-comparator of-element type-test empty? head tail)
  (define (accepts? items)
    (or (empty? items) (and (comparator-test-type of-element (head items)) (accepts? (tail items)))))
  (define (same? a b)
    (if (or (empty? a) (empty? b))
        (and (empty? a) (empty? b))
        (and (=? of-element (head a) (head b)) (same? (tail a) (tail b)))))
  (define (less? a b)
    (cond ((empty? b) #f)
          ((empty? a) #t)
          ((=? of-element (head a) (head b)) (less? (tail a) (tail b)))
          (else (<? of-element (head a) (head b)))))
  (define (hash items)
    (do ((rest items (tail rest)) (code 1 (%mix-hashes code (comparator-hash of-element (head rest)))))
        ((empty? rest) code)))
  (%check-comparator of-element)
  (%check-procedure type-test empty? head tail)
  (%sequence-comparator of-element type-test accepts? same? less? hash))

(define (make-vector-comparator of-element type-test size-of element-of)
  (define (accepts? items)
    (let loop ((index (- (size-of items) 1)))
      (or (< index 0) (and (comparator-test-type of-element (element-of items index)) (loop (- index 1))))))
  ;; The first index at which two sequences of one size differ, or #f.
  (define (mismatch a b)
    (let loop ((index 0))
      (and (< index (size-of a))
           (if (=? of-element (element-of a index) (element-of b index)) (loop (+ index 1)) index))))
  (define (same? a b) (and (= (size-of a) (size-of b)) (not (mismatch a b))))
  (define (less? a b)
    (if (= (size-of a) (size-of b))
        (let ((index (mismatch a b)))
          (and index (<? of-element (element-of a index) (element-of b index))))
        (< (size-of a) (size-of b))))
  (define (hash items)
    (do ((index 0 (+ index 1)) (code 2 (%mix-hashes code (comparator-hash of-element (element-of items index)))))
        ((= index (size-of items)) code)))
  (%check-comparator of-element)
  (%check-procedure type-test size-of element-of)
  (%sequence-comparator of-element type-test accepts? same? less? hash))

(define (%sequence-comparator of-element type-test accepts-elements? same? less? hash)
  (make-comparator (lambda (object) (and (type-test object) (accepts-elements? object)))
                   same?
                   (and (comparator-ordered? of-element) less?)
                   (and (comparator-hashable? of-element) hash)))
