;;; The slots of a vector that are written and read at constant indices keep their own types.
;; flags: --disable boxes,flatten,binding-time
;; stdin: 50
;; stdout: 150
;; dynamic: type_checks < 10
;; needs: soft-typing
(define (make-node name next) (vector 'node name next))
(define (chain n) (if (= n 0) #f (make-node "abc" (chain (- n 1)))))
(define (letters node total)
  (if node (letters (vector-ref node 2) (+ total (string-length (vector-ref node 1)))) total))
(write (letters (chain (modulo (read) 100)) 0))
