;; With more free variables than there are registers for arguments, one closure is cheaper.
;; stdin: (a (b g)) a b c d e f g
;; stdout: 3
;; dynamic: closures_allocated = 1
(import (scheme base) (scheme read) (scheme write))
(let* ((tree (read)) (a (read)) (b (read)) (c (read)) (d (read)) (e (read)) (f (read)) (g (read)))
  (write (let walk ((tree tree))
           (cond ((pair? tree) (+ (walk (car tree)) (walk (cdr tree))))
                 ((memq tree (list a b c d e f g)) 1)
                 (else 0)))))
