;; A procedure that refers only to another, which captures a variable, needs a closure too.
;; stdin: (1 2 3)
;; stdout: (1 2 3)
;; dynamic: closures_allocated >= 3
(import (scheme base) (scheme read) (scheme write))
(define (make-getter x)
  (letrec ((outer (lambda () inner)) (inner (lambda (again?) (if again? outer x)))) outer))
(define getters (map make-getter (read)))
(write (map (lambda (getter) ((((getter) #t)) #f)) getters))
