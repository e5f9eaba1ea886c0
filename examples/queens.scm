;;; Lists and backtracking: every way to place n queens so that none attacks another.
;;; Input: n.

(import (scheme base) (scheme read) (scheme write))

(define (range from to)
  (if (>= from to) '() (cons from (range (+ from 1) to))))

(define (filter keep? items)
  (cond ((null? items) '())
        ((keep? (car items)) (cons (car items) (filter keep? (cdr items))))
        (else (filter keep? (cdr items)))))

(define (append-map f items)
  (apply append (map f items)))

;; A board is the list of its queens' columns, the latest row first.
(define (safe? column board)
  (let loop ((rest board) (distance 1))
    (or (null? rest)
        (and (not (= (car rest) column))
             (not (= (abs (- (car rest) column)) distance))
             (loop (cdr rest) (+ distance 1))))))

(define (solutions n)
  (define columns (range 0 n))
  (let extend ((board '()) (rows 0))
    (if (= rows n)
        (list board)
        (append-map (lambda (column) (extend (cons column board) (+ rows 1)))
                    (filter (lambda (column) (safe? column board)) columns)))))

(define (draw board n)
  (for-each (lambda (column)
              (let ((row (make-string n #\.)))
                (string-set! row column #\Q)
                (display row)
                (newline)))
            board))

(let* ((n (read))
       (boards (solutions n)))
  (display (length boards))
  (display " solutions")
  (newline)
  (unless (null? boards)
    (draw (car boards) n)))
