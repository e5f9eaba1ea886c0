;;; The roundings that the base library lacks. Each starts from floor division, whose remainder has the
;;; sign of the divisor, and says when to take the next quotient up instead.

(define-syntax %define-division
  (syntax-rules ()
    ((_ (both quotient-only remainder-only) (q r d) round-up?)
     (begin
       (define (both n d)
         (let-values (((q r) (floor/ n d)))
           (if (and (not (zero? r)) round-up?) (values (+ q 1) (- r d)) (values q r))))
       (define (quotient-only n d) (let-values (((q r) (both n d))) q))
       (define (remainder-only n d) (let-values (((q r) (both n d))) r))))))

(%define-division (ceiling/ ceiling-quotient ceiling-remainder) (q r d)
  #t)

(%define-division (euclidean/ euclidean-quotient euclidean-remainder) (q r d)
  (negative? r))

(%define-division (round/ round-quotient round-remainder) (q r d)
  (if (= (* 2 r) d) (odd? q) (> (abs (* 2 r)) (abs d))))

(%define-division (balanced/ balanced-quotient balanced-remainder) (q r d)
  (if (positive? d) (>= (* 2 r) d) (< (* 2 r) d)))
