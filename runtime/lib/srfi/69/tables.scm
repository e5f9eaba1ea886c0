;;; The operations on hash tables, and the hash functions.

(define-syntax %define-hash
  (syntax-rules ()
    ((_ (name object) code)
     (define name
       (case-lambda
         ((object) code)
         ((object bound) (modulo code bound)))))))

(%define-hash (hash object) (%runtime (tw_stable_hash (any any) (fixnum) reads) object #t))
(%define-hash (hash-by-identity object) (%runtime (tw_stable_hash (any any) (fixnum) reads) object #f))
(%define-hash (string-hash text) (%runtime (tw_stable_hash (string any) (fixnum) reads) text #t))
(%define-hash (string-ci-hash text) (string-hash (string-foldcase text)))

;; For the standard equivalences the table uses its own hashing, whatever function it is given.
(define make-hash-table
  (case-lambda
    (() (%empty-table equal? hash 'structure))
    ((same?) (make-hash-table same? (if (eq? same? string-ci=?) string-ci-hash hash)))
    ((same? hash . ignored)
     (%empty-table same?
                   hash
                   (cond ((or (eq? same? eq?) (eq? same? eqv?)) 'identity)
                         ((or (eq? same? equal?) (eq? same? string=?)) 'structure)
                         (else 'custom))))))

(define (alist->hash-table entries . options)
  (let ((table (apply make-hash-table options)))
    (for-each (lambda (entry)
                (unless (hash-table-exists? table (car entry))
                  (hash-table-set! table (car entry) (cdr entry))))
              entries)
    table))

(define hash-table-ref
  (case-lambda
    ((table key) (hash-table-ref table key (lambda () (%fail "the table has no such key:" key))))
    ((table key otherwise)
     (let ((entry (%table-entry table key)))
       (if entry (vector-ref (%table-contents table) entry) (otherwise))))))

(define (hash-table-ref/default table key default)
  (let ((entry (%table-entry table key)))
    (if entry (vector-ref (%table-contents table) entry) default)))

(define (hash-table-exists? table key) (and (%table-entry table key) #t))

(define (hash-table-set! table key value)
  (%check-table table)
  (let* ((code (%key-code table key))
         (entry (%table-search table key code)))
    (if entry
        (vector-set! (%table-contents table) entry value)
        (%table-add! table key value code))))

(define (hash-table-delete! table key)
  (let ((entry (%table-entry table key)))
    (when entry (%table-remove! table entry))))

;; `update` may change the table, so the entry is used again only if it is still the key's.
(define hash-table-update!
  (case-lambda
    ((table key update)
     (hash-table-update! table key update (lambda () (%fail "the table has no such key:" key))))
    ((table key update otherwise)
     (let* ((entry (%table-entry table key))
            (links (%table-links table))
            (value (update (if entry (vector-ref (%table-contents table) entry) (otherwise)))))
       (if (and entry (eq? links (%table-links table)) (%entry-code links entry))
           (vector-set! (%table-contents table) entry value)
           (hash-table-set! table key value))))))

(define (hash-table-update!/default table key update default)
  (hash-table-update! table key update (lambda () default)))

(define (hash-table-walk table visit)
  (%check-table table)
  (%for-each-entry table (lambda (key value code) (visit key value))))

(define (hash-table-fold table combine seed)
  (hash-table-walk table (lambda (key value) (set! seed (combine key value seed))))
  seed)

(define (%table->list table element-of)
  (reverse (hash-table-fold table (lambda (key value rest) (cons (element-of key value) rest)) '())))

(define (hash-table->alist table) (%table->list table cons))
(define (hash-table-keys table) (%table->list table (lambda (key value) key)))
(define (hash-table-values table) (%table->list table (lambda (key value) value)))

(define (hash-table-copy table . ignored)
  (%check-table table)
  (let ((copy (%table-sharing-entries table)))
    (%rebuild-table! copy)
    copy))

(define (hash-table-merge! table other)
  (hash-table-walk other (lambda (key value) (hash-table-set! table key value)))
  table)
