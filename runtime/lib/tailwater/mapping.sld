;;; `map`, `for-each` and their relatives for vectors and strings.
;;;
;;; A mapping fills its result in place, in a loop. That would be wrong if the procedure returned
;;; twice, which it can do only after a continuation is captured. So from the first capture on, the
;;; part already built is left alone, later values go on a list, and each return joins the two in a
;;; fresh copy. In a program without `call/cc` the count of captures is a constant and all that goes.
;;;
;;; Each loop calls the procedure in one place only, so that inlining it copies no code.

(define-library (tailwater mapping)
  (import (tailwater core) (tailwater primitives) (tailwater checks) (tailwater numbers)
          (tailwater lists) (tailwater vectors) (tailwater strings) (tailwater control))
  (export map for-each vector-map vector-for-each string-map string-for-each)
  (begin
    ;; Collects `value` while `more?` holds, stepping the variables as `do` does.
    (define-syntax %collect-list
      (syntax-rules ()
        ((_ ((variable start step) ...) more? value check-end)
         (let ((captures (%capture-count)) (head (cons #f '())))
           (let loop ((variable start) ... (last head) (later '()))
             (if more?
                 (let* ((element value)
                        (in-place? (eq? captures (%capture-count)))
                        (next (cons element '())))
                   (if in-place?
                       (begin (set-cdr! last next) (loop step ... next later))
                       (loop step ... last (cons element later))))
                 (begin
                   check-end
                   (if (null? later) (cdr head) (append (cdr head) (reverse later))))))))))

    (define-syntax %check-ends
      (syntax-rules ()
        ((_ tail ...)
         (begin (unless (pair? tail) (%check-list-end tail #t)) ...))))

    (define-syntax %check-all-ends
      (syntax-rules ()
        ((_ tails)
         (do ((rest tails (cdr rest))) ((null? rest))
           (let ((tail (car rest))) (%check-ends tail))))))

    (define (%all-pairs? tails)
      (or (null? tails) (and (pair? (car tails)) (%all-pairs? (cdr tails)))))

    (define (%cars tails)
      (if (null? tails) '() (cons (car (car tails)) (%cars (cdr tails)))))

    (define (%cdrs tails)
      (if (null? tails) '() (cons (cdr (car tails)) (%cdrs (cdr tails)))))

    (define map
      (case-lambda
        ((procedure first)
         (%collect-list ((a first (cdr a))) (pair? a) (procedure (car a)) (%check-list-end a #t)))
        ((procedure first second)
         (%collect-list ((a first (cdr a)) (b second (cdr b)))
                        (and (pair? a) (pair? b))
                        (procedure (car a) (car b))
                        (%check-ends a b)))
        ((procedure first second third)
         (%collect-list ((a first (cdr a)) (b second (cdr b)) (c third (cdr c)))
                        (and (pair? a) (pair? b) (pair? c))
                        (procedure (car a) (car b) (car c))
                        (%check-ends a b c)))
        ((procedure first . others)
         (%collect-list ((tails (cons first others) (%cdrs tails)))
                        (%all-pairs? tails)
                        (%apply procedure (%cars tails))
                        (%check-all-ends tails)))))

    (define for-each
      (case-lambda
        ((procedure first)
         (let loop ((a first))
           (if (pair? a)
               (begin (procedure (car a)) (loop (cdr a)))
               (%check-list-end a (%unspecified)))))
        ((procedure first second)
         (let loop ((a first) (b second))
           (if (and (pair? a) (pair? b))
               (begin (procedure (car a) (car b)) (loop (cdr a) (cdr b)))
               (begin (%check-ends a b) (%unspecified)))))
        ((procedure first . others)
         (let loop ((tails (cons first others)))
           (if (%all-pairs? tails)
               (begin (%apply procedure (%cars tails)) (loop (%cdrs tails)))
               (begin (%check-all-ends tails) (%unspecified)))))))

    ;; Collects `value` for each index below `size`. The first value fills the new sequence, so the
    ;; analysis sees no element that the procedure did not return.
    (define-syntax %collect-sequence
      (syntax-rules ()
        ((_ (empty make store! copy) (index size) value)
         (let ((captures (%capture-count)) (count size))
           (let loop ((index 0) (result empty) (later '()))
             (cond ((< index count)
                    (let* ((element value)
                           (result (if (eq? index 0) (make count element) result)))
                      (if (eq? captures (%capture-count))
                          (begin (store! result index element) (loop (+ index 1) result later))
                          (loop (+ index 1) result (cons element later)))))
                   ((null? later) result)
                   (else
                    (let ((fresh (copy result)))
                      (do ((index (- count 1) (- index 1)) (later later (cdr later)))
                          ((null? later) fresh)
                        (store! fresh index (car later)))))))))))

    (define-syntax %repeat
      (syntax-rules ()
        ((_ ignored (index size) action)
         (let ((count size))
           (let loop ((index 0))
             (when (< index count) action (loop (+ index 1))))))))

    ;; Defines a procedure that walks one or more sequences, as far as the shortest goes.
    (define-syntax %define-walk
      (syntax-rules ()
        ((_ name size-of element-of walk operations)
         (define name
           (case-lambda
             ((procedure a)
              (walk operations (index (size-of a)) (procedure (element-of a index))))
             ((procedure a b)
              (walk operations
                    (index (let ((m (size-of a)) (n (size-of b))) (if (< m n) m n)))
                    (procedure (element-of a index) (element-of b index))))
             ((procedure a . others)
              (walk operations
                    (index (do ((rest others (cdr rest))
                                (least (size-of a) (let ((n (size-of (car rest)))) (if (< n least) n least))))
                               ((null? rest) least)))
                    (%apply procedure
                            (let gather ((rest (cons a others)))
                              (if (null? rest)
                                  '()
                                  (cons (element-of (car rest) index) (gather (cdr rest)))))))))))))

    (%define-walk vector-map vector-length vector-ref
                  %collect-sequence ((vector) %make-vector vector-set! vector-copy))
    (%define-walk vector-for-each vector-length vector-ref %repeat ())

    (define (%blank-string count ignored) (make-string count))

    (%define-walk string-map string-length string-ref
                  %collect-sequence ((make-string 0) %blank-string string-set! string-copy))
    (%define-walk string-for-each string-length string-ref %repeat ())))
