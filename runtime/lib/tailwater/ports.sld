;;; Ports. Their buffers live in Rust, and each operation here is one call.
;;;
;;; A routine that fails records why and returns #f. The compiler does the common case of those that
;;; move one character or byte in line; their other cases may collect, so they say `allocates`.

(define-library (tailwater ports)
  (import (tailwater core) (tailwater primitives) (tailwater checks) (tailwater numbers)
          (tailwater bytevectors) (tailwater exceptions) (tailwater parameters))
  (export current-input-port current-output-port current-error-port
          input-port? output-port? textual-port? binary-port? input-port-open? output-port-open?
          close-port close-input-port close-output-port call-with-port
          open-input-string open-output-string get-output-string
          open-input-bytevector open-output-bytevector get-output-bytevector eof-object
          read-char peek-char read-line read-string char-ready?
          read-u8 peek-u8 u8-ready? read-bytevector read-bytevector!
          write-char newline write-string write-u8 write-bytevector flush-output-port
          %define-with-port %input-cell %output-cell %attempt %perform)
  (begin
    (define (eof-object) (%eof-object))

    ;; The bits are those of `tw_port_flags`.
    (define-syntax %port-has?
      (syntax-rules ()
        ((_ object bits) (eq? (%fx-and (%runtime tw_port_flags object) bits) bits))))

    (define (input-port? object) (and (port? object) (%port-has? object 1)))
    (define (output-port? object) (and (port? object) (%port-has? object 2)))
    (define (textual-port? object) (and (port? object) (%port-has? object 4)))
    (define (binary-port? object) (and (port? object) (%port-has? object 8)))
    (define (input-port-open? port) (%port-has? port 17))
    (define (output-port-open? port) (%port-has? port 18))

    (define-syntax %standard-cell
      (syntax-rules ()
        ((_ descriptor suitable? message)
         (%make-cell (%runtime tw_standard_port descriptor)
                     (lambda (port) (if (and (port? port) (suitable? port)) port (%fault-1 message port)))))))

    (define %input-cell (%standard-cell 0 input-port? "current-input-port: expected an input port, got"))
    (define %output-cell (%standard-cell 1 output-port? "current-output-port: expected an output port, got"))
    (define %error-cell (%standard-cell 2 output-port? "current-error-port: expected an output port, got"))

    (define current-input-port (%parameter-of %input-cell))
    (define current-output-port (%parameter-of %output-cell))
    (define current-error-port (%parameter-of %error-cell))

    ;; Calls a routine and gives its result, or raises its failure.
    (define-syntax %attempt
      (syntax-rules ()
        ((_ who routine argument ...)
         (or (%runtime routine argument ...) (%raise-failure 'who)))))

    ;; The same for a routine that has no result.
    (define-syntax %perform
      (syntax-rules ()
        ((_ who routine argument ...)
         (unless (%runtime routine argument ...) (%raise-failure 'who)))))

    ;; Defines a procedure whose last argument is a port that defaults to the value of `cell`.
    (define-syntax %define-with-port
      (syntax-rules ()
        ((_ (name parameter ...) (port cell) body ...)
         (define name
           (case-lambda
             ((parameter ...) (let ((port (%cell-value cell))) body ...))
             ((parameter ... port) body ...))))))

    ;; Defines a procedure of a sequence, an optional port and an optional range.
    (define-syntax %define-with-port-and-range
      (syntax-rules ()
        ((_ (name sequence) (port cell) (start end size) body)
         (define name
           (case-lambda
             ((sequence) (let ((port (%cell-value cell)) (start 0) (end size)) body))
             ((sequence port) (let ((start 0) (end size)) body))
             ((sequence port start) (let ((end size)) (%check-range start end end) body))
             ((sequence port start end) (%check-range start end size) body))))))

    (define (close-port port) (%perform close-port tw_close_port port))

    (define (close-input-port port)
      (unless (input-port? port) (%fail-type "expected an input port, got" port))
      (%perform close-input-port tw_close_port port))

    (define (close-output-port port)
      (unless (output-port? port) (%fail-type "expected an output port, got" port))
      (%perform close-output-port tw_close_port port))

    (define (call-with-port port procedure)
      (unless (port? port) (%fail-type "expected a port, got" port))
      (let ((result (procedure port)))
        (close-port port)
        result))

    (define (open-input-string text) (%runtime tw_open_input_string text))
    (define (open-output-string) (%runtime tw_open_output_string))
    (define (open-input-bytevector bytes)
      (%runtime tw_open_input_bytevector bytes))
    (define (open-output-bytevector) (%runtime tw_open_output_bytevector))

    (define (get-output-string port)
      (or (%runtime tw_get_output_string port)
          (%fail-type "expected a string output port, got" port)))

    (define (get-output-bytevector port)
      (or (%runtime tw_get_output_bytevector port)
          (%fail-type "expected a bytevector output port, got" port)))

    (%define-with-port (read-char) (port %input-cell)
      (%attempt read-char tw_read_char port))

    (%define-with-port (peek-char) (port %input-cell)
      (%attempt peek-char tw_peek_char port))

    (%define-with-port (read-line) (port %input-cell)
      (%attempt read-line tw_read_line port))

    (%define-with-port (read-string count) (port %input-cell)
      (%check-count count)
      (%attempt read-string tw_read_string port count))

    (%define-with-port (char-ready?) (port %input-cell)
      (eq? (%attempt char-ready? tw_char_ready port) 1))

    (%define-with-port (read-u8) (port %input-cell)
      (%attempt read-u8 tw_read_u8 port))

    (%define-with-port (peek-u8) (port %input-cell)
      (%attempt peek-u8 tw_peek_u8 port))

    (%define-with-port (u8-ready?) (port %input-cell)
      (eq? (%attempt u8-ready? tw_u8_ready port) 1))

    (%define-with-port (read-bytevector count) (port %input-cell)
      (%check-count count)
      (%attempt read-bytevector tw_read_bytevector port count))

    (%define-with-port-and-range (read-bytevector! target) (port %input-cell)
                                 (start end (bytevector-length target))
      (%attempt read-bytevector! tw_read_into_bytevector port target start end))

    (%define-with-port (write-char character) (port %output-cell)
      (%perform write-char tw_write_char character port))

    (%define-with-port (newline) (port %output-cell)
      (%perform newline tw_write_char #\newline port))

    (%define-with-port-and-range (write-string text) (port %output-cell) (start end (string-length text))
      (%perform write-string tw_write_string text port start end))

    (%define-with-port (write-u8 byte) (port %output-cell)
      (%check-byte byte)
      (%perform write-u8 tw_write_u8 byte port))

    (%define-with-port-and-range (write-bytevector bytes) (port %output-cell)
                                 (start end (bytevector-length bytes))
      (%perform write-bytevector tw_write_bytevector bytes port start end))

    (%define-with-port (flush-output-port) (port %output-cell)
      (%perform flush-output-port tw_flush_port port))))
