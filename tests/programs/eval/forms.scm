;; Evaluated code has the whole language: macros, records, tail calls, continuations and handlers.
(import (scheme base) (scheme eval) (scheme repl) (scheme write) (only (scheme r5rs) null-environment scheme-report-environment))

(define (show . values) (write values) (newline))
(define (run form) (eval form (interaction-environment)))
(define (complaint thunk)
  (guard (condition ((error-object? condition)
                     (cons (error-object-message condition) (error-object-irritants condition))))
    (thunk)))

;; Definitions last, may come after their uses, and may be repeated.
(run '(define (even-count? n) (if (= n 0) #t (odd-count? (- n 1)))))
(show (complaint (lambda () (run '(even-count? 1)))))
(run '(define (odd-count? n) (if (= n 0) #f (even-count? (- n 1)))))
(show (run '(even-count? 100001)))
(run '(define (odd-count? n) 'replaced))
(show (run '(even-count? 1)))

(run '(define-syntax swap! (syntax-rules () ((_ a b) (let ((old a)) (set! a b) (set! b old))))))
(show (run '(let ((old 1) (new 2)) (swap! old new) (list old new))))

(run '(define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y)))
(show (run '(let ((p (make-point 1 2))) (set-point-x! p 5) (list (point-x p) (point-y p) (point? p) (point? 1))))
      (complaint (lambda () (run '(point-x 1)))))

(show (run '(let ((p (make-parameter 1)))
              (guard (condition ((symbol? condition) (list condition (p))))
                (parameterize ((p 2)) (raise (if (= (p) 2) 'inside 'outside))))))
      (run '(force (delay (+ 1 2))))
      (run '(let-values (((a . b) (values 1 2 3))) `(,a ,@b #(,a))))
      (run '(let ((f (case-lambda ((a) 'one) ((a b c d e) e) ((a . b) b)))) (list (f 1) (f 1 2 3 4 5) (f 1 2)))))

;; Each return into a `let` makes new variables.
(show (run '(let ((again #f) (gets '()))
              (let ((n (call/cc (lambda (k) (set! again k) 0))))
                (set! gets (cons (lambda () n) gets))
                (if (< n 2) (again (+ n 1)) (map (lambda (get) (get)) gets))))))

;; Objects pass through unchanged, even when a macro holds them.
(define-record-type token (make-token) token?)
(define token-1 (make-token))
(define ring (let ((pair (list 1))) (set-cdr! pair pair) pair))
(show (eq? token-1 (run token-1)) (eq? ring (run (list 'quote ring))) (run (list (lambda (n) (* n 2)) 21)))
(run `(define-syntax held (syntax-rules () ((_ x) '(x ,token-1)))))
(show (eq? token-1 (cadr (run '(held 1)))))

;; Environments.
(show (eval '(b:+ 1 2) (environment '(prefix (scheme base) b:)))
      (eval '(exact->inexact 1/4) (scheme-report-environment 5))
      ((eval '(lambda (f x) (f x x)) (null-environment 5)) + 10)
      (eval '(fold + 0 '(1 2 3)) (environment '(scheme base) '(srfi 1))))
(run '(set! car cdr))
(show (run '(car '(1 2))) (car '(1 2)) (eval '(car '(1 2)) (environment '(scheme base))))

;; Faults raise errors, and leave the environment usable.
(for-each (lambda (thunk) (show (complaint thunk)))
          (list (lambda () (run '(if)))
                (lambda () (run '((lambda (a) a))))
                (lambda () (run '(letrec ((a b) (b 1)) a)))
                (lambda () (eval 'display (environment '(scheme base))))
                (lambda () (eval '(define x 1) (environment '(scheme base))))
                (lambda () (eval 1 2))))
(show (run '(+ 1 2)))
