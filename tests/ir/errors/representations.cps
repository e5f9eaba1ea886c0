;; Once representations are chosen, every conversion is a statement.

(tailwater-ir 1 closed) (main f) ;; verifies
(define (f x)
  (let sum:flonum (fl+ 1.0 2.0))
  (return sum))

(tailwater-ir 1 represented) (main f)
(define (f x)
  (let sum:flonum (fl+ 1.0 2.0)) ;; error: is Tagged where Double is needed
  (return sum))

(tailwater-ir 1 represented) (main f)
(define (f x)
  (let sum:double (fl+ 1.0 2.0))
  (return sum)) ;; error: is Double where Tagged is needed

(tailwater-ir 1 represented) (main f)
(record cell content:double)
(define (f x)
  (check flonum x)
  (let cell (make-cell x)) ;; error: is Tagged where Double is needed
  (return cell))

(tailwater-ir 1 represented) (main f)
(define (f x) (return x))
(define (g x:double) (return 0)) ;; error: is Double where Tagged is needed
