;; An operation on constants that fails does so when it runs, after what comes before it.
;; stdout: before
;; exit: 70
;; present: opt * (quotient 1 0)
(import (scheme base) (scheme write))
(display "before")
(display (quotient 1 0))
