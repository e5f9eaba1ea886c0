;;; Random sources. The runtime advances a generator whose state is a bytevector.

(define-record-type <random-source>
  (%make-random-source state)
  random-source?
  (state %random-source-state))

(define %random-state-size 32)

(define (make-random-source)
  (let ((source (%make-random-source (make-bytevector %random-state-size 0))))
    (random-source-pseudo-randomize! source 0 0)
    source))

(define default-random-source (make-random-source))

(define (random-source-state-ref source) (bytevector-copy (%random-source-state source)))

;; A state of all zeros would never change.
(define (random-source-state-set! source state)
  (unless (and (bytevector? state)
               (= (bytevector-length state) %random-state-size)
               (not (equal? state (make-bytevector %random-state-size 0))))
    (%fail-type "expected the state of a random source, got" state))
  (bytevector-copy! (%random-source-state source) 0 state))

(define (random-source-randomize! source)
  (%runtime tw_random_randomize (%random-source-state source)))

(define (random-source-pseudo-randomize! source i j)
  (%runtime tw_random_seed (%random-source-state source) i j))

(define-syntax %random-below
  (syntax-rules ()
    ((_ state n)
     (cond ((not (and (exact-integer? n) (> n 0))) (%fail-type "expected a positive exact integer, got" n))
           ((%fixnum? n) (%runtime tw_random_fixnum state n))
           (else
            (%runtime tw_random_integer state n))))))

(define (%random-double state) (%runtime tw_random_double state))

(define (random-integer n) (%random-below (%random-source-state default-random-source) n))
(define (random-real) (%random-double (%random-source-state default-random-source)))

(define (random-source-make-integers source)
  (let ((state (%random-source-state source)))
    (lambda (n) (%random-below state n))))

(define random-source-make-reals
  (case-lambda
    ((source)
     (let ((state (%random-source-state source)))
       (lambda () (%random-double state))))
    ((source unit)
     (cond ((not (and (real? unit) (< 0 unit 1))) (%fail-type "expected a unit between 0 and 1, got" unit))
           ((inexact? unit) (random-source-make-reals source))
           (else (let ((draw (random-source-make-integers source))
                       (steps (ceiling (/ unit))))
                   (lambda () (/ (+ 1 (draw (- steps 1))) steps))))))))
