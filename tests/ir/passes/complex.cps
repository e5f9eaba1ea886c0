(tailwater-ir 1 closed)

;; adds: (real-part z)
(define (passes-a-complex x)
  (let z:made-complex (complex 1.0 2.0))
  (tail (takes-a-complex z)))

;; removes: (define (takes-a-complex z:made-complex)
(define (takes-a-complex z:made-complex) #:entry unused
  (let part (real-part z))
  (return part))

;; unchanged
(define (may-take-a-real z:made-complex|flonum) #:entry unused
  (let pair (cons z z))
  (return pair))

(define (top-level)
  (next (may-take-a-real 1.0))
  (cont (next x) (let pair (cons x passes-a-complex)) (return pair)))
