;;; The operations that SRFI 69 lacks or defines otherwise.

;; Unlike SRFI 69, this calls a hash function with the key alone.
(define (%keying-for same? hash admits?)
  (%make-keying same?
                hash
                (cond ((%own-coder same?))
                      ((eq? same? %default-equal?) %default-code)
                      (else (lambda (key) (%code-of-hash (hash key)))))
                admits?))

;; `default-hash` cannot tell apart the objects that the default comparator compares by identity.
(define (%default-code key)
  (cond ((%fixnum? key) (%fixnum-code (number-hash key)))
        ((%opaque-to-default? key) (%identity-code key))
        (else (%fixnum-code (default-hash key)))))

(define (%hash-for-equivalence same?)
  (cond ((or (%own-coder same?) (eq? same? symbol=?) (eq? same? char=?) (eq? same? boolean=?)) hash)
        ((eq? same? string-ci=?) string-ci-hash)
        ((eq? same? char-ci=?) char-ci-hash)
        ((eq? same? =) number-hash)
        (else #f)))

;; Of the options only a hash function is used.
(define-syntax %table-for
  (syntax-rules ()
    ((_ comparator options)
     (%empty-table
      (cond ((comparator? comparator)
             (let ((same? (comparator-equality-predicate comparator)))
               (unless (or (comparator-hashable? comparator) (%own-coder same?))
                 (%fail "the comparator has no hash function"))
               (%keying-for same? (comparator-hash-function comparator)
                            (comparator-type-test-predicate comparator))))
            ((not (procedure? comparator)) (%fail-type "expected a comparator or a predicate, got" comparator))
            ((and (pair? options) (procedure? (car options))) (%keying-for comparator (car options) #f))
            (else (let ((hash (%hash-for-equivalence comparator)))
                    (if hash
                        (%keying-for comparator hash #f)
                        (%fail "a hash function is needed for" comparator)))))))))

(define (srfi-125:make-hash-table comparator . options) (%table-for comparator options))

(define (srfi-125:alist->hash-table entries comparator . options)
  (%add-alist! (%table-for comparator options) entries))

(define (hash-table comparator . keys-and-values)
  (let ((table (%table-for comparator '())))
    (do ((rest keys-and-values (cddr rest))) ((null? rest))
      (when (null? (cdr rest)) (%fail "there is no value for the key" (car rest)))
      (when (%table-entry table (car rest)) (%fail "a key is given twice:" (car rest)))
      (%table-put! table (car rest) (cadr rest)))
    (%set-table-mutable! table #f)
    table))

(define (hash-table-unfold stop? entry-of next seed comparator . options)
  (do ((table (%table-for comparator options)) (seed seed (next seed))) ((stop? seed) table)
    (let-values (((key value) (entry-of seed)))
      (%table-put! table key value))))

(%define-with-defaults (srfi-125:hash-table-copy table) ((mutable? #f))
  (let ((copy (hash-table-copy table)))
    (unless mutable? (%set-table-mutable! copy #f))
    copy))

(define (hash-table-empty-copy table) (%check-table table) (%empty-table (%table-keying table)))

(define (hash-table-contains? table key) (%check-table table) (and (%table-entry table key) #t))
(define (hash-table-empty? table) (%check-table table) (eq? (hash-table-size table) 0))
(define (hash-table-mutable? table) (%check-table table) (%table-mutable? table))

(define (hash-table=? comparator a b)
  (define (differs? key value)
    (let ((entry (%table-entry b key)))
      (not (and entry (=? comparator value (%entry-value b entry))))))
  (%check-comparator comparator)
  (%check-table a b)
  (and (eq? (hash-table-size a) (hash-table-size b))
       (not (hash-table-find differs? a (lambda () #f)))))

(define (hash-table-intern! table key if-absent)
  (%check-mutable-table table)
  (let ((entry (%table-entry table key)))
    (if entry
        (%entry-value table entry)
        (let ((value (if-absent)))
          (%table-put! table key value)
          value))))

(define (hash-table-pop! table)
  (%check-mutable-table table)
  (when (eq? (hash-table-size table) 0) (%fail "the hash table is empty"))
  (do ((entry (%table-oldest table) (+ entry 1)))
      ((%entry-live? (%table-links table) entry)
       (let ((key (vector-ref (%table-keys table) entry)) (value (%entry-value table entry)))
         (%table-remove! table entry)
         (%set-table-oldest! table (+ entry 1))
         (values key value)))))

(define (hash-table-clear! table)
  (%check-mutable-table table)
  (%refill-table! table (%empty-table (%table-keying table))))

(define (hash-table-entries table)
  (%check-table table)
  (values (hash-table-keys table) (hash-table-values table)))

(define (hash-table-find test table if-none)
  (%check-table table)
  (let ((links (%table-links table)) (keys (%table-keys table)) (contents (%table-contents table))
        (end (%table-used table)))
    (let loop ((entry (%table-oldest table)))
      (if (< entry end)
          (or (and (%entry-live? links entry) (test (vector-ref keys entry) (vector-ref contents entry)))
              (loop (+ entry 1)))
          (if-none)))))

(define (hash-table-count test table)
  (%check-table table)
  (%fold-entries (lambda (key value count) (if (test key value) (+ count 1) count)) 0 table))

;; Other implementations take no comparator here, and take the table first in the next.
(define hash-table-map
  (case-lambda
    ((procedure table) (%map-into-table! (hash-table-empty-copy table) procedure table))
    ((procedure comparator table)
     (%check-table table)
     (%map-into-table! (%table-for comparator '()) procedure table))))

(define (hash-table-for-each first second)
  (let ((table (if (hash-table? first) first second)) (visit (if (hash-table? first) second first)))
    (%check-table table)
    (hash-table-walk table visit)))

(define (%map-into-table! target procedure table)
  (hash-table-walk table (lambda (key value) (%table-put! target key (procedure value))))
  target)

(define (hash-table-map! procedure table)
  (%check-mutable-table table)
  (hash-table-walk table (lambda (key value) (%table-put! table key (procedure key value)))))

(define (hash-table-map->list procedure table)
  (%check-table table)
  (reverse (%fold-entries (lambda (key value rest) (cons (procedure key value) rest)) '() table)))

(define (hash-table-prune! test table)
  (%check-mutable-table table)
  (hash-table-walk table (lambda (key value) (when (test key value) (hash-table-delete! table key)))))

;; Defines an operation that changes and gives its first table, by what it does for each entry of one.
(define-syntax %define-table-algebra
  (syntax-rules ()
    ((_ (name table other) (key value walked) action)
     (define (name table other)
       (%check-mutable-table table)
       (%check-table other)
       (hash-table-walk walked (lambda (key value) action))
       table))))

(%define-table-algebra (hash-table-union! table other) (key value other)
  (%table-add-absent! table key value))

(%define-table-algebra (hash-table-intersection! table other) (key value table)
  (unless (%table-entry other key) (hash-table-delete! table key)))

(%define-table-algebra (hash-table-difference! table other) (key value other)
  (hash-table-delete! table key))

(%define-table-algebra (hash-table-xor! table other) (key value other)
  (when (eq? (hash-table-delete! table key) 0) (%table-put! table key value)))
