;; Flow analysis alone finds the target of every call here.
;; flags: --disable inline
;; stdout: 2
;; absent: closures * (call
;; absent: closures * check procedure
(import (scheme base) (scheme write))
(write (let ((f (lambda (g) (g)))) (f (lambda () 2))))
