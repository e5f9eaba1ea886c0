;;; Parameter objects.
;;;
;;; A parameter's current value is in its cell, so reading it is one load. `parameterize` writes the
;;; cell whenever control enters or leaves its body.

(define-library (tailwater parameters)
  (import (tailwater core) (tailwater primitives) (tailwater control) (tailwater exceptions))
  (export make-parameter parameterize %make-cell %cell-value %parameter-of)
  (begin
    (define-record-type %parameter-cell
      (%make-cell value converter)
      %cell?
      (value %cell-value %set-cell-value!)
      (converter %cell-converter))

    (define-record-type request-from-parameterize (%make-cell-request) %cell-request?)

    ;; A parameter gives its cell to a caller that presents a request, which programs cannot make.
    (define-syntax %parameter-of
      (syntax-rules ()
        ((_ expression)
         (let ((cell expression))
           (case-lambda
             (() (%cell-value cell))
             ((request) (if (%cell-request? request) cell (%reject-parameter-argument request))))))))

    (define (%reject-parameter-argument argument)
      (%fault-1 "a parameter takes no arguments, got" argument))

    (define make-parameter
      (case-lambda
        ((value) (%parameter-of (%make-cell value #f)))
        ((value converter) (%parameter-of (%make-cell (converter value) converter)))))

    (define (%cell-of parameter)
      (let ((cell (and (procedure? parameter) (parameter (%make-cell-request)))))
        (if (%cell? cell) cell (%fault-1 "parameterize: expected a parameter, got" parameter))))

    (define-syntax parameterize
      (syntax-rules ()
        ((_ () body more ...) (let () body more ...))
        ((_ ((parameter value) ...) body more ...)
         (%parameterize ((parameter value) ...) () (let () body more ...)))))

    ;; Each step names the temporaries of one binding.
    (define-syntax %parameterize
      (syntax-rules ()
        ((_ ((parameter value) . bindings) (named ...) body)
         (%parameterize bindings (named ... (parameter value object given cell new old)) body))
        ((_ () ((parameter value object given cell new old) ...) body)
         (let-values (((object given) (values parameter value)) ...)
           (let* ((cell (%cell-of object)) ...
                  (new (let ((converter (%cell-converter cell))) (if converter (converter given) given))) ...
                  (old (%cell-value cell)) ...
                  (install! (lambda () (%set-cell-value! cell new) ...))
                  (restore! (lambda () (%set-cell-value! cell old) ...)))
             (install!)
             (let* ((outer (%enter-winding! install! restore!))
                    (result body))
               (%leave-to! outer)
               (restore!)
               result))))))))
