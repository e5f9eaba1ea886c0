;;; The evaluating half of `tailwater repl`. runtime/src/repl keeps its process alive.
;;;
;;; The arguments are two pipes and a file to load, each of which may be empty, and then the folders to
;;; look for libraries in. Without the pipes, the forms come from standard input. They are from and to the
;;; line editor, which is sent the names in scope, one to a line and then an empty line, whenever the next
;;; entry is wanted. It answers with a line that holds the entry's size in bytes, and then the entry.

(define-library (tailwater repl)
  (import (scheme base) (scheme eval) (scheme file) (scheme process-context) (scheme read) (scheme repl)
          (scheme write) (tailwater checks) (tailwater evaluator))
  (export run-repl)
  (begin
    (define (run-repl)
      (%runtime tw_start_repl)
      (let ((arguments (cdr (command-line))))
        (interaction-environment)
        (for-each (lambda (folder) (%runtime tw_add_library_folder folder))
                  (list-tail arguments 3))
        (when (%repl-has-editor?)
          (%runtime tw_catch_interrupts)
          (%on-interrupt! (lambda () (%repl-abandon))))
        (unless (string=? (list-ref arguments 2) "") (%repl-evaluate `(load ,(list-ref arguments 2))))
        (if (%repl-has-editor?)
            (%repl-serve (open-binary-input-file (car arguments)) (open-output-file (cadr arguments)))
            (%repl-evaluate-all (current-input-port)))))

    (define (%repl-serve entries names)
      (let loop ()
        ;; An interrupt that came too late for the last entry is not meant for the next.
        (%runtime tw_take_interrupt)
        (write-string (%runtime tw_defined_names (%repl-environment)) names)
        (newline names)
        (flush-output-port names)
        (let ((size (%repl-read-size entries)))
          (when size
            (%repl-evaluate-all (open-input-string (utf8->string (read-bytevector size entries))))
            (loop)))))

    (define (%repl-read-size port)
      (let loop ((size 0))
        (let ((byte (read-u8 port)))
          (cond ((eof-object? byte) #f)
                ((= byte (char->integer #\newline)) size)
                (else (loop (+ (* size 10) (- byte (char->integer #\0)))))))))

    (define (%repl-environment) (%environment-number (interaction-environment)))

    ;; These are not locals, since a form may call a continuation that an earlier one captured.
    (define %repl-forms #f)
    (define %repl-abandon #f)

    (define (%repl-has-editor?) (not (string=? (cadr (command-line)) "")))

    (define (%repl-evaluate-all port)
      (set! %repl-forms port)
      (let loop ()
        (let ((form (%repl-read)))
          (unless (eof-object? form)
            (let ((outcome (%repl-evaluate form)))
              ;; What was typed after a form that had to be stopped is dropped with it.
              (unless (and (memq outcome '(interrupted undone)) (%repl-has-editor?)) (loop)))))))

    ;; The rest of a line with a fault is left out, as it would only give more errors.
    (define (%repl-read)
      (guard (condition ((read-error? condition) (%repl-report condition) (%repl-skip-line) (%repl-read)))
        (if (input-port-open? %repl-forms) (read %repl-forms) (eof-object))))

    (define (%repl-skip-line)
      (guard (condition ((read-error? condition) (%repl-skip-line)))
        (read-line %repl-forms)))

    (define (%repl-evaluate form)
      (if (%runtime tw_take_checkpoint)
          (begin (%repl-note "the form was stopped, and the session is as it was before it") 'undone)
          (let ((outcome (call/cc
                          (lambda (return)
                            (set! %repl-abandon (lambda () (return 'interrupted)))
                            (guard (condition (#t (%repl-report condition)))
                              (call-with-values (lambda () (eval form)) %repl-print))))))
            (%runtime tw_drop_checkpoint)
            (when (eq? outcome 'interrupted) (%repl-note "interrupted"))
            outcome)))

    (define (%repl-print . results)
      (for-each (lambda (result) (unless (eq? result (%unspecified)) (write result) (newline))) results))

    (define (%repl-note text)
      (%runtime tw_write_note text))

    (define (%repl-report condition)
      (let ((message (if (error-object? condition) (error-object-message condition) "uncaught exception:"))
            (irritants (if (error-object? condition) (error-object-irritants condition) (list condition))))
        (%runtime tw_report_survived message irritants)
        (when (and (equal? message %unbound-message) (pair? irritants) (symbol? (car irritants)))
          (let ((advice (%runtime tw_advise_on_name (car irritants) (%repl-environment))))
            (when advice (%repl-note (string-append "help: " advice)))))))))
