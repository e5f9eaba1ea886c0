;; Assertions for the library's tests. Each failure prints a line, and `report` prints the count.

(define checks 0)

(define (compare source thunk expected)
  (set! checks (+ checks 1))
  (let ((actual (guard (raised ((error-object? raised)
                                `(error ,(error-object-message raised) ,@(error-object-irritants raised))))
                  (thunk))))
    (unless (equal? actual expected)
      (write (list 'failed source 'gave actual))
      (newline))))

;; (check expression datum): the expression gives the datum, or raises (error message irritant ...).
(define-syntax check
  (syntax-rules ()
    ((_ expression expected) (compare 'expression (lambda () expression) 'expected))))

;; (fails expression ...): each expression raises an error object.
(define-syntax fails
  (syntax-rules ()
    ((_ expression ...)
     (begin (check (guard (raised ((error-object? raised) 'raised)) expression 'returned) raised) ...))))

(define (report)
  (display checks)
  (display " checks\n"))
