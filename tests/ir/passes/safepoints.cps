(tailwater-ir 1 final)

;; adds: #:never-collects
(define (loads x) #:entry unused (check pair x) (let head (car x)) (return head))

;; unchanged
(define (allocates x) #:entry unused (let pair (cons x x)) (return pair))

;; unchanged
(define (calls-what-allocates x) #:entry unused (tail (allocates x)))

(define (top-level)
  (next (loads '(1)))
  (cont (next x) (tail (calls-what-allocates x))))
