;; What an unchecked operation relies on follows from the bindings in scope.

(tailwater-ir 1 closed) (main f) ;; verifies
(define (f x y z)
  (check pair x)
  (known pair y)
  (if (pair? z) yes no)
  (cont (yes) (let a (car x)) (let b (car y)) (let c (car z)) (return c))
  (cont (no) (return 0)))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (let head (car 1)) ;; error: `car` needs a proof
  (return head))

;; A use has moved above its check.
(tailwater-ir 1 closed) (main f)
(define (f x)
  (let head (car x)) ;; error: `car` needs a proof
  (check pair x)
  (return head))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (if (pair? x) yes no)
  (cont (yes) (return 0))
  (cont (no)
    (set-car! x 0) ;; error: `set-car!` needs a proof
    (return 1)))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (if (pair? x) yes no)
  (cont (yes) (join))
  (cont (no) (join))
  (cont (join)
    (let head (car x)) ;; error: `car` needs a proof
    (return head)))

;; The check went because the call returns only for a pair. Then the load moved above the call.
(tailwater-ir 1 closed) (main f)
(define (f x)
  (let head (car x)) ;; error: `car` needs a proof
  (after (insist x))
  (cont (after ignored) (known pair x) (return head)))
(define (insist x) (check pair x) (return x))

;; The product proves that its operand is a number, and has sunk below a use that relied on that.
(tailwater-ir 1 closed) (main f)
(define (f x)
  (check fixnum|symbol x)
  (let next (fx+ x 1)) ;; error: `fx+` needs a proof
  (let product (* x 3))
  (return product))

(tailwater-ir 1 closed) (main f) ;; verifies
(define (f x)
  (check fixnum|symbol x)
  (let product (* x 3))
  (let next (fx+ x 1))
  (return product))

(tailwater-ir 1 closed) (main f)
(record point x y)
(record size width height)
(define (f p)
  (check size p)
  (let x (point-x p)) ;; error: needs a proof
  (return x))

(tailwater-ir 1 closed) (main f) ;; verifies
(define (f v i)
  (check vector v)
  (check fixnum i)
  (let n (length v))
  (check-index i n)
  (let element (vector-ref v i))
  (return element))

;; The index was checked against another vector's length.
(tailwater-ir 1 closed) (main f)
(define (f v w i)
  (check vector v)
  (check vector w)
  (check fixnum i)
  (let n (length w))
  (check-index i n)
  (let element (vector-ref v i)) ;; error: is an index into v
  (return element))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (let element (vector-ref '#(a b) 2)) ;; error: 2 is an index into
  (return element))

(tailwater-ir 1 closed) (main f)
(define (f v)
  (check vector v)
  (let part (subvector v 0 1)) ;; error: 0 to 1 lies within v
  (return part))

(tailwater-ir 1 closed) (main f)
(define (f v)
  (check vector v)
  (known-slice v 0 1)
  (vector-move! v 5 v 0 1) ;; error: has room from 5 on
  (return v))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (bytevector-set! #u8(0) 0 256) ;; error: 256 is a byte
  (return x))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (check fixnum x)
  (let c (fixnum->char x)) ;; error: is a Unicode scalar value
  (return c))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (check fixnum x)
  (let q (fx-quotient 1 x)) ;; error: is not zero
  (return q))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (check values x)
  (let second (values-ref 1 x)) ;; error: 1 is an index into x
  (return second))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (check procedure x)
  (let value (captured g 0 x)) ;; error: is a closure of g
  (return value))
(define (g) (return 0))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (let datum (runtime tw_read x)) ;; error: `runtime` needs a proof
  (return datum))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (if (fl< x 1.0) yes no) ;; error: the test needs a proof
  (cont (yes) (return 0))
  (cont (no) (return 1)))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (attempt (+ x 1) done overflowed) ;; error: the attempt at `+` needs a proof
  (cont (done sum) (return sum))
  (cont (overflowed) (return 0)))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (tail (call x))) ;; error: the call needs a proof

(tailwater-ir 1 closed) (main f)
(define (f x)
  (check procedure x)
  (tail (call-exact x 1))) ;; error: takes exactly 1

(tailwater-ir 1 closed) (main f)
(define (f x)
  (tail (resume x 1))) ;; error: the call needs a proof

;; Code that cannot run needs no proof.
(tailwater-ir 1 closed) (main f) ;; verifies
(define (f x)
  (check pair x)
  (check null x)
  (let n (length x))
  (return n))
