(tailwater-ir 1 closed)

;; adds: (known-below
;; keeps: (check-index next
(define (shifts v:vector n:fixnum) #:entry unused
  (loop 0)
  (cont (loop i:fixnum) (if (fx< i n) turn done))
  (cont (turn)
    (let next:fixnum (fx+ i 1))
    (let length:fixnum (length v))
    (check-index next length)
    (vector-set! v next 0)
    (loop next))
  (cont (done) (return v)))

;; The index comes from the vector, so its ends say nothing of the turns between.
;; unchanged
(define (follows v:vector n:fixnum) #:entry unused
  (let length:fixnum (length v))
  (loop 0 0)
  (cont (loop i:fixnum at:fixnum) (if (fx< i n) turn done))
  (cont (turn)
    (check-index at length)
    (let link (vector-ref v at))
    (check fixnum link)
    (let next:fixnum (fx+ i 1))
    (loop next link))
  (cont (done) (return at)))

;; A step of two may pass over the bound.
;; unchanged
(define (may-miss v:vector n:fixnum) #:entry unused
  (let length:fixnum (length v))
  (loop 0)
  (cont (loop i:fixnum) (if (fx= i n) done turn))
  (cont (turn)
    (check-index i length)
    (vector-set! v i 0)
    (let next:fixnum (fx+ i 2))
    (loop next))
  (cont (done) (return v)))

;; A square is least between the ends.
;; unchanged
(define (squares v:vector first:fixnum n:fixnum) #:entry unused
  (let length:fixnum (length v))
  (loop first)
  (cont (loop i:fixnum) (if (fx< i n) turn done))
  (cont (turn)
    (let square:fixnum (fx* i i))
    (let at:fixnum (fx- square 1))
    (check-index at length)
    (vector-set! v at 0)
    (let next:fixnum (fx+ i 1))
    (loop next))
  (cont (done) (return v)))

;; The counter moves away from the bound.
;; unchanged
(define (runs-away v:vector n:fixnum) #:entry unused
  (let length:fixnum (length v))
  (loop 0)
  (cont (loop i:fixnum) (if (fx< i n) turn done))
  (cont (turn)
    (check-index i length)
    (vector-set! v i 0)
    (let next:fixnum (fx- i 1))
    (loop next))
  (cont (done) (return v)))

(define (top-level) (return 0))
