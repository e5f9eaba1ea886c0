;;; The command line, the environment, and leaving the program.

(define-library (scheme process-context)
  (import (scheme base) (scheme case-lambda) (only (tailwater checks) %runtime)
          (only (tailwater control) %travel-to!))
  (export command-line get-environment-variable get-environment-variables exit emergency-exit)
  (begin
    ;; Lists are built here, so that the analysis knows that their elements are strings.
    (define (command-line)
      (let gather ((index 0))
        (let ((argument (%runtime tw_command_line_argument index)))
          (if argument (cons argument (gather (+ index 1))) '()))))

    (define (get-environment-variable name)
      (%runtime tw_environment_variable name))

    (define (get-environment-variables)
      (let gather ((index 0))
        (let* ((name (%runtime tw_environment_entry index #f))
               (value (%runtime tw_environment_entry index #t)))
          (if (and name value) (cons (cons name value) (gather (+ index 1))) '()))))

    (define (%exit-with object)
      (%runtime tw_exit_program
                (cond ((exact-integer? object) (modulo object 256))
                      ((eq? object #t) 0)
                      (else 1))))

    (define emergency-exit
      (case-lambda
        (() (%exit-with 0))
        ((object) (%exit-with object))))

    (define exit
      (case-lambda
        (() (%travel-to! '()) (%exit-with 0))
        ((object) (%travel-to! '()) (%exit-with object))))))
