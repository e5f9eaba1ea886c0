;;; Pointers. The null pointer is #f, so nothing can be read or written through it.

;; The address is signed, which keeps markers such as `(void *) -1` small.
(define-record-type pointer (%make-pointer address) pointer? (address %pointer-address))

;; The address of a pointer that is about to be followed. No memory lies beyond the fixnums.
(define-syntax %followed-address
  (syntax-rules ()
    ((_ object)
     (let ((address (and (pointer? object) (%pointer-address object))))
       (if (%fixnum? address) address (%fail-type "expected a pointer to memory, got" object))))))

(define (pointer->integer object) (%to-c-pointer object))

(define (integer->pointer address)
  (let ((address (%to-c-int64 address)))
    (%from-c-pointer address)))

(define (pointer=? first second) (= (%to-c-pointer first) (%to-c-pointer second)))

(define (pointer+ object offset)
  (let* ((address (+ (%followed-address object) (%to-c-int64 offset)))
         (address (%to-c-int64 address)))
    (%from-c-pointer address)))

(define-syntax foreign-address
  (syntax-rules ()
    ((_ name)
     (%case-spelling name
       (("") (%make-pointer (%foreign (address name))))
       (else (syntax-error "expected the name of a C function or variable, in a string, found" name))))))

(define (foreign-alloc size)
  (%check-count size)
  ;; For no bytes at all, C may give a null pointer.
  (let ((address (%foreign (call "calloc" (uint64 uint64) int64) (if (= size 0) 1 size) 1)))
    (or (%from-c-pointer address) (%fail "there is no memory for this many bytes:" size))))

(define (foreign-free object) (%foreign (call "free" (int64) void) (%to-c-pointer object)))

(define-syntax %copy-foreign!
  (syntax-rules ()
    ((_ to from count) (%foreign (call "memcpy" (memory memory uint64) void) to from count))))

(define (pointer->bytevector object count)
  (%check-count count)
  (let ((bytes (make-bytevector count)))
    (%copy-foreign! bytes (%followed-address object) count)
    bytes))

(define (bytevector->pointer bytes)
  (let ((copy (foreign-alloc (bytevector-length bytes))))
    (%copy-foreign! (%followed-address copy) bytes (bytevector-length bytes))
    copy))

(define (%string-at address)
  (%runtime tw_foreign_string_at address))

(define (pointer->string object) (%string-at (%followed-address object)))

(define (string->pointer text) (bytevector->pointer (%to-c-string text)))
