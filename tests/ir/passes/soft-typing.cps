(tailwater-ir 1 closed) ;; passes: flow,soft-typing

;; removes: (check pair x)
;; adds: x:pair
(define (always-given-a-pair x)
  (check pair x)
  (let head (car x))
  (return head))

;; keeps: (check pair x)
(define (given-anything x)
  (check pair x)
  (let head (car x))
  (return head))

(define (top-level)
  (let port (runtime tw_standard_port 0))
  (let input (runtime tw_read port))
  (let pair (cons input input))
  (next (always-given-a-pair pair))
  (cont (next head) (tail (given-anything head))))
