;;; SRFI 26: procedures made by leaving holes in a call.

(define-library (srfi 26)
  (import (scheme base))
  (export cut cute)
  (begin
    (define-syntax cut
      (syntax-rules ()
        ((_ . items) (%fill-holes at-each-call items () () ()))))

    (define-syntax cute
      (syntax-rules ()
        ((_ . items) (%fill-holes once items () () ()))))

    ;; Moves each item into the call, making a parameter for a hole, and a binding for an expression
    ;; that is evaluated once.
    (define-syntax %fill-holes
      (syntax-rules (<> <...> once)
        ((_ time () bindings parameters call) (let bindings (lambda parameters call)))
        ((_ time (<...>) bindings (parameter ...) (part ...))
         (let bindings (lambda (parameter ... . rest) (apply part ... rest))))
        ((_ time (<> . items) bindings (parameter ...) (part ...))
         (%fill-holes time items bindings (parameter ... hole) (part ... hole)))
        ((_ once (item . items) (binding ...) parameters (part ...))
         (%fill-holes once items (binding ... (value item)) parameters (part ... value)))
        ((_ time (item . items) bindings parameters (part ...))
         (%fill-holes time items bindings parameters (part ... item)))))))
