;; A proof does not come between closures that hold each other.
;; flags: --disable simplify,soft-typing,lambda-lifting,contify
;; stdin: 4
;; stdout: 4
;; present: closures * make-closure
(import (scheme base) (scheme read) (scheme write))
(define (run a)
  (letrec ((f (lambda (n b) (if (= n 0) 3 (g (- n 1) a))))
           (g (lambda (n b) (if (= n 0) b (f (- n 1) 5)))))
    (f 1 0)))
(write (run (read)))
