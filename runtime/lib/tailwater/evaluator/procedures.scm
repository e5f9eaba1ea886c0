;;; Evaluated procedures and calls. The common counts of arguments make no list of them.

(define (%reject-arguments name arguments)
  (error (string-append (symbol->string name) ": wrong number of arguments, got") (length arguments)))

(define %interrupt-handler #f)

;; Makes the procedures that are evaluated from now on call `handler` when they start after a Ctrl-C.
(define (%on-interrupt! handler) (set! %interrupt-handler handler))

(define (%generate-body clause objects name)
  (let ((body (%generate (caddr clause) objects name)) (handler %interrupt-handler))
    (if handler
        (lambda (locals)
          (when (%runtime tw_take_interrupt) (handler))
          (body locals))
        body)))

(define (%generate-lambda name clauses objects)
  (define-syntax with-parameters
    (syntax-rules ()
      ((_ (parameter ...) locals extended)
       (let ((body (%generate-body (car clauses) objects name)))
         (lambda (locals)
           (case-lambda
             ((parameter ...) (body extended))
             (arguments (%reject-arguments name arguments))))))))
  (case (and (pair? clauses) (null? (cdr clauses)) (eq? (caar clauses) 'exactly) (cadar clauses))
    ((0) (with-parameters () locals locals))
    ((1) (with-parameters (a) locals (cons a locals)))
    ((2) (with-parameters (a b) locals (cons b (cons a locals))))
    ((3) (with-parameters (a b c) locals (cons c (cons b (cons a locals)))))
    (else (let ((dispatch (%generate-clauses name clauses objects)))
            (lambda (locals) (lambda arguments (dispatch arguments locals)))))))

;; A procedure of the arguments and the locals, which runs the first clause that fits.
(define (%generate-clauses name clauses objects)
  (if (null? clauses)
      (lambda (arguments locals) (%reject-arguments name arguments))
      (let ((rest? (eq? (caar clauses) 'at-least))
            (required (cadar clauses))
            (body (%generate-body (car clauses) objects name))
            (otherwise (%generate-clauses name (cdr clauses) objects)))
        (lambda (arguments locals)
          (let bind ((count required) (left arguments) (extended locals))
            (cond ((> count 0)
                   (if (pair? left)
                       (bind (- count 1) (cdr left) (cons (car left) extended))
                       (otherwise arguments locals)))
                  (rest? (body (cons left extended)))
                  ((null? left) (body extended))
                  (else (otherwise arguments locals))))))))

(define (%generate-call operator-code operand-codes objects who)
  (define known (%known-value operator-code objects))
  (define operator (%generate operator-code objects who))
  (define operands (%generate-each operand-codes objects who))
  ;; Calls of the procedures that are listed are compiled in place.
  (define-syntax with-operands
    (syntax-rules ()
      ((_ (operand ...) ()) (lambda (locals) ((operator locals) (operand locals) ...)))
      ((_ (operand ...) (procedure . others))
       (if (eq? known procedure)
           (lambda (locals) (procedure (operand locals) ...))
           (with-operands (operand ...) others)))))
  (case (length operands)
    ((0) (with-operands () ()))
    ((1) (let ((a (car operands)))
           (with-operands (a) (car cdr not null? pair?))))
    ((2) (let ((a (car operands)) (b (cadr operands)))
           (with-operands (a b) (+ - * = < > cons eq? eqv? vector-ref))))
    ((3) (let ((a (car operands)) (b (cadr operands)) (c (caddr operands)))
           (with-operands (a b c) ())))
    ((4) (let ((a (car operands)) (b (cadr operands)) (c (caddr operands)) (d (cadddr operands)))
           (with-operands (a b c d) ())))
    (else (lambda (locals) (apply (operator locals) (%evaluate-each operands locals))))))
