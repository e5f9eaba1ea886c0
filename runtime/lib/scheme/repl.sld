;;; The environment in which evaluated definitions last. It starts with all the standard names.

(define-library (scheme repl)
  (import (scheme base) (scheme eval))
  (export interaction-environment)
  (begin
    (define %interaction-environment #f)

    (define (interaction-environment)
      (unless %interaction-environment
        (set! %interaction-environment (%make-environment 'interaction-environment #f #t)))
      %interaction-environment)))
