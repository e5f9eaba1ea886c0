;;; Runs the code that the expander makes for `eval`, by first turning it into closures (Feeley and
;;; Lapalme, "Using Closures for Code Generation"). They are compiled Scheme, so tail calls,
;;; continuations and multiple values need no further work.
;;;
;;; An expansion is (RECIPES . CODE). The recipes make the objects that the code quotes: see
;;; evaluator/objects.scm. The locals are a list, innermost first, in which a `letrec` has one vector.
;;;
;;;   CODE = (constant OBJECT) | (standard INDEX) | (primitive NAME)
;;;        | (local DEPTH NAME)        | (set-local DEPTH NAME CODE)
;;;        | (member DEPTH INDEX NAME) | (set-member DEPTH INDEX NAME CODE)
;;;        | (global INDEX NAME)       | (set-global INDEX NAME CODE)
;;;        | (if CODE CODE CODE) | (begin CODE ...) | (let CODE CODE) | (call CODE CODE ...)
;;;        | (letrec SIZE CODE ...) | (initialize INDEX CODE)
;;;        | (lambda NAME CLAUSE ...), where CLAUSE = (exactly COUNT CODE) | (at-least COUNT CODE)
;;;        | (OPERATION TYPE FIELD TYPE-NAME CODE ...), for make-record, record?, record-ref, record-set!

(define-library (tailwater evaluator)
  (import (scheme base) (scheme case-lambda) (scheme cxr) (tailwater core) (tailwater primitives)
          (tailwater checks))
  (export %start-evaluation %run-expansion %on-interrupt! %unbound-message)
  (include "evaluator/objects.scm"
           "evaluator/expressions.scm"
           "evaluator/procedures.scm"))
