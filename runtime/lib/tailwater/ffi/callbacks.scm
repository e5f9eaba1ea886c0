;;; Callbacks. C waits on its own stack while the loop here calls the procedure; see
;;; runtime/src/foreign/callbacks.rs. The optimizer therefore sees every call that can happen.

;; For each entry, a thunk that reads C's arguments, calls the procedure and leaves its result; or #f.
(define %callbacks (vector))

(define (%callback-at index)
  (and (< index (vector-length %callbacks)) (vector-ref %callbacks index)))

(define %has-callbacks? #f)

;; Only a program that can make a callback reaches this definition, whose initializer then runs before
;; the program's first call of C.
(define %take-callback-entry
  (begin
    (set! %has-callbacks? #t)
    (%runtime tw_enable_callbacks)
    (lambda () (%runtime tw_callback_take_entry))))

(define-syntax foreign-callback
  (syntax-rules ()
    ((_ (parameter ...) result procedure) (%with-c-types (result parameter ...) (%make-foreign-callback procedure)))))

(define-syntax %make-foreign-callback
  (syntax-rules ()
    ((_ expression (result (value machine . details) ...))
     (let ((procedure expression))
       (unless (procedure? procedure) (%fault-1 "foreign-callback: expected a procedure, got" procedure))
       ;; The thunk's name is the one that a wrong result is reported under.
       (let ((foreign-callback
              (lambda ()
                (let* ((value (%load-foreign
                               (%runtime tw_callback_argument (%c-floating? machine)) 0
                               (value machine . details)))
                       ...
                       (returned (procedure value ...)))
                  (%leave-callback-result returned result)))))
         (%register-callback foreign-callback))))))

;; An integer fills the register, whatever its width.
(define-syntax %leave-callback-result
  (syntax-rules ()
    ((_ returned (value machine . details))
     (let ((address (%runtime tw_callback_result)))
       (%case-spelling machine
         ((void) (%unspecified))
         ((float double string memory) (%store-foreign address 0 returned (value machine . details)))
         (else (%store-foreign address 0 returned (value int64 . details))))))))

(define (%callback-index address) (%runtime tw_callback_entry_at address))

(define (%register-callback thunk)
  (let* ((address (or (%take-callback-entry)
                      (%fault-0 "foreign-callback: there is no room for another; use foreign-callback-free!")))
         (index (%callback-index address)))
    (when (<= (vector-length %callbacks) index)
      (let ((longer (make-vector (* 2 (+ index 1)) #f)))
        (vector-copy! longer 0 %callbacks)
        (set! %callbacks longer)))
    (vector-set! %callbacks index thunk)
    (%make-pointer address)))

(define (foreign-callback-free! callback)
  (let ((index (and (pointer? callback) (%callback-index (%pointer-address callback)))))
    (unless (and index (%callback-at index)) (%fail-type "expected a callback that has not been freed, got" callback))
    (vector-set! %callbacks index #f)
    (%runtime tw_callback_free_entry index)))

;; The serial number of the callback in progress, or 0.
(define %innermost-callback (make-parameter 0))

;; Gives the call's loans so far: a list that pairs each bytevector with the address that C has for it.
(define (%open-foreign-call)
  (%runtime tw_foreign_open (%innermost-callback))
  '())

;; A bytevector that is passed twice has one address. A null pointer is 0 already.
(define (%lend memory loans)
  (if (or (%fixnum? memory) (assq memory loans))
      loans
      (cons (cons memory (%runtime tw_foreign_lend memory)) loans)))

(define (%lent-address memory loans)
  (if (%fixnum? memory) memory (cdr (assq memory loans))))

(define (%reconcile-loans loans towards-c?)
  (do ((rest loans (cdr rest))) ((null? rest))
    (%runtime tw_foreign_reconcile (caar rest) (cdar rest) towards-c?)))

;; Runs callbacks until the C function that has just been started returns.
(define (%serve-callbacks loans)
  (let loop ()
    (let ((serial (%runtime tw_foreign_waiting)))
      (when serial
        (%reconcile-loans loans #f)
        (let ((thunk (%callback-at (%runtime tw_callback_index))))
          (unless thunk (%fault-0 "C called a callback that has been freed"))
          (parameterize ((%innermost-callback serial)) (thunk)))
        (unless (%runtime tw_callback_reclaim serial)
          (%fault-0 "a continuation re-entered a callback, but C no longer waits for its result"))
        (%reconcile-loans loans #t)
        (%runtime tw_foreign_resume)
        (loop)))))
