;;; Reading data, with the compiler's own reader.

(define-library (scheme read)
  (import (tailwater core) (tailwater checks) (tailwater exceptions) (tailwater ports))
  (export read)
  (begin
    ;; Every value is a possible datum, so a second call tells #f from a failure.
    (%define-with-port (read) (port %input-cell)
      (or (%runtime tw_read port)
          (and (%runtime tw_failure_pending)
               (%raise-failure 'read))))))
