;;; Procedures that drain generators, and accumulators.

(define generator-fold
  (case-lambda
    ((combine seed source)
     (let loop ((seed seed))
       (let ((element (source)))
         (if (eof-object? element) seed (loop (combine element seed))))))
    ((combine seed source . others)
     (generator-fold (lambda (elements seed) (apply combine (append elements (list seed))))
                     seed
                     (%zip-generators (cons source others))))))

;; Defines a procedure of a generator and an optional limit, by its result from the reversed elements.
(define-syntax %define-collector
  (syntax-rules ()
    ((_ (name reversed) result)
     (define name
       (case-lambda
         ((source) (%check-procedure source) (let ((reversed (generator-fold cons '() source))) result))
         ((source limit) (%check-procedure source) (%check-count limit) (name (gtake source limit))))))))

(%define-collector (generator->reverse-list reversed) reversed)
(%define-collector (generator->list reversed) (reverse reversed))
(%define-collector (generator->vector reversed) (list->vector (reverse reversed)))
(%define-collector (generator->string reversed) (let ((characters (reverse reversed))) (%string-of-list characters)))

(define (generator->vector! target at source)
  (%check-destination at 0 (vector-length target))
  (%check-procedure source)
  (generator-fold (lambda (element count) (vector-set! target (+ at count) element) (+ count 1))
                  0
                  (gtake source (- (vector-length target) at))))

(define generator-for-each
  (case-lambda
    ((visit source)
     (%check-procedure visit source)
     (generator-fold (lambda (element result) (visit element) result) (%unspecified) source))
    ((visit source . others)
     (generator-for-each (lambda (elements) (apply visit elements)) (%zip-generators (cons source others))))))

;; The procedure may return an end-of-file object, which `gmap` would take for the end.
(define generator-map->list
  (case-lambda
    ((procedure source)
     (%check-procedure procedure source)
     (reverse (generator-fold (lambda (element reversed) (cons (procedure element) reversed)) '() source)))
    ((procedure source . others)
     (generator-map->list (lambda (elements) (apply procedure elements)) (%zip-generators (cons source others))))))

(define (generator-count test source)
  (generator-fold (lambda (element count) (if (test element) (+ count 1) count)) 0 source))

(define (generator-find test source)
  (let ((found ((gfilter test source))))
    (and (not (eof-object? found)) found)))

(define (generator-any test source)
  (let loop ()
    (let ((element (source)))
      (and (not (eof-object? element)) (or (test element) (loop))))))

(define (generator-every test source)
  (let loop ((last #t))
    (let ((element (source)))
      (if (eof-object? element) last (let ((result (test element))) (and result (loop result)))))))

(define (generator-unfold source unfold . arguments)
  (apply unfold eof-object? (lambda (element) element) (lambda (element) (source)) (source) arguments))

(define (make-accumulator combine state finish)
  (%check-procedure combine finish)
  (lambda (element)
    (if (eof-object? element) (finish state) (set! state (combine element state)))))

(define (%unchanged state) state)

(define (count-accumulator) (make-accumulator (lambda (element count) (+ count 1)) 0 %unchanged))
(define (sum-accumulator) (make-accumulator + 0 %unchanged))
(define (product-accumulator) (make-accumulator * 1 %unchanged))
(define (list-accumulator) (make-accumulator cons '() reverse))
(define (reverse-list-accumulator) (make-accumulator cons '() %unchanged))
(define (reverse-vector-accumulator) (make-accumulator cons '() list->vector))
(define (vector-accumulator) (make-accumulator cons '() (lambda (reversed) (list->vector (reverse reversed)))))

(define (string-accumulator)
  (make-accumulator (lambda (character port) (write-char character port) port) (open-output-string) get-output-string))

(define (bytevector-accumulator)
  (make-accumulator (lambda (byte port) (write-u8 byte port) port) (open-output-bytevector) get-output-bytevector))

(define-syntax %define-filling-accumulator
  (syntax-rules ()
    ((_ name size-of store!)
     (define (name target at)
       (%check-destination at 0 (size-of target))
       (make-accumulator (lambda (element index) (store! target index element) (+ index 1))
                         at
                         (lambda (index) target))))))

(%define-filling-accumulator vector-accumulator! vector-length vector-set!)
(%define-filling-accumulator bytevector-accumulator! bytevector-length bytevector-u8-set!)
