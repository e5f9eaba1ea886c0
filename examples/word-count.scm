;;; Strings: splits a generated text into words, counts them in a hash table, and ranks them.
;;; Input: the number of lines.

(import (scheme base) (scheme char) (scheme read) (scheme write))

(define seed 42)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define syllables '#("ta" "Ri" "ver" "mo" "sun" "el" "Ka" "dor" "in" "qua" "ly" "pe" "st" "o"))

(define (random-line)
  (let ((port (open-output-string)))
    (do ((word 0 (+ word 1))) ((= word 12) (get-output-string port))
      (do ((left (+ 1 (random 4)) (- left 1))) ((= left 0))
        (write-string (vector-ref syllables (random (+ 1 (random 14)))) port))
      (write-string (if (= (random 6) 0) ", " " ") port))))

(define (words line)
  (let ((end (string-length line)))
    (let loop ((start 0) (i 0) (found '()))
      (cond ((and (< i end) (char-alphabetic? (string-ref line i))) (loop start (+ i 1) found))
            ((> i end) (reverse found))
            ((= start i) (loop (+ i 1) (+ i 1) found))
            (else (loop (+ i 1) (+ i 1) (cons (substring line start i) found)))))))

(define-record-type table
  (make-table buckets size)
  table?
  (buckets table-buckets set-table-buckets!)
  (size table-size set-table-size!))

(define (hash-string s)
  (let ((hash 7))
    (string-for-each (lambda (c) (set! hash (modulo (+ (* hash 31) (char->integer c)) 16777213))) s)
    hash))

(define (table-entries table)
  (apply append (vector->list (table-buckets table))))

(define (add-entry! buckets entry)
  (let ((i (modulo (hash-string (car entry)) (vector-length buckets))))
    (vector-set! buckets i (cons entry (vector-ref buckets i)))))

(define (grow! table)
  (let ((larger (make-vector (* 2 (table-size table)) '())))
    (for-each (lambda (entry) (add-entry! larger entry)) (table-entries table))
    (set-table-buckets! table larger)))

(define (table-update! table key update default)
  (let* ((buckets (table-buckets table))
         (entry (assoc key (vector-ref buckets (modulo (hash-string key) (vector-length buckets))))))
    (cond (entry (set-cdr! entry (update (cdr entry))))
          (else (add-entry! buckets (cons key (update default)))
                (set-table-size! table (+ (table-size table) 1))
                (when (> (table-size table) (vector-length buckets))
                  (grow! table))))))

(define (ranks-before? a b)
  (or (> (cdr a) (cdr b))
      (and (= (cdr a) (cdr b)) (string<? (car a) (car b)))))

;; Inserts into a ranking that keeps only its first `room` entries.
(define (rank entry ranking room)
  (cond ((= room 0) '())
        ((null? ranking) (list entry))
        ((ranks-before? entry (car ranking)) (cons entry (rank (car ranking) (cdr ranking) (- room 1))))
        (else (cons (car ranking) (rank entry (cdr ranking) (- room 1))))))

(let ((counts (make-table (make-vector 8 '()) 0))
      (top '()))
  (do ((left (read) (- left 1))) ((= left 0))
    (for-each (lambda (word) (table-update! counts (string-downcase word) (lambda (n) (+ n 1)) 0))
              (words (random-line))))
  (for-each (lambda (entry) (set! top (rank entry top 8))) (table-entries counts))
  (display (string-append (number->string (table-size counts)) " distinct words\n"))
  (for-each (lambda (entry)
              (display (string-append (car entry) " " (number->string (cdr entry)) "\n")))
            top))
