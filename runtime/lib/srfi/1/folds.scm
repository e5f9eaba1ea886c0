;;; Folding, unfolding and mapping.

;; Defines a procedure whose last arguments are one or more lists. The body walks them with a cursor
;; that begins as `start`: `(more? cursor)` tests it, `(advance cursor)` steps it, and
;; `(call procedure cursor extra ...)` passes the elements at it. With one list, the cursor is its tail.
(define-syntax %define-over-lists
  (syntax-rules ()
    ((_ (name parameter ...) (start more? advance call) body)
     (define name
       (case-lambda
         ((parameter ... start)
          (let-syntax ((more? (syntax-rules () ((_ tail) (%list-continues? tail))))
                       (advance (syntax-rules () ((_ tail) (cdr tail))))
                       (call (syntax-rules () ((_ procedure tail . extra) (procedure (car tail) . extra)))))
            body))
         ((parameter ... elements . others)
          (let ((start (cons elements others)))
            (let-syntax ((more? (syntax-rules ()
                                  ((_ tails) (or (%all-pairs? tails) (begin (%check-all-ends tails) #f)))))
                         (advance (syntax-rules () ((_ tails) (%cdrs tails))))
                         (call (syntax-rules ()
                                 ((_ procedure tails . extra)
                                  (apply procedure (append (%cars tails) (list . extra)))))))
              body))))))))

(%define-over-lists (fold combine seed) (start more? advance call)
  (let loop ((cursor start) (seed seed))
    (if (more? cursor)
        (let ((seed (call combine cursor seed))) (loop (advance cursor) seed))
        seed)))

(%define-over-lists (fold-right combine seed) (start more? advance call)
  (let descend ((cursor start))
    (if (more? cursor)
        (let ((folded (descend (advance cursor)))) (call combine cursor folded))
        seed)))

(%define-over-lists (count test) (start more? advance call)
  (let loop ((cursor start) (total 0))
    (if (more? cursor)
        (loop (advance cursor) (if (call test cursor) (+ total 1) total))
        total)))

(%define-over-lists (filter-map procedure) (start more? advance call)
  (let loop ((cursor start) (kept '()))
    (if (more? cursor)
        (let ((value (call procedure cursor)))
          (loop (advance cursor) (if value (cons value kept) kept)))
        (reverse kept))))

(%define-over-lists (append-map procedure) (start more? advance call)
  (let loop ((cursor start) (pieces '()))
    (if (more? cursor)
        (let ((piece (call procedure cursor))) (loop (advance cursor) (cons piece pieces)))
        (reduce (lambda (front back) (append front back)) '() pieces))))

;; The next tails are read first, so that `combine` may change the pairs that it is given.
(define (pair-fold combine seed elements . others)
  (let loop ((tails (cons elements others)) (seed seed))
    (if (%all-pairs? tails)
        (let ((next (%cdrs tails))) (loop next (apply combine (append tails (list seed)))))
        seed)))

(define (pair-fold-right combine seed elements . others)
  (let descend ((tails (cons elements others)))
    (if (%all-pairs? tails)
        (apply combine (append tails (list (descend (%cdrs tails)))))
        seed)))

(define (pair-for-each visit elements . others)
  (let loop ((tails (cons elements others)))
    (when (%all-pairs? tails)
      (let ((next (%cdrs tails)))
        (apply visit tails)
        (loop next)))))

(define (reduce combine identity elements)
  (if (%list-continues? elements) (fold combine (car elements) (cdr elements)) identity))

(define (reduce-right combine identity elements) (reduce combine identity (reverse elements)))

(define unfold
  (case-lambda
    ((stop? element-of next seed) (unfold stop? element-of next seed (lambda (seed) '())))
    ((stop? element-of next seed tail-of)
     (let loop ((seed seed) (reversed '()))
       (if (stop? seed)
           (append-reverse reversed (tail-of seed))
           (let ((element (element-of seed))) (loop (next seed) (cons element reversed))))))))

(define unfold-right
  (case-lambda
    ((stop? element-of next seed) (unfold-right stop? element-of next seed '()))
    ((stop? element-of next seed tail)
     (let loop ((seed seed) (result tail))
       (if (stop? seed)
           result
           (let ((element (element-of seed))) (loop (next seed) (cons element result))))))))

;; Programs often call this for its effect alone, so it does reuse its first list.
(define (map! procedure elements . others)
  (do ((tail elements (cdr tail)) (others others (%cdrs others)))
      ((not (%list-continues? tail)) elements)
    (set-car! tail (apply procedure (car tail) (%cars others)))))

(define map-in-order map)
(define append-map! append-map)
