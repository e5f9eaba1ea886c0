;;; A continuation makes the top level a loop, so its arithmetic is versioned: one test a turn.
;; stdin: 3
;; stdout: 100
;; dynamic: type_checks < 250
;; needs: versions
(define again #f)
(define turns 0)
(define x (call/cc (lambda (k) (set! again k) (read))))
(set! turns (+ turns 1))
(let ((x x))
  (when (and (< turns 100) (= (+ (* x x) (* x x)) (* 6 x))) (again x)))
(write turns)
