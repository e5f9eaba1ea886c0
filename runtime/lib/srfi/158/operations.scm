;;; Generators made from others. None draws on its source until it is called itself.

;; Gives `result` with the source's next element bound, or else the end.
(define-syntax %with-next
  (syntax-rules ()
    ((_ (element source) result) (let ((element (source))) (if (eof-object? element) element result)))))

(define-syntax %check-generators
  (syntax-rules ()
    ((_ sources) (for-each (lambda (source) (%check-procedure source)) sources))))

;; A generator of lists, each with an element from every source.
(define (%zip-generators sources)
  (lambda ()
    (let loop ((rest sources) (reversed '()))
      (if (pair? rest)
          (%with-next (element (car rest)) (loop (cdr rest) (cons element reversed)))
          (reverse reversed)))))

(define (gcons* first . others)
  (let ((rest (cons first others)))
    (lambda ()
      (let ((next (car rest)))
        (if (pair? (cdr rest)) (begin (set! rest (cdr rest)) next) (next))))))

(define (gappend . sources)
  (%check-generators sources)
  (lambda ()
    (let loop ()
      (if (pair? sources)
          (let ((element ((car sources))))
            (if (eof-object? element) (begin (set! sources (cdr sources)) (loop)) element))
          (eof-object)))))

(define (gflatten source)
  (%check-procedure source)
  (let ((pending '()))
    (lambda ()
      (let loop ((elements pending))
        (if (%list-continues? elements)
            (begin (set! pending (cdr elements)) (car elements))
            (%with-next (elements source) (loop elements)))))))

(define ggroup
  (case-lambda
    ((source size)
     (%check-procedure source)
     (unless (and (%fixnum? size) (> size 0)) (%fail-type "expected a positive size, got" size))
     (lambda ()
       (let ((group (generator->list source size)))
         (if (null? group) (eof-object) group))))
    ((source size padding)
     (gmap (lambda (group) (append group (make-list (- size (length group)) padding))) (ggroup source size)))))

;; A source is asked for an element only when the last one that it gave has been passed on.
(define (%merge-generators less? left right)
  (let ((a #f) (b #f) (needs-a? #t) (needs-b? #t))
    (lambda ()
      (when needs-a? (set! a (left)))
      (when needs-b? (set! b (right)))
      (let ((b-first? (and (not (eof-object? b)) (or (eof-object? a) (less? b a)))))
        (set! needs-a? (not b-first?))
        (set! needs-b? b-first?)
        (if b-first? b a)))))

(define (gmerge less? source . others)
  (%check-generators (cons less? (cons source others)))
  (do ((rest others (cdr rest)) (merged source (%merge-generators less? merged (car rest))))
      ((null? rest) merged)))

(define gmap
  (case-lambda
    ((procedure source)
     (%check-procedure procedure source)
     (lambda () (%with-next (element source) (procedure element))))
    ((procedure source . others)
     (%check-generators (cons procedure (cons source others)))
     (gmap (lambda (elements) (apply procedure elements)) (%zip-generators (cons source others))))))

(define (gcombine procedure seed source . others)
  (%check-generators (cons procedure (cons source others)))
  (gmap (lambda (elements)
          (let-values (((element next) (apply procedure (append elements (list seed)))))
            (set! seed next)
            element))
        (%zip-generators (cons source others))))

(define (gfilter test source)
  (%check-procedure test source)
  (lambda ()
    (let loop ()
      (%with-next (element source) (if (test element) element (loop))))))

(define (gremove test source)
  (%check-procedure test source)
  (gfilter (lambda (element) (not (test element))) source))

(define (gstate-filter test state source)
  (%check-procedure test source)
  (gfilter (lambda (element)
             (let-values (((keep? next) (test element state)))
               (set! state next)
               keep?))
           source))

(%define-with-defaults (gdelete item source) ((same? equal?))
  (%check-procedure source same?)
  (gremove (lambda (element) (same? item element)) source))

(%define-with-defaults (gdelete-neighbor-dups source) ((same? equal?))
  (%check-procedure source same?)
  (let ((previous (eof-object)))
    (gfilter (lambda (element)
               (and (or (eof-object? previous) (not (same? previous element)))
                    (begin (set! previous element) #t)))
             source)))

(%define-with-defaults (gtake source count) ((padding (eof-object)))
  (%check-procedure source)
  (%check-count count)
  (%stepping-generator (left count (- left 1))
                       (> left 0)
                       (let ((element (source))) (if (eof-object? element) padding element))))

(define (gdrop source count)
  (%check-procedure source)
  (%check-count count)
  (gdrop-while (lambda (element) (set! count (- count 1)) (>= count 0)) source))

(define (gtake-while test source)
  (%check-procedure test source)
  (let ((taking? #t))
    (lambda ()
      (if taking?
          (%with-next (element source) (if (test element) element (begin (set! taking? #f) (eof-object))))
          (eof-object)))))

(define (gdrop-while test source)
  (%check-procedure test source)
  (let ((dropping? #t))
    (gremove (lambda (element) (set! dropping? (and dropping? (test element))) dropping?) source)))

(define (gindex source indices)
  (%check-procedure source indices)
  (let ((position 0))
    (lambda ()
      (%with-next (wanted indices)
        (begin
          (unless (and (exact-integer? wanted) (>= wanted position))
            (%fail-type "expected increasing indices, got" wanted))
          (let skip ()
            (%with-next (element source)
              (begin (set! position (+ position 1)) (if (> position wanted) element (skip))))))))))

(define (gselect source truths)
  (%check-procedure source truths)
  (lambda ()
    (let loop ()
      (%with-next (element source) (%with-next (truth truths) (if truth element (loop)))))))
