(tailwater-ir 1 final)

;; adds: (in-lanes)
(define (sums b:bytevector) #:entry unused
  (let n:fixnum (length b))
  (loop 0 0)
  (cont (loop i:fixnum total:fixnum) (if (fx< i n) turn done))
  (cont (turn)
    (known-index b i)
    (let byte:fixnum (bytevector-ref b i))
    (let sum:fixnum (fx+ total byte))
    (let next:fixnum (fx+ i 1))
    (loop next sum))
  (cont (done) (return total)))

;; Each turn stores the total so far, which no lane has.
;; unchanged
(define (sums-prefixes v:vector n:fixnum) #:entry unused
  (loop 0 0)
  (cont (loop i:fixnum total:fixnum) (if (fx< i n) turn done))
  (cont (turn)
    (known-index v i)
    (let sum:fixnum (fx+ total i))
    (vector-set! v i sum)
    (let next:fixnum (fx+ i 1))
    (loop next sum))
  (cont (done) (return total)))

;; What is copied may be a pointer, which needs the write barrier.
;; unchanged
(define (copies to:vector from:vector n:fixnum) #:entry unused
  (loop 0)
  (cont (loop i:fixnum) (if (fx< i n) turn done))
  (cont (turn)
    (known-index from i)
    (known-index to i)
    (let item (vector-ref from i))
    (vector-set! to i item)
    (let next:fixnum (fx+ i 1))
    (loop next))
  (cont (done) (return to)))

;; The check may fail on some turn.
;; unchanged
(define (checks v:vector n:fixnum) #:entry unused
  (let length:fixnum (length v))
  (loop 0)
  (cont (loop i:fixnum) (if (fx< i n) turn done))
  (cont (turn)
    (check-index i length)
    (vector-set! v i 0)
    (let next:fixnum (fx+ i 1))
    (loop next))
  (cont (done) (return v)))

(define (top-level) (return 0))
