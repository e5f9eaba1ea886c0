;; An error's message cuts a long vector of bare doubles where it cuts any other vector.
(import (scheme base) (scheme read))
(error "too long:" (make-vector (read) 0.125))
