;; Takes the place of a program's imports under Gambit 4.9.3. Every check stays.
(include "~~lib/_syntax.scm")
(declare (standard-bindings) (extended-bindings) (block) (safe))

(define-syntax let-values
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ ((formals expression) binding ...) body ...)
     (call-with-values (lambda () expression) (lambda formals (let-values (binding ...) body ...))))))
(define (digit-value character) (and (char-numeric? character) (- (char->integer character) 48)))
(define (string-downcase text) (string-map char-downcase text))
