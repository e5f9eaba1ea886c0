(tailwater-ir 1 final)

;; adds: i:bare
(define (clears b:bytevector) #:entry unused
  (let n:fixnum (length b))
  (loop 0)
  (cont (loop i:fixnum) (if (fx< i n) turn done))
  (cont (turn)
    (known-index b i)
    (bytevector-set! b i 0)
    (let next:fixnum (fx+ i 1))
    (loop next))
  (cont (done) (return b)))

;; A tagged fixnum is already the offset of an element.
;; unchanged
(define (numbers v:vector) #:entry unused
  (let n:fixnum (length v))
  (loop 0)
  (cont (loop i:fixnum) (if (fx< i n) turn done))
  (cont (turn)
    (known-index v i)
    (vector-set! v i i)
    (let next:fixnum (fx+ i 1))
    (loop next))
  (cont (done) (return v)))

(define (top-level) (return 0))
