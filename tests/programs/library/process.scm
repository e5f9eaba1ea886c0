;; The process's context and clocks. `emergency-exit` flushes output but runs no `after` thunk.
(import (scheme base) (scheme process-context) (scheme time) (scheme write))
(include "check.inc")

(check (map string? (command-line)) (#t))
(check (map get-environment-variable '("GREETING" "NO SUCH VARIABLE" "" "GREETING=")) ("olá=1" #f #f #f))
(check (assoc "GREETING" (get-environment-variables)) ("GREETING" . "olá=1"))
(check (let* ((first (current-jiffy)) (second (current-jiffy)))
         (list (exact-integer? first) (<= first second) (jiffies-per-second)))
       (#t #t 1000000000))
(check (let ((now (current-second))) (and (inexact? now) (> now 1e9))) #t)

(dynamic-wind list
              (lambda () (report) (emergency-exit #f))
              (lambda () (display "not reached")))
