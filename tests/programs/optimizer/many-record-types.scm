;;; Only the first hundred or so record types have a kind to themselves in the optimizer's types.
(import (scheme base) (scheme write))

(define types '())

;; Each use defines a type, and registers its constructor, predicate and accessor.
(define-syntax define-type
  (syntax-rules ()
    ((_) (begin (define-record-type type (make field) is? (field get))
                (set! types (cons (list make is? get) types))))))

(define-syntax double
  (syntax-rules ()
    ((_ ()) (define-type))
    ((_ (_ . more)) (begin (double more) (double more)))))

(double (1 2 3 4 5 6 7))

(define (count-if keep? items) (apply + (map (lambda (item) (if (keep? item) 1 0)) items)))
(define objects (append (list 5 "text" (vector) 1e100) (map (lambda (type) ((car type) 'kept)) types)))
(define (recognized type) (count-if (cadr type) objects))
(define (readable type)
  (count-if (lambda (object) (guard (error (#t #f)) (eq? ((car (cddr type)) object) 'kept))) objects))

(write (list (length types)
             (count-if (lambda (type) (= (recognized type) 1)) types)
             (count-if (lambda (type) (= (readable type) 1)) types)))
(newline)
