; Checks that may fail.
(define (lookup key table) (cdr (assq key table))) ; possible: `cdr` needs a pair, but may get #f
(display (lookup (read) '((a . 1))))
;;; A conversion may fail.
(define (parse text) (+ 1 (string->number text))) ; possible: may get #f
(display (parse "12"))
;;; A conditional has no else.
(define (sign n) (cond ((eq? n 0) 0) ((eq? n 1) 1)))
(display (* 2 (sign (read)))) ; possible: may get #!unspecified
;;; A test that is passed is not warned of.
(define x (read))
(define (second l) (if (and (pair? l) (pair? (cdr l))) (cadr l) #f))
(define (tagged? l) (and (pair? l) (eq? (car l) 'tag)))
(define-record-type node (make-node next) node? (next next))
(define (two-on n) (if (node? (next n)) (next (next n)) #f))
(display (two-on (make-node (if x (make-node #f) #f))))
(display (second x))
(display (if (tagged? x) (cdr x) 0))
(display (char-upcase x)) ; possible: needs a character
