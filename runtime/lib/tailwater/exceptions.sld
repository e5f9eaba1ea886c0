;;; Raising and handling exceptions, and error objects.

(define-library (tailwater exceptions)
  (import (tailwater core) (tailwater primitives) (tailwater checks) (tailwater control)
          (tailwater strings))
  (export with-exception-handler raise raise-continuable guard error error-object?
          error-object-message error-object-irritants read-error? file-error?
          %fault-0 %fault-1 %fault-2 %raise-failure)
  (begin
    ;; `kind` is `read`, `file` or #f. `position` indexes the program's source positions, or is #f.
    (define-record-type error-object
      (%make-error-object kind message irritants position)
      error-object?
      (kind %error-object-kind)
      (message error-object-message)
      (irritants error-object-irritants)
      (position %error-object-position))

    (define (read-error? object)
      (and (error-object? object) (eq? (%error-object-kind object) 'read)))

    (define (file-error? object)
      (and (error-object? object) (eq? (%error-object-kind object) 'file)))

    (define-syntax %user-position
      (syntax-rules ()
        ((_) (%runtime tw_source_position))))

    (define (%raise-error kind message irritants)
      (raise (%make-error-object kind message irritants (%user-position))))

    (define (error message . irritants) (%raise-error #f message irritants))

    (define (%fault-0 message) (%raise-error #f message '()))
    (define (%fault-1 message irritant) (%raise-error #f message (cons irritant '())))
    (define (%fault-2 message first second) (%raise-error #f message (cons first (cons second '()))))

    ;; Raises the failure that a Rust routine has just recorded, under the name `who`.
    (define (%raise-failure who)
      (let* ((kind (%runtime tw_failure_kind))
             (message (%runtime tw_failure_message who)))
        (%raise-error kind message '())))

    (define (%report-uncaught object)
      (let ((report (lambda (message irritants position)
                      (%runtime tw_report_uncaught message irritants position))))
        (if (error-object? object)
            (report (error-object-message object) (error-object-irritants object)
                    (%error-object-position object))
            (report "uncaught exception:" (cons object '()) (%user-position)))))

    ;; The secondary exception repeats the first, which is what the programmer needs to see.
    (define (%handler-returned object)
      (if (and (error-object? object) (string? (error-object-message object)))
          (%make-error-object #f
                              (string-append "a handler returned from the error: " (error-object-message object))
                              (error-object-irritants object)
                              (%error-object-position object))
          (%make-error-object #f "a handler returned from the non-continuable exception:"
                              (cons object '()) (%user-position))))

    (define (raise object)
      (let loop ((object object))
        (let ((handlers (%current-handlers)))
          (if (pair? handlers)
              (begin
                (%enter-handlers! (cdr handlers))
                ((car handlers) object)
                (loop (%handler-returned object)))
              (%report-uncaught object))))
      ;; This is never reached. With the loop out of tail position, a caller's frame is kept for the backtrace.
      (%unspecified))

    (define (raise-continuable object)
      (let ((handlers (%current-handlers)))
        (if (pair? handlers)
            (let* ((outer (%enter-handlers! (cdr handlers)))
                   (result ((car handlers) object)))
              (%leave-to! outer)
              result)
            (%report-uncaught object))))

    (define (with-exception-handler handler thunk)
      (%check-procedure handler thunk)
      (let* ((outer (%enter-handlers! (cons handler (%current-handlers))))
             (result (thunk)))
        (%leave-to! outer)
        result))

    ;; What a `guard` receives in place of its body's value: the rest of the clause that was chosen.
    (define-record-type %caught (%make-caught action) %caught? (action %caught-action))

    ;; The tests run in the dynamic environment of the `guard`, but on top of the stack of the
    ;; `raise`. If none holds, going back is then only a matter of winding, with no second capture.
    (define-syntax guard
      (syntax-rules ()
        ((_ (variable clause ...) body more ...)
         (let ((result
                (%call-with-continuation
                 (lambda (continuation)
                   (let ((outer (%current-extent)))
                     (%enter-handlers!
                      (cons (lambda (object)
                              (let ((inner (%current-extent)))
                                (%travel-to! outer)
                                (let ((action (let ((variable object)) (%choose-clause clause ...))))
                                  (if action
                                      (%resume continuation (%make-caught action))
                                      (begin (%travel-to! inner) (raise-continuable object))))))
                            (%current-handlers)))
                     (let ((result (let () body more ...)))
                       (%leave-to! outer)
                       result))))))
           (if (%caught? result) ((%caught-action result)) result)))))

    ;; A thunk for the first clause whose test holds, or #f.
    (define-syntax %choose-clause
      (syntax-rules (else =>)
        ((_) #f)
        ((_ (else expression more ...)) (lambda () expression more ...))
        ((_ (test => receiver) clause ...)
         (let ((value test)) (if value (lambda () (receiver value)) (%choose-clause clause ...))))
        ((_ (test) clause ...)
         (let ((value test)) (if value (lambda () value) (%choose-clause clause ...))))
        ((_ (test expression ...) clause ...)
         (if test (lambda () expression ...) (%choose-clause clause ...)))))))
