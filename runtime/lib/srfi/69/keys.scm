;;; How a hash table compares its keys, and the codes that it files them under.

(define-record-type %keying
  (%make-keying same? hash coder admits?)
  %keying?
  (same? %keying-same?)
  (hash %keying-hash)
  ;; `identity` or `structure` where the table does its own hashing, or else a procedure that gives codes.
  (coder %keying-coder)
  ;; The test that a new key must pass, or #f.
  (admits? %keying-admits?))

;; For the standard equivalences a table does its own hashing, whatever function it is given.
(define (%own-coder same?)
  (cond ((or (eq? same? eq?) (eq? same? eqv?)) 'identity)
        ((or (eq? same? equal?) (eq? same? string=?)) 'structure)
        (else #f)))

(define (%admit-key keying key)
  (let ((admits? (%keying-admits? keying)))
    (when (and admits? (not (admits? key)))
      (%fault-1 "the hash table's comparator does not accept the key" key))))

;; A code has 32 bits of hash. Above them, the runtime says that it used an address, or a young one.
(define (%address-code? code) (>= code %hash-limit))
(define (%young-code? code) (>= code (* 2 %hash-limit)))

(define (%identity-code key) (%runtime tw_key_code key #f))

;; Each run of sixteen numbers keeps its order, so that neighbours share a line of the cache.
(define (%fixnum-code n) (%fx-and (%fx-wrap*+ n 1 (%scramble (%fx-shift-right n 4))) (- %hash-limit 1)))

;; The code for the result of a program's hash function.
(define (%code-of-hash value)
  (cond ((%fixnum? value) (%fixnum-code value))
        ((integer? value) (%fixnum-code (modulo (exact value) %hash-limit)))
        (else (%fault-1 "a hash function must give an integer, got" value))))

;; SRFI 69 does not say whether a hash function is given a bound, and programs assume both. So the
;; first call gives one, and an error whose irritant is that count of arguments shows that it is unwanted.
(define (%coder-of-hash-function hash)
  (define (takes-bound? key)
    (guard (raised ((and (error-object? raised) (equal? (error-object-irritants raised) '(2))) #f))
      (call-with-values (lambda () (apply hash (list key %hash-limit))) (lambda results (= (length results) 1)))))
  (let ((bound #f))
    (lambda (key)
      (unless bound (set! bound (if (takes-bound? key) (list %hash-limit) '())))
      (%code-of-hash (apply hash key bound)))))

(define (%key-code keying key)
  (let ((coder (%keying-coder keying)))
    (cond ((procedure? coder) (coder key))
          ((%immediate? key) (%fixnum-code (%immediate-bits key)))
          (else (%runtime tw_key_code key (eq? coder 'structure))))))
