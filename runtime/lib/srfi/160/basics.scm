;;; The procedures that (srfi 160 base) has for each type.
;;;
;;; Each is a definition of its own, made by a macro, because a failure is reported under the name of the definition
;;; that holds the check.

(define-syntax %check-element-index
  (syntax-rules ()
    ((_ index size)
     (let ((limit size))
       (unless (%fixnum? index) (%fail-type "expected a small exact integer, got" index))
       (unless (and (<= 0 index) (< index limit)) (%fail "index out of range:" index))))))

(define-syntax %new-numeric-vector
  (syntax-rules ()
    ((_ type count)
     (begin
       (%check-count count)
       (let ((total (* count (%element-width type))))
         (unless (%fixnum? total) (%fail "there is no memory for this many elements:" count))
         (%wrap-elements type (%make-bytevector total 0) count))))))

;; Stores the value of an expression, and reports a wrong one under the name of the procedure that does so.
(define-syntax %put-element!
  (syntax-rules ()
    ((_ type type-set! items index expression)
     (let ((value expression))
       (%check-element type value)
       (type-set! items index value)))))

(define-syntax %list->numeric-vector
  (syntax-rules ()
    ((_ type make-type type-set! elements)
     (let ((result (if (list? elements) (make-type (length elements)) (%fail-type "expected a list, got" elements))))
       (do ((rest elements (cdr rest)) (index 0 (+ index 1))) ((null? rest) result)
         (%put-element! type type-set! result index (car rest)))))))

(define-syntax %define-numeric-vector-basics
  (syntax-rules ()
    ((_ type make-type type-length type-ref type-set! type->list list->type element?)
     (begin
       (define (element? object) (%element? type object))

       (define make-type
         (case-lambda
           ((count) (%new-numeric-vector type count))
           ((count fill)
            (%check-element type fill)
            (let ((result (%new-numeric-vector type count)))
              (do ((index 0 (+ index 1))) ((>= index count) result)
                (type-set! result index fill))))))

       (define (type . elements) (%list->numeric-vector type make-type type-set! elements))

       (define (list->type elements) (%list->numeric-vector type make-type type-set! elements))

       (define (type-length items) (%numeric-vector-length type items))

       (define (type-ref items index)
         (%check-element-index index (%numeric-vector-length type items))
         (let ((bytes (%numeric-vector-bytes type items)))
           (%load-element type bytes index)))

       (define (type-set! items index value)
         (%check-element-index index (%numeric-vector-length type items))
         (%check-element type value)
         (let ((bytes (%numeric-vector-bytes type items)))
           (%store-element! type bytes index value)))

       (%define-with-range (type->list items) (start end (%numeric-vector-length type items))
         (do ((index (- end 1) (- index 1)) (result '() (cons (type-ref items index) result)))
             ((< index start) result)))))))
