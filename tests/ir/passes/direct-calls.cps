(tailwater-ir 1 closed) ;; passes: flow,direct-calls

(define (one x) (return 1))

(define (two x) (return 2))

;; removes: (call f 0)
;; adds: (one #:closure f 0)
(define (always-given-one f)
  (check procedure f)
  (tail (call f 0)))

;; unchanged
(define (given-either f)
  (check procedure f)
  (tail (call f 0)))

;; The call must still fail.
;; unchanged
(define (passes-too-many f)
  (check procedure f)
  (tail (call f 0 0)))

(define (top-level)
  (let port (runtime tw_standard_port 0))
  (let input (runtime tw_read port))
  (if input first second)
  (cont (first) (join one))
  (cont (second) (join two))
  (cont (join either) (next (given-either either)))
  (cont (next a) (last (always-given-one one)))
  (cont (last b) (tail (passes-too-many one))))
