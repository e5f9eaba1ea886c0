;;; Promises.

(define-library (scheme lazy)
  (import (scheme base) (only (tailwater exceptions) %fault-1))
  (export delay delay-force force make-promise promise?)
  (begin
    ;; `pending` is #f once `value` is known. Until then it is either a thunk, and `value` says
    ;; whether that returns another promise, or the promise that has taken over this one's work.
    (define-record-type promise
      (%make-promise pending value)
      promise?
      (pending %promise-pending %set-promise-pending!)
      (value %promise-value %set-promise-value!))

    (define-syntax delay
      (syntax-rules ()
        ((_ expression) (%make-promise (lambda () expression) #f))))

    (define-syntax delay-force
      (syntax-rules ()
        ((_ expression) (%make-promise (lambda () expression) #t))))

    (define (make-promise object)
      (if (promise? object) object (%make-promise #f object)))

    (define (force object)
      (if (promise? object)
          (begin
            (when (%promise-pending object) (%settle! object))
            (%promise-value object))
          object))

    (define (%representative promise)
      (let loop ((promise promise))
        (let ((pending (%promise-pending promise)))
          (if (promise? pending) (loop pending) promise))))

    (define (%update-promise! promise pending value)
      (%set-promise-pending! promise pending)
      (%set-promise-value! promise value))

    ;; The outer promise takes over the work of the inner one, which then points outwards. Nothing
    ;; points inwards, so a chain of `delay-force` runs in constant space.
    (define (%settle! promise)
      (let* ((owner (%representative promise))
             (thunk (%promise-pending owner)))
        (if (procedure? thunk)
            (let* ((chained? (%promise-value owner))
                   (result (thunk))
                   ;; The thunk may have forced this same promise, and the first value stands.
                   (owner (%representative owner)))
              (when (%promise-pending owner)
                (cond ((not chained?) (%update-promise! owner #f result))
                      ((promise? result)
                       (let ((inner (%representative result)))
                         (%update-promise! owner (%promise-pending inner) (%promise-value inner))
                         (when (and (%promise-pending inner) (not (eq? inner owner)))
                           (%set-promise-pending! inner owner))))
                      (else (%fault-1 "force: expected a promise from delay-force, got" result))))
              (when (%promise-pending promise) (%settle! promise)))
            (%update-promise! promise #f (%promise-value owner)))))))
