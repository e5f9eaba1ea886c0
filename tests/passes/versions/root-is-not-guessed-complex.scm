;; A square root might be complex. That, and negating it, is no reason to guess that it is.
;; stdin: "abcde" 1000
;; stdout: (-2.0 -2000.0)
;; absent: opt * guess inexact-complex
;; present: opt * guess flonum
;; needs: versions
(import (scheme base) (scheme inexact) (scheme read) (scheme write))
(define state (vector (- (sqrt (- (string-length (read)) 1.0))) 0.0))
(do ((turns (read) (- turns 1))) ((= turns 0))
  (vector-set! state 1 (+ (vector-ref state 1) (* 1.0 (vector-ref state 0)))))
(write (vector->list state))
