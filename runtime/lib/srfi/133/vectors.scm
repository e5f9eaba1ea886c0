;;; The vector procedures that the base library lacks.

(define (vector-empty? items) (eq? (vector-length items) 0))

(define (vector= same? . vectors)
  (%every-neighbour? (lambda (a b) (and (= (vector-length a) (vector-length b)) (vector-every same? a b) #t))
                     vectors))

;; Fills `size` places of `target`, from `from` by `step`.
(define (%unfold-into! procedure target from step size seeds)
  (cond ((null? seeds)
         (do ((index from (+ index step)) (left size (- left 1))) ((<= left 0) target)
           (vector-set! target index (procedure index))))
        (else
         (let loop ((index from) (left size) (seeds seeds))
           (if (<= left 0)
               target
               (let-values (((element . seeds) (apply procedure index seeds)))
                 (vector-set! target index element)
                 (loop (+ index step) (- left 1) seeds)))))))

(define (vector-unfold procedure size . seeds)
  (%unfold-into! procedure (make-vector size) 0 1 size seeds))

(define (vector-unfold-right procedure size . seeds)
  (%unfold-into! procedure (make-vector size) (- size 1) -1 size seeds))

(define (vector-unfold! procedure target start end . seeds)
  (%check-range start end (vector-length target))
  (%unfold-into! procedure target start 1 (- end start) seeds)
  (%unspecified))

(define (vector-unfold-right! procedure target start end . seeds)
  (%check-range start end (vector-length target))
  (%unfold-into! procedure target (- end 1) -1 (- end start) seeds)
  (%unspecified))

(define (vector-concatenate vectors) (apply vector-append vectors))

(define (vector-append-subvectors . ranges)
  (vector-concatenate
   (let cut-out ((ranges ranges))
     (if (null? ranges)
         '()
         (cons (vector-copy (car ranges) (cadr ranges) (car (cddr ranges))) (cut-out (cdr (cddr ranges))))))))

(define (vector-swap! items i j)
  (let* ((x (vector-ref items i)) (y (vector-ref items j)))
    (vector-set! items i y)
    (vector-set! items j x)))

(%define-with-range (vector-reverse! items) (start end (vector-length items))
  (do ((low start (+ low 1)) (high (- end 1) (- high 1))) ((>= low high))
    (vector-swap! items low high)))

(%define-with-range (vector-reverse-copy items) (start end (vector-length items))
  (let ((copy (%subvector items start end)))
    (vector-reverse! copy)
    copy))

(%define-with-range (vector-reverse-copy! target at source) (start end (vector-length source))
  (%check-destination at (- end start) (vector-length target))
  (%vector-move! target at source start end)
  (vector-reverse! target at (+ at (- end start))))

(%define-with-range (reverse-vector->list items) (start end (vector-length items))
  (do ((index start (+ index 1)) (result '() (cons (vector-ref items index) result)))
      ((>= index end) result)))

(define (reverse-list->vector elements)
  (let ((result (list->vector elements)))
    (vector-reverse! result)
    result))

;; Defines a procedure whose last arguments are one or more vectors, the first of them `items`. In the
;; body, `size` is the least length and `(call procedure index extra ...)` passes the extra arguments
;; and then the elements at that index.
(define-syntax %define-over-vectors
  (syntax-rules ()
    ((_ (name parameter ...) (items size call) body)
     (define name
       (case-lambda
         ((parameter ... items)
          (let ((size (vector-length items)))
            (let-syntax ((call (syntax-rules ()
                                 ((_ procedure index) (procedure (vector-ref items index)))
                                 ((_ procedure index extra) (procedure extra (vector-ref items index))))))
              body)))
         ((parameter ... items . others)
          (let* ((all (cons items others))
                 (size (apply min (map vector-length all)))
                 (row (lambda (index) (map (lambda (each) (vector-ref each index)) all))))
            (let-syntax ((call (syntax-rules ()
                                 ((_ procedure index) (apply procedure (row index)))
                                 ((_ procedure index extra) (apply procedure extra (row index))))))
              body))))))))

(%define-over-vectors (vector-fold combine seed) (items size call)
  (do ((index 0 (+ index 1)) (seed seed (call combine index seed)))
      ((>= index size) seed)))

(%define-over-vectors (vector-fold-right combine seed) (items size call)
  (do ((index (- size 1) (- index 1)) (seed seed (call combine index seed)))
      ((< index 0) seed)))

(%define-over-vectors (vector-map! procedure) (items size call)
  (do ((index 0 (+ index 1))) ((>= index size))
    (vector-set! items index (call procedure index))))

(%define-over-vectors (vector-count test) (items size call)
  (do ((index 0 (+ index 1)) (total 0 (if (call test index) (+ total 1) total)))
      ((>= index size) total)))

(%define-over-vectors (vector-index test) (items size call)
  (let loop ((index 0))
    (and (< index size) (if (call test index) index (loop (+ index 1))))))

(%define-over-vectors (vector-skip test) (items size call)
  (let loop ((index 0))
    (and (< index size) (if (call test index) (loop (+ index 1)) index))))

(%define-over-vectors (vector-index-right test) (items size call)
  (let loop ((index (- size 1)))
    (and (>= index 0) (if (call test index) index (loop (- index 1))))))

(%define-over-vectors (vector-skip-right test) (items size call)
  (let loop ((index (- size 1)))
    (and (>= index 0) (if (call test index) (loop (- index 1)) index))))

;; In the next two, the call on the last elements is a tail call.

(%define-over-vectors (vector-any test) (items size call)
  (and (> size 0)
       (let loop ((index 0))
         (if (< index (- size 1)) (or (call test index) (loop (+ index 1))) (call test index)))))

(%define-over-vectors (vector-every test) (items size call)
  (or (eq? size 0)
      (let loop ((index 0))
        (if (< index (- size 1)) (and (call test index) (loop (+ index 1))) (call test index)))))

(define (vector-cumulate combine seed items)
  (let ((result (make-vector (vector-length items) seed)))
    (let loop ((index 0) (seed seed))
      (if (< index (vector-length items))
          (let ((next (combine seed (vector-ref items index))))
            (vector-set! result index next)
            (loop (+ index 1) next))
          result))))

(define (vector-binary-search items value compare)
  (let loop ((low 0) (high (vector-length items)))
    (and (< low high)
         (let* ((middle (%fx-shift-right (+ low high) 1))
                (order (compare (vector-ref items middle) value)))
           (cond ((negative? order) (loop (+ middle 1) high))
                 ((positive? order) (loop low middle))
                 (else middle))))))

(define (vector-partition test items)
  (let-values (((in out) (partition test (vector->list items))))
    (values (list->vector (append in out)) (length in))))
