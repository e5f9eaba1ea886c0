;;; SRFI 39: parameter objects, which a call with one argument sets.
;;;
;;; Its `make-parameter` extends the report's, and takes its place in a program that imports both.

(define-library (srfi 39)
  (import (scheme base) (tailwater checks) (tailwater parameters))
  (export (rename srfi-39:make-parameter make-parameter) parameterize)
  (begin
    ;; Each binding has a location of its own, so what is set in it lasts if control leaves and returns.
    (define-record-type %location (%make-location value) %location? (value %location-value %set-location!))

    (%define-with-defaults (srfi-39:make-parameter value) ((converter (lambda (value) value)))
      (let ((cell (%make-cell (%make-location (converter value))
                              (lambda (value) (%make-location (converter value))))))
        (case-lambda
          (() (%location-value (%cell-value cell)))
          ((argument)
           (if (%cell-request? argument) cell (%set-location! (%cell-value cell) (converter argument)))))))))
