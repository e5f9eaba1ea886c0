;;; Input and output: writes a CSV file, converts it to S-expressions, and reads those back.
;;; Input: the number of rows. It makes two files in the current folder, and deletes them.

(import (scheme base) (scheme file) (scheme read) (scheme write))

(define seed 42)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define csv-file "sales-report.csv.tmp")
(define data-file "sales-report.data.tmp")
(define regions '(north south east west))
(define products '#("bolt" "washer, flat" "hinge" "bracket, left" "spring"))

(define (write-csv rows port)
  (do ((id 0 (+ id 1))) ((= id rows))
    (let* ((region (list-ref regions (random 4)))
           (product (vector-ref products (random 5)))
           (quantity (+ 1 (random 50)))
           (price (/ (inexact (random 4000)) 4.0)))
      (for-each (lambda (field) (write field port) (write-char #\, port))
                (list id region product quantity))
      (write price port)
      (newline port))))

(define (split-fields line)
  (let loop ((letters (string->list line)) (quoted #f) (field '()) (fields '()))
    (define (finished) (cons (list->string (reverse field)) fields))
    (cond ((null? letters) (reverse (finished)))
          ((char=? (car letters) #\") (loop (cdr letters) (not quoted) field fields))
          ((and (char=? (car letters) #\,) (not quoted)) (loop (cdr letters) #f '() (finished)))
          (else (loop (cdr letters) quoted (cons (car letters) field) fields)))))

(define (row->datum id region product quantity price)
  `((id . ,(string->number id))
    (region . ,(string->symbol region))
    (product . ,product)
    (amount . ,(* (string->number quantity) (string->number price)))))

(define (for-each-item next visit file)
  (call-with-input-file file
    (lambda (port)
      (do ((item (next port) (next port))) ((eof-object? item))
        (visit item)))))

(define (convert port)
  (for-each-item read-line
                 (lambda (line)
                   (write (apply row->datum (split-fields line)) port)
                   (newline port))
                 csv-file))

(define (totals-by-region)
  (let ((totals (map (lambda (region) (cons region 0)) regions)))
    (for-each-item read
                   (lambda (row)
                     (let ((total (assq (cdr (assq 'region row)) totals)))
                       (set-cdr! total (+ (cdr total) (cdr (assq 'amount row))))))
                   data-file)
    totals))

(define (count-characters file)
  (let ((count 0))
    (for-each-item read-char (lambda (c) (set! count (+ count 1))) file)
    count))

(let ((rows (read)))
  (call-with-output-file csv-file (lambda (port) (write-csv rows port))))
(call-with-output-file data-file convert)
(for-each (lambda (total)
            (write (list (car total) (exact (round (cdr total)))))
            (newline))
          (totals-by-region))
(write (count-characters data-file))
(newline)
(delete-file csv-file)
(delete-file data-file)
