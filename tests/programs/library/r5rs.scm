;; The R5RS library is enough for a program, and has the older names.
(import (scheme r5rs))

(write (list (exact->inexact 1/2) (inexact->exact 2.0) (force (delay (char-upcase #\a))) (caddr '(1 2 3))))
(newline)
