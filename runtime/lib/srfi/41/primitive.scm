;;; What a stream is, and the syntax that makes streams and takes them apart.

;; The promise gives the empty list, or a pair of the first element's promise and the rest.
(define-record-type <stream>
  (%make-stream promise)
  stream?
  (promise %stream-promise))

(define stream-null (%make-stream (make-promise '())))

(define (%stream-of-parts first rest) (%make-stream (make-promise (cons first rest))))

(define (%promise-of-result result)
  (if (stream? result) (%stream-promise result) (%fault-1 "a stream's body must give a stream, got" result)))

;; A chain of these is forced in constant space, as one of `delay-force` is.
(define-syntax %lazy-stream
  (syntax-rules ()
    ((_ expression) (%make-stream (delay-force (%promise-of-result expression))))))

(define-syntax stream-cons
  (syntax-rules ()
    ((_ first rest) (%stream-of-parts (delay first) (%lazy-stream rest)))))

(define-syntax stream-lambda
  (syntax-rules ()
    ((_ formals body more ...) (lambda formals (%lazy-stream (let () body more ...))))))

(define (%force-stream source) (force (%stream-promise source)))

(define (stream-null? object) (and (stream? object) (null? (%force-stream object))))
(define (stream-pair? object) (and (stream? object) (pair? (%force-stream object))))

(define-syntax %check-stream
  (syntax-rules ()
    ((_ object) (unless (stream? object) (%fail-type "expected a stream, got" object)))))

(define-syntax %stream-parts
  (syntax-rules ()
    ((_ source)
     (begin
       (%check-stream source)
       (let ((parts (%force-stream source)))
         (if (pair? parts) parts (%fail "the stream is empty")))))))

(define (stream-car source) (force (car (%stream-parts source))))
(define (stream-cdr source) (cdr (%stream-parts source)))

(define-syntax define-stream
  (syntax-rules ()
    ((_ (name . formals) body more ...) (define name (stream-lambda formals body more ...)))))

(define-syntax stream-let
  (syntax-rules ()
    ((_ name ((variable value) ...) body more ...)
     (let name ((variable value) ...) (%lazy-stream (let () body more ...))))))

(define-syntax stream
  (syntax-rules ()
    ((_) stream-null)
    ((_ first rest ...) (stream-cons first (stream rest ...)))))

(define (%stream-to-match object)
  (if (stream? object) object (%fault-1 "stream-match: expected a stream, got" object)))

(define-syntax stream-match
  (syntax-rules ()
    ((_ expression clause ...)
     (let ((source (%stream-to-match expression))) (%match-stream-clauses source clause ...)))))

(define-syntax %match-stream-clauses
  (syntax-rules ()
    ((_ source) (%fault-0 "stream-match: no pattern matches"))
    ((_ source (pattern result) clause ...) (%match-stream-clauses source (pattern #t result) clause ...))
    ((_ source (pattern fender result) clause ...)
     (let ((otherwise (lambda () (%match-stream-clauses source clause ...))))
       (%match-stream source pattern () (if fender result (otherwise)) (otherwise))))))

;; The bindings are made last, so no element is forced unless the whole shape fits.
(define-syntax %match-stream
  (syntax-rules (_)
    ((match source () bindings success failure) (if (stream-null? source) (let bindings success) failure))
    ((match source (_ . rest) bindings success failure)
     (if (stream-pair? source)
         (let ((tail (stream-cdr source))) (%match-stream tail rest bindings success failure))
         failure))
    ((match source (name . rest) (binding ...) success failure)
     (%match-stream source (_ . rest) (binding ... (name (stream-car source))) success failure))
    ((match source _ bindings success failure) (let bindings success))
    ((match source name (binding ...) success failure) (let (binding ... (name source)) success))))

(define-syntax stream-of
  (syntax-rules ()
    ((_ element clause ...) (%comprehend element stream-null clause ...))))

;; The elements that the clauses generate, and then the stream `after`.
(define-syntax %comprehend
  (syntax-rules (in is)
    ((_ element after) (stream-cons element after))
    ((_ element after (name in source) clause ...)
     (stream-let loop ((rest source))
       (if (stream-null? rest)
           after
           (let ((name (stream-car rest))) (%comprehend element (loop (stream-cdr rest)) clause ...)))))
    ((_ element after (name is value) clause ...) (let ((name value)) (%comprehend element after clause ...)))
    ((_ element after test clause ...) (if test (%comprehend element after clause ...) after))))
