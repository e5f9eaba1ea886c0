;; The corners of `syntax-rules`.
(import (scheme base) (scheme write))

(define (show . values) (write values) (newline))

;; A variable under more ellipses than it has in the pattern.
(define-syntax spread (syntax-rules () ((_ (key value ...) ...) '((key . value) ... ...))))
(define-syntax cross (syntax-rules () ((_ (a ...) (b ...)) '((a b ...) ...))))
(define-syntax with-all (syntax-rules () ((_ a ...) '((a (a ...)) ...))))
(show (spread (a 1 2) (b) (c 3)) (cross (1 2) (x y z)) (with-all 1 2))

;; Escaped ellipses, and an ellipsis or an underscore among the literals.
(define-syntax escaped (syntax-rules () ((_ x) '((... ...) (... (x ...))))))
(define-syntax dots? (syntax-rules (...) ((_ ...) 'dots) ((_ x) 'other)))
(define-syntax blank? (syntax-rules (_) ((_ _) 'blank) ((_ x) 'other)))
(show (escaped 1) (dots? ...) (dots? 1) (blank? _) (blank? 1))

;; The keyword of a pattern is ignored, and a use may have a dot.
(define-syntax tail (syntax-rules () ((anything . rest) '(anything . rest))))
(show (tail . 5) (tail 1 2))

;; A name from the user and the same name from a template are different pattern variables.
(define-syntax outer
  (syntax-rules ()
    ((_ name) (let-syntax ((inner (syntax-rules (x) ((_ name) 'variable) ((_ y) 'literal)))) (inner 1)))))
(show (outer x))

;; Definitions that a macro introduces are hidden, and may refer to each other in any order.
(define-syntax define-counter
  (syntax-rules ()
    ((_ name) (begin (define (name) (set! count (+ count 1)) count) (define count 0)))))
(define count 'mine)
(define-counter first)
(define-counter second)
(show (first) (first) (second) count)

;; A macro in a body sees later definitions, and keeps its meaning under later bindings.
(show (let ()
        (define-syntax twice (syntax-rules () ((_ e) (double e))))
        (define (double n) (* 2 n))
        (let ((double #f) (* +)) (twice 21))))

;; The transformers of `let-syntax` do not see each other, and its body is a scope of its own.
(define-syntax which (syntax-rules () ((_) 'outer)))
(show (let-syntax ((which (syntax-rules () ((_) 'inner))) (ask (syntax-rules () ((_) (which))))) (ask))
      (letrec-syntax ((which (syntax-rules () ((_) 'inner))) (ask (syntax-rules () ((_) (which))))) (ask))
      (let ((x 1)) (let-syntax () (define x 2) x) x))

;; Keywords are ordinary names.
(show (let ((if list) (quote -) (define 3)) (if '1 define))
      (let ((unquote 1)) `(,x))
      ((lambda lambda lambda) 1 2)
      (let ((list #f) (append #f) (eqv? #f)) (case 1 ((1) `(,@'(a) ,list)))))
