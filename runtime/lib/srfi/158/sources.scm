;;; Generators that draw on no other generator.

(define (list->generator elements)
  (lambda ()
    (if (%list-continues? elements)
        (let ((element (car elements)))
          (set! elements (cdr elements))
          element)
        (eof-object))))

(define (generator . elements) (list->generator elements))

(define (circular-generator first . others)
  (let ((rest '()))
    (lambda ()
      (if (pair? rest)
          (let ((element (car rest))) (set! rest (cdr rest)) element)
          (begin (set! rest others) first)))))

;; A generator of `value` for each state from `first`, by `next`, while `more?` holds.
(define-syntax %stepping-generator
  (syntax-rules ()
    ((_ (state first next) more? value)
     (let ((state first))
       (lambda ()
         (if more?
             (let ((result value)) (set! state next) result)
             (eof-object)))))))

;; The first number is inexact too if the step is.
(define-syntax %first-of-progression
  (syntax-rules ()
    ((_ start step)
     (cond ((not (number? start)) (%fail-type "expected a number, got" start))
           ((not (number? step)) (%fail-type "expected a number, got" step))
           ((exact? step) start)
           (else (inexact start))))))

(%define-with-defaults (make-iota-generator count) ((start 0) (step 1))
  (unless (and (integer? count) (>= count 0)) (%fail-type "expected a non-negative integer, got" count))
  (let ((first (%first-of-progression start step)))
    (%stepping-generator (index 0 (+ index 1)) (< index count) (+ first (* index step)))))

(%define-with-defaults (make-range-generator start) ((end #f) (step 1))
  (unless (or (not end) (real? end)) (%fail-type "expected a real number, got" end))
  (%stepping-generator (number (%first-of-progression start step) (+ number step))
                       (or (not end) (< number end))
                       number))

(define-syntax %define-sequence-generator
  (syntax-rules ()
    ((_ name size-of element-of)
     (%define-with-range (name source) (start end (size-of source))
       (%stepping-generator (index start (+ index 1)) (< index end) (element-of source index))))))

(%define-sequence-generator vector->generator vector-length vector-ref)
(%define-sequence-generator string->generator string-length string-ref)
(%define-sequence-generator bytevector->generator bytevector-length bytevector-u8-ref)

(%define-with-range (reverse-vector->generator source) (start end (vector-length source))
  (%stepping-generator (index (- end 1) (- index 1)) (>= index start) (vector-ref source index)))

(define (make-unfold-generator stop? element-of next seed)
  (%check-procedure stop? element-of next)
  (let ((stopped? #f))
    (%stepping-generator (seed seed (next seed))
                         (begin (set! stopped? (or stopped? (stop? seed))) (not stopped?))
                         (element-of seed))))

;; `resume` goes on with the routine, and `return` goes back to whoever last called the generator.
(define (make-coroutine-generator routine)
  (define return #f)
  (define (yield element)
    (call/cc (lambda (continuation) (set! resume continuation) (return element))))
  (define (finish ignored) (eof-object))
  (define (resume ignored)
    (routine yield)
    (set! resume finish)
    (return (eof-object)))
  (%check-procedure routine)
  (lambda ()
    (call/cc (lambda (continuation) (set! return continuation) (resume (%unspecified))))))

(define (make-for-each-generator walk collection)
  (%check-procedure walk)
  (make-coroutine-generator (lambda (yield) (walk yield collection))))
