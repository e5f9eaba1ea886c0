;;; Follows the directives of a format string.

;; The text is made whole before any of it is written, so a faulty call writes nothing.
(define (srfi-48:format first . rest)
  (cond ((string? first) (%formatted first rest))
        ((not (or (boolean? first) (output-port? first)))
         (error "format: expected a format string, an output port or a boolean, got" first))
        ((null? rest) (error "format: expected a format string after" first))
        ((not first) (%formatted (car rest) (cdr rest)))
        (else (write-string (%formatted (car rest) (cdr rest)) (if (eq? first #t) (current-output-port) first)))))

(define (%formatted template objects)
  (let ((port (open-output-string)))
    (%format-to port template objects)
    (get-output-string port)))

(define (%format-to port template objects)
  (define (character-at index)
    (if (< index (string-length template))
        (string-ref template index)
        (error "format: the last directive is incomplete in" template)))
  (define (first-of objects)
    (if (pair? objects) (car objects) (error "format: too few arguments for" template)))
  ;; The number that starts at `start`, or #f, and the index after it.
  (define (read-count start)
    (do ((end start (+ end 1)))
        ((not (char<=? #\0 (character-at end) #\9)) (values (string->number (substring template start end)) end))))
  (unless (string? template) (error "format: expected a format string, got" template))
  (let loop ((index 0) (objects objects))
    (cond ((= index (string-length template))
           (unless (null? objects) (error "format: too many arguments for" template)))
          ((not (eqv? (string-ref template index) #\~))
           (write-char (string-ref template index) port)
           (loop (+ index 1) objects))
          (else
           (let ((directive (char-downcase (character-at (+ index 1)))))
             (case directive
               ((#\~ #\t #\% #\& #\_ #\h)
                (write-string (%directive-text directive port) port)
                (loop (+ index 2) objects))
               ((#\a #\s #\w #\y #\c #\d #\x #\o #\b)
                (%write-by-directive directive (first-of objects) port)
                (loop (+ index 2) (cdr objects)))
               ((#\? #\k)
                (let* ((inner (first-of objects)) (arguments (first-of (cdr objects))))
                  (unless (list? arguments) (error "format: expected a list of arguments, got" arguments))
                  (%format-to port inner arguments)
                  (loop (+ index 2) (cddr objects))))
               (else
                (let*-values (((width end) (read-count (+ index 1)))
                              ((digits end) (if (eqv? (character-at end) #\,) (read-count (+ end 1)) (values #f end))))
                  (unless (char-ci=? (character-at end) #\f)
                    (error "format: unknown directive" (substring template index (+ end 1))))
                  (%write-field (first-of objects) (or width 0) digits port)
                  (loop (+ end 1) (cdr objects))))))))))

(define (%directive-text directive port)
  (case directive
    ((#\~) "~")
    ((#\t) "\t")
    ((#\%) "\n")
    ((#\_) " ")
    ((#\&) (let* ((text (get-output-string port)) (size (string-length text)))
             (if (and (> size 0) (eqv? (string-ref text (- size 1)) #\newline)) "" "\n")))
    (else %format-help)))

(define (%write-by-directive directive object port)
  (case directive
    ((#\a) (display object port))
    ((#\s) (write object port))
    ((#\w) (write-shared object port))
    ((#\y) (%pretty-print object port))
    ((#\c) (if (char? object) (write-char object port) (error "format: expected a character, got" object)))
    (else
     (unless (number? object) (error "format: expected a number, got" object))
     (write-string (number->string object (case directive ((#\x) 16) ((#\o) 8) ((#\b) 2) (else 10))) port))))

(define %format-help
  "(format [DESTINATION] TEMPLATE OBJECT ...) writes to a port or to #t, or else gives a string
Text is Unicode. The letter of a directive may be in either case.
~a     the next object, as by display
~s     the next object, as by write
~w     the next object, as by write-shared
~y     the next object, laid out over lines
~c     the next object, a character
~d     the next object, a number, in decimal
~x     the same in hexadecimal
~o     the same in octal
~b     the same in binary
~w,df  the next object, a number or a string, at least w wide, with d digits after the point
~?     the next object as a template, with the list that follows it as its objects
~k     the same
~~     a tilde
~t     a tab
~_     a space
~%     a newline
~&     a newline, unless this call has just written one
~h     this text
")
