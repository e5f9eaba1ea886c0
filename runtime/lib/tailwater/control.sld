;;; Continuations, multiple values, and the dynamic environment.
;;;
;;; The whole dynamic environment is one variable, which holds an extent: `dynamic-wind`,
;;; `parameterize` and the installation of a handler each make a new one. A continuation therefore
;;; saves one word, and calling it costs one comparison unless the environment differs.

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
            (let ((several (%values->vector result)))
              (if (eq? (vector-length several) 2)
                  (consumer (vector-ref several 0) (vector-ref several 1))
                  (%apply consumer (vector->list several))))
            (consumer result))))

    ;; `winding` is the innermost one, or #f. The outermost extent is not a record but the empty list.
    (define-record-type %extent
      (%make-extent handlers winding)
      %extent?
      (handlers %extent-handlers)
      (winding %extent-winding))

    ;; One `dynamic-wind` or `parameterize`, with the extent that surrounds it.
    (define-record-type %winding
      (%make-winding outer depth before after)
      %winding?
      (outer %winding-outer)
      (depth %winding-depth)
      (before %winding-before)
      (after %winding-after))

    (define %innermost-extent '())

    (define (%current-extent) %innermost-extent)

    (define (%winding-of extent) (if (null? extent) #f (%extent-winding extent)))

    (define (%depth-of winding) (if winding (%winding-depth winding) 0))

    ;; The exception handlers, innermost first.
    (define (%current-handlers)
      (let ((extent %innermost-extent))
        (if (null? extent) '() (%extent-handlers extent))))

    ;; This and the next return the extent that was current, for `%leave-to!`.
    (define (%enter-handlers! handlers)
      (let ((outer %innermost-extent))
        (set! %innermost-extent (%make-extent handlers (%winding-of outer)))
        outer))

    (define (%enter-winding! before after)
      (let* ((outer %innermost-extent)
             (winding (%make-winding outer (%fx+ (%depth-of (%winding-of outer)) 1) before after)))
        (set! %innermost-extent (%make-extent (%current-handlers) winding))
        outer))

    (define (%leave-to! outer) (set! %innermost-extent outer))

    ;; Runs the `after` thunks up to the common ancestor, then the `before` thunks down to `target`,
    ;; each in the extent that surrounds its own.
    (define (%travel-to! target)
      (let walk ((from (%winding-of %innermost-extent)) (to (%winding-of target)))
        (cond ((and to (< (%depth-of from) (%winding-depth to)))
               (walk from (%winding-of (%winding-outer to)))
               (set! %innermost-extent (%winding-outer to))
               ((%winding-before to)))
              ((and from (not (eq? from to)))
               (set! %innermost-extent (%winding-outer from))
               ((%winding-after from))
               (walk (%winding-of (%winding-outer from)) to))))
      (set! %innermost-extent target))

    (define (dynamic-wind before thunk after)
      (%check-procedure thunk after)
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
      (set! %captures (%fx+ %captures 1))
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
