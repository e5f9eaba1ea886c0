;;; A large program: a compiler for a small ML, and the machine that runs its output.
;;;
;;;   text -> tokens -> syntax -> inferred types -> lambda terms -> simplified terms
;;;        -> instructions -> peephole -> assembled code -> stack machine
;;;
;;; Input: how often to compile the sample program, and a size for running it.

(import (scheme base) (scheme char) (scheme cxr) (scheme read) (scheme write))

;;;; Lists and sets

(define (fold f state items)
  (if (null? items)
      state
      (fold f (f (car items) state) (cdr items))))

(define (fold-right f state items)
  (if (null? items)
      state
      (f (car items) (fold-right f state (cdr items)))))

(define (map-in-order f items)
  (if (null? items)
      '()
      (let ((first (f (car items))))
        (cons first (map-in-order f (cdr items))))))

(define (filter keep? items)
  (fold-right (lambda (item kept) (if (keep? item) (cons item kept) kept))
              '()
              items))

(define (every? ok? items)
  (or (null? items)
      (and (ok? (car items)) (every? ok? (cdr items)))))

(define (iota n)
  (do ((i (- n 1) (- i 1))
       (items '() (cons i items)))
      ((< i 0) items)))

(define (position item items)
  (let loop ((items items) (i 0))
    (cond ((null? items) #f)
          ((eq? (car items) item) i)
          (else (loop (cdr items) (+ i 1))))))

(define (adjoin item set)
  (if (memq item set) set (cons item set)))

(define (union a b)
  (fold adjoin b a))

(define (without set removed)
  (filter (lambda (item) (not (memq item removed))) set))

(define (join strings separator)
  (if (null? strings)
      ""
      (fold (lambda (next text) (string-append text separator next))
            (car strings)
            (cdr strings))))

;; Dispatches on the tag of a list, and names the fields after it.
(define-syntax tag-case
  (syntax-rules (else)
    ((_ subject ((tag . fields) body ...) ... (else fallback ...))
     (let ((node subject))
       (case (car node)
         ((tag) (with-fields (cdr node) fields body ...))
         ...
         (else fallback ...))))
    ((_ subject clause ...)
     (let ((node subject))
       (tag-case node clause ... (else (error "unexpected node" node)))))))

(define-syntax with-fields
  (syntax-rules ()
    ((_ items () body ...)
     (let () body ...))
    ((_ items (field . fields) body ...)
     (let* ((rest items) (field (car rest)))
       (with-fields (cdr rest) fields body ...)))
    ((_ items field body ...)
     (let ((field items)) body ...))))

;;;; Errors in the compiled program

(define-record-type compile-error
  (make-compile-error phase message)
  compile-error?
  (phase compile-error-phase)
  (message compile-error-message))

(define (complain phase . parts)
  (let ((port (open-output-string)))
    (for-each (lambda (part) (display part port)) parts)
    (raise (make-compile-error phase (get-output-string port)))))

;;;; The lexer

(define-record-type token
  (make-token kind value line)
  token?
  (kind token-kind)
  (value token-value)
  (line token-line))

(define keywords
  '(let rec in fun if then else match with end type of true false mod))

;; An operator comes before any shorter one that it starts with.
(define operators
  '(("->" . arrow) ("::" . cons) ("<=" . <=) (">=" . >=) ("<>" . <>)
    ("&&" . and) ("||" . or) ("+" . +) ("-" . -) ("*" . *) ("/" . /)
    ("<" . <) (">" . >) ("=" . =) ("(" . open) (")" . close)
    ("[" . open-list) ("]" . close-list) ("," . comma) (";" . semicolon)
    ("|" . bar) ("_" . wildcard)))

(define (name-character? c)
  (or (char-alphabetic? c) (char-numeric? c) (char=? c #\_)))

(define (starts-at? prefix text at)
  (let ((n (string-length prefix)))
    (and (<= (+ at n) (string-length text))
         (let loop ((i 0))
           (or (= i n)
               (and (char=? (string-ref prefix i) (string-ref text (+ at i)))
                    (loop (+ i 1))))))))

(define (skip-while ok? text at)
  (if (and (< at (string-length text)) (ok? (string-ref text at)))
      (skip-while ok? text (+ at 1))
      at))

(define (tokenize text)
  (let loop ((at 0) (line 1) (tokens '()))
    (define (emit kind value next)
      (loop next line (cons (make-token kind value line) tokens)))
    (if (= at (string-length text))
        (reverse (cons (make-token 'eof #f line) tokens))
        (let ((c (string-ref text at)))
          (cond ((char=? c #\newline)
                 (loop (+ at 1) (+ line 1) tokens))
                ((char-whitespace? c)
                 (loop (+ at 1) line tokens))
                ((char=? c #\#)
                 (loop (skip-while (lambda (c) (not (char=? c #\newline))) text at)
                       line
                       tokens))
                ((char-numeric? c)
                 (let ((end (skip-while char-numeric? text at)))
                   (emit 'integer (string->number (substring text at end)) end)))
                ((or (char-alphabetic? c) (char=? c #\'))
                 (let* ((end (skip-while name-character? text (+ at 1)))
                        (name (string->symbol (substring text at end))))
                   (emit (cond ((memq name keywords) name)
                               ((char=? c #\') 'type-variable)
                               ((char-upper-case? c) 'constructor)
                               (else 'name))
                         name
                         end)))
                (else
                 (let search ((rest operators))
                   (cond ((null? rest)
                          (complain 'lexer "stray " c " on line " line))
                         ((starts-at? (caar rest) text at)
                          (emit (cdar rest) #f (+ at (string-length (caar rest)))))
                         (else (search (cdr rest)))))))))))

;;;; The parser
;;;
;;; Expressions: (constant c) (variable x) (function x e) (call f e) (if a b c)
;;;   (let x e body) (letrec x e body) (operator op a b) (tuple e ...)
;;;   (construct C e ...) (match e (pattern . e) ...)
;;; Patterns: (any) (variable x) (constant c) (tuple p ...) (construct C p ...)
;;; Declarations: (let x e) (letrec x e) (type name parameters (C type ...) ...)

(define remaining '())

(define (peek)
  (token-kind (car remaining)))

(define (advance!)
  (let ((token (car remaining)))
    (set! remaining (cdr remaining))
    (token-value token)))

(define (accept! kind)
  (and (eq? (peek) kind)
       (begin (advance!) #t)))

(define (unexpected wanted)
  (complain 'parser "expected " wanted " but found " (peek)
            " on line " (token-line (car remaining))))

(define (expect! kind)
  (if (eq? (peek) kind)
      (advance!)
      (unexpected kind)))

(define (parse-separated separator parse-item)
  (let ((first (parse-item)))
    (cons first
          (if (accept! separator)
              (parse-separated separator parse-item)
              '()))))

(define (parse-while kinds parse-item)
  (if (memq (peek) kinds)
      (let ((first (parse-item)))
        (cons first (parse-while kinds parse-item)))
      '()))

(define (parse-parenthesized parse-item)
  (expect! 'open)
  (let ((items (parse-separated 'comma parse-item)))
    (expect! 'close)
    items))

;; Literals, names, tuples, lists and constructors look alike in expressions and patterns.
(define (parse-atom parse-item)
  (case (peek)
    ((integer) `(constant ,(advance!)))
    ((true false) `(constant ,(eq? (advance!) 'true)))
    ((name) `(variable ,(advance!)))
    ((constructor)
     (let ((name (advance!)))
       `(construct ,name ,@(if (eq? (peek) 'open) (parse-parenthesized parse-item) '()))))
    ((open)
     (let ((items (parse-parenthesized parse-item)))
       (if (null? (cdr items))
           (car items)
           `(tuple ,@items))))
    ((open-list)
     (advance!)
     (let ((items (if (eq? (peek) 'close-list) '() (parse-separated 'semicolon parse-item))))
       (expect! 'close-list)
       (fold-right (lambda (item rest) `(construct Cons ,item ,rest))
                   '(construct Nil)
                   items)))
    (else (unexpected "an operand"))))

(define (parse-pattern)
  (let ((first (if (accept! 'wildcard) '(any) (parse-atom parse-pattern))))
    (if (accept! 'cons)
        `(construct Cons ,first ,(parse-pattern))
        first)))

(define (parse-application)
  (let ((atoms (parse-while '(integer true false name constructor open open-list)
                            (lambda () (parse-atom parse-expression)))))
    (when (null? atoms)
      (unexpected "an expression"))
    (fold (lambda (argument f) `(call ,f ,argument)) (car atoms) (cdr atoms))))

(define precedences
  '((or 1 right) (and 2 right)
    (= 3 left) (<> 3 left) (< 3 left) (> 3 left) (<= 3 left) (>= 3 left)
    (cons 4 right)
    (+ 5 left) (- 5 left)
    (* 6 left) (/ 6 left) (mod 6 left)))

(define (make-binary operator a b)
  (case operator
    ((and) `(if ,a ,b (constant #f)))
    ((or) `(if ,a (constant #t) ,b))
    ((cons) `(construct Cons ,a ,b))
    (else `(operator ,operator ,a ,b))))

(define (parse-binary weakest)
  (let loop ((left (parse-application)))
    (let ((entry (assq (peek) precedences)))
      (if (and entry (>= (cadr entry) weakest))
          (with-fields entry (operator strength side)
            (advance!)
            (loop (make-binary operator
                               left
                               (parse-binary (if (eq? side 'left) (+ strength 1) strength)))))
          left))))

(define (parse-function separator)
  (let ((parameters (parse-while '(name) advance!)))
    (expect! separator)
    (fold-right (lambda (name body) `(function ,name ,body))
                (parse-expression)
                parameters)))

(define (parse-binding)
  (expect! 'let)
  (let* ((tag (if (accept! 'rec) 'letrec 'let))
         (name (expect! 'name))
         (value (parse-function '=)))
    (when (and (eq? tag 'letrec) (not (eq? (car value) 'function)))
      (complain 'parser name " is recursive but not a function"))
    (list tag name value)))

(define (parse-clause)
  (expect! 'bar)
  (let ((pattern (parse-pattern)))
    (expect! 'arrow)
    (cons pattern (parse-expression))))

(define (parse-expression)
  (cond ((eq? (peek) 'let)
         (let ((binding (parse-binding)))
           (expect! 'in)
           `(,@binding ,(parse-expression))))
        ((accept! 'fun)
         (parse-function 'arrow))
        ((accept! 'if)
         (let* ((test (parse-expression))
                (yes (begin (expect! 'then) (parse-expression)))
                (no (begin (expect! 'else) (parse-expression))))
           `(if ,test ,yes ,no)))
        ((accept! 'match)
         (let* ((subject (parse-expression))
                (clauses (begin (expect! 'with) (parse-while '(bar) parse-clause))))
           (expect! 'end)
           `(match ,subject ,@clauses)))
        (else (parse-binary 1))))

;; A written type is a variable's name, or a list of a type's name and its arguments.
(define (parse-type)
  (if (eq? (peek) 'type-variable)
      (advance!)
      (let ((name (expect! 'name)))
        (cons name (if (eq? (peek) 'open) (parse-parenthesized parse-type) '())))))

(define (parse-variant)
  (let ((name (expect! 'constructor)))
    (cons name (if (accept! 'of) (parse-separated '* parse-type) '()))))

(define (parse-declaration)
  (if (accept! 'type)
      (let ((head (parse-type)))
        (expect! '=)
        `(type ,(car head) ,(cdr head) ,@(parse-separated 'bar parse-variant)))
      (parse-binding)))

(define (parse-program tokens)
  (set! remaining tokens)
  (let ((declarations (parse-while '(let type) parse-declaration)))
    (expect! 'eof)
    (cons '(type list (a) (Nil) (Cons a (list a))) declarations)))

;;;; Types
;;;
;;; A type is an unknown, or a list of a name and arguments. An unknown's level is the depth of the
;;; `let` that owns it, or `generic` once that has generalized it.

(define-record-type unknown
  (make-unknown level link)
  unknown?
  (level unknown-level set-unknown-level!)
  (link unknown-link set-unknown-link!))

(define generic 1000000)
(define int-type '(int))
(define bool-type '(bool))

(define (fresh-type level)
  (make-unknown level #f))

(define (prune type)
  (if (and (unknown? type) (unknown-link type))
      (let ((end (prune (unknown-link type))))
        (set-unknown-link! type end)
        end)
      type))

(define (type->string type)
  (define seen '())
  (define (name-of unknown)
    (unless (memq unknown seen)
      (set! seen (append seen (list unknown))))
    (string #\' (integer->char (+ (char->integer #\a) (position unknown seen)))))
  (define (show type nested?)
    (let ((type (prune type)))
      (if (unknown? type)
          (name-of type)
          (tag-case type
            ((arrow from to)
             (let* ((from (show from #t))
                    (text (string-append from " -> " (show to #f))))
               (if nested? (string-append "(" text ")") text)))
            ((tuple . parts)
             (show-all parts))
            (else
             (string-append (symbol->string (car type))
                            (if (null? (cdr type)) "" (show-all (cdr type)))))))))
  (define (show-all types)
    (string-append "(" (join (map-in-order (lambda (type) (show type #f)) types) ", ") ")"))
  (show type #f))

(define (for-each-unknown visit type)
  (let ((type (prune type)))
    (if (unknown? type)
        (visit type)
        (for-each (lambda (part) (for-each-unknown visit part)) (cdr type)))))

(define (link! unknown type)
  (for-each-unknown
   (lambda (inner)
     (when (eq? inner unknown)
       (complain 'types "a type would contain itself: " (type->string type)))
     (set-unknown-level! inner (min (unknown-level inner) (unknown-level unknown))))
   type)
  (set-unknown-link! unknown type))

(define (unify! a b)
  (let ((a (prune a)) (b (prune b)))
    (cond ((eq? a b) #t)
          ((unknown? a) (link! a b))
          ((unknown? b) (link! b a))
          ((and (eq? (car a) (car b)) (= (length a) (length b)))
           (for-each unify! (cdr a) (cdr b)))
          (else
           (complain 'types (type->string a) " is not " (type->string b))))))

(define (generalize! type level)
  (for-each-unknown (lambda (unknown)
                      (when (> (unknown-level unknown) level)
                        (set-unknown-level! unknown generic)))
                    type)
  type)

(define (instantiate type level)
  (let ((copies '()))
    (let copy ((type type))
      (let ((type (prune type)))
        (cond ((pair? type) (cons (car type) (map copy (cdr type))))
              ((< (unknown-level type) generic) type)
              ((assq type copies) => cdr)
              (else
               (let ((new (fresh-type level)))
                 (set! copies (cons (cons type new) copies))
                 new)))))))

;;;; Type inference

(define-record-type variant
  (make-variant tag siblings signature)
  variant?
  (tag variant-tag)
  (siblings variant-siblings)
  (signature variant-signature))

(define variants '())

(define (find-variant name)
  (cond ((assq name variants) => cdr)
        (else (complain 'types "unknown constructor " name))))

(define (declare-type! name parameters cases)
  (let ((unknowns (map (lambda (parameter) (cons parameter (fresh-type generic))) parameters)))
    (define (convert written)
      (cond ((pair? written) (cons (car written) (map convert (cdr written))))
            ((assq written unknowns) => cdr)
            (else (complain 'types "unknown type variable " written))))
    (for-each (lambda (entry tag)
                (let ((signature (convert `(signature (,name ,@parameters) ,@(cdr entry)))))
                  (set! variants
                        (cons (cons (car entry) (make-variant tag (length cases) signature))
                              variants))))
              cases
              (iota (length cases)))))

(define (constant-type value)
  (if (boolean? value) bool-type int-type))

(define (construction-type name argument-types level)
  (with-fields (cdr (instantiate (variant-signature (find-variant name)) level)) (result . fields)
    (unless (= (length fields) (length argument-types))
      (complain 'types name " takes " (length fields) " arguments"))
    (for-each unify! fields argument-types)
    result))

;; Returns the pattern's type, and the environment with its variables added.
(define (infer-pattern pattern environment level)
  (define (walk pattern)
    (tag-case pattern
      ((any) (fresh-type level))
      ((constant value) (constant-type value))
      ((variable name)
       (let ((type (fresh-type level)))
         (set! environment (cons (cons name type) environment))
         type))
      ((tuple . parts) `(tuple ,@(map-in-order walk parts)))
      ((construct name . parts) (construction-type name (map-in-order walk parts) level))))
  (let ((type (walk pattern)))
    (values type environment)))

(define (infer-binding tag name value environment level)
  (let* ((inner (+ level 1))
         (self (fresh-type inner))
         (scope (if (eq? tag 'letrec) (cons (cons name self) environment) environment)))
    (unify! self (infer value scope inner))
    (cons (cons name (generalize! self level)) environment)))

(define (infer expression environment level)
  (define (recur expression)
    (infer expression environment level))
  (tag-case expression
    ((constant value) (constant-type value))
    ((variable name)
     (cond ((assq name environment) => (lambda (entry) (instantiate (cdr entry) level)))
           (else (complain 'types "unbound variable " name))))
    ((function name body)
     (let ((parameter (fresh-type level)))
       `(arrow ,parameter ,(infer body (cons (cons name parameter) environment) level))))
    ((call f argument)
     (let* ((callee (recur f))
            (result (fresh-type level)))
       (unify! callee `(arrow ,(recur argument) ,result))
       result))
    ((if test yes no)
     (unify! (recur test) bool-type)
     (let ((type (recur yes)))
       (unify! type (recur no))
       type))
    ((let name value body)
     (infer body (infer-binding 'let name value environment level) level))
    ((letrec name value body)
     (infer body (infer-binding 'letrec name value environment level) level))
    ((operator operator a b)
     (unify! (recur a) int-type)
     (unify! (recur b) int-type)
     (if (memq operator '(+ - * / mod)) int-type bool-type))
    ((tuple . parts)
     `(tuple ,@(map-in-order recur parts)))
    ((construct name . parts)
     (construction-type name (map-in-order recur parts) level))
    ((match subject . clauses)
     (let ((subject-type (recur subject))
           (result (fresh-type level)))
       (for-each (lambda (clause)
                   (let-values (((type scope) (infer-pattern (car clause) environment level)))
                     (unify! subject-type type)
                     (unify! result (infer (cdr clause) scope level))))
                 clauses)
       result))))

;; Returns each top-level name with its type, the last one first.
(define (infer-program declarations)
  (set! variants '())
  (fold (lambda (declaration environment)
          (tag-case declaration
            ((type name parameters . cases)
             (declare-type! name parameters cases)
             environment)
            (else
             (with-fields declaration (tag name value)
               (infer-binding tag name value environment 0)))))
        '()
        declarations))

;;;; Lowering to lambda terms
;;;
;;; Terms: (constant c) (local v) (lambda self v body) (call f e) (if a b c) (let v e body)
;;;   (primitive op e ...) (block tag e ...) (field i e) (fail)
;;; Every variable is a record that is bound once, so terms can move without capture.

(define-record-type local
  (new-local name uses)
  local?
  (name local-name)
  (uses local-uses set-local-uses!))

(define (make-local name)
  (new-local name 0))

(define (conjoin tests)
  (cond ((null? tests) '(constant #t))
        ((null? (cdr tests)) (car tests))
        (else `(if ,(car tests) ,(conjoin (cdr tests)) (constant #f)))))

;; Returns the tests that `subject` must pass, and the names that it binds, each with its term.
(define (analyse-pattern pattern subject)
  (let ((tests '()) (bindings '()))
    (define (require! term value)
      (set! tests (cons `(primitive = ,term (constant ,value)) tests)))
    (define (walk-fields parts subject)
      (for-each (lambda (part i) (walk part `(field ,i ,subject)))
                parts
                (iota (length parts))))
    (define (walk pattern subject)
      (tag-case pattern
        ((any) #t)
        ((constant value) (require! subject value))
        ((variable name) (set! bindings (cons (cons name subject) bindings)))
        ((tuple . parts) (walk-fields parts subject))
        ((construct name . parts)
         (let ((variant (find-variant name)))
           (when (> (variant-siblings variant) 1)
             (require! `(primitive tag ,subject) (variant-tag variant)))
           (walk-fields parts subject)))))
    (walk pattern subject)
    (values (reverse tests) bindings)))

(define (lower-let name term scope lower-body)
  (let ((variable (make-local name)))
    `(let ,variable ,term ,(lower-body (cons (cons name variable) scope)))))

(define (lower-clauses clauses subject scope)
  (if (null? clauses)
      '(fail)
      (let-values (((tests bindings) (analyse-pattern (caar clauses) subject)))
        `(if ,(conjoin tests)
             ,(let bind ((bindings bindings) (scope scope))
                (if (null? bindings)
                    (lower (cdar clauses) scope)
                    (lower-let (caar bindings) (cdar bindings) scope
                               (lambda (scope) (bind (cdr bindings) scope)))))
             ,(lower-clauses (cdr clauses) subject scope)))))

(define (lower-function own-name parameter body scope)
  (let ((self (make-local own-name))
        (variable (make-local parameter)))
    `(lambda ,self ,variable
       ,(lower body `((,parameter . ,variable) (,own-name . ,self) ,@scope)))))

(define (lower expression scope)
  (define (recur expression)
    (lower expression scope))
  (tag-case expression
    ((constant value) expression)
    ((variable name) `(local ,(cdr (assq name scope))))
    ((function name body) (lower-function #f name body scope))
    ((call f argument) `(call ,(recur f) ,(recur argument)))
    ((if . parts) `(if ,@(map recur parts)))
    ((let name value body)
     (lower-let name (recur value) scope (lambda (scope) (lower body scope))))
    ((letrec name value body)
     (lower-let name (lower-function name (cadr value) (caddr value) scope) scope
                (lambda (scope) (lower body scope))))
    ((operator operator a b) `(primitive ,operator ,(recur a) ,(recur b)))
    ((tuple . parts) `(block 0 ,@(map recur parts)))
    ((construct name . parts)
     (let ((tag (variant-tag (find-variant name))))
       (if (null? parts)
           `(constant ,tag)
           `(block ,tag ,@(map recur parts)))))
    ((match subject . clauses)
     (let ((variable (make-local 'subject)))
       `(let ,variable ,(recur subject)
          ,(lower-clauses clauses `(local ,variable) scope))))))

(define (lower-program declarations)
  (lower (fold-right (lambda (declaration body)
                       (if (eq? (car declaration) 'type)
                           body
                           `(,@declaration ,body)))
                     '(variable main)
                     declarations)
         '()))

;;;; The simplifier

(define (subterms term)
  (tag-case term
    ((call . parts) parts)
    ((if . parts) parts)
    ((let variable . parts) parts)
    ((lambda self variable . parts) parts)
    ((primitive operator . parts) parts)
    ((block tag . parts) parts)
    ((field index . parts) parts)
    (else '())))

(define (bound-here term)
  (tag-case term
    ((let variable value body) (list variable))
    ((lambda self variable body) (list self variable))
    (else '())))

(define (term-size term)
  (fold (lambda (part size) (+ size (term-size part))) 1 (subterms term)))

(define (count-uses! term)
  (for-each (lambda (variable) (set-local-uses! variable 0)) (bound-here term))
  (if (eq? (car term) 'local)
      (set-local-uses! (cadr term) (+ (local-uses (cadr term)) 1))
      (for-each count-uses! (subterms term))))

(define (free-variables term)
  (if (eq? (car term) 'local)
      (cdr term)
      (without (fold (lambda (part free) (union (free-variables part) free)) '() (subterms term))
               (bound-here term))))

(define (constant? term)
  (eq? (car term) 'constant))

(define (atomic? term)
  (memq (car term) '(constant local)))

;; Whether evaluating the term can neither fail nor loop.
(define (harmless? term)
  (tag-case term
    ((lambda . parts) #t)
    ((call . parts) #f)
    ((fail) #f)
    ((primitive operator . parts)
     (and (not (memq operator '(/ mod))) (every? harmless? parts)))
    (else (every? harmless? (subterms term)))))

(define (tag-of value)
  (if (vector? value) (vector-ref value 0) value))

(define primitives
  (list (cons '+ +)
        (cons '- -)
        (cons '* *)
        (cons '/ quotient)
        (cons 'mod modulo)
        (cons '= eqv?)
        (cons '<> (lambda (a b) (not (eqv? a b))))
        (cons '< <)
        (cons '> >)
        (cons '<= <=)
        (cons '>= >=)
        (cons 'tag tag-of)))

(define (simplify-primitive operator operands)
  (let ((term `(primitive ,operator ,@operands)))
    (cond ((and (every? constant? operands) (harmless? term))
           `(constant ,(apply (cdr (assq operator primitives)) (map cadr operands))))
          ((and (memq operator '(+ -)) (equal? (cadr operands) '(constant 0)))
           (car operands))
          ((and (memq operator '(* /)) (equal? (cadr operands) '(constant 1)))
           (car operands))
          (else term))))

(define (simplify-let variable value body substitution)
  (cond ((and (= (local-uses variable) 0) (harmless? value))
         (simplify body substitution))
        ((or (atomic? value)
             (and (= (local-uses variable) 1) (eq? (car value) 'field)))
         (simplify body (cons (cons variable value) substitution)))
        (else `(let ,variable ,value ,(simplify body substitution)))))

(define (simplify term substitution)
  (define (recur term)
    (simplify term substitution))
  (tag-case term
    ((local variable)
     (cond ((assq variable substitution) => cdr)
           (else term)))
    ((lambda self variable body)
     `(lambda ,self ,variable ,(recur body)))
    ((call f argument)
     (if (and (eq? (car f) 'lambda) (= (local-uses (cadr f)) 0))
         (simplify-let (caddr f) (recur argument) (cadddr f) substitution)
         `(call ,(recur f) ,(recur argument))))
    ((if test yes no)
     (let ((test (recur test)))
       (cond ((constant? test) (recur (if (cadr test) yes no)))
             ((and (equal? yes '(constant #t)) (equal? no '(constant #f))) test)
             (else `(if ,test ,(recur yes) ,(recur no))))))
    ((let variable value body)
     (simplify-let variable (recur value) body substitution))
    ((primitive operator . operands)
     (simplify-primitive operator (map recur operands)))
    ((block tag . parts)
     `(block ,tag ,@(map recur parts)))
    ((field index block)
     `(field ,index ,(recur block)))
    (else term)))

(define (optimize term)
  (count-uses! term)
  (let ((simpler (simplify term '())))
    (if (< (term-size simpler) (term-size term))
        (optimize simpler)
        simpler)))

;;;; Code generation
;;;
;;; The machine has an accumulator and a stack. A function finds its argument on top of the stack,
;;; and its free variables in its closure.

(define-record-type label
  (new-label address)
  label?
  (address label-address set-label-address!))

(define (make-label)
  (new-label #f))

(define-record-type frame
  (make-frame self captured slots)
  frame?
  (self frame-self)
  (captured frame-captured)
  (slots frame-slots))

(define (frame-push frame variable)
  (make-frame (frame-self frame) (frame-captured frame) (cons variable (frame-slots frame))))

(define (frame-depth frame)
  (length (frame-slots frame)))

(define (generate-program term)
  (define code '())
  (define waiting '())

  (define (emit! . instruction)
    (set! code (cons instruction code)))

  (define (generate-variable variable frame)
    (cond ((position variable (frame-slots frame)) => (lambda (i) (emit! 'slot i)))
          ((position variable (frame-captured frame)) => (lambda (i) (emit! 'captured i)))
          ((eq? variable (frame-self frame)) (emit! 'self))
          (else (error "variable out of scope" (local-name variable)))))

  (define (push-all terms frame)
    (fold (lambda (term frame)
            (generate term frame #f)
            (emit! 'push)
            (frame-push frame #f))
          frame
          terms))

  (define (generate-value term frame)
    (tag-case term
      ((constant value) (emit! 'constant value))
      ((local variable) (generate-variable variable frame))
      ((lambda self variable body)
       (let ((entry (make-label))
             (captured (free-variables term)))
         (set! waiting (cons (list entry body (make-frame self captured (list variable))) waiting))
         (push-all (map (lambda (variable) `(local ,variable)) captured) frame)
         (emit! 'closure entry (length captured))))
      ((primitive operator first . rest)
       (if (null? rest)
           (generate first frame #f)
           (generate (car rest) (push-all (list first) frame) #f))
       (emit! operator))
      ((block tag . parts)
       (push-all parts frame)
       (emit! 'block tag (length parts)))
      ((field index block)
       (generate block frame #f)
       (emit! 'field index))
      ((fail) (emit! 'fail))))

  (define (generate term frame tail?)
    (tag-case term
      ((call f argument)
       (generate f (push-all (list argument) frame) #f)
       (if tail?
           (emit! 'tail-call (frame-depth frame))
           (emit! 'call)))
      ((if test yes no)
       (let ((otherwise (make-label))
             (done (make-label)))
         (generate test frame #f)
         (emit! 'unless otherwise)
         (generate yes frame tail?)
         (emit! 'jump done)
         (emit! 'label otherwise)
         (generate no frame tail?)
         (emit! 'label done)))
      ((let variable value body)
       (generate value frame #f)
       (emit! 'push)
       (generate body (frame-push frame variable) tail?)
       (emit! 'drop 1))
      (else
       (generate-value term frame)
       (when tail?
         (emit! 'return (frame-depth frame))))))

  ;; The program starts with its size on the stack, and passes that to `main`.
  (generate term (make-frame #f '() '(#f)) #f)
  (emit! 'call)
  (emit! 'halt)
  (do () ((null? waiting) (reverse code))
    (with-fields (car waiting) (entry body frame)
      (set! waiting (cdr waiting))
      (emit! 'label entry)
      (generate body frame #t))))

;;;; The peephole optimizer and the assembler

(define (ends-block? instruction)
  (memq (car instruction) '(jump return tail-call fail halt)))

(define (peephole code)
  (let loop ((code code) (done '()))
    (define (next-are? . names)
      (let check ((names names) (code code))
        (or (null? names)
            (and (pair? code)
                 (eq? (car names) (caar code))
                 (check (cdr names) (cdr code))))))
    (define (replace count instruction)
      (loop (cons instruction (list-tail code count)) done))
    (cond ((null? code) (reverse done))
          ((and (pair? done) (ends-block? (car done)) (not (next-are? 'label)))
           (loop (cdr code) done))
          ((next-are? 'drop 'drop)
           (replace 2 `(drop ,(+ (cadar code) (cadadr code)))))
          ((next-are? 'push 'constant '+)
           (replace 3 `(add ,(cadadr code))))
          ((next-are? 'push 'constant '-)
           (replace 3 `(add ,(- (cadadr code)))))
          ((next-are? 'push 'constant '= 'unless)
           (replace 4 `(unless-equal ,(cadr (cadddr code)) ,(cadadr code))))
          ((and (next-are? 'jump 'label) (eq? (cadar code) (cadadr code)))
           (loop (cdr code) done))
          (else (loop (cdr code) (cons (car code) done))))))

(define (assemble code)
  (let* ((size (fold (lambda (instruction address)
                       (tag-case instruction
                         ((label label)
                          (set-label-address! label address)
                          address)
                         (else (+ address (length instruction)))))
                     0
                     code))
         (words (make-vector size 0)))
    (fold (lambda (instruction address)
            (if (eq? (car instruction) 'label)
                address
                (fold (lambda (word address)
                        (vector-set! words address (if (label? word) (label-address word) word))
                        (+ address 1))
                      address
                      instruction)))
          0
          code)
    words))

;;;; The machine
;;;
;;; A block is a vector of a tag and fields; a closure, of an address and captured values. A call
;;; leaves the return address and the caller's closure under the argument.

(define (execute code argument)
  (define stack (make-vector 50000 0))
  (define (gather head count top)
    (let ((object (make-vector (+ count 1) head)))
      (vector-copy! object 1 stack (- top count) top)
      object))
  (vector-set! stack 0 argument)
  (let run ((pc 0) (value 0) (top 1) (closure #f))
    (define (operand n)
      (vector-ref code (+ pc n)))
    (define (below n)
      (vector-ref stack (- top n 1)))
    (define (yield value size)
      (run (+ pc size) value top closure))
    (define (binary result)
      (run (+ pc 1) result (- top 1) closure))
    (case (vector-ref code pc)
      ((slot) (yield (below (operand 1)) 2))
      ((push)
       (vector-set! stack top value)
       (run (+ pc 1) value (+ top 1) closure))
      ((captured) (yield (vector-ref closure (+ (operand 1) 1)) 2))
      ((constant) (yield (operand 1) 2))
      ((self) (yield closure 1))
      ((field) (yield (vector-ref value (+ (operand 1) 1)) 2))
      ((tag) (yield (tag-of value) 1))
      ((add) (yield (+ value (operand 1)) 2))
      ((drop) (run (+ pc 2) value (- top (operand 1)) closure))
      ((jump) (run (operand 1) value top closure))
      ((unless) (run (if value (+ pc 2) (operand 1)) value top closure))
      ((unless-equal)
       (run (if (eqv? value (operand 2)) (+ pc 3) (operand 1)) value top closure))
      ((closure block)
       (run (+ pc 3) (gather (operand 1) (operand 2) top) (- top (operand 2)) closure))
      ((call)
       (vector-set! stack (+ top 1) (below 0))
       (vector-set! stack top closure)
       (vector-set! stack (- top 1) (+ pc 1))
       (run (vector-ref value 0) value (+ top 2) value))
      ((tail-call)
       (let ((new-top (- top (operand 1))))
         (vector-set! stack (- new-top 1) (below 0))
         (run (vector-ref value 0) value new-top value)))
      ((return)
       (let ((depth (operand 1)))
         (run (below (+ depth 1)) value (- top depth 2) (below depth))))
      ((+) (binary (+ (below 0) value)))
      ((-) (binary (- (below 0) value)))
      ((*) (binary (* (below 0) value)))
      ((/) (binary (quotient (below 0) value)))
      ((mod) (binary (modulo (below 0) value)))
      ((=) (binary (eqv? (below 0) value)))
      ((<>) (binary (not (eqv? (below 0) value))))
      ((<) (binary (< (below 0) value)))
      ((>) (binary (> (below 0) value)))
      ((<=) (binary (<= (below 0) value)))
      ((>=) (binary (>= (below 0) value)))
      ((halt) value)
      ((fail) (error "no pattern matches at" pc))
      (else (error "bad instruction at" pc)))))

;;;; The driver

;; Returns the code, and the types of the top-level names.
(define (compile text)
  (let* ((declarations (parse-program (tokenize text)))
         (types (infer-program declarations)))
    (values (assemble (peephole (generate-program (optimize (lower-program declarations)))))
            (reverse types))))

(define sample "
type option('a) = None | Some of 'a
type tree('k, 'v) = Leaf | Node of tree('k, 'v) * 'k * 'v * tree('k, 'v)
type formula = Number of int | Input | Sum of formula * formula | Product of formula * formula

let compose f g x = f (g x)
let unused x = x * (2 + 3) + 0
let modulus = 1000 * 1000 + 3

let rec fold f state xs =
  match xs with
  | [] -> state
  | x :: rest -> fold f (f state x) rest
  end

let rec map f xs = match xs with | [] -> [] | x :: rest -> f x :: map f rest end
let reverse xs = fold (fun done x -> x :: done) [] xs
let rec range a b = if a >= b then [] else a :: range (a + 1) b
let hash xs = fold (fun h x -> (h * 31 + x) mod modulus) 7 xs

# Merge sort.
let rec split xs =
  match xs with
  | a :: b :: rest -> match split rest with | (left, right) -> (a :: left, b :: right) end
  | _ -> (xs, [])
  end

let rec merge less pair =
  match pair with
  | ([], ys) -> ys
  | (xs, []) -> xs
  | (x :: xs, y :: ys) ->
      if less y x then y :: merge less (x :: xs, ys) else x :: merge less (xs, y :: ys)
  end

let rec sort less xs =
  match split xs with
  | (few, []) -> few
  | (left, right) -> merge less (sort less left, sort less right)
  end

# Search trees.
let rec find key tree =
  match tree with
  | Leaf -> None
  | Node(left, k, v, right) ->
      if key < k then find key left else if key > k then find key right else Some(v)
  end

let rec insert key value tree =
  match tree with
  | Leaf -> Node(Leaf, key, value, Leaf)
  | Node(left, k, v, right) ->
      if key < k then Node(insert key value left, k, v, right)
      else if key = k then Node(left, k, value, right)
      else Node(left, k, v, insert key value right)
  end

let default fallback option = match option with | Some(x) -> x | None -> fallback end
let tally tree key = insert key (default 0 (find key tree) + 1) tree

# Formulas.
let rec derive formula =
  match formula with
  | Number(_) -> Number(0)
  | Input -> Number(1)
  | Sum(a, b) -> Sum(derive a, derive b)
  | Product(a, b) -> Sum(Product(derive a, b), Product(a, derive b))
  end

let rec value x formula =
  match formula with
  | Number(n) -> n
  | Input -> x
  | Sum(a, b) -> (value x a + value x b) mod modulus
  | Product(a, b) -> value x a * value x b mod modulus
  end

let polynomial cs = fold (fun f c -> Sum(Product(f, Input), Number(c))) (Number(1)) cs

let trial n =
  let scramble = fun i -> (i * i * 7919 + n) mod 1009 in
  let numbers = map scramble (range 0 200) in
  let counts = fold tally (Leaf) numbers in
  let odd = (fun k -> k mod 2 <> 0 && k > 0 || false) n in
  hash [hash (sort (fun a b -> if odd then a < b else b <= a) numbers);
        hash (map (fun k -> default 0 (find k counts)) (range 0 100));
        value n (compose derive derive (polynomial [3; 1; 4; 1; 5; 9; 2; 6]))]

let main size = hash (reverse (map trial (range 0 size)))
")

(define faulty-samples
  '("let main x = x ? 1"
    "let main x = if x then 1"
    "let main x = y"
    "let main x = x x"
    "let main x = [1; true]"
    "type t = A of int let main x = A(1, 2)"))

(define (show . parts)
  (for-each display parts)
  (newline))

(define (show-rejection text)
  (guard (e ((compile-error? e)
             (show (compile-error-phase e) ": " (compile-error-message e))))
    (compile text)
    (show "accepted")))

(let* ((repeats (read))
       (size (read)))
  (do ((i 1 (+ i 1))) ((>= i repeats))
    (compile sample))
  (let-values (((code types) (compile sample)))
    (for-each (lambda (entry) (show (car entry) " : " (type->string (cdr entry)))) types)
    (show (vector-length code) " words of code")
    (show "result " (execute code size)))
  (for-each show-rejection faulty-samples))
