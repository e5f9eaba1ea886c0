;;; Printing data.

(define-library (scheme write)
  (import (scheme base)
          (only (tailwater ports) %define-with-port %output-cell %perform))
  (export display write write-shared write-simple)
  (begin
    ;; The printer cannot see into records, whose layout is the optimizer's, so it is handed the
    ;; parts of an error object.
    (define-syntax %define-printer
      (syntax-rules ()
        ((_ name routine)
         (%define-with-port (name object) (port %output-cell)
           (if (error-object? object)
               (%perform name tw_write_error_object
                         (error-object-message object) (error-object-irritants object) port)
               (%perform name routine object port))))))

    (%define-printer display tw_display)
    (%define-printer write tw_write)
    (%define-printer write-shared tw_write_shared)
    (%define-printer write-simple tw_write_simple)))
