;;; Symbols and association lists: a Prolog with unification and success continuations.
;;; Input: a size for the queries.

(import (scheme base) (scheme read) (scheme write))

;; In a rule, a variable is a symbol that starts with ?. Each use of the rule gets fresh ones.
(define-record-type variable (make-variable name value) variable?
  (name variable-name)
  (value variable-value set-variable-value!))

(define rules
  '(((append () ?ys ?ys))
    ((append (?x . ?xs) ?ys (?x . ?zs)) (append ?xs ?ys ?zs))
    ((reverse () ()))
    ((reverse (?x . ?xs) ?ys) (reverse ?xs ?zs) (append ?zs (?x) ?ys))
    ((select ?x (?x . ?xs) ?xs))
    ((select ?x (?y . ?xs) (?y . ?ys)) (select ?x ?xs ?ys))
    ((permutation () ()))
    ((permutation ?xs (?x . ?ys)) (select ?x ?xs ?rest) (permutation ?rest ?ys))
    ((less zero (s ?n)))
    ((less (s ?m) (s ?n)) (less ?m ?n))
    ((zigzag (?x)))
    ((zigzag (?x ?y . ?rest)) (less ?x ?y) (zagzig (?y . ?rest)))
    ((zagzig (?x)))
    ((zagzig (?x ?y . ?rest)) (less ?y ?x) (zigzag (?y . ?rest)))))

(define database '())

(define (add-rule! rule)
  (let ((entry (assq (caar rule) database)))
    (if entry
        (set-cdr! entry (append (cdr entry) (list rule)))
        (set! database (cons (list (caar rule) rule) database)))))

(define (variable-symbol? term)
  (and (symbol? term) (char=? (string-ref (symbol->string term) 0) #\?)))

(define (instantiate term)
  (let ((fresh '()))
    (let copy ((term term))
      (cond ((pair? term) (cons (copy (car term)) (copy (cdr term))))
            ((not (variable-symbol? term)) term)
            ((assq term fresh) => cdr)
            (else (let ((new (make-variable term #f)))
                    (set! fresh (cons (cons term new) fresh))
                    new))))))

(define (resolve term)
  (if (and (variable? term) (variable-value term))
      (resolve (variable-value term))
      term))

(define trail '())

(define (bind! variable value)
  (set-variable-value! variable value)
  (set! trail (cons variable trail))
  #t)

(define (undo-to! mark)
  (unless (eq? trail mark)
    (set-variable-value! (car trail) #f)
    (set! trail (cdr trail))
    (undo-to! mark)))

(define (unify a b)
  (let ((a (resolve a)) (b (resolve b)))
    (cond ((eqv? a b) #t)
          ((variable? a) (bind! a b))
          ((variable? b) (bind! b a))
          (else (and (pair? a) (pair? b) (unify (car a) (car b)) (unify (cdr a) (cdr b)))))))

(define (prove goals succeed)
  (if (null? goals)
      (succeed)
      (for-each (lambda (rule)
                  (let ((mark trail) (rule (instantiate rule)))
                    (when (unify (car rule) (car goals))
                      (prove (cdr rule) (lambda () (prove (cdr goals) succeed))))
                    (undo-to! mark)))
                (cdr (assq (caar goals) database)))))

(define (reify term)
  (let ((term (resolve term)))
    (cond ((pair? term) (cons (reify (car term)) (reify (cdr term))))
          ((variable? term) (variable-name term))
          (else term))))

(define (answers template . goals)
  (let ((query (instantiate (cons template goals)))
        (found '()))
    (prove (cdr query) (lambda () (set! found (cons (reify (car query)) found))))
    (reverse found)))

(define (count-down n) (if (= n 0) '() (cons n (count-down (- n 1)))))
(define (numeral n) (if (= n 0) 'zero `(s ,(numeral (- n 1)))))

(for-each add-rule! rules)
(let ((n (read)))
  (write (answers '(?a ?b) `(reverse ,(count-down (* n n n)) (?a ?b . ?rest))))
  (newline)
  (write (length (answers '?p `(permutation ,(map numeral (count-down n)) ?p) '(zigzag ?p))))
  (newline))
