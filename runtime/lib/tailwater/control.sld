;;; Continuations, multiple values, and the dynamic environment.
;;;
;;; The whole dynamic environment is one variable, which holds a chain of extents: `dynamic-wind`,
;;; `parameterize` and the installation of a handler each add one. A continuation therefore saves one
;;; word, and calling it costs one comparison unless the environment differs.

(define-library (tailwater control)
  (import (tailwater core) (tailwater primitives) (tailwater checks) (tailwater numbers)
          (tailwater lists) (tailwater vectors))
  (export apply values call-with-values call-with-current-continuation
          (rename call-with-current-continuation call/cc) dynamic-wind
          %capture-count %current-extent %current-handlers %enter-handlers! %enter-winding! %leave-to!
          %travel-to!)
  (begin
    (define apply
      (case-lambda
        ((procedure arguments) (%apply procedure arguments))
        ((procedure first . others)
         (%apply procedure
                 (let spread ((first first) (others others))
                   (if (pair? others) (cons first (spread (car others) (cdr others))) first))))))

    (define values
      (case-lambda
        ((value) value)
        (several (%vector->values (list->vector several)))))

    (define (call-with-values producer consumer)
      (let ((result (producer)))
        (if (%values? result)
            (%apply consumer (vector->list (%values->vector result)))
            (consumer result))))

    ;; The outermost extent is the empty list. `before` and `after` are #f where only the handlers
    ;; change.
    (define-record-type %extent
      (%make-extent parent depth handlers before after)
      %extent?
      (parent %extent-parent)
      (depth %extent-depth)
      (handlers %extent-handlers)
      (before %extent-before)
      (after %extent-after))

    (define %innermost-extent '())

    (define (%current-extent) %innermost-extent)

    (define (%depth-of extent) (if (null? extent) 0 (%extent-depth extent)))

    ;; The exception handlers, innermost first.
    (define (%current-handlers)
      (let ((extent %innermost-extent))
        (if (null? extent) '() (%extent-handlers extent))))

    ;; This and the next return the extent that was current, for `%leave-to!`.
    (define (%enter-handlers! handlers)
      (let ((outer %innermost-extent))
        (set! %innermost-extent (%make-extent outer (%fx-wrap+ (%depth-of outer) 1) handlers #f #f))
        outer))

    (define (%enter-winding! before after)
      (let ((outer %innermost-extent))
        (set! %innermost-extent
              (%make-extent outer (%fx-wrap+ (%depth-of outer) 1) (%current-handlers) before after))
        outer))

    (define (%leave-to! outer) (set! %innermost-extent outer))

    ;; Runs the `after` thunks up to the common ancestor, then the `before` thunks down to `target`,
    ;; each in the extent that surrounds its own.
    (define (%travel-to! target)
      (let ((here %innermost-extent))
        (cond ((eq? here target) (%unspecified))
              ((< (%depth-of here) (%depth-of target))
               (%travel-to! (%extent-parent target))
               (let ((before (%extent-before target)))
                 (when before (before)))
               (set! %innermost-extent target))
              (else
               (set! %innermost-extent (%extent-parent here))
               (let ((after (%extent-after here)))
                 (when after (after)))
               (%travel-to! target)))))

    (define (dynamic-wind before thunk after)
      (unless (procedure? thunk) (%fail "expected a procedure, got" thunk))
      (unless (procedure? after) (%fail "expected a procedure, got" after))
      (before)
      (let* ((outer (%enter-winding! before after))
             (result (thunk)))
        (%leave-to! outer)
        (after)
        result))

    ;; While this count stands still, no call in progress can come to return twice.
    (define %captures 0)

    (define (%capture-count) %captures)

    (define (call-with-current-continuation receiver)
      (set! %captures (%fx-wrap+ %captures 1))
      (%call-with-continuation
       (lambda (continuation)
         (let ((extent %innermost-extent))
           (receiver
            (case-lambda
              ((value)
               (unless (eq? extent %innermost-extent) (%travel-to! extent))
               (%resume continuation value))
              (several
               (%travel-to! extent)
               (%resume continuation (%vector->values (list->vector several))))))))))))
