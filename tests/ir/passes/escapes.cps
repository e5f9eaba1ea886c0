(tailwater-ir 1 open)

;; removes: (resume k x)
;; adds: (return x)
(define (exits-early k x)
  (check continuation k)
  (if x leave stay)
  (cont (leave) (tail (resume k x)))
  (cont (stay) (return 0)))

;; unchanged
(define (saves-its-continuation k x)
  (check continuation k)
  (set-global! saved k)
  (tail (resume k x)))

;; removes: (capture exits-early
;; keeps: (capture saves-its-continuation
(define (top-level)
  (let x (global input))
  (next (capture exits-early #f x))
  (cont (next y) (tail (capture saves-its-continuation #f y))))
