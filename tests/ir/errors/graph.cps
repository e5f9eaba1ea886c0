;; The shape of a function's continuations.

(tailwater-ir 1 open) (main f)
(define (f x) ;; error: k1 cannot be reached
  (return x)
  (cont (orphan) (return 0)))

(tailwater-ir 1 open) (main f)
(define (f x)
  (if x same same) ;; error: both ways go to k1
  (cont (same) (return 0)))

;; What the test proves would not hold on the other way in.
(tailwater-ir 1 open) (main f)
(define (f x)
  (if (pair? x) yes no) ;; error: k1 is shared, but not only by jumps
  (cont (yes) (return 0))
  (cont (no) (yes)))

(tailwater-ir 1 open) (main f)
(define (f x)
  (switch x (1 one) (1 again) other) ;; error: a switch repeats a case
  (cont (one) (return 1))
  (cont (again) (return 2))
  (cont (other) (return 3)))

(tailwater-ir 1 open) (main f)
(define (f x)
  (switch x (1 other) other) ;; error: a case goes to the default
  (cont (other) (return 3)))

(tailwater-ir 1 open) (main f)
(define (f x)
  (attempt (/ 1 2) done failed) ;; error: division is attempted on fixnums
  (cont (done y) (return y))
  (cont (failed) (return 0)))

(tailwater-ir 1 final) (main f)
(define (f x)
  (next x) ;; error: this jump is the only way to k1
  (cont (next y) (return y)))

(tailwater-ir 1 final) (main f)
(define (f x)
  (if x yes no)
  (cont (yes) (relay))
  (cont (no) (set-global! g x) (loop))
  (cont (relay) (loop))
  (cont (loop) (if x again stay))
  (cont (again) (set-global! g 0) (relay)) ;; error: which is only another jump
  (cont (stay) (return 0)))
