;;; The hash tables of SRFI 69, with each common kind of key: symbols, records, integers, lists and strings.
;;; Input: the number of keys.

(import (scheme base) (scheme read) (scheme write) (srfi 69))

(define seed 42)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define (increment n) (+ n 1))

(define (tabulate n element-at)
  (let ((elements (make-vector n)))
    (do ((i 0 (+ i 1))) ((= i n) elements)
      (vector-set! elements i (element-at i)))))

;; The order of a walk differs between implementations, so only sums are shown.
(define (summarize name table)
  (write (list name (hash-table-size table) (hash-table-fold table (lambda (key n sum) (+ sum (* n n))) 0)))
  (newline))

;; Counts keys, then looks up, replaces and deletes them, with some of each search failing.
(define (trial name table n rounds pick-key)
  (do ((i 0 (+ i 1))) ((= i (* n rounds)))
    (hash-table-update!/default table (pick-key) increment 0))
  (do ((i 0 (+ i 1))) ((= i (* n rounds)))
    (let ((count (hash-table-ref/default table (pick-key) 0)))
      (case (modulo i 8)
        ((0) (hash-table-delete! table (pick-key)))
        ((1 2) (hash-table-set! table (pick-key) (+ count 1)))
        (else #f))))
  (summarize name table))

(define (one-of keys) (lambda () (vector-ref keys (random (vector-length keys)))))

(define (word i) (string-append "item-" (number->string (* i 7919) 36)))

(define-record-type node (make-node label) node? (label node-label set-node-label!))

;; A table as a memo: the length of each number's Collatz sequence.
(define (collatz-lengths n)
  (let ((known (make-hash-table eqv?)))
    (define (length-from k)
      (or (hash-table-ref/default known k #f)
          (let ((steps (+ 1 (length-from (if (even? k) (quotient k 2) (+ (* 3 k) 1))))))
            (hash-table-set! known k steps)
            steps)))
    (hash-table-set! known 1 0)
    (do ((k 1 (+ k 1))) ((> k n) known)
      (length-from k))))

(let* ((n (read)) (few (quotient n 100)))
  (trial 'symbols (make-hash-table eq?) few 1000 (one-of (tabulate few (lambda (i) (string->symbol (word i))))))
  (trial 'records (make-hash-table eq?) n 5 (one-of (tabulate n make-node)))
  (trial 'integers (make-hash-table eqv?) n 5 (lambda () (random n)))
  (trial 'lists (make-hash-table equal?) n 2 (lambda () (let ((x (random few))) (list x (random 100)))))
  (trial 'strings (make-hash-table string=?) n 2 (one-of (tabulate n word)))
  (summarize 'collatz (collatz-lengths n)))
