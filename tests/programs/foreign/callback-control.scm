;;; Errors and continuations that cross a callback.
(import (scheme base) (scheme write) (tailwater ffi))

(define (show . items) (write items) (newline))
(define (failure-of thunk)
  (guard (failure ((error-object? failure) (cons (error-object-message failure) (error-object-irritants failure)))
                  (else failure))
    (thunk)))

(define c-qsort (foreign-procedure "qsort" (bytevector size_t size_t pointer) void))
(define current-compare #f)
(define callback
  (foreign-callback (pointer pointer) int (lambda (a b) (current-compare (foreign-ref uint8 a) (foreign-ref uint8 b)))))

(define (sort compare . items)
  (let ((bytes (apply bytevector items)) (outer current-compare))
    (dynamic-wind (lambda () (set! current-compare compare))
                  (lambda () (c-qsort bytes (length items) 1 callback))
                  (lambda () (set! current-compare outer)))
    bytes))

(show (failure-of (lambda () (sort (lambda (a b) (raise 'from-callback)) 2 1))))
(show (failure-of (lambda () (sort (lambda (a b) 'less) 2 1))))
(show (call/cc (lambda (leave) (sort (lambda (a b) (leave 'left)) 2 1))))

;; The handler returns, by way of a `guard` that declines, and C goes on.
(show (with-exception-handler
       (lambda (pair) (- (car pair) (cdr pair)))
       (lambda () (guard (failure ((string? failure) failure))
                    (sort (lambda (a b) (raise-continuable (cons a b))) 3 1 2)))))

;; An inner call is abandoned, and the outer one goes on.
(show (sort (lambda (a b) (failure-of (lambda () (sort (lambda (c d) (raise (- a b))) 1 2)))) 3 1 2))

;; Abandoned calls give their stack back: together these would need more than there is.
(define ballast (make-bytevector 4000))
(define (abandon) (call/cc (lambda (leave) (set! current-compare (lambda (a b) (leave 1))) (c-qsort ballast 2 1 callback))))
(show (do ((count 0 (+ count (abandon)))) ((= count 20000) count)))

;; A generator leaves the callback and comes back, with no other call of C in between.
(define resume #f)
(define (suspending-sort . items)
  (call/cc (lambda (yield)
             (apply sort (lambda (a b) (call/cc (lambda (k) (set! resume k) (yield 'paused))) (- a b)) items))))
(let ((result (suspending-sort 3 2 1)))
  (if (eq? result 'paused) (resume #f) (show result)))

;; Once the callback has returned, or another call has taken the stack, coming back is an error.
(define (re-enter between)
  (let* ((entered #f)
         (result (failure-of between)))
    (if entered (show result) (begin (set! entered #t) (sort - 2 1) (resume #f)))))
(re-enter (lambda () (suspending-sort 2 1)))
(re-enter (lambda () (sort (lambda (a b) (call/cc (lambda (k) (set! resume k))) (- a b)) 2 1)))

(foreign-callback-free! callback)
(show (failure-of (lambda () (sort - 2 1))))
(show (car (failure-of (lambda () (foreign-callback-free! callback)))))
(show (failure-of (lambda () (foreign-callback () void 'procedure))))

(define (fail a b) (vector-ref (vector) 0))
(c-qsort (bytevector 2 1) 2 1 (foreign-callback (pointer pointer) int fail))
