;; The proof that an exact call needed is not asserted once the callee has lost its parameters.
;; flags: --audit --disable binding-time,busy,complex,dispatch,inline,safepoints,soft-typing
;; stdout: "b"
;; absent: closures * call-exact
(import (scheme base) (scheme read) (scheme write))
(define-record-type duo (make-duo first second) duo? (first duo-first) (second duo-second))
(define inner (make-duo 1 0))
(write ((let ((v (duo-first (make-duo (vector (make-duo (list 1) 0)) 0))))
          (do ((i 0 (+ i 1)) (f (lambda (x y) "a") (let ((item (vector-ref v i))) (lambda (x y) "b"))))
              ((>= i (vector-length v)) f)))
        0 0))
