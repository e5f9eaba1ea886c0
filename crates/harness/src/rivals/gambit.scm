;; Takes the place of a program's imports under Gambit 4.9.3. Every check stays. It has no `syntax-rules`.
(declare (standard-bindings) (extended-bindings) (block) (safe))

(define-macro (let-values bindings . body)
  (if (null? bindings)
      `(let () ,@body)
      `(receive ,(caar bindings) ,(cadar bindings) (let-values ,(cdr bindings) ,@body))))
(define (digit-value character) (and (char-numeric? character) (- (char->integer character) 48)))
(define (string-downcase text) (string-map char-downcase text))
