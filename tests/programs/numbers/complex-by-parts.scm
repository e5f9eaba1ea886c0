;; Arithmetic on operands that are known to be complex agrees with the runtime's, which is reached here by
;; reading each operand back from text. The parts include both zeros, an infinity, and boxed flonums.
(import (scheme base) (scheme complex) (scheme read) (scheme write))
(include "check.inc")

(define parts '(0.0 -0.0 0.1 -3.0 1e200 1e-200 +inf.0))
(define (opaque z) (read (open-input-string (written z))))

(define-syntax disagreements
  (syntax-rules ()
    ((_ names operator left right)
     (let ((found '()))
       (for-each-part names
         (let ((x left) (y right))
           (unless (string=? (written (operator x y)) (written (operator (opaque x) (opaque y))))
             (set! found (cons (list x y) found)))))
       found))))

(define-syntax for-each-part
  (syntax-rules ()
    ((_ () body) body)
    ((_ (name . names) body) (for-each (lambda (name) (for-each-part names body)) parts))))

(define-syntax check-operators
  (syntax-rules ()
    ((_ names left right)
     (begin (check (disagreements names + left right) => ())
            (check (disagreements names - left right) => ())
            (check (disagreements names * left right) => ())
            (check (disagreements names / left right) => ())))))

(check-operators (a b c d) (make-rectangular a b) (make-rectangular c d))
(check-operators (a b c) (make-rectangular a b) c)
(check-operators (a c d) a (make-rectangular c d))
(check-operators (a b) (make-rectangular a b) 3)
(check-operators (c d) 0 (make-rectangular c d))
(check (/ (make-rectangular 1.0 2.0) 0) => fails)

(report)
