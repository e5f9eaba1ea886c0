;; Each of these loops steps just outside its vector, so each keeps its check and fails.
;; stdin: #(1 2 3) #(1 2)
;; stdout: (failed failed failed failed failed failed)
;; present: closures * check-index
(import (scheme base) (scheme read) (scheme write))
(define-syntax outcome
  (syntax-rules () ((_ loop) (guard (condition ((error-object? condition) 'failed)) loop 'finished))))
(let* ((v (read)) (shorter (read)) (n (vector-length v)))
  (write (list (outcome (do ((i 0 (+ i 1))) ((> i n)) (vector-ref v i)))
               (outcome (do ((i 0 (+ i 1))) ((= i n)) (vector-ref v (+ i 1))))
               (outcome (do ((i 0 (+ i 2))) ((= i n)) (vector-ref v i)))
               (outcome (do ((i 4 (+ i 1))) ((= i n)) (vector-ref v i)))
               (outcome (do ((i (- n 1) (- i 1))) ((< i -1)) (vector-ref v i)))
               (outcome (do ((i 0 (+ i 1)) (w v shorter)) ((= i n)) (vector-ref w i))))))
