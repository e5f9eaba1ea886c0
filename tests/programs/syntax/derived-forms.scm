;; Quasiquotation, binding forms and conditionals.
(import (scheme base) (scheme write))

(define (show . values) (write values) (newline))

(define x 1)
(define xs '(2 3))
(show `(,x . ,xs) `(,@xs . ,x) `#(a ,@xs ,x) `(,@'() . end) `#(unquote x) `,x)
(show (equal? `(a `(b ,(c ,x ,@xs) ,,x ,@,@xs)) '(a `(b ,(c 1 2 3) ,1 (unquote-splicing 2 3)))))
(define (build) `(,x (constant) tail))
(show (eq? (build) (build)) (eq? (cdr (build)) (cdr (build))))

(define-values (a b . c) (values 1 2 3 4))
(define-values all (values 5 6))
(define-values () (values))
(show a b c all)
(show (let-values (((a b) (values b a)) (others (values a b))) (list a b others))
      (let*-values (((a b) (values b a)) ((a) (values (list a b)))) a)
      (let* ((a 10) (get (lambda () a)) (a (+ a 1))) (list a (get))))

;; The name of a named `let` is not in scope for its initial values.
(show (let - ((n (- 3))) n)
      (map (lambda (get) (get)) (do ((i 0 (+ i 1)) (gets '() (cons (lambda () i) gets))) ((= i 3) gets))))

(show (case 2.5 ((2.5) => -) (else 'no))
      (case 'z (() 'never) ((a b) 'early) (else => list))
      (cond ((memv 3 xs)) (else 'no))
      (and) (or) (and 1 2) (or #f 3))

(define (mixed)
  (define first 1)
  (set! first (+ first 1))
  (define second (* first 10))
  (begin (define third 3))
  (cond-expand (tailwater (define fourth 4)) (else (define fourth 'other)))
  (list first second third fourth))
(show (mixed))

(let ((ring '#0=(a b . #0#)) (twins '(#1=(c) #1#)))
  (show (eq? ring (cddr ring)) (eq? (car twins) (cadr twins))))
