;; Uses its ports in the way that its argument names.

(define (leave-a-file-open) (display "kept" (open-output-file "log")))

(case (string->symbol (cadr (command-line)))
  ((return) (leave-a-file-open) (display "out"))
  ((exit) (leave-a-file-open) (display "out") (exit 3))
  ((emergency-exit) (leave-a-file-open) (display "out") (emergency-exit 4))
  ((error) (leave-a-file-open) (display "out") (error "broken"))
  ((endless) (leave-a-file-open) (let loop () (display "line\n") (loop)))
  ((prompt) (display "name? ") (display (read-line)))
  ((both) (display 1) (display 2 (current-error-port)) (display 3) (error "4"))
  ((full-file) (display "lost" (open-output-file "/dev/full")))
  ((flush) (leave-a-file-open) (display "out") (flush-output-port))
  ((close) (display (guard (e (#t (file-error? e))) (close-port (open-output-file "log")))))
  ((copy) (write (read)) (write-string (read-line)) (write-bytevector (read-bytevector 100)))
  ((drop) (do ((i 0 (+ i 1))) ((= i 300)) (write i (open-output-file (number->string i))))))
