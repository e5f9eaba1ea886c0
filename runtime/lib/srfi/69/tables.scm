;;; The operations on hash tables. Where SRFI 125 only adds to one, its additions are here too.

(define-syntax %check-table
  (syntax-rules ()
    ((_ table ...) (begin (unless (hash-table? table) (%fail-type "expected a hash table, got" table)) ...))))

(define-syntax %check-mutable-table
  (syntax-rules ()
    ((_ table)
     (begin (%check-table table) (unless (%table-mutable? table) (%fail "the hash table is immutable"))))))

(define make-hash-table
  (case-lambda
    (() (make-hash-table equal? hash))
    ((same?) (make-hash-table same? (if (eq? same? string-ci=?) string-ci-hash hash)))
    ((same? hash . ignored)
     (%check-procedure same?)
     (let ((coder (or (%own-coder same?) (%coder-of-hash-function hash))))
       (%empty-table (%make-keying same? hash coder #f))))))

(define (hash-table-equivalence-function table) (%check-table table) (%keying-same? (%table-keying table)))
(define (hash-table-hash-function table) (%check-table table) (%keying-hash (%table-keying table)))

(define (%table-add-absent! table key value)
  (let ((code (%table-code table key)))
    (unless (%table-search table key code) (%table-add! table key value code))))

(define-syntax %add-alist!
  (syntax-rules ()
    ((_ expression entries)
     (let ((table expression))
       (do ((rest entries (cdr rest))) ((not (%list-continues? rest)) table)
         (%table-add-absent! table (car (car rest)) (cdr (car rest))))))))

(define (alist->hash-table entries . options) (%add-alist! (apply make-hash-table options) entries))

(%define-with-defaults (hash-table-ref table key)
    ((if-absent (lambda () (%fail "the table has no such key:" key))) (if-present (lambda (value) value)))
  (%check-table table)
  (let ((entry (%table-entry table key)))
    (if entry (if-present (%entry-value table entry)) (if-absent))))

(define (hash-table-ref/default table key default)
  (%check-table table)
  (let ((entry (%table-entry table key)))
    (if entry (%entry-value table entry) default)))

(define (hash-table-exists? table key)
  (%check-table table)
  (and (%table-entry table key) #t))

(define hash-table-set!
  (case-lambda
    ((table key value) (%check-mutable-table table) (%table-put! table key value))
    ((table . keys-and-values)
     (%check-mutable-table table)
     (do ((rest keys-and-values (cddr rest))) ((null? rest))
       (when (null? (cdr rest)) (%fail "there is no value for the key" (car rest)))
       (%table-put! table (car rest) (cadr rest))))))

(define hash-table-delete!
  (case-lambda
    ((table key)
     (%check-mutable-table table)
     (let ((entry (%table-entry table key)))
       (if entry (begin (%table-remove! table entry) 1) 0)))
    ((table . keys)
     (%check-mutable-table table)
     (do ((rest keys (cdr rest)) (count 0 (+ count (hash-table-delete! table (car rest)))))
         ((null? rest) count)))))

;; Stores `value`, computed with `entry` bound. That may change the table, so what the search
;; found is used again only if it is still so. A table never reuses an entry but in fresh vectors.
(define-syntax %store-after-search!
  (syntax-rules ()
    ((_ (entry table key) value)
     (let* ((code (%table-code table key))
            (entry (%table-search table key code))
            (links (%table-links table))
            (used (%table-used table))
            (result value))
       (cond ((not (eq? links (%table-links table))) (%table-put! table key result))
             ((and entry (%entry-live? links entry)) (vector-set! (%table-contents table) entry result))
             ((and (not entry) (eq? used (%table-used table))) (%table-add! table key result code))
             (else (%table-put! table key result)))))))

(%define-with-defaults (hash-table-update! table key update)
    ((if-absent (lambda () (%fail "the table has no such key:" key))) (if-present (lambda (value) value)))
  (%check-mutable-table table)
  (%store-after-search! (entry table key)
                        (update (if entry (if-present (%entry-value table entry)) (if-absent)))))

(define (hash-table-update!/default table key update default)
  (%check-mutable-table table)
  (%store-after-search! (entry table key) (update (if entry (%entry-value table entry) default))))

(define (hash-table-walk table visit)
  (%check-table table)
  (%fold-entries (lambda (key value result) (visit key value) result) (%unspecified) table))

;; SRFI 69 puts the table first, and SRFI 125 last.
(define (hash-table-fold first second third)
  (if (hash-table? first)
      (%fold-entries second third first)
      (begin (%check-table third) (%fold-entries first second third))))

(define-syntax %define-listing
  (syntax-rules ()
    ((_ (name key value) element)
     (define (name table)
       (%check-table table)
       (let ((links (%table-links table)) (keys (%table-keys table)))
         (do ((entry (- (%table-used table) 1) (- entry 1))
              (result '() (if (%entry-live? links entry)
                              (let ((key (vector-ref keys entry)) (value (%entry-value table entry)))
                                (cons element result))
                              result)))
             ((< entry (%table-oldest table)) result)))))))

(%define-listing (hash-table->alist key value) (cons key value))
(%define-listing (hash-table-keys key value) key)
(%define-listing (hash-table-values key value) value)

(define (hash-table-copy table . ignored)
  (%check-table table)
  (let ((copy (%empty-table (%table-keying table))))
    (%refill-table! copy table)
    copy))

(define (hash-table-merge! table other)
  (%check-mutable-table table)
  (%check-table other)
  (hash-table-walk other (lambda (key value) (%table-put! table key value)))
  table)
