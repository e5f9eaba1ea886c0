;; Text that the parser refuses.

(tailwater-ir 2 open) ;; error: version 2
(whatever "another version may hold"

(tailwater-ir one open) ;; error: expected the version

(tailwater-ir 1 optimized) ;; error: expected `open` or `closed`

(tailwater-ir 1 open) ;; error: there is no function `top-level`

(tailwater-ir 1 open)
(define (top-level) ;; error: the text ends before this form does
  (return 0)

(tailwater-ir 1 open)
(define (top-level) (return 0))) ;; error: this closes no list

(tailwater-ir 1 open)
(import (scheme base)) ;; error: expected a list that starts with one of `define`

(tailwater-ir 1 open)
(define (top-level) (return 0))
(define (top-level) (return 1)) ;; error: `top-level` is declared twice

(tailwater-ir 1 open)
(faults top-level top-level) ;; error: expected three functions
(define (top-level) (return 0))

(tailwater-ir 1 open)
(record vector ref) ;; error: `vector` already means something else

(tailwater-ir 1 open)
(record a b-c)
(record a-b c) ;; error: `a-b-c` already means something else

(tailwater-ir 1 open)
(define (top-level) #:hot (return 0)) ;; error: cannot have the attribute `#:hot`

(tailwater-ir 1 closed)
(define (top-level) #:next-clause other (return 0)) ;; error: this clause follows itself
(define (other x) #:next-clause top-level (return 0))

(tailwater-ir 1 open)
(define (top-level)) ;; error: expected an exit

(tailwater-ir 1 open)
(define (top-level)
  (return 0) ;; error: an exit must come last
  (return 1))

(tailwater-ir 1 open)
(define (top-level)
  (let x (kar '(1))) ;; error: there is no operation `kar`
  (return x))

(tailwater-ir 1 open)
(define (top-level)
  (let x:pear (cons 1 2)) ;; error: `pear` is not a type
  (return x))

(tailwater-ir 1 open)
(define (top-level)
  (runtime tw_launch) ;; error: there is no routine `tw_launch`
  (return 0))

(tailwater-ir 1 open)
(define (top-level) (return y)) ;; error: there is no variable or function `y`

(tailwater-ir 1 open)
(define (top-level) (if #t yes no) ;; error: there is no continuation `no`
  (cont (yes) (return 0)))

(tailwater-ir 1 open)
(define (top-level) (switch 1 ("one" yes) no) ;; error: expected an immediate constant
  (cont (yes) (return 0))
  (cont (no) (return 1)))

(tailwater-ir 1 open)
(define (top-level) (return '(1 . #3#))) ;; error: there is no `#3=` before this

(tailwater-ir 1 open)
(define (top-level) (return '(#0="a" #0="b"))) ;; error: is defined twice

(tailwater-ir 1 open)
(define (top-level) (return #\nonesuch)) ;; error: nonesuch

(tailwater-ir 1 open)
(define (top-level a\{d800}) (return 0)) ;; error: malformed escape
