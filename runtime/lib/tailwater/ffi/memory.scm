;;; Reading and writing C's values, behind a pointer or in a bytevector, and the layout of structs.

;; `memory` is an address or a bytevector.
(define-syntax %load-foreign
  (syntax-rules ()
    ((_ memory offset (value machine size exported imported))
     (let ((value (%case-spelling machine
                    ((void) (syntax-error "memory cannot hold `void`"))
                    ((string) (%string-at (%foreign (load int64) memory offset)))
                    (else (%foreign (load machine) memory offset)))))
       imported))))

(define-syntax %store-foreign
  (syntax-rules ()
    ((_ memory offset given (value machine size exported imported))
     (%case-spelling machine
       ((string memory)
        (syntax-error "C cannot keep an object that moves; use `pointer`, with `string->pointer` or `bytevector->pointer`"))
       (else (let ((value given)) (%foreign (store machine) memory offset exported)))))))

;; Checks a place and an offset, and goes on with (access memory offset operand ... description).
(define-syntax %access-foreign
  (syntax-rules ()
    ((_ place-expression offset-expression (access operand ...) (value machine size . conversions))
     (let ((place place-expression) (offset offset-expression))
       (unless (%fixnum? offset) (%fail-type "expected an offset in bytes, got" offset))
       (let ((memory (cond ((bytevector? place)
                            (if (and (<= 0 offset) (<= offset (- (bytevector-length place) size)))
                                place
                                (%fail "the bytevector has no room at this offset for this many bytes:" offset size)))
                           ((pointer? place) (%followed-address place))
                           (else (%fail-type "expected a pointer or a bytevector, got" place)))))
         (access memory offset operand ... (value machine size . conversions)))))))

(define-syntax foreign-ref
  (syntax-rules ()
    ((_ type place) (foreign-ref type place 0))
    ((_ type place offset) (%with-c-type type (%access-foreign place offset (%load-foreign))))))

(define-syntax foreign-set!
  (syntax-rules ()
    ((_ type place offset value) (%with-c-type type (%access-foreign place offset (%store-foreign value))))))

(define-syntax foreign-sizeof
  (syntax-rules ()
    ((_ type) (%with-c-type type (%size-in-description)))))

(define-syntax %size-in-description
  (syntax-rules ()
    ((_ (value machine size . conversions))
     (%case-spelling machine ((void) (syntax-error "`void` has no size")) (else size)))))

(define-syntax define-foreign-struct
  (syntax-rules ()
    ((_ size (type accessor ...) ...) (%define-foreign-fields size 0 1 (type accessor ...) ...))))

(define-syntax %align-foreign
  (syntax-rules ()
    ((_ offset alignment) (* (quotient (+ offset alignment -1) alignment) alignment))))

;; `end` is where the fields so far end, and `alignment` the strictest of theirs.
(define-syntax %define-foreign-fields
  (syntax-rules ()
    ((_ size end alignment) (define size (%align-foreign end alignment)))
    ((_ size end alignment ((array type count)) field ...)
     (%define-foreign-field (size end alignment field ...) type (%array-length array type count) offset))
    ((_ size end alignment ((array type count) getter) field ...)
     (%define-foreign-field (size end alignment field ...) type (%array-length array type count) offset
                            (define (getter place) (pointer+ place offset))))
    ((_ size end alignment (type) field ...)
     (%define-foreign-field (size end alignment field ...) type 1 offset))
    ((_ size end alignment (type getter) field ...)
     (%define-foreign-field (size end alignment field ...) type 1 offset
                            (define (getter place) (foreign-ref type place offset))))
    ((_ size end alignment (type #f setter) field ...)
     (%define-foreign-field (size end alignment field ...) type 1 offset
                            (define (setter place value) (foreign-set! type place offset value))))
    ((_ size end alignment (type getter setter) field ...)
     (%define-foreign-field (size end alignment field ...) type 1 offset
                            (define (getter place) (foreign-ref type place offset))
                            (define (setter place value) (foreign-set! type place offset value))))
    ((_ size end alignment wrong field ...)
     (syntax-error "expected a field, (TYPE [GETTER [SETTER]]) or ((array TYPE COUNT) [GETTER]), found" wrong))))

(define-syntax %array-length
  (syntax-rules ()
    ((_ word type count)
     (%case-spelling word ((array) count) (else (syntax-error "this is not a C type:" (word type count)))))))

(define-syntax %define-foreign-field
  (syntax-rules ()
    ((_ (size end alignment field ...) type count offset accessor ...)
     (begin
       (define width (foreign-sizeof type))
       (define offset (%align-foreign end width))
       (define next-end (+ offset (* width count)))
       (define next-alignment (if (< alignment width) width alignment))
       accessor ...
       (%define-foreign-fields size next-end next-alignment field ...)))))
