;;; A write at an unknown index may reach any slot, and a read at one may see any.
;; stdin: 1 0
;; stdout: (wrong wrong)
;; dynamic: type_checks > 0
(define (length-or-wrong thunk) (guard (raised (#t 'wrong)) (string-length (thunk))))
(define written (vector "a" "b"))
(define read-from (vector 'tag "b"))
(vector-set! written (read) 5)
(write (list (length-or-wrong (lambda () (vector-ref written 1)))
             (length-or-wrong (lambda () (vector-ref read-from (read))))))
