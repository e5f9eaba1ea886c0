;;; Runs under Chez Scheme the programs of the batch on standard input that the arguments name,
;;; on their first inputs. Where the report leaves a choice, it makes Tailwater's.

(define language
  (copy-environment (environment '(r7rs)
                                 '(only (chezscheme) delay force bitwise-and bitwise-ior bitwise-xor
                                        bitwise-not integer-length)
                                 '(rename (only (chezscheme) ash) (ash arithmetic-shift)))))

;; Chez's optimizer would fold a literal that the program changes.
(run-cp0 (lambda (cp0 form) form))

(define (provide! name value) (define-top-level-value name value language))

;; Order of evaluation: operands, bindings and the elements of a mapping go from left to right.

(define (in-order form)
  (define (clause parts) (cons (car parts) (map in-order (cdr parts))))
  (if (pair? form)
      (case (car form)
        [(quote $primitive) form]
        [(if begin set!) (clause form)]
        [(lambda) (cons 'lambda (clause (cdr form)))]
        [(case-lambda) (cons 'case-lambda (map clause (cdr form)))]
        [(let letrec letrec*)
         `(,(if (eq? (car form) 'let) 'let* 'letrec*) ,(map clause (cadr form)) ,@(map in-order (cddr form)))]
        [else
         (if (not (exists changes? form))
             form
             (let ([names (map (lambda (part) (gensym)) form)])
               `(let* ,(map list names (map in-order form)) ,names)))])
      form))

(define (changes? form) (and (pair? form) (not (memq (car form) '(quote $primitive)))))

(define (map-in-order f . lists)
  (let loop ([lists lists])
    (if (andmap pair? lists)
        (let ([first (apply f (map car lists))]) (cons first (loop (map cdr lists))))
        '())))

(provide! 'map map-in-order)
(provide! 'vector-map (lambda (f v) (list->vector (map-in-order f (vector->list v)))))
(provide! 'string-map (lambda (f s) (list->string (map-in-order f (string->list s)))))

;; Numbers: an inexact operand makes the result inexact, even beside an exact zero.

(define (contagious operation)
  (lambda operands
    (define (step a b) (if (or (flonum? a) (flonum? b)) (operation (inexact a) (inexact b)) (operation a b)))
    (if (< (length operands) 2) (apply operation operands) (fold-left step (car operands) (cdr operands)))))

(for-each (lambda (name) (provide! name (contagious (top-level-value name)))) '(+ - * /))

;; The library (common), with a printer that shows nothing of a record, a procedure or a cycle.

(define (show-datum x)
  (cond [(pair? x)
         (display "(")
         (let loop ([x x])
           (show-datum (car x))
           (cond [(pair? (cdr x)) (display " ") (loop (cdr x))]
                 [(not (null? (cdr x))) (display " . ") (show-datum (cdr x))]))
         (display ")")]
        [(vector? x) (display "#") (show-datum (vector->list x))]
        [(bytevector? x) (display "#u8") (show-datum (bytevector->u8-list x))]
        [(or (procedure? x) (record? x)) (display "#<>")]
        [else (write x)]))

(define (circular? x)
  (define states (make-eq-hashtable))
  (let visit ([x x])
    (and (or (pair? x) (vector? x))
         (case (eq-hashtable-ref states x #f)
           [(open) #t]
           [(closed) #f]
           [else (eq-hashtable-set! states x 'open)
                 (or (exists visit (if (pair? x) (list (car x) (cdr x)) (vector->list x)))
                     (begin (eq-hashtable-set! states x 'closed) #f))]))))

(provide! 'show (lambda (x) (if (circular? x) (display "#0=") (show-datum x)) (newline)))

(provide! 'turn 0)

;; Each run sets it. It must be a variable before the first program is expanded.
(provide! 'exit #f)

(define libraries
  (let loop ()
    (let ([form (read)])
      (cond [(eof-object? form) '()]
            [(eq? (car form) 'define-library) (cons (cdr form) (loop))]
            [else (loop)]))))

(define (body-of name)
  (let ([library (assoc name libraries)])
    (if library
        (apply append (map cdr (filter (lambda (declaration) (eq? (car declaration) 'begin)) (cdr library))))
        '((define (run) #f)))))

(for-each (lambda (form) (unless (member (cadr form) '(chosen turn (show x))) (interpret form language)))
          (body-of '(common)))

(define (run index)
  (provide! 'chosen index)
  (let ([code (in-order (expand `(let () ,@(body-of `(program ,index)) (run)) language))])
    (call/cc
     (lambda (finish)
       ;; An uncaught error ends the program at once, with no `after` thunk run.
       (with-exception-handler
        (lambda (condition) (printf "#end 70\n") (current-output-port (open-output-string)) (finish #f))
        (lambda ()
          (call/cc (lambda (leave) (provide! 'exit leave) (interpret code)))
          (printf "#end 0\n")))))
    (current-output-port (console-output-port))))

(for-each (lambda (argument) (run (string->number argument))) (command-line-arguments))
