(tailwater-ir 1 closed) ;; passes: flow,exact-calls

;; adds: #:entry exact
(define (one x) (return 1))

(define (two x) (return 2))

;; It shares a call with a function that takes another number of arguments.
;; unchanged
(define (three x) (return 3))

(define (four x y) (return 4))

;; adds: (call-exact f 0)
(define (always-right f)
  (check procedure f)
  (tail (call f 0)))

;; unchanged
(define (sometimes-wrong f)
  (check procedure f)
  (tail (call f 0)))

(define (top-level)
  (let port (runtime tw_standard_port 0))
  (let input (runtime tw_read port))
  (if input first second)
  (cont (first) (join one three))
  (cont (second) (join two four))
  (cont (join f g) (next (always-right f)))
  (cont (next ignored) (tail (sometimes-wrong g))))
