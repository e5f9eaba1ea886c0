(tailwater-ir 1 closed) ;; passes: flow,dispatch

(define (one x) (return 1))

(define (two x) (return 2))

(define (three x) (return 3))

(define (four x) (return 4))

;; removes: (call f 0)
;; adds: (if (eq? f
(define (given-static-closures f)
  (check procedure f)
  (tail (call f 0)))

;; No comparison can tell which of two allocated closures it has.
;; unchanged
(define (given-allocated-closures f)
  (check procedure f)
  (tail (call f 0)))

(define (top-level)
  (let port (runtime tw_standard_port 0))
  (let input (runtime tw_read port))
  (if input first second)
  (cont (first) (let f (make-closure three input)) (join one f))
  (cont (second) (let g (make-closure four input)) (join two g))
  (cont (join static allocated) (next (given-static-closures static)))
  (cont (next ignored) (tail (given-allocated-closures allocated))))
