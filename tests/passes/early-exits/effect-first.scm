;; An effect before the first test happens once for each call, in order.
;; stdin: (a (b))
;; stdout: (a (b))a((b))(b)b()()
;; present: closures * (define (visit
(import (scheme base) (scheme read) (scheme write))
(define (visit tree)
  (write tree)
  (when (pair? tree) (visit (car tree)) (visit (cdr tree))))
(visit (read))
