;;; The hash tables of SRFI 125: an inverted index of generated documents, queried by the algebra of sets.
;;; Input: the number of documents.

(import (scheme base) (scheme read) (scheme write) (scheme comparator) (scheme hash-table))

(define seed 42)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define by-text (make-comparator string? string=? string<? string-hash))
(define by-number (make-eqv-comparator))

;; Low numbers are the most likely, as common words are.
(define (random-word) (string-append "w" (number->string (random (+ 1 (random 3000))) 36)))

(define (empty-set) (make-hash-table by-number))

;; Each word has the set of the documents that hold it, and each two neighbours have a count.
(define index (make-hash-table by-text))
(define neighbours (make-hash-table (make-equal-comparator)))

(define (add-document! number)
  (let loop ((left 30) (previous ""))
    (when (> left 0)
      (let ((word (random-word)))
        (hash-table-set! (hash-table-intern! index word empty-set) number #t)
        (hash-table-update! neighbours (cons previous word) (lambda (n) (+ n 1)) (lambda () 0))
        (loop (- left 1) word)))))

(define (documents-with word) (hash-table-ref index word empty-set))

;; How many documents have one of two words, and then lack a third or share a fourth.
(define (query)
  (let ((found (hash-table-copy (documents-with (random-word)) #t)))
    (hash-table-union! found (documents-with (random-word)))
    (hash-table-difference! found (documents-with (random-word)))
    (let ((wide (hash-table-size found)))
      (hash-table-intersection! found (documents-with (random-word)))
      (+ wide (hash-table-size found)))))

(let ((n (read)))
  (do ((number 0 (+ number 1))) ((= number n))
    (add-document! number))
  (write (list (hash-table-size index)
               (hash-table-size neighbours)
               (hash-table-count (lambda (words count) (> count 1)) neighbours)))
  (newline)
  (write (do ((i 0 (+ i 1)) (total 0 (+ total (query)))) ((= i (quotient n 2)) total)))
  (newline))
