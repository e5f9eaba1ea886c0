;; A local recursion that is only called takes its free variable as an argument.
;; stdin: (a (b a) (a)) a
;; stdout: 3
;; dynamic: closures_allocated = 0
;; needs: lambda-lifting
(import (scheme base) (scheme read) (scheme write))
(define (occurrences tree wanted)
  (let walk ((tree tree))
    (cond ((pair? tree) (+ (walk (car tree)) (walk (cdr tree)))) ((eq? tree wanted) 1) (else 0))))
(let* ((tree (read)) (wanted (read)))
  (write (occurrences tree wanted)))
