;;; Compresses standard input to gzip's format with zlib, or with -d expands it.
;;;
;;;   tailwater build gzip.scm -l z -o scheme-gzip

(import (scheme base) (scheme process-context) (tailwater ffi))

;; zlib's `z_stream`. The fields with no name are its own, or stay zero.
(define-foreign-struct stream-size
  (pointer #f set-next-in!) (unsigned available-in set-available-in!) (unsigned-long)
  (pointer #f set-next-out!) (unsigned available-out set-available-out!) (unsigned-long)
  (string stream-message) ((array pointer 4)) (int) ((array unsigned-long 2)))

(define zlib-version (foreign-procedure "zlibVersion" () string))
(define start-deflating (foreign-procedure "deflateInit2_" (pointer int int int int int string int) int))
(define start-inflating (foreign-procedure "inflateInit2_" (pointer int string int) int))
(define deflate (foreign-procedure "deflate" (pointer int) int))
(define inflate (foreign-procedure "inflate" (pointer int) int))
(define memcpy (foreign-procedure "memcpy" (pointer bytevector size_t) void))

(define-values (z-ok z-stream-end z-buffer-error) (values 0 1 -5))
(define-values (z-no-flush z-finish) (values 0 4))
(define-values (level method-deflate gzip-window memory-level default-strategy) (values 6 8 31 8 0))

;; zlib keeps these addresses between calls, so they are C's memory, which never moves.
(define chunk-size 65536)
(define stream (foreign-alloc stream-size))
(define input (foreign-alloc chunk-size))
(define output (foreign-alloc chunk-size))

;; Returns #f at the end of the input.
(define (refill!)
  (let ((bytes (read-bytevector chunk-size)))
    (and (bytevector? bytes)
         (begin
           (memcpy input bytes (bytevector-length bytes))
           (set-next-in! stream input)
           (set-available-in! stream (bytevector-length bytes))))))

(define (pump step)
  (let loop ()
    (let ((more? (or (> (available-in stream) 0) (refill!))))
      (set-next-out! stream output)
      (set-available-out! stream chunk-size)
      (let ((status (step stream (if more? z-no-flush z-finish)))
            (full? (lambda () (= (available-out stream) 0))))
        (write-bytevector (pointer->bytevector output (- chunk-size (available-out stream))))
        (cond ((= status z-stream-end))
              ((or (= status z-ok) (and (= status z-buffer-error) (full?))) (loop))
              (else (error "zlib:" (or (stream-message stream) "the input ends too soon"))))))))

(define (expect-ok status)
  (unless (= status z-ok) (error "zlib did not start:" status)))

(cond ((member "-d" (cdr (command-line)))
       (expect-ok (start-inflating stream gzip-window (zlib-version) stream-size))
       (pump inflate))
      (else
       (expect-ok (start-deflating stream level method-deflate gzip-window memory-level default-strategy
                                   (zlib-version) stream-size))
       (pump deflate)))
