
;;; The part of SRFIs 69, 125 and 128 that the benchmarks need, on Chez's own hashtables.
;;;
;;; A comparator stands for its equality.  Whatever has no counterpart in Chez walks hashtable-entries.

(%chez-module
  (make-hash-table hash-table-ref hash-table-ref/default hash-table-set! hash-table-delete!
   hash-table-exists? hash-table-contains? hash-table-update! hash-table-update!/default
   hash-table-intern! hash-table-size hash-table-copy hash-table-fold hash-table-count
   hash-table-union! hash-table-difference! hash-table-intersection! string-hash
   make-comparator make-eq-comparator make-eqv-comparator make-equal-comparator)

  (%chez-import (except (chezscheme) make-hash-table))

  (alias hash-table-ref/default hashtable-ref)
  (alias hash-table-set! hashtable-set!)
  (alias hash-table-delete! hashtable-delete!)
  (alias hash-table-exists? hashtable-contains?)
  (alias hash-table-contains? hashtable-contains?)
  (alias hash-table-update!/default hashtable-update!)
  (alias hash-table-size hashtable-size)
  (alias hash-table-copy hashtable-copy)

  (define (make-comparator type-test same? less? hash) same?)
  (define (make-eq-comparator) eq?)
  (define (make-eqv-comparator) eqv?)
  (define (make-equal-comparator) equal?)

  (define (make-hash-table same?)
    (cond [(eq? same? eq?) (make-eq-hashtable)]
          [(eq? same? eqv?) (make-eqv-hashtable)]
          [(eq? same? string=?) (make-hashtable string-hash string=?)]
          [else (make-hashtable equal-hash same?)]))

  (define absent (list 'absent))

  (define (hash-table-ref table key if-absent)
    (let ([value (hashtable-ref table key absent)])
      (if (eq? value absent) (if-absent) value)))

  (define (hash-table-update! table key update if-absent)
    (let ([cell (hashtable-cell table key absent)])
      (set-cdr! cell (update (if (eq? (cdr cell) absent) (if-absent) (cdr cell))))))

  (define (hash-table-intern! table key if-absent)
    (let ([cell (hashtable-cell table key absent)])
      (when (eq? (cdr cell) absent) (set-cdr! cell (if-absent)))
      (cdr cell)))

  (define (hash-table-fold table combine seed)
    (let-values ([(keys contents) (hashtable-entries table)])
      (do ([i 0 (fx+ i 1)] [seed seed (combine (vector-ref keys i) (vector-ref contents i) seed)])
          [(fx= i (vector-length keys)) seed])))

  (define (hash-table-count test table)
    (hash-table-fold table (lambda (key value count) (if (test key value) (fx+ count 1) count)) 0))

  (define (hash-table-union! table other)
    (hash-table-fold other (lambda (key value table) (hashtable-cell table key value) table) table))

  (define (hash-table-difference! table other)
    (vector-for-each (lambda (key) (hashtable-delete! table key)) (hashtable-keys other))
    table)

  (define (hash-table-intersection! table other)
    (vector-for-each (lambda (key) (unless (hashtable-contains? other key) (hashtable-delete! table key)))
                     (hashtable-keys table))
    table))
