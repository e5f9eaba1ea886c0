(tailwater-ir 1 closed)

;; adds: (make-blank-vector n)
(define (fills-all n:fixnum) #:entry unused
  (let v:vector (make-vector n #f))
  (loop 0)
  (cont (loop i) (if (= i n) done turn))
  (cont (turn)
    (check fixnum i)
    (check-index i n)
    (vector-set! v i 1.5)
    (let next (+ i 1))
    (loop next))
  (cont (done) (return v)))

;; unchanged
(define (skips-the-first n:fixnum) #:entry unused
  (let v:vector (make-vector n #f))
  (loop 1)
  (cont (loop i) (if (= i n) done turn))
  (cont (turn)
    (check fixnum i)
    (check-index i n)
    (vector-set! v i 1.5)
    (let next (+ i 1))
    (loop next))
  (cont (done) (return v)))

;; A handler could see the vector half filled.
;; unchanged
(define (shows-it-first n:fixnum) #:entry unused
  (let v:vector (make-vector n #f))
  (set-global! saved v)
  (loop 0)
  (cont (loop i) (if (= i n) done turn))
  (cont (turn)
    (check fixnum i)
    (check-index i n)
    (vector-set! v i 1.5)
    (let next (+ i 1))
    (loop next))
  (cont (done) (return v)))

(define (top-level) (return 0))
