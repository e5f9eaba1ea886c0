;;; An interpreter: a small Scheme, analysed into closures, that runs a few programs.
;;; Input: a size for those programs.

(import (scheme base) (scheme cxr) (scheme read) (scheme write))

(define-record-type closure
  (make-closure arity body environment)
  closure?
  (arity closure-arity)
  (body closure-body)
  (environment closure-environment))

(define globals
  (list (cons '+ +) (cons '- -) (cons '* *) (cons '< <) (cons '= =) (cons 'remainder remainder)
        (cons 'cons cons) (cons 'car car) (cons 'cdr cdr) (cons 'null? null?) (cons 'not not)
        (cons 'list list)))

(define (global-cell name)
  (or (assq name globals)
      (begin (set! globals (cons (cons name 'unbound) globals))
             (car globals))))

;; A scope is a list of lists of names; at run time, an environment is a list of vectors.
(define (locate name scope local global)
  (let outer ((scope scope) (depth 0))
    (if (null? scope)
        (global (global-cell name))
        (let inner ((names (car scope)) (index 0))
          (cond ((null? names) (outer (cdr scope) (+ depth 1)))
                ((eq? (car names) name) (local depth index))
                (else (inner (cdr names) (+ index 1))))))))

(define (analyse form scope)
  (cond ((symbol? form) (analyse-variable form scope))
        ((not (pair? form)) (lambda (env) form))
        (else
         (case (car form)
           ((quote) (let ((datum (cadr form))) (lambda (env) datum)))
           ((if) (let ((test (analyse (cadr form) scope))
                       (yes (analyse (caddr form) scope))
                       (no (analyse (cadddr form) scope)))
                   (lambda (env) (if (test env) (yes env) (no env)))))
           ((set!) (analyse-assignment (cadr form) (analyse (caddr form) scope) scope))
           ((define) (analyse `(set! ,(caadr form) (lambda ,(cdadr form) ,@(cddr form))) scope))
           ((lambda) (let ((arity (length (cadr form)))
                           (body (analyse-body (cddr form) (cons (cadr form) scope))))
                       (lambda (env) (make-closure arity body env))))
           ((let) (analyse `((lambda ,(map car (cadr form)) ,@(cddr form)) ,@(map cadr (cadr form)))
                           scope))
           (else (analyse-call (analyse (car form) scope)
                               (map (lambda (operand) (analyse operand scope)) (cdr form))))))))

(define (analyse-variable name scope)
  (locate name scope
          (lambda (depth index)
            (if (= depth 0)
                (lambda (env) (vector-ref (car env) index))
                (lambda (env) (vector-ref (list-ref env depth) index))))
          (lambda (cell) (lambda (env) (cdr cell)))))

(define (analyse-assignment name value scope)
  (locate name scope
          (lambda (depth index) (lambda (env) (vector-set! (list-ref env depth) index (value env))))
          (lambda (cell) (lambda (env) (set-cdr! cell (value env))))))

(define (analyse-body forms scope)
  (let ((first (analyse (car forms) scope)))
    (if (null? (cdr forms))
        first
        (let ((rest (analyse-body (cdr forms) scope)))
          (lambda (env) (first env) (rest env))))))

(define (enter f frame)
  (unless (= (closure-arity f) (vector-length frame))
    (error "wrong number of arguments" frame))
  ((closure-body f) (cons frame (closure-environment f))))

(define (analyse-call operator operands)
  (case (length operands)
    ((1) (let ((a (car operands)))
           (lambda (env)
             (let ((f (operator env)) (x (a env)))
               (if (closure? f) (enter f (vector x)) (f x))))))
    ((2) (let ((a (car operands)) (b (cadr operands)))
           (lambda (env)
             (let ((f (operator env)) (x (a env)) (y (b env)))
               (if (closure? f) (enter f (vector x y)) (f x y))))))
    (else (lambda (env)
            (let ((f (operator env))
                  (arguments (map (lambda (operand) (operand env)) operands)))
              (if (closure? f) (enter f (list->vector arguments)) (apply f arguments)))))))

(define (evaluate form) ((analyse form '()) '()))

(for-each
 evaluate
 '((define (stairs n) (if (< n 2) 1 (+ (stairs (- n 1)) (stairs (- n 2)))))
   (define (range a b) (if (< a b) (cons a (range (+ a 1) b)) '()))
   (define (keep ok? xs)
     (if (null? xs) xs (if (ok? (car xs)) (cons (car xs) (keep ok? (cdr xs))) (keep ok? (cdr xs)))))
   (define (fold f state xs) (if (null? xs) state (fold f (f state (car xs)) (cdr xs))))
   (define (sieve xs)
     (if (null? xs)
         xs
         (let ((p (car xs)))
           (cons p (sieve (keep (lambda (x) (not (= (remainder x p) 0))) (cdr xs)))))))
   (define (make-counter) (let ((n 0)) (lambda (step) (set! n (+ n step)) n)))
   (define (repeat n f) (f n) (if (= n 0) (f 0) (repeat (- n 1) f)))))

(let ((n (read)))
  (write (evaluate `(list (stairs ,n)
                          (fold + 0 (sieve (range 2 (* ,n ,n 15))))
                          (repeat (* ,n ,n ,n 60) (make-counter)))))
  (newline))
