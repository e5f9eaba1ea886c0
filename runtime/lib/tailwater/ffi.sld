;;; Calls of C and from it, and access to its memory. docs/ffi.md is the manual.

(define-library (tailwater ffi)
  (import (tailwater core) (tailwater primitives) (tailwater checks) (tailwater numeric-vectors) (scheme base))
  (export foreign-procedure foreign-address foreign-errno set-foreign-errno!
          foreign-callback foreign-callback-free!
          foreign-alloc foreign-free foreign-sizeof foreign-ref foreign-set! define-foreign-struct
          pointer? pointer=? pointer+ pointer->integer integer->pointer
          pointer->string string->pointer pointer->bytevector bytevector->pointer)
  (include "ffi/types.scm" "ffi/pointers.scm" "ffi/memory.scm" "ffi/calls.scm" "ffi/callbacks.scm"))
