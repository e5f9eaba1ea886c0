; Calls with the wrong count, and calls of what is not a procedure.
(define (area width height) (* width height))
(display (area 3)) ; warning: `area` takes 2 arguments, but gets 1
;;; The recursive call forgets the accumulator.
(define (count-up l n) (if (null? l) n (count-up (cdr l)))) ; warning: `count-up` takes 2 arguments, but gets 1
(display (count-up '(a b) 0))
;;; A procedure of two arguments is mapped over one list.
(display (map (lambda (a b) (+ a b)) '(1 2))) ; warning: the procedure takes 2 arguments, but gets 1
;;; A handler from a table.
(define handlers (list (cons 'quit (lambda () 0))))
(define (dispatch event) ((cdr (car handlers)) event)) ; warning: takes 0 arguments, but gets 1
(dispatch 'quit)
;;; No clause fits.
(define range (case-lambda ((end) (range 0 end)) ((start end) (- end start))))
(display (range 1 10 2)) ; warning: `range` takes 1 or 2 arguments, but gets 3
;;; Too few for a standard procedure.
(display (substring "abc" 1)) ; warning: `substring` takes 3 arguments, but gets 2
;;; One pair of parentheses too many.
(define (factorial n) (if (= n 0) (1) (* n (factorial (- n 1))))) ; warning: the operator is called, but is 1
(display (factorial (read)))
;;; A parameter hides a standard procedure.
(define (wrap list) (list list)) ; warning: `list` is called, but is '(1 2)
(display (wrap '(1 2)))
;;; A quoted list holds symbols, not procedures.
(define operations '(+ -))
(display ((car operations) 1 2)) ; warning: is '+ and not a procedure
;;; The result of a call in place of a thunk.
(define (run-twice thunk) (thunk) (thunk)) ; warning: `thunk` is called
(run-twice (display "once"))
;;; Three values for two names.
(define (split l) (values l l l))
(let-values (((front back) (split '(1)))) (display (list front back))) ; warning: expected 2 values
;;; One value for two names.
(define (bounds l) (list (car l) (cadr l)))
(let-values (((low high) (bounds '(1 2)))) (display (list low high))) ; warning: needs multiple values
