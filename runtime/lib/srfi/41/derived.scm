;;; The procedures on streams. Each checks its arguments at once, and forces no more than it must.

;; Gives `if-pair`, with the first element's promise and the rest bound, or else `if-null`.
(define-syntax %if-stream-pair
  (syntax-rules ()
    ((_ (first rest source) if-pair if-null)
     (let ((parts (%force-stream source)))
       (if (pair? parts) (let ((first (car parts)) (rest (cdr parts))) if-pair) if-null)))))

(define-syntax %check-streams
  (syntax-rules ()
    ((_ sources) (for-each (lambda (source) (%check-stream source)) sources))))

(define-syntax %check-numbers
  (syntax-rules ()
    ((_ object ...) (begin (unless (number? object) (%fail-type "expected a number, got" object)) ...))))

(define (list->stream elements)
  (%checked-length elements)
  (stream-let loop ((rest elements))
    (if (pair? rest) (let ((first (car rest))) (%stream-of-parts (delay first) (loop (cdr rest)))) stream-null)))

(%define-with-defaults (port->stream) ((port (current-input-port)))
  (unless (input-port? port) (%fail-type "expected an input port, got" port))
  (stream-let loop ()
    (let ((character (read-char port)))
      (if (eof-object? character) stream-null (%stream-of-parts (make-promise character) (loop))))))

(define stream->list
  (case-lambda
    ((source) (%check-stream source) (reverse (stream-fold (lambda (rest first) (cons first rest)) '() source)))
    ((count source) (%check-count count) (%check-stream source) (stream->list (stream-take count source)))))

(define (stream-append . sources)
  (%check-streams sources)
  (if (null? sources)
      stream-null
      (stream-let loop ((current (car sources)) (others (cdr sources)))
        (if (null? others)
            current
            (%if-stream-pair (first rest current)
              (%stream-of-parts first (loop rest others))
              (loop (car others) (cdr others)))))))

(define (stream-concat sources)
  (%check-stream sources)
  (stream-let loop ((current stream-null) (others sources))
    (%if-stream-pair (first rest current)
      (%stream-of-parts first (loop rest others))
      (%if-stream-pair (next others others)
        (let ((next (force next))) (%check-stream next) (loop next others))
        stream-null))))

(define (stream-constant . objects)
  (stream-let loop ((rest objects))
    (cond ((pair? rest) (%stream-of-parts (delay (car rest)) (loop (cdr rest))))
          ((pair? objects) (loop objects))
          (else stream-null))))

(define (stream-take count source)
  (%check-count count)
  (%check-stream source)
  (stream-let loop ((left count) (source source))
    (if (eq? left 0)
        stream-null
        (%if-stream-pair (first rest source) (%stream-of-parts first (loop (- left 1) rest)) stream-null))))

(define (stream-drop count source)
  (%check-count count)
  (%check-stream source)
  (stream-let loop ((left count) (source source))
    (if (eq? left 0) source (%if-stream-pair (first rest source) (loop (- left 1) rest) stream-null))))

;; Defines a lazy procedure of a test and a stream, by what it gives when the first element passes and
;; when it fails.
(define-syntax %define-stream-selection
  (syntax-rules ()
    ((_ name (loop source first rest) if-passes if-fails)
     (define (name test source)
       (%check-procedure test)
       (%check-stream source)
       (stream-let loop ((source source))
         (%if-stream-pair (first rest source) (if (test (force first)) if-passes if-fails) stream-null))))))

(%define-stream-selection stream-filter (loop source first rest) (%stream-of-parts first (loop rest)) (loop rest))
(%define-stream-selection stream-take-while (loop source first rest) (%stream-of-parts first (loop rest)) stream-null)
(%define-stream-selection stream-drop-while (loop source first rest) (loop rest) source)

(define (stream-fold combine seed source)
  (%check-procedure combine)
  (%check-stream source)
  (let loop ((seed seed) (source source))
    (%if-stream-pair (first rest source) (loop (combine seed (force first)) rest) seed)))

(define (stream-scan combine seed source)
  (%check-procedure combine)
  (%check-stream source)
  (let loop ((seed seed) (source source))
    (stream-cons seed (%if-stream-pair (first rest source) (loop (combine seed (force first)) rest) stream-null))))

(define (stream-length source)
  (%check-stream source)
  (let loop ((count 0) (source source))
    (%if-stream-pair (first rest source) (loop (+ count 1) rest) count)))

(define (stream-ref source index)
  (%check-stream source)
  (%check-count index)
  (let loop ((left index) (source source))
    (%if-stream-pair (first rest source)
      (if (eq? left 0) (force first) (loop (- left 1) rest))
      (%fail "the stream is too short for index" index))))

(define (stream-reverse source)
  (%check-stream source)
  (stream-let loop ((source source) (reversed stream-null))
    (%if-stream-pair (first rest source) (loop rest (%stream-of-parts first reversed)) reversed)))

(define (%all-stream-pairs? sources)
  (or (null? sources) (and (stream-pair? (car sources)) (%all-stream-pairs? (cdr sources)))))

(define (stream-zip source . others)
  (%check-streams (cons source others))
  (stream-let loop ((sources (cons source others)))
    (if (%all-stream-pairs? sources)
        (%stream-of-parts (delay (map stream-car sources)) (loop (map stream-cdr sources)))
        stream-null)))

(define stream-map
  (case-lambda
    ((procedure source)
     (%check-procedure procedure)
     (%check-stream source)
     (stream-let loop ((source source))
       (%if-stream-pair (first rest source)
         (%stream-of-parts (delay (procedure (force first))) (loop rest))
         stream-null)))
    ((procedure source . others)
     (%check-procedure procedure)
     (%check-streams (cons source others))
     (stream-map (lambda (elements) (apply procedure elements)) (apply stream-zip source others)))))

(define stream-for-each
  (case-lambda
    ((visit source)
     (%check-procedure visit)
     (%check-stream source)
     (let loop ((source source))
       (%if-stream-pair (first rest source) (begin (visit (force first)) (loop rest)) (%unspecified))))
    ((visit source . others)
     (%check-procedure visit)
     (%check-streams (cons source others))
     (stream-for-each (lambda (elements) (apply visit elements)) (apply stream-zip source others)))))

(define (stream-iterate next seed)
  (%check-procedure next)
  (let loop ((seed seed))
    (stream-cons seed (loop (next seed)))))

(%define-with-defaults (stream-from first) ((step 1))
  (%check-numbers first step)
  (stream-iterate (lambda (number) (+ number step)) first))

(%define-with-defaults (stream-range first past) ((step (if (< first past) 1 -1)))
  (%check-numbers first past step)
  (stream-let loop ((number first))
    (if (if (positive? step) (< number past) (> number past))
        (%stream-of-parts (make-promise number) (loop (+ number step)))
        stream-null)))

(define (stream-unfold element-of continue? next seed)
  (%check-procedure element-of continue? next)
  (let loop ((seed seed))
    (%lazy-stream (if (continue? seed) (stream-cons (element-of seed) (loop (next seed))) stream-null))))

;; All the results share one stream of the generator's steps. The first step tells how many there are.
(define (stream-unfolds generate seed)
  (define (select steps index)
    (%lazy-stream
     (let ((outcome (list-ref (stream-car steps) index)))
       (cond ((null? outcome) stream-null)
             ((not outcome) (select (stream-cdr steps) index))
             (else (%stream-of-parts (delay (car outcome)) (select (stream-cdr steps) index)))))))
  (%check-procedure generate)
  (let ((steps (stream-let loop ((seed seed))
                 (let-values (((next . outcomes) (generate seed)))
                   (%stream-of-parts (make-promise outcomes) (loop next))))))
    (do ((index (- (length (stream-car steps)) 1) (- index 1)) (results '() (cons (select steps index) results)))
        ((< index 0) (apply values results)))))
