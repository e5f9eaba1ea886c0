;;; Calls of C functions, and `errno`.

(define-syntax foreign-procedure
  (syntax-rules ()
    ((_ function (parameter ...) result)
     (%case-spelling function
       (("") (%with-c-types (result parameter ...) (%make-foreign-procedure function ())))
       (else (let* ((object function) (address (%followed-address object)))
               (%with-c-types (result parameter ...) (%make-foreign-procedure #f (address)))))))))

;; In a program that makes no callback, `%has-callbacks?` is a constant and only the plain call is left.
(define-syntax %make-foreign-procedure
  (syntax-rules ()
    ((_ name (address ...) ((result result-machine result-size result-exported imported)
                            (value machine size exported value-imported) ...))
     (lambda (value ...)
       (let* ((value exported)
              ...
              (result
               (if %has-callbacks?
                   (let* ((loans (%open-foreign-call))
                          (loans (%for-memory machine (%lend value loans) loans))
                          ...)
                     (%foreign (call name (machine ...) started)
                               address ... (%for-memory machine (%lent-address value loans) value) ...)
                     (%serve-callbacks loans)
                     ;; A string may lie in a loan, which therefore lives until the string is read.
                     (let ((result (%started-result result-machine)))
                       (%reconcile-loans loans #f)
                       result))
                   (%foreign (call name (machine ...) result-machine) address ... value ...))))
         imported)))))

(define-syntax %for-memory
  (syntax-rules ()
    ((_ machine then otherwise) (%case-spelling machine ((string memory) then) (else otherwise)))))

(define-syntax %started-result
  (syntax-rules ()
    ((_ machine)
     (%case-spelling machine
       ((void) (%unspecified))
       (else (%load-foreign (%runtime tw_foreign_result (%c-floating? machine)) 0
                            (value machine #f #f value)))))))

(define (foreign-errno) (%runtime tw_foreign_errno))

(define (set-foreign-errno! number)
  (%with-c-type int (%keep-errno number)))

(define-syntax %keep-errno
  (syntax-rules ()
    ((_ number (value machine size exported imported))
     (let ((value number)) (%runtime tw_set_foreign_errno exported)))))
