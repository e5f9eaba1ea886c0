;; Forms of the base library that programs seldom write out.
(import (scheme base) (scheme write))
(include "check.inc")
(include-ci "capitals.inc")

(check (list (twice 4) greeting) (8 "Kept As Written"))
(check (letrec* ((a 1) (b (+ a 1)) (c (lambda () (list a b)))) (c)) (1 2))
(check (quasiquote (1 (unquote (+ 1 1)) (unquote-splicing (list 3 4)))) (1 2 3 4))

(define-syntax first-of
  (syntax-rules ()
    ((_ (first . rest)) 'first)
    ((_ other) (syntax-error "first-of needs a list" other))))
(check (first-of (a b)) a)

(report)
