;;; Building, measuring and searching lists.

(define-library (tailwater lists)
  (import (tailwater core) (tailwater primitives) (tailwater checks) (tailwater numbers)
          (tailwater equivalence))
  (export caar cadr cdar cddr list make-list list? length append reverse list-tail list-ref list-set!
          list-copy memq memv member assq assv assoc %checked-length)
  (begin
    (define (caar pair) (car (car pair)))
    (define (cadr pair) (car (cdr pair)))
    (define (cdar pair) (cdr (car pair)))
    (define (cddr pair) (cdr (cdr pair)))

    (define (list . elements) elements)

    (define-syntax %repeated
      (syntax-rules ()
        ((_ count fill)
         (begin
           (%check-count count)
           (let loop ((left count) (result '()))
             (if (> left 0) (loop (- left 1) (cons fill result)) result))))))

    (define make-list
      (case-lambda
        ((count) (%repeated count 0))
        ((count fill) (%repeated count fill))))

    ;; The length of a proper list, or `otherwise` for any other object. Only a long list pays for
    ;; the detection of cycles.
    (define-syntax %length-or
      (syntax-rules ()
        ((_ object otherwise)
         (let ((fail (lambda () otherwise)))
           (let loop ((tail object) (count 0))
             (cond ((not (pair? tail)) (if (null? tail) count (fail)))
                   ((eq? count 100000) (or (%long-list-length tail count) (fail)))
                   (else (loop (cdr tail) (%fx+ count 1)))))))))

    ;; Brent's method: the mark moves each time that the count doubles, so a cycle comes back to it.
    (define (%long-list-length tail count)
      (let loop ((tail tail) (count count) (mark #f) (next-move count))
        (cond ((not (pair? tail)) (and (null? tail) count))
              ((eq? tail mark) #f)
              ((eq? count next-move) (loop (cdr tail) (%fx+ count 1) tail (%fx+ count count)))
              (else (loop (cdr tail) (%fx+ count 1) mark next-move)))))

    (define-syntax %checked-length
      (syntax-rules ()
        ((_ object) (%length-or object (%fail-type "expected a list, got" object)))))

    (define (length object) (%checked-length object))

    (define (list? object) (if (%length-or object #f) #t #f))

    ;; A new pair starts with `back` as its cdr, so the analysis sees no cdr that the result lacks.
    (define-syntax %append-two
      (syntax-rules ()
        ((_ front back)
         (if (pair? front)
             (let ((head (cons (car front) back)))
               (let loop ((last head) (tail (cdr front)))
                 (if (pair? tail)
                     (let ((next (cons (car tail) back)))
                       (set-cdr! last next)
                       (loop next (cdr tail)))
                     (%check-list-end tail head))))
             (if (null? front) back (%fail-type "expected a list, got" front))))))

    (define append
      (case-lambda
        ((front back) (%append-two front back))
        ((front middle back) (let ((rest (%append-two middle back))) (%append-two front rest)))
        (() '())
        ((first . others)
         (let join ((front first) (others others))
           (if (pair? others)
               (let ((back (join (car others) (cdr others)))) (%append-two front back))
               front)))))

    (define (reverse elements)
      (let loop ((tail elements) (result '()))
        (if (pair? tail)
            (loop (cdr tail) (cons (car tail) result))
            (%check-list-end tail result))))

    (define (list-copy object)
      (if (pair? object)
          (let ((head (cons (car object) (cdr object))))
            (let loop ((last head) (tail (cdr object)))
              (if (pair? tail)
                  (let ((next (cons (car tail) (cdr tail))))
                    (set-cdr! last next)
                    (loop next (cdr tail)))
                  head)))
          object))

    (define (list-tail elements index)
      (%check-count index)
      (let loop ((tail elements) (left index))
        (cond ((eq? left 0) tail)
              ((pair? tail) (loop (cdr tail) (%fx+ left -1)))
              (else (%fail "the list is too short for index" index)))))

    (define-syntax %pair-at
      (syntax-rules ()
        ((_ elements index)
         (begin
           (%check-count index)
           (let loop ((tail elements) (left index))
             (cond ((not (pair? tail)) (%fail "the list is too short for index" index))
                   ((eq? left 0) tail)
                   (else (loop (cdr tail) (%fx+ left -1)))))))))

    (define (list-ref elements index) (car (%pair-at elements index)))
    (define (list-set! elements index value) (set-car! (%pair-at elements index) value))

    (define-syntax %find-tail
      (syntax-rules ()
        ((_ same? key elements)
         (let loop ((tail elements))
           (cond ((not (pair? tail)) (%check-list-end tail #f))
                 ((same? key (car tail)) tail)
                 (else (loop (cdr tail))))))))

    (define (memq key elements) (%find-tail eq? key elements))

    (define (memv key elements)
      (if (%immediate? key) (%find-tail eq? key elements) (%find-tail eqv? key elements)))

    (define member
      (case-lambda
        ((key elements)
         (if (%immediate? key) (%find-tail eq? key elements) (%find-tail equal? key elements)))
        ((key elements same?) (%find-tail same? key elements))))

    (define-syntax %find-entry
      (syntax-rules ()
        ((_ same? key entries)
         (let loop ((tail entries))
           (if (pair? tail)
               (let ((entry (car tail)))
                 (if (same? key (car entry)) entry (loop (cdr tail))))
               (%check-list-end tail #f))))))

    (define (assq key entries) (%find-entry eq? key entries))

    (define (assv key entries)
      (if (%immediate? key) (%find-entry eq? key entries) (%find-entry eqv? key entries)))

    (define assoc
      (case-lambda
        ((key entries)
         (if (%immediate? key) (%find-entry eq? key entries) (%find-entry equal? key entries)))
        ((key entries same?) (%find-entry same? key entries))))))
