;;; `eval`. The compiler's expander turns a datum into code, and (tailwater evaluator) runs it.

(define-library (scheme eval)
  (import (scheme base) (tailwater core) (tailwater checks) (tailwater evaluator))
  (export eval environment)
  (begin
    (define-record-type <environment>
      (%wrap-environment number)
      %environment?
      (number %environment-number))

    ;; The expander reports a fault as a string.
    (define (%expanded who result)
      (if (string? result)
          (error (string-append (symbol->string who) ": " result))
          result))

    ;; `imports` is #f for all the standard names.
    (define (%make-environment who imports mutable?)
      (%start-evaluation)
      (let ((result (%expanded who (%runtime tw_make_environment imports mutable?))))
        (%run-expansion (cdr result) imports)
        (%wrap-environment (car result))))

    (define (environment . imports) (%make-environment 'environment imports #f))

    (define eval
      (case-lambda
        ((form) (eval form (interaction-environment)))
        ((form environment)
         (unless (%environment? environment) (%fail-type "expected an environment, got" environment))
         (%run-expansion (%expanded 'eval (%runtime tw_expand form (%environment-number environment)))
                         form))))

    ;; The environments of R5RS, which (scheme r5rs) exports. There is one of each.
    (define %report-environment #f)
    (define %null-environment #f)

    (define (scheme-report-environment version)
      (unless (eqv? version 5) (%fail-type "expected the version 5, got" version))
      (unless %report-environment
        (set! %report-environment (%make-environment 'scheme-report-environment '((scheme r5rs)) #t)))
      %report-environment)

    (define (null-environment version)
      (unless (eqv? version 5) (%fail-type "expected the version 5, got" version))
      (unless %null-environment
        (set! %null-environment
              (%make-environment 'null-environment
                                 '((only (scheme r5rs) ... => _ and begin case cond define define-syntax delay
                                         do else if lambda let let* let-syntax letrec letrec-syntax or
                                         quasiquote quote set! syntax-rules unquote unquote-splicing))
                                 #t)))
      %null-environment)))
