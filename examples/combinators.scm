;;; Closures: a JSON parser made of parser combinators.
;;; Input: the depth of the generated document, and how often to parse it.

(import (scheme base) (scheme char) (scheme read) (scheme write))

;; A parser takes the text and a position, and returns (value . next position) or #f.

(define (return value)
  (lambda (text at) (cons value at)))

(define (bind parser continue)
  (lambda (text at)
    (let ((result (parser text at)))
      (and result ((continue (car result)) text (cdr result))))))

(define-syntax sequence
  (syntax-rules (<-)
    ((_ last) last)
    ((_ (name <- parser) rest ...) (bind parser (lambda (name) (sequence rest ...))))
    ((_ parser rest ...) (bind parser (lambda (ignored) (sequence rest ...))))))

(define-syntax lazily
  (syntax-rules ()
    ((_ parser) (lambda (text at) (parser text at)))))

(define (either . parsers)
  (lambda (text at)
    (let try ((parsers parsers))
      (and (pair? parsers)
           (or ((car parsers) text at) (try (cdr parsers)))))))

(define (satisfying ok?)
  (lambda (text at)
    (and (< at (string-length text))
         (ok? (string-ref text at))
         (cons (string-ref text at) (+ at 1)))))

(define (many parser)
  (lambda (text at)
    (let loop ((at at) (items '()))
      (let ((result (parser text at)))
        (if result
            (loop (cdr result) (cons (car result) items))
            (cons (reverse items) at))))))

(define (many1 parser)
  (sequence (first <- parser) (rest <- (many parser)) (return (cons first rest))))

(define (separated-by separator parser)
  (either (sequence (first <- parser)
                    (rest <- (many (sequence separator parser)))
                    (return (cons first rest)))
          (return '())))

(define (character c) (satisfying (lambda (d) (char=? c d))))
(define spaces (many (satisfying char-whitespace?)))
(define (token parser) (sequence (value <- parser) spaces (return value)))
(define (punctuation c) (token (character c)))

(define (keyword word value)
  (let loop ((letters (string->list word)))
    (if (null? letters)
        (return value)
        (sequence (character (car letters)) (loop (cdr letters))))))

(define json-number
  (sequence (digits <- (many1 (satisfying char-numeric?)))
            (return (string->number (list->string digits)))))

(define json-string
  (sequence (character #\")
            (letters <- (many (satisfying (lambda (c) (not (char=? c #\"))))))
            (character #\")
            (return (list->string letters))))

(define json-array
  (sequence (punctuation #\[)
            (items <- (separated-by (punctuation #\,) (lazily json)))
            (character #\])
            (return (list->vector items))))

(define json-member
  (sequence (key <- (token json-string))
            (punctuation #\:)
            (value <- json)
            (return (cons key value))))

(define json-object
  (sequence (punctuation #\{)
            (members <- (separated-by (punctuation #\,) json-member))
            (character #\})
            (return members)))

(define json
  (token (either json-number json-string json-array json-object
                 (keyword "true" #t) (keyword "false" #f) (keyword "null" 'null))))

(define (document depth n)
  (if (= depth 0)
      (case (modulo n 4)
        ((0) "true")
        ((1) "\"some text\"")
        ((2) "null")
        (else (number->string (* n 37))))
      (string-append "{\"id\": " (number->string n)
                     ", \"items\": [" (document (- depth 1) (+ n 1))
                     ", " (document (- depth 1) (* n 2))
                     "],\n \"closed\": false}")))

(define (total value)
  (cond ((number? value) value)
        ((string? value) (string-length value))
        ((vector? value) (apply + (map total (vector->list value))))
        ((pair? value) (apply + (map (lambda (entry) (total (cdr entry))) value)))
        (else 1)))

(let* ((depth (read))
       (repeats (read))
       (text (document depth 1)))
  (do ((i 0 (+ i 1))
       (sum 0 (+ sum (total (car (json text 0))))))
      ((= i repeats)
       (write (list (string-length text) sum))
       (newline))))
