;;; Symbolic data: differentiates a formula again and again, simplifying it by rewrite rules.
;;; Input: the order of the derivative, and the number of repeats.

(import (scheme base) (scheme cxr) (scheme read) (scheme write))

;; In a pattern, (? name) matches anything and (? name number) any number.
(define (match pattern form bindings)
  (cond ((not bindings) #f)
        ((not (pair? pattern)) (and (eqv? pattern form) bindings))
        ((eq? (car pattern) '?)
         (let ((known (assq (cadr pattern) bindings)))
           (cond (known (and (equal? (cdr known) form) bindings))
                 ((and (pair? (cddr pattern)) (not (number? form))) #f)
                 (else (cons (cons (cadr pattern) form) bindings)))))
        ((pair? form) (match (cdr pattern) (cdr form) (match (car pattern) (car form) bindings)))
        (else #f)))

(define rules
  '(((+ 0 (? a)) a)
    ((+ (? a) 0) a)
    ((+ (? a) (? a)) (* 2 a))
    ((+ (* (? m number) (? a)) (* (? n number) (? a))) (* (+ m n) a))
    ((* 0 (? a)) 0)
    ((* 1 (? a)) a)
    ((* (? a) (? n number)) (* n a))
    ((* (? m number) (* (? n number) (? a))) (* (* m n) a))
    ((* (? a) (* (? n number) (? b))) (* n (* a b)))
    ((* (* (? n number) (? a)) (? b)) (* n (* a b)))
    ((power (? a) 0) 1)
    ((power (? a) 1) a)))

(define (substitute template bindings)
  (cond ((pair? template)
         (rewrite (cons (car template)
                        (map (lambda (part) (substitute part bindings)) (cdr template)))))
        ((assq template bindings) => cdr)
        (else template)))

;; Simplifies a form whose operands are already simple.
(define (rewrite form)
  (if (and (memq (car form) '(+ *)) (number? (cadr form)) (number? (caddr form)))
      (apply (if (eq? (car form) '+) + *) (cdr form))
      (let try ((rules rules))
        (cond ((null? rules) form)
              ((match (caar rules) form '()) => (lambda (bindings) (substitute (cadar rules) bindings)))
              (else (try (cdr rules)))))))

(define (make . form) (rewrite form))

(define (derivative form x)
  (if (pair? form)
      (let* ((u (cadr form))
             (du (derivative u x)))
        (case (car form)
          ((+) (make '+ du (derivative (caddr form) x)))
          ((*) (make '+ (make '* du (caddr form)) (make '* u (derivative (caddr form) x))))
          ((power) (make '* (make '* (caddr form) (make 'power u (- (caddr form) 1))) du))
          ((exp) (make '* form du))
          ((sin) (make '* `(cos ,u) du))
          ((cos) (make '* (make '* -1 `(sin ,u)) du))
          (else (error "cannot differentiate" form))))
      (if (eq? form x) 1 0)))

;; Every argument of exp, sin and cos in the formula vanishes at zero, so the value is exact.
(define (value-at-zero form)
  (cond ((number? form) form)
        ((symbol? form) 0)
        (else (case (car form)
                ((+) (apply + (map value-at-zero (cdr form))))
                ((*) (apply * (map value-at-zero (cdr form))))
                ((power) (expt (value-at-zero (cadr form)) (caddr form)))
                ((sin) 0)
                (else 1)))))

(define (size form)
  (if (pair? form) (apply + 1 (map size (cdr form))) 1))

(define formula '(* (exp (sin x)) (+ (power (+ x 2) 5) (cos (* 3 x)))))

(define (nth-derivative n)
  (if (= n 0) formula (derivative (nth-derivative (- n 1)) 'x)))

(let* ((order (read))
       (repeats (read)))
  (do ((i 0 (+ i 1))
       (result formula (nth-derivative order)))
      ((= i repeats)
       (write (list 'nodes (size result) 'value (value-at-zero result)))
       (newline))))
