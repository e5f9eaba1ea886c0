;;; The procedures that each type's own library adds to those of (srfi 160 base).

;; Defines a procedure whose last arguments are one or more vectors, the first of them `items`. In the body, `size` is
;; the least length and `(call procedure index [extra])` passes the extra argument and then the elements at that index.
(define-syntax %define-over-numeric-vectors
  (syntax-rules ()
    ((_ (type type-ref) (name procedure parameter ...) (items size call) body)
     (define name
       (case-lambda
         ((procedure parameter ... items)
          (%check-procedure procedure)
          (let ((size (%numeric-vector-length type items)))
            (let-syntax ((call (syntax-rules ()
                                 ((_ callee index) (callee (type-ref items index)))
                                 ((_ callee index extra) (callee extra (type-ref items index))))))
              body)))
         ((procedure parameter ... items . others)
          (%check-procedure procedure)
          (let* ((all (cons items others))
                 (size (apply min (map (lambda (each) (%numeric-vector-length type each)) all)))
                 (row (lambda (index) (map (lambda (each) (type-ref each index)) all))))
            (let-syntax ((call (syntax-rules ()
                                 ((_ callee index) (apply callee (row index)))
                                 ((_ callee index extra) (apply callee extra (row index))))))
              body))))))))

;; The least index below `size` at which `test` holds, or #f.
(define-syntax %first-index-where
  (syntax-rules ()
    ((_ (index size) test) (let loop ((index 0)) (and (< index size) (if test index (loop (+ index 1))))))))

(define-syntax %last-index-where
  (syntax-rules ()
    ((_ (index size) test) (let loop ((index (- size 1))) (and (>= index 0) (if test index (loop (- index 1))))))))

;; Fills `count` places of `target`, from `from` by `step`.
(define-syntax %unfold-elements!
  (syntax-rules ()
    ((_ type type-set! procedure target from step count seed)
     (let ((result target))
       (%check-procedure procedure)
       (let loop ((index from) (left count) (state seed))
         (if (<= left 0)
             result
             (let-values (((element next) (procedure index state)))
               (%put-element! type type-set! result index element)
               (loop (+ index step) (- left 1) next))))))))

;; Defines a procedure of a vector and a count of its elements.
(define-syntax %define-with-element-count
  (syntax-rules ()
    ((_ type (name items count) size body)
     (define (name items count)
       (let ((size (%numeric-vector-length type items)))
         (%check-count count)
         (unless (<= count size) (%fail "the vector does not have this many elements:" count))
         body)))))

;; Defines a procedure of a predicate and one vector.
(define-syntax %define-with-element-test
  (syntax-rules ()
    ((_ type (name test items) size body)
     (define (name test items)
       (%check-procedure test)
       (let ((size (%numeric-vector-length type items))) body)))))

(define-syntax %join-numeric-vectors
  (syntax-rules ()
    ((_ type vectors)
     (let ((bytes (%runtime tw_bytevector_append_list (map (lambda (each) (%numeric-vector-bytes type each)) vectors))))
       (%wrap-elements type bytes (quotient (bytevector-length bytes) (%element-width type)))))))

(define-syntax %move-elements!
  (syntax-rules ()
    ((_ type target at source start end)
     (let ((width (%element-width type)))
       (%check-destination at (- end start) (%numeric-vector-length type target))
       (%runtime tw_bytevector_move (%numeric-vector-bytes type target) (* at width)
                 (%numeric-vector-bytes type source) (* start width) (* end width))))))

;; Orders complex numbers by their real parts, and then by their imaginary parts.
(define (%element<? a b)
  (or (< (real-part a) (real-part b))
      (and (= (real-part a) (real-part b)) (< (imag-part a) (imag-part b)))))

(define (%write-elements opening size element-at port)
  (write-string opening port)
  (do ((index 0 (+ index 1))) ((>= index size))
    (when (> index 0) (write-char #\space port))
    (write-string (number->string (element-at index)) port))
  (write-char #\) port))

;; `opening` starts the written form. The names in parentheses are those of (srfi 160 base); the rest are defined here.
(define-syntax %define-numeric-vector-operations
  (syntax-rules ()
    ((_ opening (type make-type type-ref type-set! type? type-length)
        type-unfold type-unfold-right type-unfold! type-unfold-right! type-copy type-reverse-copy type-append
        type-concatenate type-append-subvectors type-empty? type= type-take type-take-right type-drop
        type-drop-right type-segment type-fold type-fold-right type-map type-map! type-for-each type-count
        type-cumulate type-take-while type-take-while-right type-drop-while type-drop-while-right type-index
        type-index-right type-skip type-skip-right type-any type-every type-partition type-filter type-remove
        type-swap! type-fill! type-reverse! type-copy! type-reverse-copy! reverse-type->list reverse-list->type
        type->vector vector->type make-type-generator type-comparator write-type)
     (begin
       ;; Constructors.

       (define (type-unfold procedure size seed)
         (%unfold-elements! type type-set! procedure (%new-numeric-vector type size) 0 1 size seed))

       (define (type-unfold-right procedure size seed)
         (%unfold-elements! type type-set! procedure (%new-numeric-vector type size) (- size 1) -1 size seed))

       (%define-with-range (type-copy items) (start end (%numeric-vector-length type items))
         (let* ((width (%element-width type))
                (bytes (%runtime tw_subbytevector (%numeric-vector-bytes type items) (* start width) (* end width))))
           (%wrap-elements type bytes (- end start))))

       (%define-with-range (type-reverse-copy items) (start end (%numeric-vector-length type items))
         (let ((copy (type-copy items start end)))
           (type-reverse! copy)
           copy))

       (define (type-append . vectors) (%join-numeric-vectors type vectors))

       (define (type-concatenate vectors)
         (unless (list? vectors) (%fail-type "expected a list, got" vectors))
         (%join-numeric-vectors type vectors))

       (define (type-append-subvectors . ranges)
         (let loop ((rest ranges) (parts '()))
           (cond ((null? rest) (type-concatenate (reverse parts)))
                 ((and (pair? (cdr rest)) (pair? (cddr rest)))
                  (let ((items (car rest)) (start (cadr rest)) (end (car (cddr rest))))
                    (%check-range start end (%numeric-vector-length type items))
                    (loop (cdr (cddr rest)) (cons (type-copy items start end) parts))))
                 (else (%fail "expected a vector, a start and an end, got" rest)))))

       ;; Predicates.

       (define (type-empty? items) (eq? (%numeric-vector-length type items) 0))

       (define (type= . vectors)
         (for-each (lambda (each) (%numeric-vector-length type each)) vectors)
         (let loop ((rest vectors))
           (or (null? rest)
               (null? (cdr rest))
               (let* ((a (car rest)) (b (cadr rest)) (size (type-length a)))
                 (and (= size (type-length b))
                      (not (%first-index-where (index size) (not (= (type-ref a index) (type-ref b index)))))
                      (loop (cdr rest)))))))

       ;; Iteration.

       (%define-with-element-count type (type-take items count) size (type-copy items 0 count))
       (%define-with-element-count type (type-take-right items count) size (type-copy items (- size count) size))
       (%define-with-element-count type (type-drop items count) size (type-copy items count size))
       (%define-with-element-count type (type-drop-right items count) size (type-copy items 0 (- size count)))

       (define (type-segment items count)
         (let ((size (%numeric-vector-length type items)))
           (unless (and (exact-integer? count) (> count 0)) (%fail-type "expected a positive exact integer, got" count))
           (do ((start 0 (+ start count)) (parts '() (cons (type-copy items start (min size (+ start count))) parts)))
               ((>= start size) (reverse parts)))))

       (%define-over-numeric-vectors (type type-ref) (type-fold combine seed) (items size call)
         (do ((index 0 (+ index 1)) (seed seed (call combine index seed)))
             ((>= index size) seed)))

       (%define-over-numeric-vectors (type type-ref) (type-fold-right combine seed) (items size call)
         (do ((index (- size 1) (- index 1)) (seed seed (call combine index seed)))
             ((< index 0) seed)))

       (%define-over-numeric-vectors (type type-ref) (type-map procedure) (items size call)
         (let ((result (make-type size)))
           (do ((index 0 (+ index 1))) ((>= index size) result)
             (%put-element! type type-set! result index (call procedure index)))))

       (%define-over-numeric-vectors (type type-ref) (type-map! procedure) (items size call)
         (do ((index 0 (+ index 1))) ((>= index size))
           (%put-element! type type-set! items index (call procedure index))))

       (%define-over-numeric-vectors (type type-ref) (type-for-each procedure) (items size call)
         (do ((index 0 (+ index 1))) ((>= index size))
           (call procedure index)))

       (%define-over-numeric-vectors (type type-ref) (type-count test) (items size call)
         (do ((index 0 (+ index 1)) (total 0 (if (call test index) (+ total 1) total)))
             ((>= index size) total)))

       (define (type-cumulate combine seed items)
         (%check-procedure combine)
         (let* ((size (%numeric-vector-length type items)) (result (make-type size)))
           (let loop ((index 0) (seed seed))
             (if (< index size)
                 (let ((next (combine seed (type-ref items index))))
                   (%put-element! type type-set! result index next)
                   (loop (+ index 1) next))
                 result))))

       ;; Searching.

       (%define-with-element-test type (type-take-while test items) size
         (type-copy items 0 (or (type-skip test items) size)))

       (%define-with-element-test type (type-take-while-right test items) size
         (type-copy items (+ (or (type-skip-right test items) -1) 1) size))

       (%define-with-element-test type (type-drop-while test items) size
         (type-copy items (or (type-skip test items) size) size))

       (%define-with-element-test type (type-drop-while-right test items) size
         (type-copy items 0 (+ (or (type-skip-right test items) -1) 1)))

       (%define-over-numeric-vectors (type type-ref) (type-index test) (items size call)
         (%first-index-where (index size) (call test index)))

       (%define-over-numeric-vectors (type type-ref) (type-index-right test) (items size call)
         (%last-index-where (index size) (call test index)))

       (%define-over-numeric-vectors (type type-ref) (type-skip test) (items size call)
         (%first-index-where (index size) (not (call test index))))

       (%define-over-numeric-vectors (type type-ref) (type-skip-right test) (items size call)
         (%last-index-where (index size) (not (call test index))))

       ;; In the next two, the call on the last elements is a tail call.

       (%define-over-numeric-vectors (type type-ref) (type-any test) (items size call)
         (and (> size 0)
              (let loop ((index 0))
                (if (< index (- size 1)) (or (call test index) (loop (+ index 1))) (call test index)))))

       (%define-over-numeric-vectors (type type-ref) (type-every test) (items size call)
         (or (eq? size 0)
             (let loop ((index 0))
               (if (< index (- size 1)) (and (call test index) (loop (+ index 1))) (call test index)))))

       ;; The elements that fail are stored from the end backwards, and then turned round.
       (%define-with-element-test type (type-partition test items) size
         (let ((result (make-type size)))
           (let loop ((index 0) (passed 0))
             (if (< index size)
                 (let ((element (type-ref items index)))
                   (cond ((test element) (type-set! result passed element) (loop (+ index 1) (+ passed 1)))
                         (else (type-set! result (- size (- index passed) 1) element) (loop (+ index 1) passed))))
                 (begin (type-reverse! result passed size) (values result passed))))))

       (%define-with-element-test type (type-filter test items) size
         (let ((result (make-type size)))
           (let loop ((index 0) (kept 0))
             (if (< index size)
                 (let ((element (type-ref items index)))
                   (cond ((test element) (type-set! result kept element) (loop (+ index 1) (+ kept 1)))
                         (else (loop (+ index 1) kept))))
                 (type-copy result 0 kept)))))

       (%define-with-element-test type (type-remove test items) size
         (type-filter (lambda (element) (not (test element))) items))

       ;; Mutators.

       (define (type-swap! items i j)
         (let ((size (%numeric-vector-length type items)))
           (%check-element-index i size)
           (%check-element-index j size)
           (let* ((x (type-ref items i)) (y (type-ref items j)))
             (type-set! items i y)
             (type-set! items j x))))

       (%define-with-range (type-fill! items fill) (start end (%numeric-vector-length type items))
         (%check-element type fill)
         (do ((index start (+ index 1))) ((>= index end))
           (type-set! items index fill)))

       (%define-with-range (type-reverse! items) (start end (%numeric-vector-length type items))
         (do ((low start (+ low 1)) (high (- end 1) (- high 1))) ((>= low high))
           (type-swap! items low high)))

       (%define-with-range (type-copy! target at source) (start end (%numeric-vector-length type source))
         (%move-elements! type target at source start end))

       (%define-with-range (type-reverse-copy! target at source) (start end (%numeric-vector-length type source))
         (%move-elements! type target at source start end)
         (type-reverse! target at (+ at (- end start))))

       (define (type-unfold! procedure target start end seed)
         (%check-range start end (%numeric-vector-length type target))
         (%unfold-elements! type type-set! procedure target start 1 (- end start) seed))

       (define (type-unfold-right! procedure target start end seed)
         (%check-range start end (%numeric-vector-length type target))
         (%unfold-elements! type type-set! procedure target (- end 1) -1 (- end start) seed))

       ;; Conversions.

       (%define-with-range (reverse-type->list items) (start end (%numeric-vector-length type items))
         (do ((index start (+ index 1)) (result '() (cons (type-ref items index) result)))
             ((>= index end) result)))

       (define (reverse-list->type elements)
         (let ((result (%list->numeric-vector type make-type type-set! elements)))
           (type-reverse! result)
           result))

       (%define-with-range (type->vector items) (start end (%numeric-vector-length type items))
         (let ((result (make-vector (- end start))))
           (do ((index start (+ index 1))) ((>= index end) result)
             (vector-set! result (- index start) (type-ref items index)))))

       (%define-with-range (vector->type items) (start end (vector-length items))
         (let ((result (make-type (- end start))))
           (do ((index start (+ index 1))) ((>= index end) result)
             (%put-element! type type-set! result (- index start) (vector-ref items index)))))

       (define (make-type-generator items)
         (let ((size (%numeric-vector-length type items)) (next 0))
           (lambda ()
             (let ((index next))
               (cond ((< index size) (set! next (+ index 1)) (type-ref items index))
                     (else (eof-object)))))))

       (define type-comparator
         (make-vector-comparator (make-comparator number? = %element<? number-hash) type? type-length type-ref))

       (%define-with-defaults (write-type items) ((port (current-output-port)))
         (let ((size (%numeric-vector-length type items)))
           (unless (and (output-port? port) (textual-port? port) (output-port-open? port))
             (%fail-type "expected an open textual output port, got" port))
           (%write-elements opening size (lambda (index) (type-ref items index)) port)))))))
