;; A read is repeated after a write that may be to the same object, on any path.
;; stdin: #0=(1 . #0#) #t
;; stdout: (1 2 3)
;; present: opt * (car
(import (scheme base) (scheme read) (scheme write))
(let* ((pair (read)) (alias (cdr pair)) (really? (read)) (before (car pair)))
  (set-car! alias 2)
  (let ((between (car pair)))
    (when really? (set-car! alias 3))
    (write (list before between (car pair)))))
