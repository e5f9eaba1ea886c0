;;; SRFI 28: format strings.

(define-library (srfi 28)
  (import (scheme base) (scheme write) (tailwater primitives))
  (export format)
  (begin
    (define (format template . objects)
      (let ((port (open-output-string)))
        (let loop ((characters (string->list template)) (objects objects))
          (cond ((null? characters) (get-output-string port))
                ((not (eqv? (car characters) #\~))
                 (write-char (car characters) port)
                 (loop (cdr characters) objects))
                (else
                 (let ((directive (and (pair? (cdr characters)) (cadr characters))))
                   (case directive
                     ((#\a #\s)
                      (when (null? objects) (%fail "too few arguments for" template))
                      (if (eqv? directive #\a) (display (car objects) port) (write (car objects) port))
                      (loop (cddr characters) (cdr objects)))
                     ((#\% #\~)
                      (write-char (if (eqv? directive #\%) #\newline #\~) port)
                      (loop (cddr characters) objects))
                     (else (%fail-type "expected a, s, % or ~ after each ~ in" template)))))))))))
