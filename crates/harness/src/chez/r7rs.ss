;;; The part of R7RS-small that the benchmarks need, for Chez Scheme 9.5 and 10.
;;;
;;; This is the first half of an R6RS top-level program: mod.rs appends the
;;; body of a benchmark and compiles the whole with compile-program.  The body
;;; sees only R7RS names, so it is free to define filter, sort, iota and so on.
;;;
;;; Wherever Chez has the operation, the name is bound to Chez's own primitive
;;; or syntax.  Where R7RS adds optional arguments, a call without them still
;;; expands to the primitive.
;;;
;;; Known differences from R7RS, on which no benchmark may depend:
;;;  - map, for-each and their vector and string kin want equal lengths;
;;;  - parameterize runs the converter again on the value it restores;
;;;  - record types are nongenerative, and Chez may build a record just once
;;;    (so the results are eq?) if it has no modifier and only constant fields;
;;;  - no => in case, no custom ellipsis, and the reader is Chez's (no #u8);
;;;  - whatever is missing from the export list below.

(import (rename (only (chezscheme) module import)
                (module %chez-module)
                (import %chez-import)))

(%chez-module
  (;; Chez's own syntax.
   ... => _ and begin case case-lambda cond define define-syntax define-values
   do else guard if lambda let let* let*-values let-syntax let-values letrec
   letrec* letrec-syntax or parameterize quasiquote quote set! syntax-rules
   unless unquote unquote-splicing when
   ;; Chez's own procedures.
   * + - / < <= = > >= abs acos append apply asin assq assv atan binary-port?
   boolean=? boolean? bytevector bytevector-length bytevector-u8-ref
   bytevector-u8-set! bytevector? caaar caadr caar cadar cadddr caddr cadr
   call-with-current-continuation call-with-port call-with-values call/cc car
   cdaar cdadr cdar cddar cddddr cdddr cddr cdr ceiling char->integer
   char-alphabetic? char-downcase char-foldcase char-lower-case? char-numeric?
   char-upcase char-upper-case? char-whitespace? char<=? char<? char=? char>=?
   char>? char? close-input-port close-output-port close-port complex? cons cos
   current-error-port current-input-port current-output-port denominator
   display dynamic-wind eof-object eof-object? eq? equal? eqv? even? exact
   exact-integer-sqrt exact? exit exp expt finite? floor flush-output-port
   for-each gcd inexact inexact? infinite? input-port? integer->char integer?
   lcm length list list->string list->vector list-copy list-ref list-tail list?
   log make-bytevector make-list make-parameter make-string make-vector map max
   memq memv min modulo nan? negative? newline not null? number->string number?
   numerator odd? open-input-string open-output-string output-port? pair?
   peek-char port? positive? procedure? quotient raise raise-continuable
   rational? rationalize read read-char real? remainder reverse round set-car!
   set-cdr! sin sqrt string string->number string->symbol string-append
   string-ci=? string-downcase string-foldcase string-for-each string-length
   string-ref string-set! string-upcase string<=? string<? string=? string>=?
   string>? string? substring symbol->string symbol=? symbol? tan textual-port?
   truncate values vector vector-for-each vector-length vector-map vector-ref
   vector-set! vector? with-exception-handler write write-char zero?
   ;; Chez's own procedures for longer paths, complex numbers and files.
   caaaar caaadr caadar caaddr cadaar cadadr caddar cdaaar cdaadr cdadar cdaddr
   cddaar cddadr cdddar angle imag-part magnitude make-polar make-rectangular
   real-part call-with-input-file delete-file file-exists? open-input-file
   with-input-from-file
   ;; Chez's own comparisons that ignore case.
   char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? string-ci<=? string-ci<?
   string-ci>=? string-ci>?
   ;; Defined below.
   assoc bytevector-append bytevector-copy bytevector-copy! define-record-type
   digit-value error error-object-irritants error-object-message error-object?
   exact-integer? floor-quotient floor-remainder floor/ get-output-string
   list-set! member read-line square string->list string->utf8 string-copy
   string-copy! string-map truncate-quotient truncate-remainder truncate/
   utf8->string vector->list vector-append vector-copy vector-copy!
   vector-fill! write-string call-with-output-file open-output-file)

  (%chez-import (prefix (chezscheme) chez:))

  ;; Imports a library except for the given names.  Unlike except, it accepts a
  ;; name that the library lacks, as Chez 9.5 lacks vector-append.

  (chez:define-syntax import-except
    (chez:lambda (form)
      (chez:syntax-case form ()
        [(keyword library name chez:...)
         (chez:let ([exports (chez:library-exports (chez:datum library))])
           (chez:with-syntax ([(present chez:...)
                               (chez:filter (chez:lambda (id) (chez:memq (chez:syntax->datum id) exports))
                                            (chez:syntax (name chez:...)))])
             (chez:syntax (chez:import (except library present chez:...)))))])))

  (import-except (chezscheme)
    assoc bytevector-copy bytevector-copy! case define-record-type error
    get-output-string member string->list string->utf8 string-copy string-copy!
    utf8->string vector->list vector-append vector-copy vector-fill!
    call-with-output-file open-output-file)

  (%chez-import (only (rnrs base) case))

  ;; Records: sealed, with a type descriptor known at compile time, and with
  ;; every field immutable that has no modifier.

  (define-syntax define-record-type
    (lambda (form)
      (define (field-clause spec)
        (syntax-case spec ()
          [(field get) #'(immutable field get)]
          [(field get set) #'(mutable field get set)]))
      (define (initial-value field arguments)
        (or (find (lambda (a) (bound-identifier=? a field)) arguments) #'#f))
      (syntax-case form ()
        [(_ type (make argument ...) is? (field procedure ...) ...)
         (with-syntax ([(clause ...) (map field-clause #'((field procedure ...) ...))]
                       [(value ...) (map (lambda (f) (initial-value f #'(argument ...)))
                                         #'(field ...))])
           #'(chez:define-record-type (type make is?)
               (nongenerative)
               (sealed #t)
               (fields clause ...)
               (protocol (lambda (new) (lambda (argument ...) (new value ...))))))])))

  ;; (define-inline name [formals body ...] ...) is a case-lambda whose matching
  ;; clause is copied to each call site, whatever the inliner's budget.

  (define-syntax define-inline
    (syntax-rules ()
      [(_ name [(formal ...) body ...] ...)
       (module ((name procedure))
         (define procedure (case-lambda [(formal ...) body ...] ...))
         (define-syntax name
           (lambda (form)
             (syntax-case form ()
               [(_ . operands)
                (= (length (syntax->list #'operands)) (length '(formal ...)))
                #'((lambda (formal ...) body ...) . operands)]
               ...
               [(_ . operands) #'(procedure . operands)]
               [_ #'procedure]))))]))

  ;; Errors

  (define-record-type r7rs-error
    (make-r7rs-error message irritants)
    r7rs-error?
    (message r7rs-error-message)
    (irritants r7rs-error-irritants))

  (define (error message . irritants)
    (raise (make-r7rs-error message irritants)))

  (define (error-object? x)
    (or (r7rs-error? x) (condition? x)))

  (define (error-object-message e)
    (cond [(r7rs-error? e) (r7rs-error-message e)]
          [(message-condition? e) (condition-message e)]
          [else ""]))

  (define (error-object-irritants e)
    (cond [(r7rs-error? e) (r7rs-error-irritants e)]
          [(irritants-condition? e) (condition-irritants e)]
          [else '()]))

  ;; Numbers

  (alias truncate-quotient quotient)
  (alias truncate-remainder remainder)
  (alias floor-remainder modulo)

  (define-inline square [(x) (* x x)])
  (define-inline exact-integer? [(x) (or (fixnum? x) (bignum? x))])
  (define-inline truncate/ [(n d) (values (quotient n d) (remainder n d))])

  (define-inline floor-quotient
    [(n d) (if (positive? d) (div n d) (div (- n) (- d)))])

  (define-inline floor/
    [(n d) (if (positive? d)
               (div-and-mod n d)
               (values (div (- n) (- d)) (modulo n d)))])

  ;; Lists

  (define-inline member
    [(x items) (chez:member x items)]
    [(x items same?) (memp (lambda (y) (same? x y)) items)])

  (define-inline assoc
    [(key alist) (chez:assoc key alist)]
    [(key alist same?) (assp (lambda (k) (same? key k)) alist)])

  (define (list-set! items k x)
    (set-car! (list-tail items k) x))

  ;; Vectors

  (define (vector-move! to at from start end)
    (let ([shift (fx- at start)])
      (if (fx<= shift 0)
          (do ([i start (fx+ i 1)]) [(fx>= i end)]
            (vector-set! to (fx+ i shift) (vector-ref from i)))
          (do ([i (fx- end 1) (fx- i 1)]) [(fx< i start)]
            (vector-set! to (fx+ i shift) (vector-ref from i))))))

  (define (subvector v start end)
    (let ([result (make-vector (fx- end start))])
      (vector-move! result 0 v start end)
      result))

  (define (fill-range! v x start end)
    (do ([i start (fx+ i 1)]) [(fx>= i end)]
      (vector-set! v i x)))

  (define-inline vector-copy
    [(v) (chez:vector-copy v)]
    [(v start) (subvector v start (vector-length v))]
    [(v start end) (subvector v start end)])

  (define-inline vector-copy!
    [(to at from) (vector-move! to at from 0 (vector-length from))]
    [(to at from start) (vector-move! to at from start (vector-length from))]
    [(to at from start end) (vector-move! to at from start end)])

  (define-inline vector-fill!
    [(v x) (chez:vector-fill! v x)]
    [(v x start) (fill-range! v x start (vector-length v))]
    [(v x start end) (fill-range! v x start end)])

  (define-inline vector->list
    [(v) (chez:vector->list v)]
    [(v start) (chez:vector->list (subvector v start (vector-length v)))]
    [(v start end) (chez:vector->list (subvector v start end))])

  (define (vector-append . parts)
    (let ([result (make-vector (fold-left (lambda (n v) (fx+ n (vector-length v))) 0 parts))])
      (fold-left (lambda (at v) (vector-copy! result at v) (fx+ at (vector-length v))) 0 parts)
      result))

  ;; Bytevectors

  (define (subbytevector b start end)
    (let ([result (make-bytevector (fx- end start))])
      (chez:bytevector-copy! b start result 0 (fx- end start))
      result))

  (define-inline bytevector-copy
    [(b) (chez:bytevector-copy b)]
    [(b start) (subbytevector b start (bytevector-length b))]
    [(b start end) (subbytevector b start end)])

  (define-inline bytevector-copy!
    [(to at from) (chez:bytevector-copy! from 0 to at (bytevector-length from))]
    [(to at from start)
     (chez:bytevector-copy! from start to at (fx- (bytevector-length from) start))]
    [(to at from start end) (chez:bytevector-copy! from start to at (fx- end start))])

  (define (bytevector-append . parts)
    (let ([result (make-bytevector
                    (fold-left (lambda (n b) (fx+ n (bytevector-length b))) 0 parts))])
      (fold-left (lambda (at b) (bytevector-copy! result at b) (fx+ at (bytevector-length b)))
                 0 parts)
      result))

  (define-inline utf8->string
    [(b) (chez:utf8->string b)]
    [(b start) (chez:utf8->string (bytevector-copy b start))]
    [(b start end) (chez:utf8->string (bytevector-copy b start end))])

  ;; Characters and strings

  (define-inline digit-value                ; ASCII digits only
    [(c) (and (char<=? #\0 c #\9) (char- c #\0))])

  (define-inline string-copy
    [(s) (chez:string-copy s)]
    [(s start) (substring s start (string-length s))]
    [(s start end) (substring s start end)])

  (define-inline string-copy!
    [(to at from) (chez:string-copy! from 0 to at (string-length from))]
    [(to at from start) (chez:string-copy! from start to at (fx- (string-length from) start))]
    [(to at from start end) (chez:string-copy! from start to at (fx- end start))])

  (define-inline string->list
    [(s) (chez:string->list s)]
    [(s start) (chez:string->list (string-copy s start))]
    [(s start end) (chez:string->list (substring s start end))])

  (define-inline string->utf8
    [(s) (chez:string->utf8 s)]
    [(s start) (chez:string->utf8 (string-copy s start))]
    [(s start end) (chez:string->utf8 (substring s start end))])

  (define string-map
    (case-lambda
      [(f s)
       (let* ([n (string-length s)] [result (make-string n)])
         (do ([i 0 (fx+ i 1)]) [(fx= i n) result]
           (string-set! result i (f (string-ref s i)))))]
      [(f . strings) (list->string (apply map f (map chez:string->list strings)))]))

  ;; Ports

  (define (open-output-file name)
    (chez:open-output-file name 'replace))

  (define (call-with-output-file name procedure)
    (chez:call-with-output-file name procedure 'replace))

  ;; Chez's own version empties the port.  A string port keeps all its text in
  ;; its buffer, so this too copies it just once.
  (define (get-output-string port)
    (substring (textual-port-output-buffer port) 0 (textual-port-output-index port)))

  (define-inline read-line
    [() (get-line (current-input-port))]
    [(port) (get-line port)])

  (define-inline write-string
    [(s) (put-string (current-output-port) s)]
    [(s port) (put-string port s)]
    [(s port start) (put-string port s start)]
    [(s port start end) (put-string port s start (fx- end start))]))
