; Values of the wrong type, which reach the fault across procedures and through data.
(define (greeting name) (string-append "Hello, " name))
(display (greeting "Ada"))
(display (greeting 'grace)) ; warning: `string-append` needs a string, but gets 'grace
;;; The arguments are swapped.
(define (nth l n) (if (= n 0) (car l) (nth (cdr l) (- n 1)))) ; warning: `=` needs a number, but gets '(a b c)
(display (nth 1 '(a b c)))
;;; A line of input is used as a number.
(define (ask) (read-line))
(display (* 2 (ask))) ; warning: `*` needs a number
;;; A procedure that is run for its effect has no value.
(define (shout! text) (if (string? text) (display text)))
(display (string-length (shout! "hi"))) ; warning: gets #!unspecified
;;; `for-each` in place of `map`.
(define (squares l) (for-each (lambda (n) (* n n)) l))
(display (car (squares '(1 2 3)))) ; warning: `car` needs a pair
;;; An entry of an association list in place of its value.
(define prices '((apple . 3) (pear . 4)))
(define (price item) (assq item prices))
(display (+ (price 'apple) 1)) ; warning: `+` needs a number
;;; `cdr` in place of `cadr`.
(define (make-range low high) (list low high))
(define (width range) (- (cdr range) (car range))) ; warning: `-` needs a number, but gets a (list-of fixnum)
(display (width (make-range 1 5)))
;;; `cadr` of a dotted pair.
(define (make-entry key value) (cons key value))
(define (entry-value entry) (cadr entry)) ; warning: `cadr` needs a pair, but gets 1
(display (entry-value (make-entry 'a 1)))
;;; A list is used as a vector.
(define (make-row n) (make-list n 0))
(define board (vector (make-row 3) (make-row 3)))
(display (vector-ref (vector-ref board 0) 1)) ; warning: `vector-ref` needs a vector
;;; One record type in place of another.
(define-record-type point (make-point x y) point? (x point-x) (y point-y))
(define-record-type segment (make-segment from to) segment? (from segment-from) (to segment-to))
(define (left-edge shape) (point-x shape)) ; warning: needs a record of type point, but gets a segment
(display (left-edge (make-segment (make-point 0 0) (make-point 1 1))))
;;; The fields of a constructor are in the wrong order.
(define-record-type account (make-account owner balance) account? (owner owner) (balance balance))
(define (rich? account) (> (balance account) 1000)) ; warning: `>` needs a real number, but gets "Ada"
(display (rich? (make-account 20 "Ada")))
;;; A character is compared as a string.
(define (starts-with-a? text) (string=? (string-ref text 0) "a")) ; warning: `string=?` needs a string, but gets a char
(display (starts-with-a? (read-line)))
;;; A flonum as an index.
(define (middle v) (vector-ref v (* 0.5 (vector-length v)))) ; warning: gets a flonum
(display (middle (vector 1 2 3 4)))
;;; The accumulator starts as the wrong kind of thing.
(define (total l)
  (let loop ((l l) (sum '()))
    (if (null? l) sum (loop (cdr l) (+ sum (car l)))))) ; warning: `+` needs a number, but gets '()
(display (total (list 1 2 3)))
;;; The test is the wrong way round.
(define (last-item l) (if (pair? l) #f (car l))) ; warning: `car` needs a pair
(display (last-item (read)))
;;; A global is never given its real value.
(define buffer #f)
(define (emit! byte) (bytevector-u8-set! buffer 0 byte)) ; warning: needs a bytevector, but gets #f
(emit! 1)
;;; A closure holds the wrong value.
(define (make-adder n) (lambda (x) (+ x n)))
(display ((make-adder 1) 2))
(display ((make-adder "1") 2)) ; warning: `+` needs a number, but gets "1"
;;; A mapped procedure does not suit the elements.
(define names '("ada" "grace"))
(display (map symbol->string names)) ; warning: `symbol->string` needs a symbol
;;; A number in place of a list.
(define (count-items stock) (length stock)) ; warning: `length`: expected a list, got 12
(display (count-items 12))
;;; The value comes back through a continuation.
(define (find-name l) (call/cc (lambda (return) (for-each (lambda (x) (if (symbol? x) (return x))) l) #f)))
(display (string-length (find-name (read)))) ; warning: `string-length` needs a string
;;; A rest parameter is a list.
(define (scale x . factor) (* x factor)) ; warning: `*` needs a number, but gets a (list-of fixnum)
(display (scale 2 3))
;;; A promise is not forced.
(define (stream-rest s) (cdr s))
(display (car (stream-rest (cons 1 (delay (cons 2 '())))))) ; warning: `car` needs a pair
;;; A raised symbol is taken for an error object.
(display (guard (e ((symbol? e) (error-object-message e))) (raise 'oops))) ; warning: gets 'oops
;;; One fault does not hide the next, nor one in a procedure that is not called yet.
(display (car 1)) ; warning: gets 1
(display (cdr 2)) ; warning: gets 2
(define (_later x) (string-length (+ x 1))) ; warning: gets a number
