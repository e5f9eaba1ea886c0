;; A variable's recorded type follows from its binding, and from the proofs directly after that.

(tailwater-ir 1 closed) (main f) ;; verifies
(define (f p)
  (check pair p)
  (let head:fixnum (car p))
  (known fixnum head)
  (let next:fixnum (fx+ head 1))
  (return next))

;; A load has been hoisted out of a branch, and has kept the type that held only there.
(tailwater-ir 1 closed) (main f)
(define (f p flag)
  (check pair p)
  (let head:fixnum (car p))
  (if flag yes no) ;; error: it is recorded that head
  (cont (yes) (known fixnum head) (return head))
  (cont (no) (return head)))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (let sum:fixnum (+ 1 2))
  (return sum)) ;; error: it is recorded that sum

(tailwater-ir 1 closed) (main f)
(define (f x)
  (if x yes no)
  (cont (yes) (join 1))
  (cont (no) (join 'one)) ;; error: the parameter n
  (cont (join n:fixnum) (return n)))

(tailwater-ir 1 closed) (main f)
(define (f x)
  (tail (g x))) ;; error: the parameter p
(define (g p:pair) #:entry unused (return p))

;; Its closure may be called with anything.
(tailwater-ir 1 closed) (main f)
(define (f x) (return g))
(define (g p:pair)
  (return p)) ;; error: it is recorded that p

(tailwater-ir 1 closed) (main f)
(define (f x)
  (after (f x))
  (cont (after result:pair)
    (return result))) ;; error: it is recorded that result
