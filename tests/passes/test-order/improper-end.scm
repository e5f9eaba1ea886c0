;;; What is neither a pair nor the empty list still fails as `cdr` would.
;; stdin: (a b . c)
;; stdout: ("cdr: expected a pair, got" c)
;; dynamic: type_checks > 0
(define (walk items) (unless (null? items) (walk (cdr items))))
(write (guard (raised (#t (cons (error-object-message raised) (error-object-irritants raised))))
         (walk (read))))
