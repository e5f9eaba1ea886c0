;;; Files.

(define-library (scheme file)
  (import (scheme base) (only (tailwater checks) %runtime) (only (tailwater exceptions) %raise-failure)
          (only (tailwater ports) %perform))
  (export open-input-file open-binary-input-file open-output-file open-binary-output-file
          call-with-input-file call-with-output-file with-input-from-file with-output-to-file
          file-exists? delete-file)
  (begin
    ;; When descriptors run out, the routine asks for a collection, which closes the ports that were
    ;; dropped, and returns #t to be called once more.
    (define-syntax %open-file
      (syntax-rules ()
        ((_ who path output? binary?)
         (let retry ((first-try? #t))
           (let ((result (%runtime tw_open_file path output? binary? first-try?)))
             (cond ((port? result) result)
                   (result (retry #f))
                   (else (%raise-failure 'who))))))))

    (define (open-input-file path) (%open-file open-input-file path #f #f))
    (define (open-binary-input-file path) (%open-file open-binary-input-file path #f #t))
    (define (open-output-file path) (%open-file open-output-file path #t #f))
    (define (open-binary-output-file path) (%open-file open-binary-output-file path #t #t))

    (define (call-with-input-file path procedure)
      (call-with-port (%open-file call-with-input-file path #f #f) procedure))

    (define (call-with-output-file path procedure)
      (call-with-port (%open-file call-with-output-file path #t #f) procedure))

    (define (with-input-from-file path thunk)
      (call-with-port (%open-file with-input-from-file path #f #f)
                      (lambda (port) (parameterize ((current-input-port port)) (thunk)))))

    (define (with-output-to-file path thunk)
      (call-with-port (%open-file with-output-to-file path #t #f)
                      (lambda (port) (parameterize ((current-output-port port)) (thunk)))))

    (define (file-exists? path) (%runtime tw_file_exists path))

    (define (delete-file path) (%perform delete-file tw_delete_file path))))
