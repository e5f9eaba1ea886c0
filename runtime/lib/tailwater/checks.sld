;;; Checks and definition forms that the standard libraries share.
;;;
;;; They are macros so that a failure is reported under the name of the procedure that uses them.

(define-library (tailwater checks)
  (import (tailwater core) (tailwater primitives) (tailwater numbers))
  (export %runtime %unspecified %check-count %check-range %check-destination %check-list-end
          %check-procedure %list-continues? %define-with-range %define-with-defaults %define-comparison)
  (begin
    ;; (%runtime tw_name argument ...) checks the arguments' types and calls a routine of the runtime.
    ;; crates/abi/src/routines.rs has the signatures.
    (define-syntax %runtime
      (syntax-rules ()
        ((_ routine argument ...) ((%primitive %call-runtime) 'routine argument ...))))

    (define-syntax %unspecified
      (syntax-rules ()
        ((_) (if #f #f))))

    (define-syntax %check-count
      (syntax-rules ()
        ((_ count)
         (unless (and (%fixnum? count) (<= 0 count))
           (%fail-type "expected a small non-negative exact integer, got" count)))))

    (define-syntax %check-range
      (syntax-rules ()
        ((_ start end size)
         (let ((limit size))
           (unless (and (%fixnum? start) (%fixnum? end) (<= 0 start) (<= start end) (<= end limit))
             (%fail "start and end are out of range:" start end))))))

    ;; Checks that `count` elements fit from index `at` in an object of `size` elements.
    (define-syntax %check-destination
      (syntax-rules ()
        ((_ at count size)
         (let ((needed count) (limit size))
           (unless (and (%fixnum? at) (<= 0 at) (<= at (- limit needed)))
             (%fail "the destination has no room at this index for this many elements:" at needed))))))

    ;; Gives `result` if `tail`, which is not a pair, ends a proper list. Only the tail is reported,
    ;; because keeping the head for a message would keep the whole list alive.
    (define-syntax %check-list-end
      (syntax-rules ()
        ((_ tail result)
         (if (null? tail) result (%fail-type "expected a list, got one that ends in" tail)))))

    (define-syntax %list-continues?
      (syntax-rules ()
        ((_ tail) (if (pair? tail) #t (%check-list-end tail #f)))))

    (define-syntax %check-procedure
      (syntax-rules ()
        ((_ object ...)
         (begin (unless (procedure? object) (%fail-type "expected a procedure, got" object)) ...))))

    ;; (%define-with-defaults (name parameter ...) ((optional default) ...) body ...). A default may use
    ;; the parameters before it. Each clause calls the next, so the body is there only once.
    (define-syntax %define-with-defaults
      (syntax-rules ()
        ((_ (name parameter ...) optionals body ...)
         (%define-with-clauses name (parameter ...) optionals () (body ...)))))

    (define-syntax %define-with-clauses
      (syntax-rules ()
        ((_ name parameters () (clause ...) body) (define name (case-lambda clause ... (parameters . body))))
        ((_ name (parameter ...) ((optional default) . optionals) (clause ...) body)
         (%define-with-clauses name (parameter ... optional) optionals
                               (clause ... ((parameter ...) (name parameter ... default)))
                               body))))

    ;; Defines a procedure whose last two arguments are an optional range within `size`.
    (define-syntax %define-with-range
      (syntax-rules ()
        ((_ (name parameter ...) (start end size) body ...)
         (define name
           (case-lambda
             ((parameter ...) (let ((start 0) (end size)) body ...))
             ((parameter ... start) (let ((end size)) (%check-range start end end) (let () body ...)))
             ((parameter ... start end) (%check-range start end size) (let () body ...)))))))

    ;; Defines a predicate that holds if `test` does for each two neighbours. Every argument is
    ;; checked, even after the answer is known.
    (define-syntax %define-comparison
      (syntax-rules ()
        ((_ (name a b) test)
         (define name
           (case-lambda
             ((a b) test)
             ((x y z)
              (let* ((first (let ((a x) (b y)) test))
                     (second (let ((a y) (b z)) test)))
                (and first second)))
             ((x y . others)
              (let loop ((a x) (b y) (others others) (so-far #t))
                (let ((holds (and test so-far)))
                  (if (pair? others) (loop b (car others) (cdr others) holds) holds)))))))))))
